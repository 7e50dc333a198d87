package org.berrywatch.watch.state;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.watch.state.ChainState.Phase;

/**
 * What is to be done with a chain that has just been looked at. The routes choose by {@link #kind}.
 */
public sealed interface Readiness {
  WatchedChain chain();

  default String kind() {
    return getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  /** Its files changed too recently. */
  record Settling(@Override WatchedChain chain) implements Readiness {}

  /** It has been judged with these very files. */
  record Unchanged(@Override WatchedChain chain) implements Readiness {}

  /** A run is missing or unfinished. Nothing is awaited if its runs have only been purged. */
  record Waiting(@Override WatchedChain chain, List<Finding> awaited) implements Readiness {}

  /** Nothing declares its runs to be a chain, and they are not certainly one. */
  record Doubtful(@Override WatchedChain chain) implements Readiness {}

  /** It is to be computed. */
  record Ready(@Override WatchedChain chain) implements Readiness {}

  /**
   * Decides, and changes nothing.
   *
   * @param unfinished asked only when the answer matters, since it reads the ends of outputs
   * @param doubted whether it is a guess that does not hold; it too is asked only when it matters
   */
  static Readiness of(
      WatchedChain chain,
      ChainState state,
      Duration settle,
      Supplier<List<Finding>> unfinished,
      BooleanSupplier doubted) {
    WatchedChain.Look look = chain.lastLook();
    if (state.hasJudged(look.files())) {
      // Release 0.1 published guesses that it had to reject.
      if (look.candidate().guessed() && state.has(Status.REJECTED)) {
        return new Doubtful(chain);
      }
      boolean retryIsDue =
          state.retry() != null && state.retry().at() <= look.time().toEpochMilli();
      return retryIsDue ? new Ready(chain) : new Unchanged(chain);
    }
    if (look.changed() || look.still().compareTo(settle) < 0) {
      return new Settling(chain);
    }
    // A stable chain that has only lost files keeps its result, whatever the rest would give.
    if (state.isStable() && !state.isAskedForAgain() && state.isPurgeOf(look)) {
      return new Waiting(chain, List.of());
    }
    // A number that cannot be computed again must outlast a mistake in chain.yaml.
    boolean irreplaceable = state.isStable() && state.isIn(Phase.PURGED, Phase.WAITING);
    List<Finding> awaited =
        irreplaceable && look.candidate().members().isEmpty()
            ? look.candidate().findings()
            : unfinished.get();
    if (!awaited.isEmpty()) {
      return new Waiting(chain, awaited);
    }
    return doubted.getAsBoolean() ? new Doubtful(chain) : new Ready(chain);
  }
}
