package org.berrywatch.watch.state;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the set of each chain's troubles. An alert is a change of that set, and nothing else: it
 * fires when a trouble enters, and is resolved when that trouble leaves. {@link MachineTroubles}
 * does the same for the machine.
 */
public record ChainAlerts(StateStore ledger, Duration stallAfter, Clock clock) {
  /** Commits a chain's new result, with the alert that it fires or resolves. */
  public void commitWith(String key, ChainState state, ChainResult result, List<Notice> others) {
    ChainState calm = leave(key, ChainState.Cause.STALLED_RUN, List.of());
    ChainState next = state.troubledBy(calm.troubles());
    ChainState.Firing earlier = next.firing(ChainState.Cause.VERDICT).orElse(null);
    var notices = new ArrayList<>(others);
    if (result.status() == Status.STABLE && earlier != null) {
      notices.add(resolution(next, earlier, result.findings(), result));
      next = without(next, earlier);
    } else if (result.status() != Status.STABLE && !isFiring(next, Digests.signature(result))) {
      if (earlier != null) {
        notices.add(resolution(next, earlier, ended("The next alert takes its place."), null));
        next = without(next, earlier);
      }
      Alert alert = Alert.firing(next.name(), result.findings(), clock.instant());
      notices.add(Notice.of(alert, result));
      next =
          with(
              next,
              new ChainState.Firing(
                  ChainState.Cause.VERDICT, alert.id(), Digests.signature(result)));
    }
    ledger.commit(key, next, notices);
  }

  /** Whether a verdict with this signature has its alert out. */
  public static boolean isFiring(ChainState state, String signature) {
    return state
        .firing(ChainState.Cause.VERDICT)
        .filter(alert -> alert.signature().equals(signature))
        .isPresent();
  }

  /**
   * Alerts on a run that is unfinished and has stood still. A chain that only lacks a run is not
   * stalled.
   */
  public void checkForStall(Readiness readiness) {
    String key = readiness.chain().key();
    WatchedChain.Look look = readiness.chain().lastLook();
    List<Finding> unfinished =
        ledger.get(key).awaited().stream()
            .filter(f -> !look.candidate().findings().contains(f))
            .toList();
    if (unfinished.isEmpty()
        || look.candidate().guessed()
        || look.still().compareTo(stallAfter) < 0) {
      leave(key, ChainState.Cause.STALLED_RUN, List.of());
    } else {
      enter(
          key,
          ChainState.Cause.STALLED_RUN,
          Finding.error(
              Finding.Code.STALLED,
              "Nothing has changed for "
                  + Quantities.spoken(look.still())
                  + ". "
                  + unfinished.get(0).message(),
              "See whether its job is still queued or was killed. Rerun it, or move its folder"
                  + " away."));
    }
  }

  /** Alerts on a job that has not ended for too long, such as one that Slurm holds. */
  public void overdue(String key, Duration age) {
    enter(
        key,
        ChainState.Cause.HELD_JOB,
        Finding.error(
            Finding.Code.STALLED,
            "Its computation was submitted " + Quantities.spoken(age) + " ago, and has not ended.",
            "See with squeue why it waits, and check the settings under slurm."));
  }

  public void jobEnded(String key) {
    if (ledger.all().containsKey(key)) {
      leave(key, ChainState.Cause.HELD_JOB, List.of());
    }
  }

  /** Ends all of a chain's troubles, although it has not become stable, and commits this state. */
  public void end(String key, ChainState state, String reason) {
    ledger.get(key).troubles().forEach(trouble -> leave(key, trouble.cause(), ended(reason)));
    ledger.commit(key, state.troubledBy(List.of()), List.of());
  }

  /** Ends the troubles of runs that have been purged. A job that is held stays so. */
  public void endWithRuns(String key, ChainState state) {
    List<Finding> why = ended("Some of its runs have gone.");
    leave(key, ChainState.Cause.VERDICT, why);
    ChainState calm = leave(key, ChainState.Cause.STALLED_RUN, why);
    ledger.commit(key, state.troubledBy(calm.troubles()), List.of());
  }

  private void enter(String key, ChainState.Cause cause, Finding finding) {
    ChainState state = ledger.get(key);
    if (state.firing(cause).isEmpty()) {
      Alert alert = Alert.firing(state.name(), List.of(finding), clock.instant());
      ledger.commit(
          key,
          with(state, new ChainState.Firing(cause, alert.id(), "")),
          List.of(Notice.of(alert, null)));
    }
  }

  private ChainState leave(String key, ChainState.Cause cause, List<Finding> why) {
    ChainState state = ledger.get(key);
    state
        .firing(cause)
        .ifPresent(
            trouble ->
                ledger.commit(
                    key, without(state, trouble), List.of(resolution(state, trouble, why, null))));
    return ledger.get(key);
  }

  private static ChainState with(ChainState state, ChainState.Firing trouble) {
    return state.troubledBy(Stream.concat(state.troubles().stream(), Stream.of(trouble)).toList());
  }

  private static ChainState without(ChainState state, ChainState.Firing trouble) {
    return state.troubledBy(
        state.troubles().stream().filter(other -> !other.equals(trouble)).toList());
  }

  public static List<Finding> ended(String reason) {
    return List.of(Finding.note(Finding.Code.ALERT_ENDED, reason, "Nothing needs doing."));
  }

  private Notice resolution(
      ChainState state,
      ChainState.Firing trouble,
      List<Finding> why,
      @Nullable ChainResult result) {
    return Notice.of(Alert.resolved(state.name(), trouble.id(), why, clock.instant()), result);
  }
}
