package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.SmallSteps;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.ChainSlip;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Stability;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.flux.Troubles;

/**
 * How the atoms move from each run of a chain to the next, and what that means for the result.
 *
 * @param fromOpposite whether the first run is the reversed image of the second, so that the first
 *     step counts half
 */
public record AtomPath(List<NamedRun> runs, List<Alignment> alignments, boolean fromOpposite) {
  public static AtomPath of(List<NamedRun> runs, boolean align) {
    var alignments = new ArrayList<Alignment>();
    for (int s = 1; s < runs.size(); s++) {
      NamedRun from = runs.get(s - 1);
      NamedRun to = runs.get(s);
      Alignment way =
          align
              ? Alignment.best(from.structure(), to.structure())
              : Alignment.asGiven(from.structure(), to.structure());
      alignments.add(align && to.hasStates() ? symmetrized(way, from, to) : way);
    }
    return new AtomPath(runs, alignments, false);
  }

  private static Alignment symmetrized(Alignment way, NamedRun from, NamedRun to) {
    return way.symmetrized(from.sampling().operations(), to.sampling().operations());
  }

  AtomPath startingAt(NamedRun image, Alignment way) {
    return new AtomPath(
        Stream.concat(Stream.of(image), runs.stream()).toList(),
        Stream.concat(Stream.of(symmetrized(way, image, first())), alignments.stream()).toList(),
        true);
  }

  private double share(int segment) {
    return fromOpposite && segment == 0 ? 0.5 : 1;
  }

  /** Empty unless the runs make a series of small steps. */
  public Optional<SmallSteps> smallSteps() {
    return fromOpposite
        ? Optional.empty()
        : SmallSteps.of(runs.stream().map(NamedRun::structure).toList(), alignments);
  }

  public NamedRun first() {
    return runs.get(0);
  }

  public NamedRun last() {
    return runs.get(runs.size() - 1);
  }

  /** The structure at which P counts as zero. */
  public Structure start() {
    Structure first = runs.get(0).structure();
    return fromOpposite
        ? alignments.get(0).interpolate(first, runs.get(1).structure(), 0.5)
        : first;
  }

  /** How each run's own polarization enters the chain's, by its place. */
  public Map<Integer, Double> weights() {
    var weights = new HashMap<>(Map.of(0, -share(0), runs.size() - 1, 1.0));
    if (fromOpposite) {
      weights.merge(1, -0.5, Double::sum);
    }
    return weights;
  }

  /**
   * How far each structure is along the way, in Å: the root sum of squares of the moves, added over
   * the steps.
   */
  public List<Double> distortions() {
    var sums = new ArrayList<>(List.of(0.0));
    alignments.forEach(
        step -> sums.add(sums.get(sums.size() - 1) + share(sums.size() - 1) * step.distance()));
    return sums;
  }

  /**
   * The whole move of each atom of the last run, followed back through the pairings, about the mean
   * move.
   */
  public List<ChainResult.Move> moves() {
    Structure structure = last().structure();
    var wholes = new ArrayList<Vector3>();
    for (int atom = 0; atom < structure.size(); atom++) {
      Vector3 sum = Vector3.ZERO;
      for (int s = alignments.size() - 1, at = atom;
          s >= 0;
          at = alignments.get(s--).partner().get(at)) {
        sum = sum.plus(alignments.get(s).moves().get(at).times(share(s)));
      }
      wholes.add(structure.lattice().cartesian(sum));
    }
    Vector3 mean = Vector3.mean(wholes);
    List<String> labels = structure.labels();
    return IntStream.range(0, wholes.size())
        .mapToObj(i -> new ChainResult.Move(labels.get(i), wholes.get(i).minus(mean).toList()))
        .toList();
  }

  /** The translation of each run that undoes the shifts up to it. */
  public List<Vector3> origins() {
    var origins = new ArrayList<>(List.of(Vector3.ZERO));
    alignments.forEach(step -> origins.add(origins.get(origins.size() - 1).minus(step.shift())));
    return origins;
  }

  /**
   * The first segment in which an atom changes its valence. Atoms of one element may carry
   * different valences, and must then be paired with their own kind.
   */
  OptionalInt changeOfValence() {
    for (int s = 0; s < alignments.size(); s++) {
      List<Integer> partner = alignments.get(s).partner();
      List<Double> before = runs.get(s).run().valences();
      List<Double> after = runs.get(s + 1).run().valences();
      if (!before.isEmpty()
          && IntStream.range(0, after.size())
              .anyMatch(atom -> Math.abs(after.get(atom) - before.get(partner.get(atom))) > 1e-3)) {
        return OptionalInt.of(s);
      }
    }
    return OptionalInt.empty();
  }

  public void requireSameValences() {
    OptionalInt segment = changeOfValence();
    if (segment.isPresent()) {
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "An atom changes its valence between " + between(segment.getAsInt()) + ".",
          "Give each site the same pseudopotential in every run.");
    }
  }

  public List<Finding> remarks(boolean stable) {
    var remarks = new ArrayList<Finding>();
    if (fromOpposite && stable) {
      remarks.add(OppositeDomain.unchecked(this));
    }
    for (int s = fromOpposite ? 1 : 0; s < alignments.size(); s++) {
      if (alignments.get(s).rePaired()) {
        remarks.add(rePaired(s));
      }
      int toAdd = alignments.get(s).intermediatesFor(Alignment.STEP_LIMIT);
      if (stable && toAdd > 0) {
        remarks.add(largeStep(s, toAdd));
      }
    }
    return remarks;
  }

  public String between(int segment) {
    return runs.get(segment).name() + " and " + runs.get(segment + 1).name();
  }

  public PolarizationChange polarization(List<SegmentFlux> fluxes) {
    List<Run> all = runs.stream().map(NamedRun::run).toList();
    PolarizationChange whole = PolarizationChange.along(all, alignments, fluxes);
    return fromOpposite
        ? whole.lessHalfOf(PolarizationChange.along(all, alignments.subList(0, 1), fluxes))
        : whole;
  }

  public List<Finding> instabilities(List<SegmentFlux> fluxes, Thresholds thresholds) {
    var findings = new ArrayList<Finding>();
    for (SegmentFlux flux : fluxes) {
      int s = flux.segment();
      String from = runs.get(s).name();
      String to = runs.get(s + 1).name();
      findings.addAll(
          new Stability(flux, from, to, spin(flux), alignments.get(s), thresholds).findings());
    }
    if (findings.isEmpty()) {
      for (SegmentFlux first : fluxes.stream().filter(flux -> flux.segment() == 0).toList()) {
        List<SegmentFlux> channel =
            fluxes.stream().filter(flux -> flux.channel() == first.channel()).toList();
        new ChainSlip(channel, this::share, spin(first))
            .finding(thresholds)
            .ifPresent(findings::add);
      }
    }
    if (fromOpposite) {
      findings.replaceAll(weak -> OppositeDomain.withRemedy(weak, this));
    }
    return Troubles.once(findings, last().unfolding().mesh());
  }

  private String spin(SegmentFlux flux) {
    return runs.get(0).run().states().spin().channelName(flux.channel());
  }

  public List<ChainResult.Segment> segments(List<SegmentFlux> fluxes) {
    return IntStream.range(0, alignments.size())
        .mapToObj(s -> segment(s, fluxes.stream().filter(flux -> flux.segment() == s).toList()))
        .toList();
  }

  private ChainResult.Segment segment(int s, List<SegmentFlux> channels) {
    var strings = new ArrayList<ChainResult.Strings>();
    for (SegmentFlux flux : channels) {
      for (int axis = 0; axis < 3; axis++) {
        strings.add(ChainResult.Strings.of(flux, axis, spin(flux)));
      }
    }
    Alignment step = alignments.get(s);
    return new ChainResult.Segment(
        runs.get(s).name(),
        runs.get(s + 1).name(),
        step.longestMove(),
        channels.stream().mapToDouble(SegmentFlux::smallestAcross).min().orElseThrow(),
        channels.stream().mapToDouble(SegmentFlux::smallestAlong).min().orElseThrow(),
        channels.stream().mapToDouble(SegmentFlux::largestEigenphase).max().orElseThrow(),
        step.rePaired(),
        step.shift().toList(),
        strings);
  }

  private String longestMove(int s) {
    return String.format(Locale.ROOT, "%.3f Å", alignments.get(s).longestMove());
  }

  private Finding largeStep(int s, int toAdd) {
    String sound = last().hasStates() ? "the gauge is stable" : "the branch is certain";
    return Finding.note(
        Finding.Code.LARGE_STEP,
        "An atom moves %s between %s, more than %s Å, yet %s."
            .formatted(longestMove(s), between(s), Alignment.STEP_LIMIT, sound),
        "To see that the crystal stays insulating on the way, add " + toAdd + " between them.");
  }

  private Finding rePaired(int s) {
    List<String> carried =
        alignments.get(s).carriedRound(runs.get(s).structure(), runs.get(s + 1).structure());
    String fact =
        "Like atoms were re-paired between %s, for a longest move of %s. "
            .formatted(between(s), longestMove(s));
    String remedy =
        "If the given order is the path that you mean, add structures along it, or use --no-align.";
    if (carried.isEmpty()) {
      return Finding.note(
          Finding.Code.RE_PAIRED, fact + "Another path can differ by a quantum.", remedy);
    }
    String effect =
        """
        That moves the sum of the %s positions by a lattice vector, so P differs by whole \
        quanta from that of the given order.\
        """
            .formatted(String.join(" and ", carried));
    return Finding.warning(Finding.Code.RE_PAIRED, fact + effect, remedy);
  }
}
