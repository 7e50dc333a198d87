package org.berrywatch.jobs;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;

/** Runs jobs. It is called from one thread at a time. */
public interface Executor extends AutoCloseable {
  /** The executor that the settings ask for. */
  static Executor of(Configuration configuration, Clock clock) {
    Settings settings = configuration.settings();
    Map<String, String> environment = configuration.childEnvironment();
    if (settings.executor() == Settings.ExecutorKind.LOCAL) {
      return new LocalExecutor(settings.compute().jobs(), new Programs(environment), clock);
    }
    Scheduler scheduler = Scheduler.of(settings.executor(), settings, environment);
    return new ScheduledExecutor(scheduler, settings.slurm(), settings.poll(), clock);
  }

  /** The most jobs in flight. */
  int capacity();

  /** Whether jobs go on when the daemon stops, so that the next one should adopt them. */
  boolean outlivesDaemon();

  /**
   * The memory and time that a job gets.
   *
   * @param memory in bytes, or 0 for no limit
   */
  record Limits(long memory, Duration time) {}

  /**
   * The limits of a job, from those in the settings.
   *
   * @param needed an estimate of its memory, which takes some reading
   * @param memoryDoublings how often it has run out of memory
   */
  default Limits limits(
      Limits configured, LongSupplier needed, int memoryDoublings, int timeDoublings) {
    return configured;
  }

  void submit(Job job) throws IOException;

  /**
   * Those of the jobs that have ended, by token. A job is reported until it is no longer asked
   * about.
   */
  Map<String, JobEnd> ended(Collection<Job> jobs);

  /** Why the last question about the jobs got no answer; empty if it did. */
  default Optional<String> lastQueryFailure() {
    return Optional.empty();
  }

  /** How often the scheduler has been asked, which tells a new silence from the same one. */
  default long queryCount() {
    return 0;
  }

  @Override
  default void close() {}
}
