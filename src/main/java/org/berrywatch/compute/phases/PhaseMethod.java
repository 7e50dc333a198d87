package org.berrywatch.compute.phases;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.MagneticOrder;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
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
    path.requireSameValences();
    List<NamedRun> runs = path.runs();
    boolean small = path.smallSteps().isPresent();
    var steps = new ArrayList<PhaseStep>();
    for (int s = 0; s < path.alignments().size(); s++) {
      steps.add(
          new PhaseStep(runs.get(s).run(), runs.get(s + 1).run(), path.alignments().get(s), small));
    }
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
    return new Measurement(path, change, uncertain, List.of(), formal(path.first()), split, null);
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
        lacking.addAll(
            Compatibility.names(runs.subList(s, s + 2), run -> run.phase(axis).isEmpty()));
      }
    }
    if (!axes.isEmpty()) {
      boolean inField = runs.stream().anyMatch(NamedRun::inField);
      throw new RunProblem(missing(axes, inField).about(List.copyOf(lacking)));
    }
  }

  private static Finding missing(Set<Integer> axes, boolean inField) {
    String names = axes.stream().map(Lattice::axisName).collect(Collectors.joining(" or "));
    List<String> numbers = axes.stream().map(axis -> String.valueOf(axis + 1)).toList();
    return Finding.error(
        Finding.Code.INCOMPLETE,
        "a Berry phase along %s is missing, and symmetry does not forbid P there%s."
            .formatted(names, inField ? ", since a run has an electric field applied" : ""),
        "Add a Berry step for axis " + String.join(" and ", numbers) + ".");
  }

  private static Finding uncertain(PhaseStep step, int segment, AtomPath path, Matrix3 quanta) {
    List<Vector3> candidates = step.candidates();
    int count = step.structuresToAdd();
    String message = "Between " + path.between(segment) + ", the printed phases ";
    String remedy =
        "Add %s structure%s between them, with the Berry phase"
            .formatted(count, count == 1 ? "" : "s");
    if (candidates.isEmpty()) {
      message +=
          """
          give no change that the atoms' moves and their symmetry can explain. The nearest is \
          %s µC/cm².\
          """
              .formatted(inWords(quanta.combine(step.change())));
      remedy += ", and check that the crystal insulates all the way.";
    } else {
      List<String> listed =
          candidates.stream().limit(MAX_LISTED).map(p -> inWords(quanta.combine(p))).toList();
      int more = candidates.size() - listed.size();
      message +=
          "leave the branch open. The change may be %s µC/cm²%s."
              .formatted(String.join(", ", listed), more > 0 ? ", and " + more + " more" : "");
      remedy += "; or keep the wavefunctions, with which far longer steps are certain.";
    }
    var place = new Finding.Place(segment, null, null, null, count);
    return new Finding(
        Finding.Code.UNCERTAIN_BRANCH, Finding.Severity.ERROR, message, remedy, place);
  }

  private static String inWords(Vector3 cartesian) {
    return cartesian.toList().stream()
        .map(x -> String.format(Locale.ROOT, "%.2f", Math.abs(x) < 0.005 ? 0 : x))
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
