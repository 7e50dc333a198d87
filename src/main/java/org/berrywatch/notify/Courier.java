package org.berrywatch.notify;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Json;
import org.berrywatch.report.Campaign;
import org.berrywatch.report.Text;
import org.berrywatch.store.Database;
import org.berrywatch.store.Outbox;
import org.berrywatch.store.Sql;
import org.berrywatch.store.Table;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes one channel's notices from the outbox, in order, and backs off while the channel is down.
 */
public final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);
  private static final Table<Outage> OUTAGES = new Table<>("outage", "channel", Outage.class);
  private static final Duration FIRST_WAIT = Duration.ofSeconds(1);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

  /** Hands notices to a channel, and returns only when it has them. */
  public interface Sender {
    void send(Channel channel, Notice.Batch batch) throws IOException;
  }

  record Outage(int failures, String error) {}

  private final Channel channel;
  private final Database database;
  private final Sender sender;
  private final BooleanSupplier computing;
  private final Clock clock;
  private final AtomicInteger pending;
  private final List<Notice> unstored = new CopyOnWriteArrayList<>();
  private volatile Outage outage;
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
    outage = database.transaction(OUTAGES::all).getOrDefault(channel.name(), new Outage(0, ""));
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

  public Campaign.Channel state() {
    return new Campaign.Channel(channel.name(), pending.get(), outage.failures, outage.error);
  }

  /** Sends all that is due. */
  public synchronized void deliver() {
    while ((pending.get() > 0 || !unstored.isEmpty()) && !clock.instant().isBefore(nextTry)) {
      try {
        if (!unstored.isEmpty()) {
          sender.send(channel, new Notice.Batch(List.of(unstored.get(0))));
          unstored.remove(0);
          outage = pending.get() > 0 ? outage : new Outage(0, "");
        } else if (!sendNext()) {
          return;
        }
      } catch (IOException | RuntimeException e) {
        failed(Faults.describe(e));
      }
    }
  }

  private boolean sendNext() throws IOException {
    boolean holding =
        !channel.hold().isZero() && computing.getAsBoolean() && pending.get() < channel.batch();
    List<Outbox.Entry> entries =
        database.transaction(
            sql -> {
              pending.set(Outbox.count(sql, channel.name()));
              return Outbox.first(sql, channel.name(), holding ? 1 : channel.batch());
            });
    if (entries.isEmpty()
        || (holding && clock.millis() < entries.get(0).created() + channel.hold().toMillis())) {
      return false;
    }
    entries =
        holding
            ? database.transaction(sql -> Outbox.first(sql, channel.name(), channel.batch()))
            : entries;
    var notices = new ArrayList<Notice>();
    for (Outbox.Entry entry : entries) {
      notices.add(Json.parse(entry.notice(), Notice.class));
    }
    sender.send(channel, new Notice.Batch(notices));
    long last = entries.get(entries.size() - 1).position();
    database.transaction(
        sql -> {
          OUTAGES.remove(sql, channel.name());
          return pending.addAndGet(-Outbox.removeUpTo(sql, channel.name(), last));
        });
    if (outage.failures > 0) {
      LOG.info("Channel {} works again.", channel.name());
    }
    outage = new Outage(0, "");
    return true;
  }

  private void failed(String error) {
    Duration wait =
        Collections.min(
            List.of(FIRST_WAIT.multipliedBy(1L << Math.min(20, outage.failures)), LONGEST_WAIT));
    nextTry = clock.instant().plus(wait);
    if (!error.equals(outage.error)) {
      LOG.warn("Channel {} is down, and will be tried again: {}", channel.name(), Text.line(error));
    }
    outage = new Outage(outage.failures + 1, error);
    try {
      database.transaction(sql -> OUTAGES.put(sql, channel.name(), outage));
    } catch (UncheckedIOException e) {
      LOG.debug("The outage is known in memory only.", e);
    }
  }
}
