package org.berrywatch.watch;

import io.quarkus.runtime.Quarkus;
import java.util.List;
import org.berrywatch.jobs.Ending;
import org.jspecify.annotations.Nullable;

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

  private record Steps(
      PollSchedule schedule, Turns turns, Health health, Remedies remedies, JobQueue jobs) {}

  private final Routing routing;
  private @Nullable Steps steps;

  Watcher(Routing routing) {
    this.routing = routing;
  }

  /**
   * The beans are kept, since after a signal Quarkus drops them while a route may still be running.
   */
  private synchronized Steps steps() {
    if (steps == null) {
      steps =
          new Steps(
              routing.bean("schedule", PollSchedule.class),
              routing.bean("turns", Turns.class),
              routing.bean("health", Health.class),
              routing.bean("remedies", Remedies.class),
              routing.bean("jobs", JobQueue.class));
    }
    return steps;
  }

  public void changed(String file) {
    steps().schedule.fileChanged(file);
  }

  public boolean hurried() {
    return steps().schedule.isHurried();
  }

  public void alertIfStuck() {
    steps().health.checkForHang();
  }

  public Settled settledChains() {
    routing.call("poll");
    return new Settled();
  }

  /** The poll that found these chains has queued them already. */
  public void queue(Settled settled) {}

  public void submitRemedies() {
    steps().turns.take(steps().remedies::submit);
  }

  public List<Ended> endedJobs() {
    return steps().turns.ask(steps().jobs::endedJobs).stream()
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
