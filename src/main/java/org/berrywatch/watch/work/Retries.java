package org.berrywatch.watch.work;

import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.report.PlainText;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.StateStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when a computation that failed is tried again, and with what limits. */
public record Retries(StateStore ledger, Duration poll, Clock clock) {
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
    ChainState state = ledger.get(failed.key());
    ChainState.Retry retry = next(state.retryFor(failed.files()), failed.ending());
    // A guessed chain alerts for nothing but an unstable gauge.
    if (retry.failures() >= ChainState.FAILURES_TO_ALERT && !failed.candidate().guessed()) {
      return new Outcome.Computed(
          failed.candidate(),
          failed.files(),
          ChainResult.without(state.name(), failed.candidate(), List.of(failed.finding())),
          retry);
    }
    ledger.store(failed.key(), state.failed(failed.files(), retry));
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
    ChainState.Retry retry =
        next(
            ledger.get(rejected.key()).retryFor(rejected.files()),
            new JobEnd(JobEnd.Kind.FAILED, ""));
    return new Outcome.Computed(
        rejected.candidate(), rejected.files(), rejected.result(), passing ? retry : null);
  }

  /**
   * A result that trips a bug here counts as a failure, so that it does not come back at every
   * tick.
   */
  public Outcome afterBug(Outcome.Computed computed, Exception bug) {
    if (bug instanceof UncheckedIOException fullDisk) {
      throw fullDisk;
    }
    LOG.error("An internal error; please report it with this trace.", bug);
    return Outcome.Failed.of(
        computed.candidate(),
        computed.files(),
        new JobEnd(JobEnd.Kind.FAILED, "an internal error: " + ErrorText.describe(bug)));
  }

  /** The wait doubles with each failure, and so does a limit that was hit. */
  private ChainState.Retry next(ChainState.Retry last, JobEnd ending) {
    Duration wait =
        Collections.min(
            List.of(poll.multipliedBy(1L << Math.min(24, last.failures())), LONGEST_WAIT));
    return new ChainState.Retry(
        last.failures() + 1,
        clock.millis() + wait.toMillis(),
        Math.min(
            MAX_DOUBLINGS,
            last.memoryDoublings() + (ending.kind() == JobEnd.Kind.OUT_OF_MEMORY ? 1 : 0)),
        Math.min(
            MAX_DOUBLINGS,
            last.timeDoublings() + (ending.kind() == JobEnd.Kind.OUT_OF_TIME ? 1 : 0)),
        ending.detail());
  }
}
