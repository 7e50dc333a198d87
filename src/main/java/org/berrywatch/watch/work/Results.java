package org.berrywatch.watch.work;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.FileState;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.StatusFile;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.Digests;
import org.berrywatch.watch.state.Readiness;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;

/** Records what is known of a chain, and puts a result that is new into the outbox. */
public record Results(
    Path folder, StateStore ledger, ChainAlerts alerts, Couriers couriers, Clock clock) {
  /**
   * For a wait that a look showed. The next scan would find it again, so it is not stored by
   * itself.
   */
  public void noteWait(Readiness.Waiting waiting) {
    String key = waiting.chain().key();
    FileState files = waiting.chain().lastLook().files();
    if (waiting.awaited().isEmpty()) {
      keep(new Outcome.Purged(key, files));
    } else {
      ledger.commit(key, ledger.get(key).waiting(files, waiting.awaited()), List.of());
    }
  }

  /** For a wait that it took a computation to learn. */
  public void storeWait(Outcome.Computed computed) {
    ledger.store(
        computed.key(),
        ledger.get(computed.key()).waiting(computed.files(), computed.result().errors()));
  }

  public void keep(Outcome.Purged purged) {
    ChainState state = ledger.get(purged.key());
    // A lost state is rebuilt from the result, which must then say where the chain is.
    new ResultFiles(folder)
        .stored(state.name())
        .filter(
            stored -> ledger.filesAreCurrent() && !stored.source().folder().equals(state.folder()))
        .map(
            stored ->
                Notice.of(
                    stored.from(
                        new ChainResult.Source(
                            state.folder(),
                            stored.source().group(),
                            stored.source().remedyRound(),
                            purged.files()))))
        .ifPresent(ledger::rewrite);
    alerts.endWithRuns(purged.key(), state.purgedTo(purged.files()));
  }

  public void leaveOut(Readiness doubtful) {
    hide(
        doubtful.chain().key(),
        doubtful.chain().lastLook().files(),
        "Its runs are not certainly a chain.");
  }

  /**
   * A guess that turns out to be a metal, say, was no chain after all. One that has given a number
   * keeps it, and waits for runs that give another.
   */
  public void dropGuess(Outcome.Computed rejected) {
    if (ledger.get(rejected.key()).isStable()) {
      storeWait(rejected);
    } else {
      hide(rejected.key(), rejected.files(), "Its runs are not certainly a chain.");
    }
  }

  void hide(String key, FileState files, String reason) {
    alerts.end(key, ledger.get(key), reason);
    ledger.store(key, ledger.get(key).leftOut(files));
  }

  /** A result whose file somebody has deleted is computed again. */
  public void reopenIfDeleted(WatchedChain chain) {
    ChainState state = ledger.get(chain.key());
    if (state.phase() == ChainState.Phase.JUDGED
        && state.verdict() != null
        && couriers.files().state().pending() == 0
        && lacksFiles(state)) {
      ledger.store(chain.key(), state.reopened(state.verdict()));
    }
  }

  private boolean lacksFiles(ChainState state) {
    return Stream.of(ResultFiles.RESULT, ResultFiles.REPORT)
        .anyMatch(name -> Files.notExists(folder.resolve(state.name()).resolve(name)));
  }

  /** Whether anything will be written or sent for this result. */
  public boolean hasNews(Outcome.Computed computed) {
    ChainState state = ledger.get(computed.key());
    return !state.isKnownAs(computed.result())
        || needsRewriting(state, computed.result())
        || !ChainAlerts.isFiring(state, Digests.signature(computed.result()));
  }

  /**
   * A result that is no news can still have other findings, as when an output has come late, or
   * another folder.
   */
  private boolean needsRewriting(ChainState state, ChainResult result) {
    return lacksFiles(state)
        || new ResultFiles(folder)
            .stored(state.name())
            .filter(
                stored ->
                    stored.source().folder().equals(result.source().folder())
                        && remarks(stored).equals(remarks(result)))
            .isEmpty();
  }

  /** Compressing a run only changes its files' endings, and a remedy is written only with news. */
  private static List<String> remarks(ChainResult result) {
    return result.findings().stream()
        .filter(
            finding ->
                finding.code() != Finding.Code.REMEDY_READY
                    && finding.code() != Finding.Code.REMEDY_UNAVAILABLE
                    && finding.code() != Finding.Code.DISK_FULL)
        .map(finding -> finding.code() + finding.message().replaceAll("\\.(gz|GZ|bz2|xz)\\b", ""))
        .toList();
  }

  /** Stores a result together with its notices, so that a crash leaves both or neither. */
  public void publish(Outcome.Computed computed) {
    ChainState state = ledger.get(computed.key());
    ChainResult result = computed.result().recorded(computed.files(), List.of());
    boolean known = state.isKnownAs(result);
    StatusFile.Chain summary = StatusFile.Chain.of(result, clock.instant());
    if (known && needsRewriting(state, result)) {
      ledger.rewrite(Notice.of(result));
    } else if (known) {
      summary = Objects.requireNonNull(state.verdict()).summary();
    }
    var published = new ChainState.Published(Digests.content(result), computed.files(), summary);
    alerts.commitWith(
        computed.key(),
        state.published(published, computed.retry()),
        result,
        known ? List.of() : List.of(Notice.of(result)));
  }
}
