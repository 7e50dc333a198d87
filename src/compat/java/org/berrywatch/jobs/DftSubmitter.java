package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.berrywatch.jobs.internal.RemedyJobs;
import org.berrywatch.jobs.internal.SlurmScheduler;

/**
 * Submits a job script to Slurm once in each folder of a remedy.
 *
 * @deprecated The settings under "remedy" do this with any scheduler.
 */
@Deprecated(since = "0.3")
public record DftSubmitter(Slurm slurm, Path template) {
  public static final String MARK = RemedyJobs.MARK;

  public static boolean isSubmitted(Path run) {
    return RemedyJobs.isSubmitted(run);
  }

  public Map<Path, String> submit(List<Path> runs, Instant lateFiles) throws IOException {
    return new RemedyJobs(new SlurmScheduler(slurm), slurm.settings().jobs(), template)
        .submit(runs, lateFiles);
  }
}
