package org.berrywatch.jobs;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.function.LongSupplier;
import org.berrywatch.jobs.internal.ScheduledExecutor;
import org.berrywatch.jobs.internal.SlurmScheduler;

/**
 * Runs each job by sbatch.
 *
 * @deprecated Use {@link Executor#of}, which follows the settings.
 */
@Deprecated(since = "0.3")
public final class SlurmExecutor implements Executor {
  private final Executor current;

  public SlurmExecutor(Slurm slurm, Duration interval, Clock clock) {
    current = new ScheduledExecutor(new SlurmScheduler(slurm), slurm.settings(), interval, clock);
  }

  @Override
  public int capacity() {
    return current.capacity();
  }

  @Override
  public boolean outlivesDaemon() {
    return current.outlivesDaemon();
  }

  @Override
  public Limits limits(
      Limits configured, LongSupplier needed, int memoryDoublings, int timeDoublings) {
    return current.limits(configured, needed, memoryDoublings, timeDoublings);
  }

  @Override
  public void submit(Job job) throws IOException {
    current.submit(job);
  }

  @Override
  public Map<String, Ending> ended(Collection<Job> jobs) {
    return current.ended(jobs);
  }
}
