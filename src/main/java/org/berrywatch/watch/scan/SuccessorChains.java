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
  private final WatchedChains chains;
  private final StateStore store;
  private final Map<Path, Path> realPaths = new HashMap<>();

  SuccessorChains(WatchedChains chains, StateStore store) {
    this.chains = chains;
    this.store = store;
  }

  /** Whether a guess has its runs, and it is not known yet whether that guess holds. */
  boolean areUndecided(ChainState former) {
    return of(former)
        .filter(chain -> chain.found().guessed())
        .anyMatch(chain -> store.get(chain.key()).phase() == ChainState.Phase.NEW);
  }

  /** Whether a chain that the status shows has all of its runs. */
  boolean haveRunsOf(ChainState former) {
    var purge = new PurgeCheck(store, former);
    return of(former)
        .filter(chain -> !chain.found().guessed() || store.get(chain.key()).verdict() != null)
        .anyMatch(chain -> purge.includeAllOf(PurgeCheck.runsOf(chain.found())));
  }

  /** A copy of its runs is no successor, so this goes by where they lie. */
  private Stream<WatchedChain> of(ChainState former) {
    Path anchor = Path.of(former.anchor());
    if (!former.isStable() || former.anchor().isEmpty() || !Files.exists(anchor)) {
      return Stream.empty();
    }
    Path place = real(anchor);
    return chains.all().stream().filter(chain -> overlap(chain.runFolders(), place));
  }

  private boolean overlap(List<Path> runs, Path place) {
    return runs.stream()
        .map(run -> realPaths.computeIfAbsent(run, SuccessorChains::real))
        .anyMatch(run -> run.startsWith(place) || place.startsWith(run));
  }

  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path;
    }
  }
}
