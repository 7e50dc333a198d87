package org.berrywatch.watch.work;

import java.util.Locale;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.watch.state.ChainState;
import org.jspecify.annotations.Nullable;

/** What came of a job. The routes choose by {@link #kind}. */
public sealed interface Outcome {
  /** The key of its chain. */
  String key();

  default String kind() {
    return getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  /**
   * It gave a result.
   *
   * @param retry set if the result may be a passing fault
   */
  record Computed(
      Candidate candidate, FileState files, ChainResult result, ChainState.@Nullable Retry retry)
      implements Outcome {
    @Override
    public String key() {
      return candidate.key();
    }

    /**
     * Stable, unstable, rejected or waiting; or doubtful, for a guessed chain that was rejected or
     * whose printed phases leave the branch open. Such phases are printed for many other purposes.
     */
    @Override
    public String kind() {
      boolean openBranch =
          result.status() == Status.UNSTABLE && result.method() == PolarizationMethod.PHASES;
      return candidate.guessed() && (result.status() == Status.REJECTED || openBranch)
          ? "doubtful"
          : String.valueOf(result.status());
    }
  }

  /**
   * It gave none.
   *
   * @param finding what the user is told if that goes on
   */
  record Failed(Candidate candidate, FileState files, JobEnd ending, Finding finding)
      implements Outcome {
    static Failed of(Candidate candidate, FileState files, JobEnd ending) {
      String message =
          "The computation keeps failing: " + ending.detail().replaceFirst("\\.$", "") + ".";
      String remedy =
          """
          Run 'berrywatch compute' on %s to see why, and check the limits under compute and slurm \
          in the settings. It is tried again, at least daily.\
          """
              .formatted(candidate.folder());
      return new Failed(
          candidate,
          files,
          ending,
          Finding.error(Finding.Code.COMPUTATION_FAILED, message, remedy));
    }

    /** Reports a bug, and counts it as a failure so that it does not come back at every tick. */
    static Failed byBug(Candidate candidate, FileState files, Exception bug) {
      Retries.logBug(bug);
      String detail = "an internal error: " + ErrorText.describe(bug);
      return of(candidate, files, new JobEnd(JobEnd.Kind.FAILED, detail));
    }

    @Override
    public String key() {
      return candidate.key();
    }
  }

  /** Its runs have lost their wavefunctions, and the result that those gave stands. */
  record Purged(@Override String key, FileState files) implements Outcome {}

  /** Its chain has changed or gone since it started, so a later poll takes the chain up again. */
  record Outdated(@Override String key) implements Outcome {}
}
