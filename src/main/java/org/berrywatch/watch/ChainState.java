package org.berrywatch.watch;

import java.util.List;
import org.berrywatch.chain.Inputs;
import org.berrywatch.dft.Finding;
import org.berrywatch.report.Campaign;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * What the daemon remembers of a chain, or of a trouble of its own.
 *
 * @param anchor the folder of one of its runs, by which it is known again if its group is renamed
 * @param judged the state of its files when it was last computed or found waiting
 */
record ChainState(
    String name,
    String folder,
    String anchor,
    @Nullable Inputs judged,
    @Nullable Verdict verdict,
    List<Finding> awaited,
    boolean purged,
    @Nullable Firing firing,
    @Nullable Retry retry) {
  static final Table<ChainState> TABLE = new Table<>("chain", "chain_key", ChainState.class);

  /**
   * The published result.
   *
   * @param content equal for results that say the same, such as before and after a run is
   *     compressed
   */
  record Verdict(String content, Inputs inputs, Campaign.Chain summary) {}

  /** An alert that has not been resolved. One with the same signature is not sent again. */
  record Firing(String id, String signature) {}

  /**
   * A computation to try again at a time in milliseconds, with its memory and time limits doubled
   * so often.
   */
  record Retry(int failures, long at, int memoryDoublings, int timeDoublings, String cause) {}

  static ChainState fresh(String name, String folder, String anchor) {
    return new ChainState(name, folder, anchor, null, null, List.of(), false, null, null);
  }

  ChainState judged(
      @Nullable Inputs inputs, List<Finding> waitingFor, boolean gone, @Nullable Retry again) {
    return new ChainState(name, folder, anchor, inputs, verdict, waitingFor, gone, firing, again);
  }

  ChainState with(@Nullable Verdict newVerdict, @Nullable Firing newFiring) {
    return new ChainState(
        name, folder, anchor, judged, newVerdict, awaited, purged, newFiring, retry);
  }

  boolean hasJudged(Inputs inputs) {
    return judged != null && judged.sameAs(inputs);
  }
}
