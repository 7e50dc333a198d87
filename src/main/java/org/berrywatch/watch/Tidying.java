package org.berrywatch.watch;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Evidence;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Codes;
import org.berrywatch.notify.ResultFiles;
import org.jspecify.annotations.Nullable;

/**
 * Tells a chain that has been tidied from one that has other runs. Purging, touching, moving and
 * packing change every time and path, so this goes by what the runs are. A total energy says that
 * best, since any other structure, potential or setting changes it.
 */
record Tidying(ResultFiles results, Codes codes) {
  /** In eV: what a text output and a binary one can differ by. */
  private static final double PRINTED = 1e-4;

  /** Those of a chain's result; none if that has none, as in release 0.1. */
  private List<Double> energies(ChainState state) {
    return results.stored(state.name()).stream()
        .flatMap(result -> result.runs().stream())
        .map(ChainResult.RunFacts::energy)
        .filter(Objects::nonNull)
        .toList();
  }

  private static boolean share(List<Double> some, List<Double> others) {
    return some.stream().anyMatch(one -> others.stream().anyMatch(other -> !differ(one, other)));
  }

  /**
   * The energies in each finished run's outputs. This reads them whole, and so is done only when a
   * chain has changed.
   */
  List<List<Double>> runsOf(WatchedChain.Look look) {
    return look.candidate().members().stream()
        .filter(run -> !codes.isAtWork(run))
        .map(codes::energies)
        .filter(own -> !own.isEmpty())
        .toList();
  }

  /** Whether these are the runs of that chain's result, wherever they lie. */
  boolean areRunsOf(ChainState state, List<List<Double>> runs) {
    List<Double> known = energies(state);
    return !known.isEmpty()
        && runs.size() == known.size()
        && runs.stream().allMatch(run -> share(run, known));
  }

  boolean showsOtherRuns(ChainState state, WatchedChain.Look look) {
    List<Double> known = energies(state);
    return !known.isEmpty() && runsOf(look).stream().anyMatch(run -> !share(run, known));
  }

  /** Whether a chain that cannot be computed has only lost files since its result. */
  boolean explainsWait(ChainState state, WatchedChain.Look look) {
    ChainState.Published verdict = state.verdict();
    return verdict != null
        && (state.isPurgeOf(look)
            || (look.files().hasFewerFilesThan(verdict.inputs())
                && look.candidate().members().stream().noneMatch(codes::isAtWork)
                && !showsOtherRuns(state, look)));
  }

  /**
   * Whether this result comes of tidying, so that the earlier one stands. The user can ask for it
   * all the same.
   */
  boolean explains(ChainState state, WatchedChain.Look look, ChainResult later) {
    if (later.status() == Status.WAITING) {
      return explainsWait(state, look);
    }
    ChainResult earlier =
        results
            .stored(state.name())
            .filter(
                result ->
                    state.verdict() != null
                        && !state.isAskedForAgain()
                        && result.status() != Status.REJECTED)
            .orElse(null);
    if (earlier == null) {
      return false;
    }
    if (later.crystal() == null) {
      Set<Finding.Code> ofLoss = Set.of(Finding.Code.NO_WAVEFUNCTIONS, Finding.Code.UNSOUND_PHASE);
      return later.errors().stream().allMatch(error -> ofLoss.contains(error.code()))
          && explainsWait(state, look);
    }
    if (later.method() != earlier.method()) {
      return later.method() == PolarizationMethod.PHASES && areAlike(later, earlier);
    }
    // A chain.yaml or a threshold that has changed is the user's wish for another result.
    return state.isStable()
        && later.runs().size() < earlier.runs().size()
        && fingerprints(earlier).containsAll(fingerprints(later))
        && look.files().layout().equals(Objects.requireNonNull(state.verdict()).inputs().layout());
  }

  private static List<String> fingerprints(ChainResult result) {
    return result.runs().stream().map(ChainResult.RunFacts::fingerprint).toList();
  }

  private static boolean areAlike(ChainResult later, ChainResult earlier) {
    ChainResult.Crystal now = Objects.requireNonNull(later.crystal());
    ChainResult.Crystal then = earlier.crystal();
    return later.runs().size() == earlier.runs().size()
        && IntStream.range(0, later.runs().size())
            .noneMatch(
                i ->
                    differ(later.runs().get(i).energy(), earlier.runs().get(i).energy())
                        || (then != null
                            && Math.abs(now.distortions().get(i) - then.distortions().get(i))
                                > 10 * Evidence.SAME_PLACE));
  }

  private static boolean differ(@Nullable Double one, @Nullable Double other) {
    return one != null && other != null && Math.abs(one - other) > PRINTED;
  }

  /**
   * The stored result with a warning that its folder now holds other runs; empty if it has that
   * already.
   */
  Optional<ChainResult> outdated(ChainState state) {
    return results
        .stored(state.name())
        .filter(
            result ->
                result.findings().stream()
                    .noneMatch(finding -> finding.code() == Finding.Code.OUTDATED))
        .map(
            result ->
                result.recorded(
                    Objects.requireNonNull(state.verdict()).inputs(),
                    List.of(
                        Finding.warning(
                            Finding.Code.OUTDATED,
                            "This result is of earlier runs. The chain's folder now holds others,"
                                + " which cannot be computed yet.",
                            "'berrywatch status' says what they wait for."))));
  }
}
