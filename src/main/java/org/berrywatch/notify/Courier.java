package org.berrywatch.notify;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.berrywatch.io.ErrorText;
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
 * down. Otherwise the other notices pass the suspects, which are tried again after each back-off. A
 * suspect that a later notice has made misleading is dropped. While a server asks for a pause,
 * nothing is tried.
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

    /** Those whom the channel's last delivery did not reach; none before the first. */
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
  record Outage(int failures, String error, List<Long> suspects, long pausedUntil) {
    static final Outage NONE = new Outage(0, "", List.of(), 0);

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
  private final AtomicInteger pending;
  private final List<Notice> unstored = new CopyOnWriteArrayList<>();
  private final Set<Long> suspects;
  private volatile Outage outage;
  private volatile String refusal = "";
  private String error = "";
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
    pending = new AtomicInteger(database.transaction(sql -> Outbox.count(sql, channel.name())));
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
  public void carry(Notice notice) {
    unstored.addAll(channel.wanted(List.of(notice)));
  }

  public Channel channel() {
    return channel;
  }

  public StatusFile.ChannelState state() {
    return new StatusFile.ChannelState(
        channel.name(), pending.get(), outage.failures, outage.error);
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
      error = ErrorText.describe(e);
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

  private void sendStored(boolean withSuspects) throws DeliveryDeferred {
    List<Outbox.Slot> slots =
        new ArrayList<>(
            database.transaction(
                sql -> {
                  List<Outbox.Slot> all = Outbox.slots(sql, channel.name());
                  pending.set(all.size());
                  return all;
                }));
    suspects.retainAll(slots.stream().map(Outbox.Slot::position).collect(Collectors.toSet()));
    slots.removeIf(slot -> !withSuspects && suspects.contains(slot.position()));
    for (int first = 0; first < slots.size(); first += channel.batch()) {
      List<Outbox.Slot> batch =
          slots.subList(first, Math.min(slots.size(), first + channel.batch()));
      if (waitsForMore(batch)) {
        return;
      }
      if (!send(batch.stream().map(Outbox.Slot::position).toList())) {
        sendSingly(
            slots.subList(batch.size() == 1 ? first + 1 : first, slots.size()),
            batch.size() == 1 ? 1 : 0);
        return;
      }
    }
  }

  /** Mail is held while more results are coming, so that a burst becomes one digest. */
  private boolean waitsForMore(List<Outbox.Slot> batch) {
    return batch.size() < channel.batch()
        && clock.millis() < batch.get(0).created() + channel.hold().toMillis()
        && computing.getAsBoolean();
  }

  private void sendSingly(List<Outbox.Slot> slots, int failedAlready) throws DeliveryDeferred {
    List<Long> positions = slots.stream().map(Outbox.Slot::position).toList();
    var order = new LinkedHashSet<>(positions);
    order.removeAll(suspects);
    suspects.stream().filter(new HashSet<>(positions)::contains).forEach(order::add);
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
    List<List<String>> served =
        database.transaction(
            sql -> {
              var each = new LinkedHashSet<List<String>>();
              for (long position : positions) {
                each.add(Outbox.served(sql, position));
              }
              return List.copyOf(each);
            });
    // Notices that are owed to different people cannot share a mail.
    if (served.size() > 1) {
      return false;
    }
    var notices = new ArrayList<Notice>();
    try {
      notices.addAll(notices(positions));
      // What these would make misleading gets a last chance to go first.
      for (long earlier :
          withOutdated(positions, notices).stream()
              .filter(position -> !positions.contains(position))
              .toList()) {
        send(List.of(earlier));
      }
      if (!notices.isEmpty()) {
        sender.send(channel, new Notice.Batch(notices, served.get(0)));
      }
    } catch (DeliveryDeferred deferral) {
      if (deferral.served().isEmpty()) {
        throw deferral;
      }
      error = ErrorText.describe(deferral);
      List<Long> told = withOutdated(positions, notices);
      database.transaction(sql -> Outbox.serve(sql, told, deferral.served()));
      suspects.addAll(positions);
      failuresInARow = 0;
      return true;
    } catch (IOException | RuntimeException e) {
      error = ErrorText.describe(e);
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
   * These positions, and those of the earlier notices that must not follow them. The files take
   * every alert, in whatever order.
   */
  private List<Long> withOutdated(List<Long> positions, List<Notice> sent) {
    var all = new ArrayList<>(positions);
    for (long suspect : suspects) {
      try {
        if (suspect < positions.get(0)
            && notices(List.of(suspect)).stream()
                .anyMatch(
                    old ->
                        (old.alert() == null || !channel.equals(Channel.FILES))
                            && sent.stream().anyMatch(notice -> notice.outdates(old)))) {
          all.add(suspect);
        }
      } catch (IOException e) {
        LOG.debug("A notice that cannot be read stays where it is.", e);
      }
    }
    return all;
  }

  /** Records how the round went, and when the next one is due. */
  private void settle(Duration pause) {
    Outage before = outage;
    boolean failing = !suspects.isEmpty() || failuresInARow > 0;
    if (failing && !error.isEmpty()) {
      nextTry =
          clock
              .instant()
              .plus(
                  Collections.min(
                      List.of(
                          FIRST_WAIT.multipliedBy(1L << Math.min(20, before.failures)),
                          LONGEST_WAIT)));
      outage =
          new Outage(
              before.failures + 1, error, List.copyOf(suspects), clock.millis() + pause.toMillis());
      if (!error.equals(before.error)) {
        LOG.warn(
            "Channel {} failed, and will be tried again: {}",
            channel.name(),
            PlainText.line(error));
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
