package org.berrywatch.watch;

import io.quarkus.runtime.Quarkus;
import java.util.List;
import org.berrywatch.jobs.Ending;

/**
 * As in release 0.1.
 *
 * @deprecated Call direct:poll and direct:work, each of which is several of these steps.
 */
@Deprecated(since = "0.2")
public final class Watcher implements AutoCloseable {
  /** A job that has ended, by the key of its chain. */
  public record Ended(String key, Ending ending) {}

  /** Stands for the chains that a poll found ready. */
  public static final class Settled {
    private Settled() {}
  }

  private final Routing routing;

  Watcher(Routing routing) {
    this.routing = routing;
  }

  private PollSchedule schedule() {
    return routing.bean("schedule", PollSchedule.class);
  }

  private Turns turns() {
    return routing.bean("turns", Turns.class);
  }

  public void changed(String file) {
    schedule().fileChanged(file);
  }

  public boolean hurried() {
    return schedule().isHurried();
  }

  public void alertIfStuck() {
    routing.bean("health", Health.class).checkForHang();
  }

  public Settled settledChains() {
    routing.call("poll");
    return new Settled();
  }

  /** The poll that found these chains has queued them already. */
  public void queue(Settled settled) {}

  public void submitRemedies() {
    turns().take(routing.bean("remedies", Remedies.class)::submit);
  }

  public List<Ended> endedJobs() {
    return turns().ask(routing.bean("jobs", JobQueue.class)::endedJobs).stream()
        .map(job -> new Ended(job.key(), job.ending()))
        .toList();
  }

  /**
   * Records every job that has ended, and so this one, unless the daemon has done that meanwhile.
   */
  public void record(Ended ended) {
    routing.call("work");
  }

  public void startJobs() {
    routing.call("work");
  }

  public void publishStatus() {
    routing.call("work");
  }

  /** Ends the daemon, which closes its state. */
  @Override
  public void close() {
    Quarkus.asyncExit();
  }
}
