package org.berrywatch.watch;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.Notice;

/**
 * The one class that fires and resolves alerts.
 *
 * <p>A chain, or a folder that the daemon has trouble with, has at most one alert firing. That
 * alert has a signature, and the same signature never fires twice in a row.
 */
public record Alerts(Ledger ledger, Duration stallAfter, Clock clock) {
  /** Starts the key of a trouble's state, and is followed by the folder. */
  static final String TROUBLE = "trouble:";

  /** Commits a chain's new result, with the alert that it fires or resolves. */
  void commitWith(String key, ChainState state, ChainResult result, List<Notice> others) {
    var notices = new ArrayList<>(others);
    ChainState.Firing firing = state.firing();
    if (result.status() != Status.STABLE && !isFiring(state, Digests.signature(result))) {
      Alert alert = Alert.firing(state.name(), result.findings(), clock.instant());
      notices.add(Notice.of(alert, result));
      firing = new ChainState.Firing(alert.id(), Digests.signature(result));
    } else if (result.status() == Status.STABLE && firing != null) {
      notices.add(
          Notice.of(
              Alert.resolved(state.name(), firing.id(), result.findings(), clock.instant()),
              result));
      firing = null;
    }
    ledger.commit(key, state.alerting(firing), notices);
  }

  static boolean isFiring(ChainState state, String signature) {
    return state.firing() != null && state.firing().signature().equals(signature);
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
    if (unfinished.isEmpty() || look.still().compareTo(stallAfter) < 0) {
      endStall(key);
    } else {
      fire(
          key,
          ledger.get(key),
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
  void overdue(String key, Duration age) {
    fire(
        key,
        ledger.get(key),
        Finding.error(
            Finding.Code.STALLED,
            "Its computation was submitted " + Quantities.spoken(age) + " ago, and has not ended.",
            "See with squeue why it waits, and check the settings under slurm."));
  }

  void endStall(String key) {
    if (isFiring(ledger.get(key), Finding.Code.STALLED.toString())) {
      resolve(key, ledger.get(key));
    }
  }

  /** Alerts once on a trouble with one of the daemon's folders. */
  void trouble(Path folder, Finding finding) {
    String key = TROUBLE + folder;
    fire(
        key,
        ledger
            .all()
            .getOrDefault(key, ChainState.fresh(folder.toString(), folder.toString(), ""))
            .showing(List.of(finding)),
        finding);
  }

  void endTrouble(Path folder) {
    ChainState state = ledger.all().get(TROUBLE + folder);
    if (state != null) {
      resolve(TROUBLE + folder, state.showing(List.of()));
    }
  }

  private void fire(String key, ChainState state, Finding finding) {
    if (isFiring(state, finding.code().toString())) {
      return;
    }
    Alert alert = Alert.firing(state.name(), List.of(finding), clock.instant());
    ChainState firing =
        state.alerting(new ChainState.Firing(alert.id(), finding.code().toString()));
    try {
      ledger.commit(key, firing, List.of(Notice.of(alert, null)));
    } catch (UncheckedIOException e) {
      // A full disk must be heard of even when it is the outbox's own.
      ledger.commitInMemory(key, firing, Notice.of(alert, null));
    }
  }

  private void resolve(String key, ChainState state) {
    if (state.firing() != null) {
      ledger.commit(
          key,
          state.alerting(null),
          List.of(
              Notice.of(
                  Alert.resolved(state.name(), state.firing().id(), List.of(), clock.instant()),
                  null)));
    }
  }
}
