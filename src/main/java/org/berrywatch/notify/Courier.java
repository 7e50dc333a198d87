package org.berrywatch.notify;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FullDisk;
import org.berrywatch.io.Json;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Database;
import org.berrywatch.store.Outbox;
import org.berrywatch.store.Sql;
import org.berrywatch.store.Table;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes one channel's notices from the outbox, and backs off while the channel is down.
 *
 * <p>Notices go in order and in batches. When a batch fails, either the channel is down or it
 * refuses one notice, and the error seldom says which. So the notices are then tried one by one,
 * and those that fail are remembered as suspects. A few failures in a row mean that the channel is
 * down. Otherwise the later notices are sent without waiting for the suspects, which are tried
 * again after each back-off. A suspect that a later notice has made misleading is dropped. While a
 * server asks for a pause, nothing is tried.
 */
public final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);
  private static final Table<Outage> OUTAGES = new Table<>("outage", "channel", Outage.class);
  private static final Duration FIRST_WAIT = Duration.ofSeconds(1);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  /** Hands notices to a channel, and returns only when it has them. */
  public interface Sender {
    void send(Channel channel, Notice.Batch batch) throws IOException;

    /** The recipients who refused the channel's last delivery; empty before the first. */
    default Optional<List<String>> refusedRecipients(Channel channel) {
      return Optional.empty();
    }
  }

  /**
   * How a channel has been failing.
   *
   * @param suspects the outbox positions of notices that failed alone, the one tried longest ago
   *     first
   * @param pausedUntil in milliseconds; the server asked to be left alone until then
   */
  record Outage(
      int failures, String error, List<Long> suspects, long pausedUntil, boolean diskFull) {
    static final Outage NONE = new Outage(0, "", List.of(), 0, false);

    Outage {
      // Release 0.1 stored no suspects.
      suspects = List.copyOf(Objects.requireNonNullElse(suspects, List.of()));
    }
  }

  private final Channel channel;
  private final Database database;
  private final Sender sender;
  private final BooleanSupplier computing;
  private final Clock clock;
  private final AtomicInteger pending = new AtomicInteger();
  private final List<Notice> unstored = new CopyOnWriteArrayList<>();
  private final Set<Long> suspects;
  private volatile Outage outage;
  private volatile String refusal = "";
  private String error = "";
  private boolean diskFull;
  private int failuresInARow;
  private boolean worked;
  private Instant nextTry = Instant.MIN;

  /**
   * A restart tries at once, since it may have brought mended settings; the back-off then goes on.
   */
  public Courier(
      Channel channel, Database database, Sender sender, BooleanSupplier computing, Clock clock) {
    this.channel = channel;
    this.database = database;
    this.sender = sender;
    this.computing = computing;
    this.clock = clock;
    pending.set(database.transaction(sql -> Outbox.slots(sql, channel.name())).size());
    outage = database.transaction(OUTAGES::all).getOrDefault(channel.name(), Outage.NONE);
    suspects = new LinkedHashSet<>(outage.suspects);
  }

  /** Adds this channel's share of the notices to the transaction that makes them true. */
  public void enqueue(Sql sql, List<Notice> notices) throws SQLException {
    for (Notice notice : channel.wanted(notices)) {
      Outbox.add(sql, channel.name(), clock.instant(), Json.line(notice));
      // Too high a count after a rollback only costs a look at the outbox, which corrects it.
      pending.incrementAndGet();
    }
  }

  /** Takes a notice that could not be stored, to send from memory. */
  public void sendFromMemory(Notice notice) {
    unstored.addAll(channel.wanted(List.of(notice)));
  }

  public Channel channel() {
    return channel;
  }

  public StatusFile.ChannelState state() {
    return new StatusFile.ChannelState(
        channel.name(), pending.get(), outage.failures, outage.error);
  }

  /** Whether the error in {@link #state} comes from a full disk or quota. */
  public boolean foundDiskFull() {
    return outage.diskFull;
  }

  /** Why a notice is refused by a channel that takes others; empty if none is known to be. */
  public String refusal() {
    return refusal;
  }

  /** Sends all that is due. */
  public synchronized void deliver() {
    if (clock.millis() < outage.pausedUntil) {
      return;
    }
    Duration pause = Duration.ZERO;
    boolean due = !clock.instant().isBefore(nextTry);
    boolean othersWait = pending.get() > suspects.size() && failuresInARow < channel.patience();
    if (due ? pending.get() == 0 && unstored.isEmpty() : !othersWait) {
      return;
    }
    error = "";
    // A notice counts as refused only if it fails again after the channel has taken another.
    boolean workedBefore = worked;
    try {
      while (due && !unstored.isEmpty()) {
        sender.send(channel, new Notice.Batch(List.of(unstored.get(0))));
        unstored.remove(0);
      }
      sendStored(due);
    } catch (IOException | RuntimeException e) {
      noteFailure(e);
      failuresInARow = channel.patience();
      pause = DeliveryDeferred.behind(e).map(DeliveryDeferred::pause).orElse(pause);
    }
    if (suspects.isEmpty()) {
      refusal = "";
      worked = false;
    } else if (due && workedBefore && worked && !error.isEmpty()) {
      refusal = error;
    }
    settle(Collections.min(List.of(pause, LONGEST_PAUSE)));
  }

  /** A bug is logged as one. It fails the delivery like any error, so that no notice is lost. */
  private void noteFailure(Exception failure) {
    error = ErrorText.describe(failure);
    diskFull = FullDisk.caused(failure);
    boolean bug = !(failure instanceof IOException || failure instanceof UncheckedIOException);
    if (bug && !error.equals(outage.error)) {
      LOG.error("Channel {} met a bug in berrywatch.", channel.name(), failure);
    }
  }

  private void sendStored(boolean withSuspects) throws DeliveryDeferred {
    List<Outbox.Slot> slots = database.transaction(this::countedSlots);
    suspects.retainAll(Set.copyOf(positions(slots)));
    slots.removeIf(slot -> !withSuspects && suspects.contains(slot.position()));
    for (int first = 0; first < slots.size(); first += channel.batch()) {
      List<Outbox.Slot> rest = slots.subList(first, slots.size());
      List<Outbox.Slot> batch = rest.subList(0, Math.min(rest.size(), channel.batch()));
      if (waitsForMore(batch)) {
        return;
      } else if (!send(positions(batch))) {
        int failedAlone = batch.size() == 1 ? 1 : 0;
        sendSingly(positions(rest.subList(failedAlone, rest.size())), failedAlone);
        return;
      }
    }
  }

  /** The count is corrected within the transaction, where no notice can be added meanwhile. */
  private List<Outbox.Slot> countedSlots(Sql sql) throws SQLException, IOException {
    var slots = new ArrayList<>(Outbox.slots(sql, channel.name()));
    pending.set(slots.size());
    return slots;
  }

  private static List<Long> positions(List<Outbox.Slot> slots) {
    return slots.stream().map(Outbox.Slot::position).toList();
  }

  /** Mail is held while more results are coming, so that a burst becomes one digest. */
  private boolean waitsForMore(List<Outbox.Slot> batch) {
    return batch.size() < channel.batch()
        && clock.millis() < batch.get(0).created() + channel.hold().toMillis()
        && computing.getAsBoolean();
  }

  /** The suspects go last, so that they do not use up the patience that the others need. */
  private void sendSingly(List<Long> positions, int failedAlready) throws DeliveryDeferred {
    var order = new LinkedHashSet<>(positions);
    order.removeAll(suspects);
    suspects.stream().filter(Set.copyOf(positions)::contains).forEach(order::add);
    int failures = failedAlready;
    for (long position : order) {
      if (failures >= channel.patience()) {
        return;
      }
      failures = send(List.of(position)) ? 0 : failures + 1;
    }
  }

  /** Says whether the channel took these notices, for some of its recipients at least. */
  private boolean send(List<Long> positions) throws DeliveryDeferred {
    List<List<String>> served = database.transaction(sql -> Outbox.served(sql, positions));
    // Notices that are owed to different people cannot share a mail.
    if (Set.copyOf(served).size() > 1) {
      return false;
    }
    var notices = new ArrayList<Notice>();
    try {
      notices.addAll(notices(positions));
      // The notices that these would make misleading get a last chance to go first.
      List<Long> affected = withOutdated(positions, notices);
      for (long earlier : affected.subList(positions.size(), affected.size())) {
        send(List.of(earlier));
      }
      if (!notices.isEmpty()) {
        sender.send(channel, new Notice.Batch(notices, served.get(0)));
      }
    } catch (DeliveryDeferred deferral) {
      if (deferral.served().isEmpty()) {
        throw deferral;
      }
      noteFailure(deferral);
      List<Long> told = withOutdated(positions, notices);
      database.transaction(sql -> Outbox.serve(sql, told, deferral.served()));
      suspects.addAll(positions);
      failuresInARow = 0;
      return true;
    } catch (IOException | RuntimeException e) {
      noteFailure(e);
      if (positions.size() == 1) {
        suspects.remove(positions.get(0));
        suspects.add(positions.get(0));
        failuresInARow += served.get(0).isEmpty() ? 1 : 0;
      }
      return false;
    }
    List<Long> done = withOutdated(positions, notices);
    database.transaction(sql -> pending.addAndGet(-Outbox.remove(sql, done)));
    done.forEach(suspects::remove);
    failuresInARow = 0;
    worked = true;
    return true;
  }

  private List<Notice> notices(List<Long> positions) throws IOException {
    var notices = new ArrayList<Notice>();
    for (String text : database.transaction(sql -> Outbox.notices(sql, positions))) {
      notices.add(Json.parse(text, Notice.class));
    }
    return notices;
  }

  /**
   * These positions, and those of the earlier suspects that must not follow them. The files take
   * every alert, in whatever order.
   */
  private List<Long> withOutdated(List<Long> positions, List<Notice> sent) {
    var outdated = new ArrayList<>(positions);
    for (long suspect : suspects.stream().filter(other -> other < positions.get(0)).toList()) {
      try {
        for (Notice old : notices(List.of(suspect))) {
          boolean droppable = old.alert() == null || !channel.equals(Channel.FILES);
          if (droppable && sent.stream().anyMatch(notice -> notice.outdates(old))) {
            outdated.add(suspect);
          }
        }
      } catch (IOException e) {
        LOG.debug("A notice that cannot be read stays where it is.", e);
      }
    }
    return outdated;
  }

  /** Records how the round went, and when the next one is due. */
  private void settle(Duration pause) {
    Outage before = outage;
    boolean failing = !suspects.isEmpty() || failuresInARow > 0;
    if (failing && !error.isEmpty()) {
      Duration backOff = FIRST_WAIT.multipliedBy(1L << Math.min(20, before.failures));
      nextTry = clock.instant().plus(Collections.min(List.of(backOff, LONGEST_WAIT)));
      long pausedUntil = clock.millis() + pause.toMillis();
      outage = new Outage(before.failures + 1, error, List.copyOf(suspects), pausedUntil, diskFull);
      if (!error.equals(before.error)) {
        String cause = PlainText.line(error);
        LOG.warn("Channel {} failed, and will be tried again: {}", channel.name(), cause);
      }
    } else if (suspects.isEmpty() && before.failures > 0) {
      outage = Outage.NONE;
      failuresInARow = 0;
      LOG.info("Channel {} works again.", channel.name());
    }
    try {
      if (!outage.equals(before)) {
        database.transaction(sql -> OUTAGES.put(sql, channel.name(), outage));
      }
    } catch (UncheckedIOException e) {
      LOG.debug("The outage is known in memory only.", e);
    }
  }
}
