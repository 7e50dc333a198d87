package org.berrywatch.compute.phases;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.MagneticOrder;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.PolarizationChange;

/** Measures a chain by the Berry phases that its code printed, and never guesses a branch. */
public final class PhaseMethod {
  private static final int MAX_LISTED = 6;

  private PhaseMethod() {}

  /** Throws a {@link RunProblem} if a phase that matters is missing. */
  public static Measurement measure(AtomPath path) {
    if (!path.errors().isEmpty()) {
      throw new RunProblem(path.errors().get(0));
    }
    List<NamedRun> runs = path.runs();
    boolean small = path.smallSteps().isPresent();
    List<PhaseStep> steps =
        IntStream.range(1, runs.size())
            .mapToObj(
                s ->
                    new PhaseStep(
                        runs.get(s - 1).run(),
                        runs.get(s).run(),
                        path.alignments().get(s - 1),
                        small))
            .toList();
    requireAxes(runs, steps);
    IntStream.range(0, steps.size())
        .filter(s -> steps.get(s).candidates().isEmpty())
        .forEach(s -> MagneticOrder.requireRoomBetween(path, s));
    boolean split = runs.stream().noneMatch(run -> run.run().valences().isEmpty());
    var sums = new ArrayList<>(List.of(Vector3.ZERO));
    Vector3 ionic = Vector3.ZERO;
    for (int s = 0; s < steps.size(); s++) {
      sums.add(sums.get(s).plus(steps.get(s).change()));
      List<Vector3> moves = path.alignments().get(s).moves();
      for (int atom = 0; split && atom < moves.size(); atom++) {
        ionic = ionic.plus(moves.get(atom).times(runs.get(s + 1).run().valences().get(atom)));
      }
    }
    var change =
        new PolarizationChange(
            path.last().structure().lattice(), sums.get(steps.size()).minus(ionic), ionic, sums);
    List<Finding> uncertain =
        IntStream.range(0, steps.size())
            .filter(s -> !steps.get(s).isCertain())
            .mapToObj(s -> uncertain(steps.get(s), s, path, change.quanta()))
            .toList();
    return new Measurement(
        path,
        change,
        uncertain,
        unlikeStrings(runs).stream().toList(),
        formal(runs.get(0)),
        split,
        null);
  }

  /** In quanta; not a number along an axis that the run does not print. */
  public static Vector3 formal(NamedRun run) {
    return Vector3.of(axis -> run.run().phase(axis).map(PrintedPhase::quanta).orElse(Double.NaN));
  }

  /** The steps for further axes may be yet to come, so the chain waits. */
  private static void requireAxes(List<NamedRun> runs, List<PhaseStep> steps) {
    var axes = new TreeSet<Integer>();
    var lacking = new LinkedHashSet<String>();
    for (int s = 0; s < steps.size(); s++) {
      for (int axis : steps.get(s).missingAxes()) {
        axes.add(axis);
        runs.subList(s, s + 2).stream()
            .filter(run -> run.run().phase(axis).isEmpty())
            .forEach(run -> lacking.add(run.name()));
      }
    }
    if (!axes.isEmpty()) {
      boolean inField = runs.stream().anyMatch(run -> Electrostatics.of(run.setup()).field());
      throw new RunProblem(
          Finding.error(
                  Finding.Code.INCOMPLETE,
                  "a Berry phase along "
                      + axes.stream().map(Lattice::axisName).collect(Collectors.joining(" or "))
                      + " is missing, and symmetry does not forbid P there"
                      + (inField ? ", since a run has an electric field applied." : "."),
                  "Add a Berry step for axis "
                      + axes.stream()
                          .map(axis -> String.valueOf(axis + 1))
                          .collect(Collectors.joining(" and "))
                      + ".")
              .about(List.copyOf(lacking)));
    }
  }

  private static Finding uncertain(PhaseStep step, int segment, AtomPath path, Matrix3 quanta) {
    List<Vector3> candidates = step.candidates();
    String listed =
        (candidates.isEmpty() ? List.of(step.change()) : candidates)
            .stream()
                .limit(MAX_LISTED)
                .map(quanta::combine)
                .map(PhaseMethod::inWords)
                .collect(Collectors.joining(", "));
    String more =
        candidates.size() > MAX_LISTED ? ", and " + (candidates.size() - MAX_LISTED) + " more" : "";
    String add =
        "Add "
            + step.structuresToAdd()
            + (step.structuresToAdd() == 1 ? " structure" : " structures")
            + " between them, with the Berry phase";
    return new Finding(
        Finding.Code.UNCERTAIN_BRANCH,
        Finding.Severity.ERROR,
        "Between "
            + path.between(segment)
            + (candidates.isEmpty()
                ? ", the printed phases give no change that the atoms' moves and their symmetry can"
                    + " explain. The nearest is "
                    + listed
                    + " µC/cm²."
                : ", the printed phases leave the branch open. The change may be "
                    + listed
                    + " µC/cm²"
                    + more
                    + "."),
        add
            + (candidates.isEmpty()
                ? ", and check that the crystal insulates all the way."
                : "; or keep the wavefunctions, with which far longer steps are certain."),
        new Finding.Place(segment, null, null, null, step.structuresToAdd()));
  }

  static String inWords(Vector3 cartesian) {
    return cartesian.toList().stream()
        .map(x -> String.format(Locale.ROOT, "%.2f", Math.abs(x) < 0.005 ? 0 : x))
        .collect(Collectors.joining(", ", "(", ")"));
  }

  /** The error of coarse strings cancels between two runs only if theirs are alike. */
  private static Optional<Finding> unlikeStrings(List<NamedRun> runs) {
    NamedRun first = runs.get(0);
    NamedRun last = runs.get(runs.size() - 1);
    for (PrintedPhase one : first.run().phases()) {
      int points = last.run().phase(one.axis()).map(PrintedPhase::points).orElse(0);
      if (points > 0 && one.points() > 0 && points != one.points()) {
        return Optional.of(
            Finding.warning(
                Finding.Code.DIFFERENT_SETTINGS,
                "Runs "
                    + first.name()
                    + " and "
                    + last.name()
                    + " differ in the k-points on each string along "
                    + Lattice.axisName(one.axis())
                    + ": "
                    + one.points()
                    + " against "
                    + points
                    + ".",
                "Use the same settings in every run, or the result includes their difference."));
      }
    }
    return Optional.empty();
  }
}
