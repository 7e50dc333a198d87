package org.berrywatch.compute.phases;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what the steps on one structure have printed: a Berry phase for each axis, and the
 * self-consistent run that each rests on, whichever of their folders and files holds what.
 *
 * @param outputs reads one output, and throws a {@link RunProblem} if that cannot be done
 */
public record ImageSteps(Member image, BiFunction<OutputRuns, Path, List<Printout>> outputs) {
  /** In quanta. Two steps that differ by more on strings as dense are not both right. */
  private static final double RIVALS_DIFFER = 0.05;

  private static final Comparator<Filling> BY_GAP =
      Comparator.comparingDouble(own -> Objects.requireNonNullElse(own.gap(), Double.MAX_VALUE));

  /**
   * The printouts of one step. An output that cannot be read matters only if nothing else can be.
   */
  private List<Printout> of(Member step) {
    var printouts = new ArrayList<Printout>();
    RunProblem problem = null;
    for (Path file : RunProblem.reading(step.folder(), () -> image.outputsOf(step))) {
      try {
        printouts.addAll(outputs.apply(Codes.outputsOf(image.codeOf(step)), file));
      } catch (RunProblem e) {
        problem = problem == null ? e : problem;
      }
    }
    if (printouts.isEmpty() && problem != null) {
      throw problem;
    }
    return printouts;
  }

  /** A supplier that reads a step's states from an output that is needed anyway. */
  public Optional<Supplier<Run>> statesOf(Member step) {
    Member alone = step.eachStep().get(0);
    try {
      return alone.printsPhases()
          ? of(alone).stream().map(Printout::states).filter(Objects::nonNull).findFirst()
          : Optional.empty();
    } catch (RunProblem e) {
      // The fault is reported when the states are read.
      return Optional.empty();
    }
  }

  private List<Printout> ofBerrySteps() {
    return image.eachStep().stream()
        .filter(Member::printsPhases)
        .flatMap(step -> of(step).stream())
        .distinct()
        .toList();
  }

  /**
   * A run with states, and the phases that its steps print for a second opinion. Their faults do
   * not stop the flux.
   */
  public Run addedTo(Run run) {
    try {
      List<Printout> all = ofBerrySteps();
      if (all.stream().noneMatch(Printout::isBerryStep)) {
        return run;
      }
      SortedMap<Integer, Printout> chosen = chosen(all, run.structure());
      return run.with(
          phases(chosen, run),
          chosen.values().stream().allMatch(step -> step.run().keepsSymmetry()),
          List.of());
    } catch (RunProblem e) {
      Finding fault = e.finding();
      if (fault.code() == Finding.Code.INCOMPLETE) {
        return run;
      }
      String message = "its printed phase gives no second opinion, since " + fault.message();
      Finding warning = Finding.warning(Finding.Code.OWN_PHASE_DIFFERS, message, fault.remedy());
      return run.with(List.of(), true, List.of(warning));
    }
  }

  /** The run as its printed phases give it. */
  public Run printed() {
    List<Printout> all = ofBerrySteps();
    List<Printout> berry = all.stream().filter(Printout::isBerryStep).toList();
    if (berry.isEmpty()) {
      all.forEach(Printout::sound);
      throw new RunProblem(
          Finding.Code.INCOMPLETE,
          "none of its outputs has a Berry phase.",
          "Add its Berry step; 'berrywatch plan --phases' writes the inputs.");
    }
    Structure structure = ownStructure().orElse(latest(berry).structure());
    SortedMap<Integer, Printout> chosen = chosen(all, structure);
    Printout leading = chosen.values().iterator().next();
    var behind = new ArrayList<Printout>();
    var remarks = new LinkedHashSet<Finding>();
    for (Printout step : chosen.values()) {
      remarks.addAll(step.run().remarks());
      if (step.basis() == Printout.Basis.EARLIER_RUN) {
        runBehind(step)
            .ifPresentOrElse(behind::add, () -> remarks.add(RunEvidence.earlierRunUnseen()));
      }
    }
    List<Printout> used = Stream.concat(chosen.values().stream(), behind.stream()).toList();
    List<Run> sound = used.stream().map(Printout::sound).toList();
    used.forEach(step -> new StepSettings(leading, step).requireSame());
    Run first = sound.get(0);
    return new Run(
        behind.isEmpty() ? first.setup() : new StepSettings(leading, behind.get(0)).merged(),
        first.structure(),
        first.valences(),
        first.spin(),
        sound.stream().map(Run::filling).filter(Objects::nonNull).min(BY_GAP).orElse(null),
        sound.stream().flatMapToDouble(step -> step.energy().stream()).findFirst(),
        List.copyOf(remarks),
        sound.stream().allMatch(Run::keepsSymmetry),
        phases(chosen, first),
        used.stream()
            .filter(step -> step.basis() == Printout.Basis.OWN_LOOP)
            .findFirst()
            .map(step -> step.run().kpoints())
            .orElse(null),
        null);
  }

  /**
   * Throws unless the states of a Berry step can stand for the image: they must be of its
   * structure, and rest on a converged run with the same settings.
   */
  public void requireStandsIn(Run states) {
    List<Printout> all = ofBerrySteps();
    Structure own = ownStructure().orElse(null);
    if (own != null && !(own.distanceTo(states.structure()) < RunEvidence.SAME_PLACE)) {
      throw ofAnotherStructure(firstBerryStep(all), image.results());
    }
    all.stream()
        .filter(step -> step.basis() == Printout.Basis.EARLIER_RUN && step.isOf(states.structure()))
        .forEach(step -> runBehind(step).ifPresent(run -> requireRestsOn(step, run)));
  }

  private static void requireRestsOn(Printout step, Printout behind) {
    behind.sound();
    new StepSettings(step, behind).requireSame();
  }

  private Path firstBerryStep(List<Printout> all) {
    Optional<Printout> first = all.stream().filter(Printout::isBerryStep).findFirst();
    return first.map(Printout::source).orElse(image.folder());
  }

  private static RunProblem ofAnotherStructure(Path berry, @Nullable Path run) {
    return PrintedPhase.unsound(
        berry,
        "it is of another structure than " + run,
        "Repeat the Berry step on that structure, or move the older run away.");
  }

  /**
   * The structure of the step that stands for the image. If it did not converge, a Berry step's own
   * loop may make up for it.
   */
  private Optional<Structure> ownStructure() {
    Path results = Objects.requireNonNull(image.results());
    try {
      OutputRuns reader = Codes.outputsOf(image.codeOf(image));
      Optional<Path> source = RunProblem.reading(results, () -> reader.ownSource(results));
      List<Printout> own =
          of(image.eachStep().get(0)).stream()
              .filter(printout -> source.equals(Optional.of(printout.source())))
              .toList();
      return own.isEmpty() ? Optional.empty() : Optional.of(latest(own).structure());

    } catch (RunProblem e) {
      if (e.finding().code() == Finding.Code.UNCONVERGED) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Of those whose start is unknown, a sound one counts as the later. */
  private static Printout latest(List<Printout> printouts) {
    return Collections.max(
        printouts,
        Comparator.<Printout>comparingLong(printout -> printout.started().orElse(Long.MIN_VALUE))
            .thenComparing(printout -> printout.fault() == null));
  }

  /**
   * For each axis, the step with the most axes, then the densest strings, then the latest start.
   */
  private SortedMap<Integer, Printout> chosen(List<Printout> all, Structure structure) {
    List<Printout> own =
        all.stream().filter(step -> step.isBerryStep() && step.isOf(structure)).toList();
    if (own.isEmpty()) {
      throw ofAnotherStructure(firstBerryStep(all), image.results());
    }
    var chosen = new TreeMap<Integer, Printout>();
    for (int axis : List.of(0, 1, 2)) {
      List<Printout> along =
          own.stream()
              .filter(step -> step.run().phase(axis).isPresent())
              .sorted(
                  Comparator.<Printout>comparingInt(step -> step.run().phases().size())
                      .thenComparingInt(step -> phase(step, axis).points())
                      .thenComparingLong(step -> step.started().orElse(Long.MIN_VALUE))
                      .reversed())
              .toList();
      if (!along.isEmpty()) {
        along.get(0).sound();
        along.forEach(rival -> requireAgreement(along.get(0), rival, axis));
        chosen.put(axis, along.get(0));
      }
    }
    return chosen;
  }

  private static PrintedPhase phase(Printout step, int axis) {
    return step.run().phase(axis).orElseThrow();
  }

  private static void requireAgreement(Printout chosen, Printout rival, int axis) {
    PrintedPhase one = phase(chosen, axis);
    PrintedPhase other = placed(rival, axis, chosen.run());
    boolean coarser = other.points() > 0 && other.points() < one.points();
    if (rival.fault() == null
        && !coarser
        && Math.abs(Math.IEEEremainder(one.quanta() - other.quanta(), 1)) > RIVALS_DIFFER) {
      throw PrintedPhase.unsound(
          chosen.source(),
          rival.source() + " has another for the same structure",
          "Move away the one that you do not mean.");
    }
  }

  private static List<PrintedPhase> phases(SortedMap<Integer, Printout> chosen, Run run) {
    return chosen.entrySet().stream()
        .map(step -> placed(step.getValue(), step.getKey(), run))
        .toList();
  }

  /** A step's phase with the atoms in the cells where the run lists them. */
  private static PrintedPhase placed(Printout step, int axis, Run run) {
    PrintedPhase phase = phase(step, axis);
    for (int atom = 0; atom < run.structure().size(); atom++) {
      Vector3 apart = run.structure().position(atom).minus(step.structure().position(atom));
      double cells = Math.rint(apart.get(axis));
      if (cells != 0) {
        phase =
            run.valences().isEmpty()
                ? new PrintedPhase(axis, phase.quanta(), 1, phase.points())
                : phase.plus(cells * run.valences().get(atom));
      }
    }
    return phase.on(step.run().kpoints());
  }

  /**
   * The last self-consistent run of its structure that did not start after it, and may have made
   * its density. If the image has such runs and none is of its structure, the Berry step is left
   * over from another.
   */
  private Optional<Printout> runBehind(Printout berry) {
    var loops = new ArrayList<Printout>();
    RunProblem failure = null;
    for (Member step : image.eachStep()) {
      try {
        of(step).stream().filter(run -> run.basis() == Printout.Basis.OWN_LOOP).forEach(loops::add);
      } catch (RunProblem e) {
        failure = failure == null && e.finding().code() == Finding.Code.UNCONVERGED ? e : failure;
      }
      long start = berry.started().orElse(Long.MAX_VALUE);
      List<Printout> earlier =
          loops.stream()
              .filter(run -> run.isOf(berry.structure()) && berry.mayRestOn(run))
              .filter(run -> run.started().orElse(Long.MIN_VALUE) <= start)
              .toList();
      // The steps come in the order of how well they stand for the image, so a static run outranks
      // a relaxation.
      if (!earlier.isEmpty()) {
        return Optional.of(latest(earlier));
      } else if (failure != null) {
        throw new RunProblem(
            failure.finding().code(),
            "in the run behind its Berry phase, " + failure.getMessage(),
            failure.finding().remedy());
      }
    }
    List<Printout> own = loops.stream().filter(run -> run.isOf(berry.structure())).toList();
    if (!own.isEmpty() && own.stream().noneMatch(berry::mayRestOn)) {
      throw PrintedPhase.unsound(
          berry.source(),
          "the density that it read has another total energy than %s, so another run made it"
              .formatted(latest(own).source()),
          "Repeat the Berry step on that run's density, and check the path by which its input names"
              + " it.");
    }
    // Outputs that lie loose in a chain's folder are of many structures.
    if (Files.isDirectory(image.folder()) && !loops.isEmpty() && own.isEmpty()) {
      throw ofAnotherStructure(berry.source(), latest(loops).source());
    }
    return Optional.empty();
  }
}
