package org.berrywatch.watch.scan;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.jspecify.annotations.Nullable;

/**
 * Tells a chain that has been purged from one that has other runs. Purging, touching, moving and
 * packing change every time and path, so this goes by what the runs are. A total energy says that
 * best, since any other structure, potential or setting changes it.
 *
 * <p>There is one rule: a result stands while its chain has lost something, and has gained nothing.
 * A gain is a run that the result does not know, or a chain.yaml that asks for other runs.
 */
public record PurgeCheck(StateStore store, ChainState state) {
  /** In eV: what a text output and a binary one can differ by. */
  private static final double PRINTED = 1e-4;

  private static final Set<Finding.Code> CODES_OF_LOSS =
      Set.of(
          Finding.Code.NO_WAVEFUNCTIONS, Finding.Code.NO_AUGMENTATION, Finding.Code.UNSOUND_PHASE);

  private Stream<ChainResult.RunFacts> runs() {
    return store.resultOf(state).stream().flatMap(stored -> stored.runs().stream());
  }

  /** The names of the runs of the chain's result. */
  List<String> names() {
    return runs().map(ChainResult.RunFacts::name).toList();
  }

  /** The energies of those runs. A result of release 0.1 has none. */
  private List<Double> energies() {
    return runs().map(ChainResult.RunFacts::energy).filter(Objects::nonNull).toList();
  }

  private static boolean share(List<Double> some, List<Double> others) {
    return some.stream().anyMatch(one -> others.stream().anyMatch(other -> !differ(one, other)));
  }

  /**
   * What a run's outputs show.
   *
   * @param optional whether its chain is whole without it
   * @param failed whether it has no energy because it did not converge
   * @param energies none if it has not started, has failed, or has lost its outputs
   */
  record Seen(
      String name, boolean optional, boolean atWork, boolean failed, List<Double> energies) {}

  /** This reads the outputs whole, and so is done only when a chain has changed. */
  static List<Seen> runsOf(Candidate chain) {
    var runs = new ArrayList<Seen>();
    for (Member run : chain.members()) {
      boolean atWork = Codes.isAtWork(run);
      List<Double> energies = atWork ? List.of() : Codes.energies(run);
      boolean failed = !atWork && energies.isEmpty() && hasFailed(run, chain);
      runs.add(new Seen(run.name(), chain.isOptional(run), atWork, failed, energies));
    }
    return runs;
  }

  /** A run without results is taken to be of the same code as the others. */
  private static boolean hasFailed(Member run, Candidate chain) {
    Optional<String> code =
        Stream.concat(Stream.of(run), chain.members().stream())
            .map(Member::code)
            .filter(Objects::nonNull)
            .findFirst();
    Path place = Objects.requireNonNullElse(run.results(), run.folder());
    return code.isPresent()
        && RunProblem.ifReadable(() -> hasUnconverged(Codes.outputsOf(code.get()), place))
            .orElse(false);
  }

  private static boolean hasUnconverged(OutputRuns reader, Path place) throws IOException {
    var faults = new ArrayList<Finding>();
    for (Path output : reader.outputs(place)) {
      reader.printouts(output).stream()
          .map(Printout::fault)
          .filter(Objects::nonNull)
          .forEach(faults::add);
    }
    return faults.stream().anyMatch(fault -> fault.code() == Finding.Code.UNCONVERGED);
  }

  /**
   * Whether one of these runs is new to the chain's result. A run without an energy is known by its
   * name. An optional run that the result does not name was most likely left out of it.
   */
  boolean areOtherRuns(List<Seen> runs) {
    List<Double> known = energies();
    List<String> names = names();
    for (Seen run : runs) {
      boolean named = names.isEmpty() || names.contains(run.name);
      boolean same =
          (run.energies.isEmpty() || known.isEmpty()) ? named : share(run.energies, known);
      boolean other = !same || (run.failed && state.isStable());
      if (run.atWork || (other && (named || !run.optional))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether these are what is left of the runs of the chain's result, wherever they lie. Many
   * chains share a reference run, so one run is enough only if it is alone and the chain has just
   * gone.
   */
  boolean areLeftOf(List<Seen> runs) {
    List<Double> known = energies();
    long shared = runs.stream().filter(run -> share(run.energies, known)).count();
    boolean alone = runs.size() == 1 && (!state.absent() || known.size() == 1);
    return shared >= (alone ? 1 : 2) && !areOtherRuns(runs);
  }

  /** Whether every run of the chain's result is among these. */
  boolean includeAllOf(List<Seen> runs) {
    return energies().stream()
        .allMatch(energy -> runs.stream().anyMatch(run -> share(run.energies, List.of(energy))));
  }

  /** A chain.yaml that only spells out the runs of the result asks for nothing new. */
  private boolean asksForOtherRuns(WatchedChain.Look look) {
    return look.files().hasOtherManifestThan(Objects.requireNonNull(state.verdict()).inputs())
        && !look.candidate().namesAlongPath().equals(names())
        && !hasTheSameEnergies(look.candidate());
  }

  /** Whether these are the result's runs in their order, under whatever names. */
  private boolean hasTheSameEnergies(Candidate chain) {
    List<String> order = chain.namesAlongPath();
    List<Double> known = energies();
    Predicate<Seen> isInPlace =
        run ->
            order.contains(run.name)
                && share(run.energies, List.of(known.get(order.indexOf(run.name))));
    return order.size() == known.size() && runsOf(chain).stream().allMatch(isInPlace);
  }

  /** Whether a chain that cannot be computed has only lost files since its result. */
  boolean explainsWait(WatchedChain.Look look) {
    ChainState.Published verdict = state.verdict();
    return verdict != null
        && (state.isPurgeOf(look)
            || (look.files().hasFewerFilesThan(verdict.inputs())
                && !asksForOtherRuns(look)
                && !areOtherRuns(runsOf(look.candidate()))));
  }

  /**
   * Whether this result comes of a purge, so that the earlier one stands. The user can ask for it
   * all the same.
   */
  public boolean explains(WatchedChain.Look look, ChainResult later) {
    if (later.status() == Status.WAITING) {
      return explainsWait(look);
    }
    ChainResult earlier =
        state.verdict() == null || state.isAskedForAgain()
            ? null
            : store.resultOf(state).orElse(null);
    if (earlier == null || earlier.status() == Status.REJECTED) {
      return false;
    }
    if (later.crystal() == null) {
      return later.errors().stream().map(Finding::code).allMatch(CODES_OF_LOSS::contains)
          && explainsWait(look);
    }
    if (later.method() != earlier.method()) {
      return later.method() == PolarizationMethod.PHASES && areAlike(later, earlier);
    }
    // A chain.yaml or a threshold that has changed is the user's wish for another result.
    return state.isStable()
        && later.runs().size() < earlier.runs().size()
        && fingerprints(earlier).containsAll(fingerprints(later))
        && !asksForOtherRuns(look)
        && settings(later).equals(settings(earlier));
  }

  private static Optional<List<Object>> settings(ChainResult result) {
    return Optional.ofNullable(result.provenance())
        .map(how -> List.of(how.thresholds(), how.aligned()));
  }

  private static List<String> fingerprints(ChainResult result) {
    return result.runs().stream().map(ChainResult.RunFacts::fingerprint).toList();
  }

  private static boolean areAlike(ChainResult later, ChainResult earlier) {
    ChainResult.Crystal now = Objects.requireNonNull(later.crystal());
    ChainResult.Crystal then = earlier.crystal();
    if (later.runs().size() != earlier.runs().size()) {
      return false;
    }
    for (int i = 0; i < later.runs().size(); i++) {
      double moved = then == null ? 0 : now.distortions().get(i) - then.distortions().get(i);
      if (differ(later.runs().get(i).energy(), earlier.runs().get(i).energy())
          || Math.abs(moved) > 10 * RunEvidence.SAME_PLACE) {
        return false;
      }
    }
    return true;
  }

  private static boolean differ(@Nullable Double one, @Nullable Double other) {
    return one != null && other != null && Math.abs(one - other) > PRINTED;
  }

  /** The stored result with or without the warning that its folder now holds other runs. */
  Optional<ChainResult> marked(boolean outdated) {
    Predicate<Finding> isMark = finding -> finding.code() == Finding.Code.OUTDATED;
    Finding mark =
        Finding.warning(
            Finding.Code.OUTDATED,
            "This result is of earlier runs. The chain's folder now holds others, which cannot be"
                + " computed yet.",
            "'berrywatch status' or 'berrywatch scan' says what they wait for.");
    return store
        .resultOf(state)
        .map(result -> state.placed(result, result.source().inputs()))
        .map(result -> result.remarked(isMark.negate(), outdated ? List.of(mark) : List.of()));
  }
}
