package org.berrywatch.codes;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;

/**
 * What a code's outputs say of its runs, above all their Berry phases. Where no wavefunctions are
 * left, an output with a Berry phase is a run by itself, and this is its code.
 *
 * <p>A path here is the results of a run of either kind, or a folder without results.
 */
public abstract class OutputRuns implements DftCode {
  /**
   * The axes along which the run prints its phase, or is set to. This is a quick look, and throws
   * nothing.
   */
  public abstract Set<Integer> axes(Path path);

  /** Whether the run is a relaxation, where a quick look shows that. */
  public boolean relaxes(Path results) {
    return false;
  }

  /** Whether the run has any wavefunction file, whole or not. This only lists folders. */
  public abstract boolean hasStates(Path results);

  /** The outputs that may tell of the run's structure. */
  public abstract List<Path> outputs(Path path) throws IOException;

  /** The calculations in one of those outputs. */
  public abstract List<Printout> printouts(Path output) throws IOException;

  /**
   * The run's total energy, in eV. Where its own output is not known or has none, it is that of the
   * last self-consistent run in each of those outputs, or of each structure of one that holds
   * several.
   */
  public List<Double> energies(Path path) throws IOException {
    var last = new HashMap<Path, Double>();
    for (Path output : outputs(path)) {
      printouts(output)
          .forEach(run -> run.run().energy().ifPresent(energy -> last.put(run.source(), energy)));
    }
    return ownSource(path).map(last::get).map(List::of).orElseGet(() -> List.copyOf(last.values()));
  }

  /** The {@link Printout#source} that has the run's own structure; empty if none is sure to. */
  public abstract Optional<Path> ownSource(Path results) throws IOException;

  /** The inputs beside the run's outputs. */
  public List<Path> inputs(Path path) throws IOException {
    return List.of();
  }

  /**
   * Throws a {@link RunProblem} if an input has yet to replace the outputs of this structure, and
   * their {@link #printouts} do not say so.
   */
  public void requireInputsWereRun(Path path, Structure structure) {}

  /** Throws a {@link RunProblem} while the code is still at work beside such a run. */
  protected void requireOutputsEnded(Path run) throws IOException {}

  /** The input behind such a run, for its structure. */
  protected Optional<Deck> deckOfOutput(Path run, Structure structure) throws IOException {
    return Optional.empty();
  }

  @Override
  public OutputRuns outputRuns() {
    return this;
  }

  @Override
  public boolean announcesRun(Path folder, Set<String> entries) {
    return false;
  }

  @Override
  public void requireEnded(Path results) {
    try {
      requireOutputsEnded(results);
    } catch (IOException e) {
      throw RunProblem.of(results, e);
    }
  }

  @Override
  public boolean isAtWork(Path results) throws IOException {
    try {
      requireOutputsEnded(results);
      return false;
    } catch (RunProblem unfinished) {
      return true;
    }
  }

  @Override
  public Outline outline(Path results) {
    Run run = RunProblem.reading(results, () -> own(results));
    Spin spin =
        switch (Objects.requireNonNullElse(run.spin(), Spin.Kind.NONE)) {
          case NONE -> Spin.NONE;
          case COLLINEAR -> Spin.COLLINEAR;
          case NONCOLLINEAR -> Spin.spinors(false, Matrix3.IDENTITY);
        };
    return Outline.of(
        run.structure(), name(), null, spin, run.setup().functional(), run.setup().cutoff(), 0);
  }

  private Run own(Path results) throws IOException {
    Path source = ownSource(results).orElseThrow();
    var printouts = new ArrayList<Printout>();
    for (Path output : outputs(results)) {
      printouts.addAll(
          source.toString().startsWith(output.toString()) ? printouts(output) : List.of());
    }
    return printouts.stream()
        .filter(printout -> printout.source().equals(source) && printout.isBerryStep())
        .reduce((earlier, later) -> later)
        .orElseThrow(() -> RunProblem.incomplete(results + " holds no whole Berry phase."))
        .run();
  }

  @Override
  public Optional<Deck> deck(Path results) {
    Structure structure = RunProblem.reading(results, () -> own(results)).structure();
    return RunProblem.readingInput(results, () -> deckOfOutput(results, structure));
  }

  /** The outputs count among the further files of a run, as they do while it still has states. */
  @Override
  public List<Path> files(Path results) {
    return List.of();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    return outputs(results);
  }

  @Override
  public Run read(Path results) {
    throw new RunProblem(
        Finding.Code.INCOMPLETE,
        Listing.parentOf(results) + " holds a Berry phase, and no wavefunctions.",
        "Copy the wavefunctions there, or give every run of the chain a Berry phase.");
  }
}
