package org.berrywatch.watch.work;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.discovery.FileState;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.Digests;
import org.berrywatch.watch.state.Readiness;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;

/** Records what is known of a chain, and puts a result that is new into the outbox. */
public record Results(DaemonContext context, StateStore store) {
  private static final String DOUBTFUL = "Its runs are not certainly a chain.";

  /**
   * Records a wait that a look showed. The next scan would find it again, so it is not stored by
   * itself.
   */
  public void noteWait(Readiness.Waiting waiting) {
    String key = waiting.chain().key();
    FileState files = waiting.chain().lastLook().files();
    if (waiting.awaited().isEmpty()) {
      keep(new Outcome.Purged(key, files));
    } else {
      store.commit(key, store.get(key).waiting(files, waiting.awaited()));
    }
  }

  /** Stores a wait that it took a computation to learn. */
  public void storeWait(Outcome.Computed computed) {
    ChainState state = store.get(computed.key());
    store.save(computed.key(), state.waiting(computed.files(), computed.result().errors()));
  }

  public void keep(Outcome.Purged purged) {
    ChainState state = store.get(purged.key());
    // A lost state is rebuilt from the result, which must then say where the chain is.
    ChainResult stored = store.resultOf(state).orElse(null);
    if (stored != null
        && store.filesAreCurrent()
        && !stored.source().folder().equals(state.folder())) {
      store.rewrite(state.placed(stored, purged.files()));
    }
    store.alerts().endWithRuns(purged.key(), state.purgedTo(purged.files()));
  }

  public void leaveOut(Readiness doubtful) {
    hide(doubtful.chain().key(), doubtful.chain().lastLook().files(), DOUBTFUL);
  }

  /**
   * A guess that turns out to be a metal, say, was no chain after all. One that has given a number
   * keeps it, and waits for runs that give another.
   */
  public void dropGuess(Outcome.Computed rejected) {
    if (store.get(rejected.key()).isStable()) {
      storeWait(rejected);
    } else {
      hide(rejected.key(), rejected.files(), DOUBTFUL);
    }
  }

  void hide(String key, FileState files, String reason) {
    store.alerts().end(key, store.get(key), reason);
    store.save(key, store.get(key).leftOut(files));
  }

  /** A result whose file somebody has deleted is computed again. */
  public void reopenIfDeleted(WatchedChain chain) {
    ChainState state = store.get(chain.key());
    if (state.phase() == ChainState.Phase.JUDGED
        && state.verdict() != null
        && store.filesAreCurrent()
        && lacksFiles(state)) {
      store.save(chain.key(), state.reopened(state.verdict()));
    }
  }

  private boolean lacksFiles(ChainState state) {
    Path own = context.configuration().results().resolve(state.name());
    return Files.notExists(own.resolve(ResultFiles.RESULT))
        || Files.notExists(own.resolve(ResultFiles.REPORT));
  }

  /** Whether anything will be written or sent for this result. */
  public boolean hasNews(Outcome.Computed computed) {
    ChainState state = store.get(computed.key());
    return !state.isKnownAs(computed.result())
        || needsRewriting(state, computed.result())
        || !state.isFiring(Digests.signature(computed.result()));
  }

  /**
   * A result that is no news can still have other findings, as when an output has come late, or
   * another folder. An earlier release may also have made another value to quote of the same runs.
   */
  private boolean needsRewriting(ChainState state, ChainResult result) {
    ChainResult stored = lacksFiles(state) ? null : store.resultOf(state).orElse(null);
    return stored == null
        || !stored.source().folder().equals(result.source().folder())
        || !remarks(stored).equals(remarks(result))
        || !quotedValue(stored).equals(quotedValue(result))
        || !OldResults.withholding(stored).isEmpty();
  }

  private static String quotedValue(ChainResult result) {
    ChainResult.Polarization p = result.quoted();
    return p == null ? "" : PlainText.vector(p.cartesian(), 3);
  }

  /** Compressing a run only changes its files' endings, and a remedy is written only with news. */
  private static List<String> remarks(ChainResult result) {
    var passing = List.of(Code.REMEDY_READY, Code.REMEDY_UNAVAILABLE, Code.DISK_FULL);
    return result.findings().stream()
        .filter(finding -> !passing.contains(finding.code()))
        .map(finding -> finding.code() + finding.message().replaceAll("\\.(gz|GZ|bz2|xz)\\b", ""))
        .toList();
  }

  /** Stores a result together with its notices, so that a crash leaves both or neither. */
  public void publish(Outcome.Computed computed) {
    ChainState state = store.get(computed.key());
    ChainResult result = computed.result().recorded(computed.files(), List.of());
    boolean known = state.isKnownAs(result);
    StatusFile.Chain summary = StatusFile.Chain.of(result, context.now());
    if (known && needsRewriting(state, result)) {
      store.rewrite(result);
    } else if (known) {
      summary = Objects.requireNonNull(state.verdict()).summary();
    }
    var published = new ChainState.Published(Digests.content(result), computed.files(), summary);
    ChainState next = state.published(published, computed.retry());
    List<Notice> news = known ? List.of() : List.of(Notice.of(result));
    store.alerts().commitWith(computed.key(), next, result, news);
  }
}
