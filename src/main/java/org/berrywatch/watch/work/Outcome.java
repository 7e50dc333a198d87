package org.berrywatch.watch.work;

import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.watch.state.ChainState;
import org.jspecify.annotations.Nullable;

/** What came of a job. The routes choose by {@link #kind}. */
public sealed interface Outcome {
  /** The key of its chain. */
  String key();

  String kind();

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
      return new Failed(
          candidate,
          files,
          ending,
          Finding.error(
              Finding.Code.COMPUTATION_FAILED,
              "The computation keeps failing: " + ending.detail().replaceFirst("\\.$", "") + ".",
              "Run 'berrywatch compute' on "
                  + candidate.folder()
                  + " to see why, and check the limits under compute and slurm in the settings. It"
                  + " is tried again, at least daily."));
    }

    @Override
    public String key() {
      return candidate.key();
    }

    @Override
    public String kind() {
      return "failed";
    }
  }

  /** Its runs have lost their wavefunctions, and the result that those gave stands. */
  record Purged(@Override String key, FileState files) implements Outcome {
    @Override
    public String kind() {
      return "purged";
    }
  }

  /** Its chain has changed or gone since it started, so a later poll takes the chain up again. */
  record Outdated(@Override String key) implements Outcome {
    @Override
    public String kind() {
      return "outdated";
    }
  }
}
