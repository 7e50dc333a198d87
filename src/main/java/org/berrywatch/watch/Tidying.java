package org.berrywatch.watch;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Outline;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.notify.ResultFiles;
import org.jspecify.annotations.Nullable;

/**
 * Tells a chain that has been tidied from one that has other runs. Purging, touching, moving and
 * packing change every time and path, so this goes by what the runs are: their structures, settings
 * and energies.
 */
record Tidying(ResultFiles results, Codes codes, Outlines outlines) {
  /** In Å and in eV: what a text output and a binary one can differ by. */
  private static final double PRINTED = 1e-3;

  /**
   * What each run is, where its files still say: its code, and a digest of its structure and
   * settings.
   */
  List<String> runsOf(Candidate chain) {
    var runs = new ArrayList<String>();
    for (Member run : chain.members()) {
      Outline outline = outlines.of(run);
      if (!outline.settings().isEmpty()) {
        runs.add(
            run.code()
                + "="
                + new Fingerprint()
                    .add(outline.formula() + outline.geometry() + outline.settings())
                    .hex());
      }
    }
    return runs;
  }

  private static Optional<List<String>> known(ChainState state) {
    return Optional.ofNullable(state.verdict()).map(ChainState.Published::runs);
  }

  /** Whether these are all the runs of that chain's result, wherever they lie. */
  boolean hasRunsOf(ChainState state, WatchedChain.Look look) {
    return known(state)
        .filter(
            runs ->
                !runs.isEmpty()
                    && runs.stream()
                        .sorted()
                        .toList()
                        .equals(runsOf(look.candidate()).stream().sorted().toList()))
        .isPresent();
  }

  /**
   * Whether a run is not one of the result's. One that is now read from other files, as another
   * code, cannot be compared.
   */
  boolean showsOtherRuns(ChainState state, WatchedChain.Look look) {
    return known(state)
        .filter(
            runs ->
                runsOf(look.candidate()).stream()
                    .anyMatch(
                        run ->
                            !runs.contains(run)
                                && runs.stream()
                                    .anyMatch(
                                        old ->
                                            old.startsWith(
                                                run.substring(0, run.indexOf('=') + 1)))))
        .isPresent();
  }

  /** Whether a chain that cannot be computed has only lost files since its result. */
  boolean explainsWait(ChainState state, WatchedChain.Look look) {
    ChainState.Published verdict = state.verdict();
    return verdict != null
        && (state.isPurgeOf(look.files())
            || (look.files().hasFewerFilesThan(verdict.inputs())
                && !showsOtherRuns(state, look)
                && look.candidate().members().stream().noneMatch(codes::isAtWork)));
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
        state.isStable() && !state.isAskedForAgain()
            ? results.stored(state.name()).orElse(null)
            : null;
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
    return later.runs().size() < earlier.runs().size()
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
                            && differ(now.distortions().get(i), then.distortions().get(i))));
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
