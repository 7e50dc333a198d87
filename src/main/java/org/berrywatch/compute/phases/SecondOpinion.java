package org.berrywatch.compute.phases;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.PolarizationChange;
import org.jspecify.annotations.Nullable;

/**
 * The change that the code's own Berry phases give between the ends, on the branch of the flux.
 *
 * @param cartesian in µC/cm²; none if an axis that matters was not printed
 */
public record SecondOpinion(@Nullable Vector3 cartesian, List<Finding> findings) {
  private static final SecondOpinion NONE = new SecondOpinion(null, List.of());

  /** In µC/cm². Less than this is not worth a warning. */
  private static final double NOTICEABLE = 0.1;

  /** What a mesh of another shift or density across the strings does, as a part of P. */
  private static final double OTHER_MESH = 0.015;

  /** What the augmentation term does at most, likewise. */
  private static final double AUGMENTATION = 0.03;

  /** What strings of another density do, where the flux's were not extrapolated. */
  private static final double OTHER_STRINGS = 0.1;

  public static SecondOpinion of(Measurement flux) {
    AtomPath path = flux.path();
    Run first = path.runs().get(0).run();
    Run last = path.last().run();
    if (flux.flux() == null
        || !flux.stable()
        || first.phases().isEmpty()
        || last.phases().isEmpty()
        || Stream.of(first, last).anyMatch(run -> Electrostatics.of(run.setup()).field())) {
      return NONE;
    }
    PolarizationChange change = flux.change();
    Vector3 crossings = crossings(path);
    double[] printed = new double[3];
    var disagreeing = new ArrayList<String>();
    for (int axis = 0; axis < 3; axis++) {
      PrintedPhase before = first.phase(axis).orElse(null);
      PrintedPhase after = last.phase(axis).orElse(null);
      double own = change.reduced().get(axis);
      if (before == null || after == null) {
        printed[axis] = isForbidden(path, axis) ? 0 : Double.NaN;
        continue;
      }
      double off =
          Math.IEEEremainder(after.quanta() - before.quanta() - crossings.get(axis) - own, 1);
      printed[axis] = own + off;
      if (Math.abs(off) * change.quanta().row(axis).norm()
          > explained(flux, flux.flux(), axis, before, after)) {
        disagreeing.add(
            String.format(
                Locale.ROOT,
                "%.2f against %.2f µC/cm² along %s",
                printed[axis] * change.quanta().row(axis).norm(),
                own * change.quanta().row(axis).norm(),
                Lattice.axisName(axis)));
      }
    }
    Vector3 whole = change.quanta().combine(Vector3.from(printed, 0));
    return new SecondOpinion(
        Double.isNaN(whole.norm()) ? null : whole,
        disagreeing.isEmpty()
            ? List.of()
            : List.of(
                Finding.warning(
                    Finding.Code.OWN_PHASE_DIFFERS,
                    "The Berry phases that "
                        + last.setup().code()
                        + " printed disagree with the flux by more than their meshes explain: "
                        + String.join(", and ", disagreeing)
                        + ".",
                    "Check that each Berry step has the structure and settings of its run. If so,"
                        + " please report the chain.")));
  }

  /**
   * What atoms that are listed in other cells than their moves lead to add to the printed phases.
   */
  private static Vector3 crossings(AtomPath path) {
    Vector3 sum = Vector3.ZERO;
    for (int s = 0; s < path.alignments().size(); s++) {
      NamedRun to = path.runs().get(s + 1);
      List<Vector3> crossed =
          PhaseStep.cellsCrossed(
              path.runs().get(s).structure(), to.structure(), path.alignments().get(s));
      for (int atom = 0; atom < crossed.size(); atom++) {
        sum = sum.plus(crossed.get(atom).times(to.run().valences().get(atom)));
      }
    }
    return sum;
  }

  private static boolean isForbidden(AtomPath path, int axis) {
    return IntStream.range(0, path.alignments().size())
        .allMatch(
            s ->
                PhaseStep.forbids(
                    path.runs().get(s).run(),
                    path.runs().get(s + 1).run(),
                    path.alignments().get(s),
                    axis));
  }

  /**
   * In µC/cm². The error of a string falls with the square of its points, so the extrapolation
   * gives its size.
   */
  private static double explained(
      Measurement measurement,
      Measurement.Flux flux,
      int axis,
      PrintedPhase before,
      PrintedPhase after) {
    double size = measurement.change().cartesian().norm();
    double allowed =
        NOTICEABLE + size * (OTHER_MESH + (flux.augmenting().isWhole() ? 0 : AUGMENTATION));
    int own = flux.mesh().divisions(axis);
    if (before.points() == own && after.points() == own) {
      return allowed;
    }
    int fewest =
        IntStream.of(own, before.points(), after.points())
            .filter(points -> points > 0)
            .min()
            .orElseThrow();
    DenseStrings dense = flux.dense();
    if (dense == null || dense.unstableAxes().contains(axis) || fewest < 3) {
      return allowed + size * Math.max(OTHER_STRINGS, 2.0 / fewest / fewest);
    }
    return allowed
        + 2
            * Math.abs(dense.reduced().get(axis))
            * measurement.change().quanta().row(axis).norm()
            * Math.pow((double) own / fewest, 2);
  }
}
