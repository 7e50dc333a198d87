package org.berrywatch.watch;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.berrywatch.chain.Candidate;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Inputs;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Quantities;
import org.berrywatch.jobs.Ending;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.Campaign;
import org.berrywatch.settings.Settings;
import org.jspecify.annotations.Nullable;

/** Decides what a result, a wait or a failure means for a chain's state, and who is told. */
record Recorder(Ledger ledger, Remedies remedies, Settings settings, Clock clock) {
  static final String TROUBLE = "trouble:";

  /** A chain is rejected, with an alert, when this many computations in a row have failed. */
  static final int FAILURES_TO_ALERT = 4;

  private static final int MOST_DOUBLINGS = 5;
  private static final Duration LONGEST_WAIT = Duration.ofDays(1);

  void result(Candidate candidate, Inputs inputs, ChainResult result) {
    ChainState state = ledger.get(candidate.key());
    Optional<Finding> noRoom =
        result.findings().stream().filter(f -> f.code() == Finding.Code.DISK_FULL).findFirst();
    if (result.status() == Status.WAITING) {
      waiting(candidate, inputs, result.errors(), true);
    } else if (noRoom.isPresent()) {
      failure(
          candidate, inputs, new Ending(Ending.Kind.FAILED, noRoom.get().message()), noRoom.get());
    } else {
      // A read can fail for a while on a network file system, with nothing to show that it has
      // mended.
      ChainState.Retry retry = next(state, inputs, new Ending(Ending.Kind.FAILED, ""));
      boolean reread =
          result.errors().stream().anyMatch(f -> f.code() == Finding.Code.UNREADABLE)
              && candidate.findings().isEmpty();
      publish(candidate, inputs, result, reread ? retry : null);
    }
  }

  void waiting(Candidate candidate, Inputs inputs, List<Finding> awaited, boolean computed) {
    ChainState state = ledger.get(candidate.key());
    boolean purged = state.verdict() != null && inputs.onlyShrankSince(state.verdict().inputs());
    ledger.commit(
        candidate.key(),
        state.judged(inputs, purged ? List.of() : awaited, purged, null),
        List.of(),
        computed);
  }

  void failure(Candidate candidate, Inputs inputs, Ending ending) {
    failure(
        candidate,
        inputs,
        ending,
        Finding.error(
            Finding.Code.COMPUTATION_FAILED,
            "The computation keeps failing: " + ending.detail().replaceFirst("\\.$", "") + ".",
            "Run 'berrywatch compute' on "
                + candidate.folder()
                + " to see why, and check the limits under compute and slurm in the settings. It is"
                + " tried again, at least daily."));
  }

  private void failure(Candidate candidate, Inputs inputs, Ending ending, Finding finding) {
    ChainState state = ledger.get(candidate.key());
    ChainState.Retry retry = next(state, inputs, ending);
    if (retry.failures() < FAILURES_TO_ALERT) {
      ledger.commit(candidate.key(), state.judged(inputs, List.of(), false, retry), List.of());
    } else {
      publish(
          candidate, inputs, ChainResult.without(state.name(), candidate, List.of(finding)), retry);
    }
  }

  private ChainState.Retry next(ChainState state, Inputs inputs, Ending ending) {
    ChainState.Retry last =
        state.retry() != null && state.hasJudged(inputs)
            ? state.retry()
            : new ChainState.Retry(0, 0, 0, 0, "");
    Duration wait =
        Collections.min(
            List.of(
                settings.poll().multipliedBy(1L << Math.min(24, last.failures())), LONGEST_WAIT));
    return new ChainState.Retry(
        last.failures() + 1,
        clock.millis() + wait.toMillis(),
        Math.min(
            MOST_DOUBLINGS,
            last.memoryDoublings() + (ending.kind() == Ending.Kind.OUT_OF_MEMORY ? 1 : 0)),
        Math.min(
            MOST_DOUBLINGS,
            last.timeDoublings() + (ending.kind() == Ending.Kind.OUT_OF_TIME ? 1 : 0)),
        ending.detail());
  }

  private void publish(
      Candidate candidate, Inputs inputs, ChainResult computed, ChainState.@Nullable Retry retry) {
    ChainState state = ledger.get(candidate.key());
    String content = Digests.content(computed);
    ChainState.Verdict earlier = state.verdict();
    ChainState.Firing firing = state.firing();
    boolean news = earlier == null || !earlier.content().equals(content);
    boolean fires =
        computed.status() != Status.STABLE
            && (firing == null || !firing.signature().equals(Digests.signature(computed)));
    ChainResult result =
        computed.recorded(
            inputs,
            computed.status() == Status.UNSTABLE && (news || fires)
                ? remedies.prepare(computed, candidate)
                : List.of());
    var notices = new ArrayList<Notice>(news ? List.of(Notice.of(result)) : List.of());
    if (fires) {
      Alert alert = Alert.firing(state.name(), result.findings(), clock.instant());
      notices.add(Notice.of(alert, result));
      firing = new ChainState.Firing(alert.id(), Digests.signature(result));
    } else if (firing != null && result.status() == Status.STABLE) {
      notices.add(
          Notice.of(
              Alert.resolved(state.name(), firing.id(), result.findings(), clock.instant()),
              result));
      firing = null;
    }
    Campaign.Chain summary =
        news
            ? Campaign.Chain.of(result, clock.instant())
            : Objects.requireNonNull(earlier).summary();
    ledger.commit(
        candidate.key(),
        state
            .judged(inputs, List.of(), false, retry)
            .with(new ChainState.Verdict(content, inputs, summary), firing),
        notices);
  }

  /**
   * Alerts on a run that is unfinished and has stood still. A chain that only lacks a run is not
   * stalled.
   */
  void stalled(Candidate candidate, Duration still) {
    ChainState state = ledger.get(candidate.key());
    List<Finding> unfinished =
        state.awaited().stream().filter(f -> !candidate.findings().contains(f)).toList();
    if (unfinished.isEmpty() || still.compareTo(settings.stallAfter()) < 0) {
      unstalled(candidate.key());
    } else {
      fire(
          candidate.key(),
          state,
          Finding.error(
              Finding.Code.STALLED,
              "Nothing has changed for "
                  + Quantities.spoken(still)
                  + ". "
                  + unfinished.get(0).message(),
              "See whether its job is still queued or was killed. Rerun it, or move its folder"
                  + " away."));
    }
  }

  /**
   * Alerts on a job that has neither ended nor failed for too long, such as one that Slurm holds.
   */
  void overdue(String key, Duration age) {
    fire(
        key,
        ledger.get(key),
        Finding.error(
            Finding.Code.STALLED,
            "Its computation was submitted " + Quantities.spoken(age) + " ago, and has not ended.",
            "See with squeue why it waits, and check the settings under slurm."));
  }

  /**
   * Ends a stall alert whose run has moved on, or is gone, without the chain having become stable.
   */
  void unstalled(String key) {
    ChainState state = ledger.get(key);
    if (state.firing() != null
        && state.firing().signature().equals(Finding.Code.STALLED.toString())) {
      resolve(key, state, state.firing());
    }
  }

  private void resolve(String key, ChainState state, ChainState.Firing firing) {
    ledger.commit(
        key,
        state.with(state.verdict(), null),
        List.of(
            Notice.of(
                Alert.resolved(state.name(), firing.id(), List.of(), clock.instant()), null)));
  }

  /** Alerts once on a trouble with one of the daemon's folders. */
  void trouble(Path folder, Finding finding) {
    String key = TROUBLE + folder;
    ChainState state =
        ledger.all().getOrDefault(key, ChainState.fresh(folder.toString(), folder.toString(), ""));
    fire(key, state.judged(null, List.of(finding), false, null), finding);
  }

  void untroubled(Path folder) {
    ChainState state = ledger.all().get(TROUBLE + folder);
    if (state != null && state.firing() != null) {
      resolve(TROUBLE + folder, ChainState.fresh(state.name(), state.folder(), ""), state.firing());
    }
  }

  private void fire(String key, ChainState state, Finding finding) {
    if (state.firing() == null || !state.firing().signature().equals(finding.code().toString())) {
      Alert alert = Alert.firing(state.name(), List.of(finding), clock.instant());
      ChainState firing =
          state.with(state.verdict(), new ChainState.Firing(alert.id(), finding.code().toString()));
      try {
        ledger.commit(key, firing, List.of(Notice.of(alert, null)));
      } catch (UncheckedIOException e) {
        // A full disk must be heard of even when it is the outbox's own.
        ledger.commitInMemory(key, firing, Notice.of(alert, null));
      }
    }
  }
}
