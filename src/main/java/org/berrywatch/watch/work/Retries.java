package org.berrywatch.watch.work;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.report.PlainText;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.ChainState.Retry;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when a computation that failed is tried again, and with what limits. */
public record Retries(DaemonContext context, StateStore store) {
  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final int MAX_DOUBLINGS = 5;
  private static final Duration LONGEST_WAIT = Duration.ofDays(1);

  /**
   * Schedules the next attempt. After too many, the failure comes back as a rejection to publish.
   */
  public Outcome afterFailure(Outcome.Failed failed) {
    LOG.warn(
        "The computation of {} failed: {}",
        PlainText.line(failed.candidate().folder().toString()),
        PlainText.line(failed.ending().detail()));
    ChainState state = store.get(failed.key());
    Retry retry = next(state.retryFor(failed.files()), failed.ending());
    // A guessed chain alerts for nothing but an unstable gauge.
    if (retry.failures() >= ChainState.FAILURES_TO_ALERT && !failed.candidate().guessed()) {
      var result = ChainResult.without(state.name(), failed.candidate(), List.of(failed.finding()));
      return new Outcome.Computed(failed.candidate(), failed.files(), result, retry);
    }
    store.save(failed.key(), state.failed(failed.files(), retry));
    return failed;
  }

  /**
   * A read can fail for a while on a network file system, with nothing to show when it works again.
   */
  public Outcome.Computed ifUnreadable(Outcome.Computed rejected) {
    boolean passing =
        rejected.candidate().findings().isEmpty()
            && rejected.result().errors().stream()
                .anyMatch(f -> f.code() == Finding.Code.UNREADABLE);
    Retry last = store.get(rejected.key()).retryFor(rejected.files());
    Retry retry = passing ? next(last, new JobEnd(JobEnd.Kind.FAILED, "")) : null;
    return new Outcome.Computed(rejected.candidate(), rejected.files(), rejected.result(), retry);
  }

  /** A full disk is no bug, and the step is taken again when there is room. */
  public Outcome afterBug(Outcome.Computed computed, Exception bug) {
    if (bug instanceof UncheckedIOException fullDisk) {
      throw fullDisk;
    }
    return Outcome.Failed.byBug(computed.candidate(), computed.files(), bug);
  }

  static void logBug(Exception bug) {
    LOG.error("An internal error; please report it with this trace.", bug);
  }

  /** The wait doubles with each failure, and so does a limit that was hit. */
  private Retry next(Retry last, JobEnd ending) {
    Duration wait = context.settings().poll().multipliedBy(1L << Math.min(24, last.failures()));
    int memory = last.memoryDoublings() + (ending.kind() == JobEnd.Kind.OUT_OF_MEMORY ? 1 : 0);
    int time = last.timeDoublings() + (ending.kind() == JobEnd.Kind.OUT_OF_TIME ? 1 : 0);
    return new Retry(
        last.failures() + 1,
        context.clock().millis() + Math.min(wait.toMillis(), LONGEST_WAIT.toMillis()),
        Math.min(MAX_DOUBLINGS, memory),
        Math.min(MAX_DOUBLINGS, time),
        ending.detail());
  }
}
