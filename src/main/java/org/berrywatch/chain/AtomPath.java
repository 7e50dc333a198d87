package org.berrywatch.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Alignment;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Run;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Stability;
import org.berrywatch.flux.Thresholds;

/** How the atoms move from each run of a chain to the next, and what that means for the result. */
record AtomPath(List<NamedRun> runs, List<Alignment> alignments) {
  static AtomPath of(List<NamedRun> runs, boolean align) {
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
    return new AtomPath(runs, alignments);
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
    var errors = new ArrayList<Finding>();
    for (int s = 0; s < alignments.size(); s++) {
      List<Double> before =
          alignments.get(s).partner().stream().map(runs.get(s).run().valences()::get).toList();
      List<Double> after = runs.get(s + 1).run().valences();
      if (IntStream.range(0, after.size())
          .anyMatch(atom -> Math.abs(after.get(atom) - before.get(atom)) > 1e-3)) {
        errors.add(
            Finding.error(
                Finding.Code.INCOMPATIBLE,
                "An atom changes its valence between " + between(s) + ".",
                "Give each site the same pseudopotential in every run."));
      }
    }
    return errors;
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

  PolarizationChange polarization(List<SegmentFlux> fluxes) {
    return PolarizationChange.along(runs.stream().map(NamedRun::run).toList(), alignments, fluxes);
  }

  List<Finding> instabilities(List<SegmentFlux> fluxes, Thresholds thresholds) {
    var findings = new ArrayList<Finding>();
    for (SegmentFlux flux : fluxes) {
      int s = flux.segment();
      findings.addAll(
          new Stability(
                  flux,
                  runs.get(s).name(),
                  runs.get(s + 1).name(),
                  spin(flux),
                  alignments.get(s),
                  thresholds)
              .findings());
    }
    return findings;
  }

  private String spin(SegmentFlux flux) {
    return runs.get(0).run().spin().channelName(flux.channel());
  }

  List<ChainResult.Segment> segments(List<SegmentFlux> fluxes) {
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
}
