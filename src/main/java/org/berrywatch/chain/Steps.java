package org.berrywatch.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Alignment;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Stability;
import org.berrywatch.flux.Thresholds;

/**
 * The way of the atoms along a chain, and the polarization that the ions and the Berry flux add up
 * to.
 */
record Steps(List<NamedRun> runs, List<Alignment> alignments) {
  static Steps of(List<NamedRun> runs, boolean align) {
    var alignments = new ArrayList<Alignment>();
    for (int s = 1; s < runs.size(); s++) {
      Run from = runs.get(s - 1).run();
      Run to = runs.get(s).run();
      alignments.add(
          align
              ? Alignment.best(from.structure(), to.structure())
                  .symmetrized(from.sampling().operations(), to.sampling().operations())
              : Alignment.asGiven(from.structure(), to.structure()));
    }
    return new Steps(runs, alignments);
  }

  /** The translation of each run that undoes the shifts up to it. */
  List<Vector3> origins() {
    var origins = new ArrayList<>(List.of(Vector3.ZERO));
    alignments.forEach(step -> origins.add(origins.get(origins.size() - 1).minus(step.shift())));
    return origins;
  }

  /**
   * Atoms of one element may carry different valences, and must then be paired with their own kind.
   */
  List<Finding> errors() {
    return IntStream.range(0, alignments.size())
        .filter(
            s ->
                IntStream.range(0, runs.get(s).structure().size())
                    .anyMatch(
                        atom ->
                            Math.abs(
                                    runs.get(s + 1).run().valences().get(atom)
                                        - runs.get(s)
                                            .run()
                                            .valences()
                                            .get(alignments.get(s).partner().get(atom)))
                                > 1e-3))
        .mapToObj(
            s ->
                Finding.error(
                    Finding.Code.INCOMPATIBLE,
                    "An atom changes its valence between " + between(s) + ".",
                    "Give each site the same pseudopotential in every run."))
        .toList();
  }

  List<Finding> remarks(boolean stable) {
    var remarks = new ArrayList<Finding>();
    for (int s = 0; s < alignments.size(); s++) {
      Alignment step = alignments.get(s);
      String longest = String.format(Locale.ROOT, "%.3f Å", step.longestMove());
      if (step.rePaired()) {
        remarks.add(
            Finding.note(
                Finding.Code.RE_PAIRED,
                "Like atoms were re-paired between "
                    + between(s)
                    + ", for a longest move of "
                    + longest
                    + ". Another path can differ by a quantum.",
                "If the given order is the path that you mean, add structures along it, or use"
                    + " --no-align."));
      }
      if (stable && step.intermediatesFor(Alignment.STEP_LIMIT) > 0) {
        remarks.add(
            Finding.note(
                Finding.Code.LARGE_STEP,
                "An atom moves "
                    + longest
                    + " between "
                    + between(s)
                    + ", more than "
                    + Alignment.STEP_LIMIT
                    + " Å, yet the gauge is stable.",
                "To see that the crystal stays insulating on the way, add "
                    + step.intermediatesFor(Alignment.STEP_LIMIT)
                    + " between them."));
      }
    }
    return remarks;
  }

  private String between(int segment) {
    return runs.get(segment).name() + " and " + runs.get(segment + 1).name();
  }

  /** P = (e/Ω) Σ_i (electronic_i + ionic_i) a_i in the polar cell, with ionic = Σ Z Δx. */
  ChainResult.Polarization polarization(List<SegmentFlux> fluxes) {
    Vector3 electronic = Vector3.ZERO;
    Vector3 ionic = Vector3.ZERO;
    var path = new ArrayList<>(List.of(Vector3.ZERO.toList()));
    for (int s = 0; s < alignments.size(); s++) {
      Run later = runs.get(s + 1).run();
      for (int atom = 0; atom < later.structure().size(); atom++) {
        ionic = ionic.plus(alignments.get(s).moves().get(atom).times(later.valences().get(atom)));
      }
      for (SegmentFlux flux : fluxes) {
        electronic =
            flux.segment() == s
                ? electronic.plus(flux.meanFlux().times(later.spin().electronsPerBand()))
                : electronic;
      }
      path.add(electronic.plus(ionic).toList());
    }
    Lattice cell = runs.get(runs.size() - 1).structure().lattice();
    Matrix3 quanta = cell.vectors().times(Units.MICROCOULOMB_PER_CM2 / cell.volume());
    Vector3 reduced = electronic.plus(ionic);
    Vector3 total = quanta.combine(reduced);
    if (!Double.isFinite(total.norm())) {
      throw new ArithmeticException("the polarization is not a number");
    }
    return new ChainResult.Polarization(
        total.norm(),
        total.toList(),
        reduced.toList(),
        quanta.combine(electronic).toList(),
        quanta.combine(ionic).toList(),
        List.of(quanta.a().toList(), quanta.b().toList(), quanta.c().toList()),
        path);
  }

  List<Finding> instabilities(List<SegmentFlux> fluxes, Thresholds thresholds) {
    return fluxes.stream()
        .flatMap(
            flux ->
                new Stability(
                        flux,
                        runs.get(flux.segment()).name(),
                        runs.get(flux.segment() + 1).name(),
                        spin(flux),
                        alignments.get(flux.segment()),
                        thresholds)
                    .findings().stream())
        .toList();
  }

  private String spin(SegmentFlux flux) {
    return runs.get(0).run().spin().channelName(flux.channel());
  }

  List<ChainResult.Segment> segments(List<SegmentFlux> fluxes) {
    return IntStream.range(0, alignments.size())
        .mapToObj(
            s -> {
              List<SegmentFlux> channels =
                  fluxes.stream().filter(flux -> flux.segment() == s).toList();
              Alignment step = alignments.get(s);
              List<ChainResult.Strings> strings =
                  channels.stream()
                      .flatMap(
                          flux ->
                              IntStream.range(0, 3)
                                  .mapToObj(
                                      axis ->
                                          new ChainResult.Strings(
                                              axis,
                                              spin(flux),
                                              Arrays.stream(flux.strings(axis))
                                                  .mapToObj(
                                                      node ->
                                                          Math.round(
                                                                  1e6 * flux.stringFlux(node, axis))
                                                              / 1e6)
                                                  .toList())))
                      .toList();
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
            })
        .toList();
  }
}
