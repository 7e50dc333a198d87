package org.berrywatch.watch.state;

import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.FileState;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * What the daemon remembers of a chain. It is stored as JSON, so its fields keep their names.
 * {@link #phase} names the state that they describe, and the methods below it are the only ways
 * from one state to another.
 *
 * @param anchor the folder of one of its runs, by which it is known again if its group is renamed
 * @param judged the state of its files when it was last computed or found waiting
 * @param verdict its last result, which outlasts later waits and failures
 * @param troubles its alerts that have not been resolved, at most one for each cause
 * @param awaited the reasons why it waits
 * @param purged whether it has lost files since its result
 * @param absent whether no scan finds it any more, and its end has been recorded
 */
public record ChainState(
    String name,
    String folder,
    String anchor,
    @Nullable FileState judged,
    @Nullable Published verdict,
    List<Finding> awaited,
    boolean purged,
    List<Firing> troubles,
    @Nullable Retry retry,
    boolean absent) {
  /** A chain is rejected, with an alert, when this many computations in a row have failed. */
  public static final int FAILURES_TO_ALERT = 4;

  static final Table<ChainState> TABLE =
      new Table<>("watched_chain", "chain_key", ChainState.class);

  public ChainState {
    // Releases 0.1 and 0.2 stored no such list.
    troubles = Objects.requireNonNullElse(troubles, List.of());
    // The two are mostly equal, and every chain's state stays in memory, so one copy serves both.
    if (verdict != null && verdict.inputs.equals(judged)) {
      judged = verdict.inputs;
    }
  }

  /** The states of a chain. */
  public enum Phase {
    /** Its files have not been judged. */
    NEW,
    /** A run is missing or unfinished, or a guess that gave a stable result no longer holds. */
    WAITING,
    /** Its computation failed, and will be tried again before anybody is told. */
    RETRYING,
    /** It has a result for its files: stable, unstable or rejected. */
    JUDGED,
    /** It has a result, and has since lost files or gone. */
    PURGED,
    /**
     * It is not shown until its files change: it was a guess that did not hold, or the user had it
     * forgotten.
     */
    LEFT_OUT
  }

  /**
   * A result that has gone out.
   *
   * @param content equal for results that say the same, such as before and after a run is
   *     compressed; empty once the user has asked for it again
   */
  public record Published(String content, FileState inputs, StatusFile.Chain summary) {}

  /** What can be wrong with a chain. Each cause comes and goes by itself. */
  public enum Cause {
    /** It is unstable or rejected. */
    VERDICT,
    /** A run is unfinished and stands still. */
    STALLED_RUN,
    /** Its computation does not end. */
    HELD_JOB
  }

  /**
   * An alert that has not been resolved. One with the same cause and signature is not sent again.
   */
  record Firing(Cause cause, String id, String signature) {}

  /**
   * A computation to try again.
   *
   * @param at when, in milliseconds
   * @param cause of the last failure; empty if it was a file that could not be read
   */
  public record Retry(int failures, long at, int memoryDoublings, int timeDoublings, String cause) {
    static final Retry NONE = new Retry(0, 0, 0, 0, "");
  }

  static ChainState fresh(String name, String folder, String anchor) {
    return new ChainState(
        name, folder, anchor, null, null, List.of(), false, List.of(), null, false);
  }

  /** The next state of a chain that the scans find. Its name, its place and its alerts stay. */
  private ChainState next(
      @Nullable FileState files,
      @Nullable Published result,
      List<Finding> missing,
      boolean lost,
      @Nullable Retry again) {
    return new ChainState(
        name, folder, anchor, files, result, missing, lost, troubles, again, false);
  }

  /** The same judgement of its files, with another result or other alerts to show for it. */
  ChainState amended(@Nullable Published result, List<Firing> alerts, boolean gone) {
    return new ChainState(
        name, folder, anchor, judged, result, awaited, purged, alerts, retry, gone);
  }

  public Phase phase() {
    if (purged) {
      return Phase.PURGED;
    }
    if (judged == null) {
      return Phase.NEW;
    }
    if (!awaited.isEmpty()) {
      return Phase.WAITING;
    }
    if (verdict == null && retry == null) {
      return Phase.LEFT_OUT;
    }
    return retry != null
            && !retry.cause.isEmpty()
            && (retry.failures < FAILURES_TO_ALERT || firing(Cause.VERDICT).isEmpty())
        ? Phase.RETRYING
        : Phase.JUDGED;
  }

  public boolean isIn(Phase one, Phase other) {
    return phase() == one || phase() == other;
  }

  public boolean hasJudged(FileState files) {
    return judged != null && judged.sameAs(files);
  }

  /**
   * Whether these are the files of its result with some of them gone, as after a purge of scratch.
   */
  public boolean isPurgeOf(WatchedChain.Look look) {
    // The outputs of a run that has lost all its results are not among those files, and may be
    // another run's by now.
    return verdict != null
        && look.files().onlyShrankSince(verdict.inputs)
        && look.candidate().members().stream()
            .allMatch(run -> run.results() != null || Files.notExists(run.folder()));
  }

  /** The failures so far with these very files. */
  public Retry retryFor(FileState files) {
    return retry != null && hasJudged(files) ? retry : Retry.NONE;
  }

  /** Its phase becomes WAITING. */
  public ChainState waiting(FileState files, List<Finding> missing) {
    return next(files, verdict, missing, false, null);
  }

  /** Its phase becomes PURGED, and these files are what is left of its runs. */
  public ChainState purgedTo(FileState files) {
    return next(files, verdict, List.of(), true, null);
  }

  /** Its phase becomes RETRYING. */
  public ChainState failed(FileState files, Retry again) {
    return next(files, verdict, List.of(), false, again);
  }

  /** Its phase becomes JUDGED. A result that may be a passing fault comes with a retry. */
  public ChainState published(Published result, @Nullable Retry again) {
    return next(result.inputs, result, List.of(), false, again);
  }

  /** Its phase becomes NEW, so that it is computed again. */
  public ChainState reopened(@Nullable Published kept) {
    return next(null, kept, List.of(), false, null);
  }

  /** The same state under a newer digest of the same files. */
  public ChainState restamped(FileState files) {
    Published result =
        verdict != null && verdict.inputs.equals(judged)
            ? new Published(verdict.content, files, verdict.summary)
            : verdict;
    return next(files, result, awaited, purged, retry);
  }

  /** Its phase becomes LEFT_OUT. */
  public ChainState leftOut(FileState files) {
    return next(files, null, List.of(), false, null);
  }

  /**
   * No scan finds it any more, so its phase becomes PURGED. A chain that was not stable, or waited,
   * is judged anew if it comes back, so that it alerts again.
   */
  public ChainState gone() {
    FileState kept = isStable() && awaited.isEmpty() ? judged : null;
    return next(kept, verdict, List.of(), verdict != null, null).amended(verdict, troubles, true);
  }

  /** The same state, with the row of a result whose findings have changed. */
  public ChainState showing(ChainResult result) {
    Published last = Objects.requireNonNull(verdict);
    var row = StatusFile.Chain.of(result, Instant.parse(last.summary.updated()));
    return amended(new Published(last.content, last.inputs, row), troubles, absent);
  }

  /** A scan finds it again. It stays PURGED only if it had lost files before it went. */
  public ChainState back() {
    boolean whole = judged == null || verdict == null || judged.sameAs(verdict.inputs);
    return next(judged, verdict, awaited, purged && !whole, retry);
  }

  /** It becomes NEW at another place, with the name, the result and the alerts that it had. */
  ChainState movedTo(ChainState place) {
    return fresh(name, place.folder, place.anchor).amended(verdict, troubles, false);
  }

  /** Its stored result, made to say where the chain now lies. */
  public ChainResult placed(ChainResult stored, @Nullable FileState inputs) {
    ChainResult.Source old = stored.source();
    return stored.from(new ChainResult.Source(folder, old.group(), old.remedyRound(), inputs));
  }

  /** Whether a result or an alert has been sent for it. */
  public boolean hasTold() {
    return verdict != null || !troubles.isEmpty();
  }

  /** It stays left out until a look shows other files. */
  public boolean isLeftOut(WatchedChain chain) {
    return phase() == Phase.LEFT_OUT
        && chain.look().map(look -> hasJudged(look.files())).orElse(true);
  }

  public boolean has(Status status) {
    return verdict != null && verdict.summary.status() == status;
  }

  public boolean isStable() {
    return has(Status.STABLE);
  }

  /** Whether this result says the same as its verdict. */
  public boolean isKnownAs(ChainResult result) {
    return verdict != null && verdict.content.equals(Digests.content(result));
  }

  public boolean isOutdated() {
    return verdict != null && verdict.summary.codes().contains(Finding.Code.OUTDATED.toString());
  }

  /** The identity of its end runs when it got its result, and when it was last judged. */
  public Stream<FileState.Identity> identities() {
    return Stream.of(verdict == null ? null : verdict.inputs, judged)
        .filter(Objects::nonNull)
        .map(FileState::identity)
        .filter(Objects::nonNull);
  }

  public boolean isAskedForAgain() {
    return verdict != null && verdict.content.isEmpty();
  }

  public Optional<Firing> firing(Cause cause) {
    return troubles.stream().filter(trouble -> trouble.cause == cause).findFirst();
  }

  /** Whether an alert is firing for a verdict with this signature. */
  public boolean isFiring(String signature) {
    return firing(Cause.VERDICT).filter(alert -> alert.signature.equals(signature)).isPresent();
  }

  ChainState troubledBy(List<Firing> now) {
    return amended(verdict, List.copyOf(now), absent);
  }

  ChainState with(Firing trouble) {
    return troubledBy(Stream.concat(troubles.stream(), Stream.of(trouble)).toList());
  }

  ChainState without(Firing trouble) {
    return troubledBy(troubles.stream().filter(other -> !other.equals(trouble)).toList());
  }
}
