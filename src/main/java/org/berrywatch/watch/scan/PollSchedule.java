package org.berrywatch.watch.scan;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.store.Requests;
import org.berrywatch.watch.state.DaemonContext;

/**
 * Says when to poll: at the set interval, or sooner if the system has reported a change or a user
 * has made a request.
 */
public final class PollSchedule {
  /** A run that writes all the time causes no more than one poll in this long. */
  private static final Duration MIN_BETWEEN_POLLS = Duration.ofSeconds(5);

  private static final Duration BETWEEN_REQUESTS = Duration.ofSeconds(2);

  private final Duration interval;
  private final Clock clock;
  private final Set<Path> events = ConcurrentHashMap.newKeySet();
  private final Requests requests;
  private final FileEvents system;
  private volatile Instant last = Instant.MIN;
  private Instant asked = Instant.MIN;

  public PollSchedule(DaemonContext context, FileEvents system) {
    this.system = system;
    interval = context.settings().poll();
    requests = new Requests(context.configuration().results());
    clock = context.clock();
  }

  public boolean isDue() {
    Instant now = clock.instant();
    if (now.isAfter(asked.plus(BETWEEN_REQUESTS))) {
      asked = now;
      if (!requests.pending().isEmpty()) {
        return true;
      }
    }
    return !now.isBefore(last.plus(interval)) || isHurried();
  }

  /** Whether file events call for a poll before its time. */
  private boolean isHurried() {
    events.addAll(system.take());
    return !events.isEmpty() && clock.instant().isAfter(last.plus(MIN_BETWEEN_POLLS));
  }

  /**
   * Until the first poll no chain is known, so a job that has ended would look like one whose chain
   * has gone.
   */
  public boolean hasPolled() {
    return !last.equals(Instant.MIN);
  }

  /** Gives the folders in which the system has reported a change since the last poll. */
  public Set<Path> begin() {
    last = clock.instant();
    events.addAll(system.take());
    Set<Path> folders = Set.copyOf(events);
    events.removeAll(folders);
    return folders;
  }
}
