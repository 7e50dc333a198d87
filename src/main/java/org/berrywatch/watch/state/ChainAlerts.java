package org.berrywatch.watch.state;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;
import org.berrywatch.watch.state.ChainState.Cause;
import org.berrywatch.watch.state.ChainState.Firing;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the set of each chain's troubles. An alert is a change of that set, and nothing else: it
 * fires when a trouble enters, and is resolved when that trouble leaves. {@link MachineTroubles}
 * does the same for the machine.
 */
public record ChainAlerts(StateStore store, DaemonContext context) {
  /** Commits a chain's new result, with the alert that it fires or resolves. */
  public void commitWith(String key, ChainState state, ChainResult result, List<Notice> others) {
    ChainState calm = leave(key, Cause.STALLED_RUN, List.of());
    ChainState next = state.troubledBy(calm.troubles());
    Firing earlier = next.firing(Cause.VERDICT).orElse(null);
    var notices = new ArrayList<>(others);
    boolean stable = result.status() == Status.STABLE;
    String signature = Digests.signature(result);
    if (earlier != null && (stable || !next.isFiring(signature))) {
      List<Finding> why = stable ? result.findings() : ended("The next alert takes its place.");
      notices.add(resolution(next, earlier, why, stable ? result : null));
      next = next.without(earlier);
    }
    if (!stable && !next.isFiring(signature)) {
      Alert alert = Alert.firing(next.name(), result.findings(), context.now());
      notices.add(Notice.of(alert, result));
      next = next.with(new Firing(Cause.VERDICT, alert.id(), signature));
    }
    store.commit(key, next, notices);
  }

  /**
   * Alerts on a run that is unfinished and has stood still. A chain that only lacks a run is not
   * stalled.
   */
  public void checkForStall(Readiness readiness) {
    String key = readiness.chain().key();
    WatchedChain.Look look = readiness.chain().lastLook();
    List<Finding> unfinished =
        store.get(key).awaited().stream()
            .filter(f -> !look.candidate().findings().contains(f))
            .toList();
    if (unfinished.isEmpty()
        || look.candidate().guessed()
        || look.still().compareTo(context.settings().stallAfter()) < 0) {
      leave(key, Cause.STALLED_RUN, List.of());
    } else {
      enter(key, Cause.STALLED_RUN, stalledRun(look.still(), unfinished.get(0)));
    }
  }

  /** Alerts on a job that has not ended for too long, such as one that Slurm holds. */
  public void overdue(String key, Duration age) {
    enter(key, Cause.HELD_JOB, heldJob(age));
  }

  public void jobEnded(String key) {
    if (store.all().containsKey(key)) {
      leave(key, Cause.HELD_JOB, List.of());
    }
  }

  /** Ends all of a chain's troubles, although it has not become stable, and commits this state. */
  public void end(String key, ChainState state, String reason) {
    store.get(key).troubles().forEach(trouble -> leave(key, trouble.cause(), ended(reason)));
    store.commit(key, state.troubledBy(List.of()));
  }

  /** Ends the troubles of runs that have been purged. The alert on a held job goes on. */
  public void endWithRuns(String key, ChainState state) {
    List<Finding> why = ended("Some of its runs have gone.");
    leave(key, Cause.VERDICT, why);
    ChainState calm = leave(key, Cause.STALLED_RUN, why);
    store.commit(key, state.troubledBy(calm.troubles()));
  }

  private void enter(String key, Cause cause, Finding finding) {
    ChainState state = store.get(key);
    if (state.firing(cause).isEmpty()) {
      Alert alert = Alert.firing(state.name(), List.of(finding), context.now());
      ChainState next = state.with(new Firing(cause, alert.id(), ""));
      store.commit(key, next, List.of(Notice.of(alert, null)));
    }
  }

  private ChainState leave(String key, Cause cause, List<Finding> why) {
    ChainState state = store.get(key);
    Firing trouble = state.firing(cause).orElse(null);
    if (trouble != null) {
      store.commit(key, state.without(trouble), List.of(resolution(state, trouble, why, null)));
    }
    return store.get(key);
  }

  private Notice resolution(
      ChainState state, Firing trouble, List<Finding> why, @Nullable ChainResult result) {
    return Notice.of(Alert.resolved(state.name(), trouble.id(), why, context.now()), result);
  }

  public static List<Finding> ended(String reason) {
    return List.of(Finding.note(Finding.Code.ALERT_ENDED, reason, "Nothing needs doing."));
  }

  private static Finding stalledRun(Duration still, Finding unfinished) {
    return Finding.error(
        Finding.Code.STALLED,
        "Nothing has changed for %s. %s".formatted(Quantities.spoken(still), unfinished.message()),
        "See whether its job is still queued or was killed. Rerun it, or move its folder away.");
  }

  private static Finding heldJob(Duration age) {
    return Finding.error(
        Finding.Code.STALLED,
        "Its computation was submitted " + Quantities.spoken(age) + " ago, and has not ended.",
        "See with squeue why it waits, and check the settings under slurm.");
  }
}
