package org.berrywatch.compute.phases;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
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

  /** Throws a {@link RunProblem} if the phases contradict states that nothing else confirms. */
  public static SecondOpinion of(Measurement measured) {
    AtomPath path = measured.path();
    Run first = path.first().run();
    Run last = path.last().run();
    boolean printedBoth = !first.phases().isEmpty() && !last.phases().isEmpty();
    if (measured.flux() == null
        || !measured.stable()
        || !printedBoth
        || path.first().inField()
        || path.last().inField()) {
      return NONE;
    }
    PolarizationChange change = measured.change();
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
      double quantum = change.quantum(axis);
      if (Math.abs(off) * quantum > explained(change, measured.flux(), axis, before, after)) {
        disagreeing.add(against(printed[axis] * quantum, own * quantum, axis));
      }
    }
    if (!disagreeing.isEmpty()) {
      requireConfirmed(measured, disagreeing);
    }
    Vector3 whole = change.quanta().combine(Vector3.from(printed, 0));
    return new SecondOpinion(
        Double.isNaN(whole.norm()) ? null : whole,
        disagreeing.isEmpty() ? List.of() : List.of(disagreement(last, disagreeing)));
  }

  /**
   * One of the two values is wrong. It is the printed one only if every check of the ends' states
   * could be made.
   */
  private static void requireConfirmed(Measurement measured, List<String> axes) {
    AtomPath path = measured.path();
    List<String> doubtful =
        Compatibility.names(
            List.of(path.first(), path.last()),
            run -> lacksACheck(run.remarks()) || lacksACheck(measured.remarks()));
    if (!doubtful.isEmpty()) {
      throw new RunProblem(contradiction(path.last().run(), axes, doubtful));
    }
  }

  private static boolean lacksACheck(List<Finding> remarks) {
    return remarks.stream().anyMatch(remark -> remark.code() == Finding.Code.UNVERIFIED);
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
    List<Run> runs = path.runs().stream().map(NamedRun::run).toList();
    return IntStream.range(0, path.alignments().size())
        .mapToObj(s -> new KeptSymmetry(runs.get(s), runs.get(s + 1), path.alignments().get(s)))
        .allMatch(symmetry -> symmetry.forbids(axis));
  }

  /**
   * In µC/cm². The error of a string falls with the square of its points, so the extrapolation
   * gives its size.
   */
  private static double explained(
      PolarizationChange change,
      Measurement.Flux flux,
      int axis,
      PrintedPhase one,
      PrintedPhase other) {
    double size = change.cartesian().norm();
    double allowed =
        NOTICEABLE + size * (OTHER_MESH + (flux.augmenting().isWhole() ? 0 : AUGMENTATION));
    int own = flux.mesh().divisions(axis);
    if (one.points() == own && other.points() == own) {
      return allowed;
    }
    int fewest =
        IntStream.of(own, one.points(), other.points()).filter(n -> n > 0).min().orElseThrow();
    DenseStrings dense = flux.dense();
    if (dense == null || dense.unstableAxes().contains(axis) || fewest < 3) {
      return allowed + size * Math.max(OTHER_STRINGS, 2.0 / fewest / fewest);
    }
    double error = Math.abs(dense.reduced().get(axis)) * change.quantum(axis);
    return allowed + 2 * error * Math.pow((double) own / fewest, 2);
  }

  private static String against(double printed, double flux, int axis) {
    return String.format(
        Locale.ROOT, "%.2f against %.2f µC/cm² along %s", printed, flux, Lattice.axisName(axis));
  }

  private static String disagree(Run run, List<String> axes) {
    return """
    The Berry phases that %s printed disagree with the flux by more than their meshes \
    explain: %s.\
    """
        .formatted(run.setup().code(), String.join(", and ", axes));
  }

  private static Finding contradiction(Run run, List<String> axes, List<String> doubtful) {
    return Finding.error(
        Finding.Code.OWN_PHASE_DIFFERS,
        "%s Nothing else shows that the wavefunctions in %s belong there."
            .formatted(disagree(run, axes), String.join(" and ", doubtful)),
        "Rerun both ends, and keep each one's output and density with its wavefunctions. To use"
            + " the printed phases alone, give --method phases.");
  }

  private static Finding disagreement(Run run, List<String> axes) {
    return Finding.warning(
        Finding.Code.OWN_PHASE_DIFFERS,
        disagree(run, axes) + " The wavefunctions passed their checks, so the flux stands.",
        "Check that each Berry step has the structure and settings of its run. If so, please report"
            + " the chain.");
  }
}
