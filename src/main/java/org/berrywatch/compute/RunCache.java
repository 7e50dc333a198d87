package org.berrywatch.compute;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.phases.ImageSteps;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Member;
import org.berrywatch.io.FileStamp;
import org.jspecify.annotations.Nullable;

/**
 * The runs that were read for one computation, with the state of their files from before the
 * reading.
 */
final class RunCache implements AutoCloseable {
  private final PolarizationMethod method;
  private final Map<Member, Seen> seen = new LinkedHashMap<>();
  private final Map<Path, Output> outputs = new HashMap<>();
  private final Map<String, Augmentation.Dataset> datasets = new HashMap<>();
  private final List<Run> open = new ArrayList<>();

  /** The files that a run was read from: those of one of its steps, and further outputs. */
  private record Seen(Member step, List<FileStamp> files, Set<FileStamp> outputs) {}

  /** An output is read once, however many runs and steps share it. */
  private record Output(FileStamp stamp, List<Printout> printouts, @Nullable Finding fault) {
    static Output read(OutputRuns reader, Path file) {
      FileStamp stamp = FileStamp.of(file);
      try {
        return new Output(stamp, RunProblem.reading(file, () -> reader.printouts(file)), null);
      } catch (RunProblem e) {
        return new Output(stamp, List.of(), e.finding());
      }
    }
  }

  RunCache(PolarizationMethod method) {
    this.method = method;
  }

  /** The flux, unless only the printed phases can give a number. */
  static PolarizationMethod methodFor(Candidate candidate) {
    return candidate.restsOnPhases() ? PolarizationMethod.PHASES : PolarizationMethod.FLUX;
  }

  /** Why a run is not even to be read. */
  Optional<Finding> unready(Member member) {
    return member.results() == null || member.code() == null || method == PolarizationMethod.PHASES
        ? member.unready()
        : Optional.empty();
  }

  /** Throws a {@link RunProblem} if the run cannot take part in a chain. */
  NamedRun read(Member member) {
    Member step =
        method == PolarizationMethod.FLUX && !member.steps().isEmpty()
            ? member.stepWithStates().orElse(member)
            : member;
    var files = new Seen(step, step.stamps(), new LinkedHashSet<>());
    seen.put(member, files);
    var steps = new ImageSteps(member, (reader, file) -> printouts(reader, file, files));
    if (method == PolarizationMethod.PHASES) {
      Run printed = steps.printed();
      for (Member one : member.eachStep()) {
        Codes.outputsOf(member.codeOf(one))
            .requireInputsWereRun(one.location(), printed.structure());
      }
      return new NamedRun(member, printed, null, datasets);
    }
    boolean prints = member.printsPhases();
    Optional<Supplier<Run>> fromOutput = prints ? steps.statesOf(step) : Optional.empty();
    Run run =
        fromOutput.isPresent() ? fromOutput.get().get() : step.dftCode().read(step.location());
    open.add(run);
    if (!Objects.equals(step.results(), member.results())) {
      steps.requireStandsIn(run);
    }
    run =
        new UnseenDensities(member, (reader, file) -> printouts(reader, file, files))
            .sought(step, run);
    Unfolding unfolding = Unfolding.of(run.states().sampling(), run.states().spin());
    return new NamedRun(
        member, prints ? steps.addedTo(run.asInsulator()) : run.asInsulator(), unfolding, datasets);
  }

  private List<Printout> printouts(OutputRuns reader, Path file, Seen run) {
    Output output = outputs.computeIfAbsent(file, path -> Output.read(reader, path));
    // A Berry step that is still being written does not hold up the flux.
    if (method == PolarizationMethod.PHASES
        || output.printouts.stream().anyMatch(Printout::isBerryStep)) {
      run.outputs.add(output.stamp);
    }
    if (output.fault != null) {
      throw new RunProblem(output.fault);
    }
    return output.printouts;
  }

  List<FileStamp> files(Member member) {
    return Stream.ofNullable(seen.get(member))
        .flatMap(run -> Stream.concat(run.files.stream(), run.outputs.stream()))
        .distinct()
        .toList();
  }

  /** A finding for each run whose files are no longer what was read. */
  List<Finding> changes() {
    String message = "its files changed while they were being read.";
    return seen.entrySet().stream()
        .filter(run -> hasChanged(run.getValue()))
        .map(run -> RunProblem.incomplete(message).finding().about(run.getKey().name()))
        .toList();
  }

  private boolean hasChanged(Seen run) {
    return !run.step.stamps().equals(run.files)
        || run.outputs.stream()
            .anyMatch(stamp -> !FileStamp.of(Path.of(stamp.path())).equals(stamp));
  }

  @Override
  public void close() {
    open.forEach(run -> run.states().wavefunctions().close());
  }
}
