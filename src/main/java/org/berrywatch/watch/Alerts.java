package org.berrywatch.watch;

import java.io.UncheckedIOException;
import java.nio.file.Path;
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

/**
 * The one class that fires and resolves alerts.
 *
 * <p>A chain, or a folder that the daemon has trouble with, has at most one alert firing. That
 * alert has a signature, and the same signature never fires twice in a row. An alert that gives way
 * to another is resolved, so every alert ends.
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
      notices.addAll(superseded(state));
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
    if (unfinished.isEmpty()
        || look.candidate().guessed()
        || look.still().compareTo(stallAfter) < 0) {
      if (isFiring(ledger.get(key), Finding.Code.STALLED.toString())) {
        resolve(key, ledger.get(key), List.of());
      }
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

  /**
   * Commits a state that ends a chain's alert, if it has one, although the chain has not become
   * stable.
   */
  void end(String key, ChainState state, String reason) {
    resolve(key, state, ended(reason));
  }

  /** Alerts once on a trouble with one of the daemon's folders. */
  void trouble(Path folder, Finding finding) {
    trouble(folder.toString(), finding);
  }

  void trouble(String subject, Finding finding) {
    String key = TROUBLE + subject;
    ChainState state = ledger.all().getOrDefault(key, ChainState.fresh(subject, subject, ""));
    if (state.firing() == null && finding.code() != Finding.Code.ROOT_UNAVAILABLE) {
      state =
          ChainState.fresh(
              subject, ledger.others().owner().map(Path::toString).orElse(subject), state.anchor());
    }
    fire(key, state.showing(List.of(finding)), finding);
  }

  void endTrouble(Path folder) {
    endTrouble(folder.toString());
  }

  void endTrouble(String subject) {
    ChainState state = ledger.all().get(TROUBLE + subject);
    if (state != null && !ledger.others().raised(state)) {
      resolve(TROUBLE + subject, state.showing(List.of()), List.of());
    }
  }

  /** The subjects of the troubles that are firing with this code. */
  List<String> troubles(Finding.Code code) {
    return ledger.all().entrySet().stream()
        .filter(
            entry ->
                entry.getKey().startsWith(TROUBLE) && isFiring(entry.getValue(), code.toString()))
        .map(entry -> entry.getValue().name())
        .toList();
  }

  private void fire(String key, ChainState state, Finding finding) {
    if (isFiring(state, finding.code().toString())) {
      return;
    }
    Alert alert = Alert.firing(state.name(), List.of(finding), clock.instant());
    ChainState firing =
        state.alerting(new ChainState.Firing(alert.id(), finding.code().toString()));
    try {
      ledger.commit(
          key,
          firing,
          Stream.concat(superseded(state).stream(), Stream.of(Notice.of(alert, null))).toList());
    } catch (UncheckedIOException e) {
      // A full disk must be heard of even when it is the outbox's own.
      ledger.commitInMemory(key, firing, Notice.of(alert, null));
    }
  }

  private List<Notice> superseded(ChainState state) {
    return resolution(state, ended("The next alert takes its place."));
  }

  private static List<Finding> ended(String reason) {
    return List.of(Finding.note(Finding.Code.ALERT_ENDED, reason, "Nothing needs doing."));
  }

  private void resolve(String key, ChainState state, List<Finding> why) {
    ledger.commit(key, state.alerting(null), resolution(state, why));
  }

  private List<Notice> resolution(ChainState state, List<Finding> why) {
    return state.firing() == null
        ? List.of()
        : List.of(
            Notice.of(
                Alert.resolved(state.name(), state.firing().id(), why, clock.instant()), null));
  }
}
