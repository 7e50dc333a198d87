package org.berrywatch.watch.scan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;

/**
 * Finds the chains that have taken over the runs of a stable chain which no scan finds any more. It
 * remembers real paths, and so serves for one poll only.
 */
final class SuccessorChains {
  private final ChainCatalog catalog;
  private final StateStore ledger;
  private final Map<Path, Path> realPaths = new HashMap<>();

  SuccessorChains(ChainCatalog catalog, StateStore ledger) {
    this.catalog = catalog;
    this.ledger = ledger;
  }

  /** Whether a guess has its runs, and it is not known yet whether that guess holds. */
  boolean areUndecided(ChainState former) {
    return of(former)
        .anyMatch(
            heir ->
                heir.found().guessed() && ledger.get(heir.key()).phase() == ChainState.Phase.NEW);
  }

  /** Whether a chain that the status shows has all of its runs. */
  boolean haveRunsOf(ChainState former) {
    PurgeCheck tidying = catalog.tidying();
    return of(former)
        .filter(heir -> !heir.found().guessed() || ledger.get(heir.key()).verdict() != null)
        .anyMatch(heir -> tidying.includeAllOf(former, tidying.runsOf(heir.found())));
  }

  /** A copy of its runs is no heir, so this goes by where they lie. */
  private Stream<WatchedChain> of(ChainState former) {
    Path anchor = Path.of(former.anchor());
    if (!former.isStable() || former.anchor().isEmpty() || !Files.exists(anchor)) {
      return Stream.empty();
    }
    return catalog.all().stream().filter(chain -> overlap(chain.runFolders(), real(anchor)));
  }

  private boolean overlap(List<Path> runs, Path place) {
    return runs.stream()
        .map(this::real)
        .anyMatch(run -> run.startsWith(place) || place.startsWith(run));
  }

  private Path real(Path path) {
    return realPaths.computeIfAbsent(
        path,
        given -> {
          try {
            return given.toRealPath();
          } catch (IOException e) {
            return given;
          }
        });
  }
}
