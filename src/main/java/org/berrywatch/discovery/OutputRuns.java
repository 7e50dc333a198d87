package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.PhaseReader;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.dft.Calculation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;

/**
 * The runs of a code of which only an output with a Berry phase is left. That output stands for
 * their results.
 */
record OutputRuns(@Override String name, PhaseReader reader) implements DftCode {
  @Override
  public String plainName(String run) {
    return reader.plainOutputName(run);
  }

  @Override
  public boolean announcesRun(Path folder, Set<String> entries) {
    return false;
  }

  @Override
  public void requireEnded(Path results) {
    try {
      reader.requireOutputsEnded(results);
    } catch (IOException e) {
      throw RunProblem.of(results, e);
    }
  }

  @Override
  public boolean isAtWork(Path results) throws IOException {
    try {
      reader.requireOutputsEnded(results);
      return false;
    } catch (RunProblem unfinished) {
      return true;
    }
  }

  @Override
  public Outline outline(Path results) {
    Calculation run = own(results);
    Spin spin =
        run.spin() == Spin.Kind.COLLINEAR
            ? Spin.COLLINEAR
            : run.spin() == Spin.Kind.NONCOLLINEAR
                ? Spin.spinors(false, Matrix3.IDENTITY)
                : Spin.NONE;
    return Outline.of(
        run.structure(), name, null, spin, run.setup().functional(), run.setup().cutoff(), 0);
  }

  private Calculation own(Path results) {
    try {
      Path source = reader.ownSource(results).orElseThrow();
      var printouts = new ArrayList<Printout>();
      for (Path output : reader.outputs(results)) {
        printouts.addAll(
            source.toString().startsWith(output.toString()) ? reader.printouts(output) : List.of());
      }
      return printouts.stream()
          .filter(printout -> printout.source().equals(source) && printout.isBerryStep())
          .reduce((earlier, later) -> later)
          .orElseThrow(() -> RunProblem.incomplete(results + " holds no whole Berry phase."))
          .calculation();
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(results, e);
    }
  }

  @Override
  public Optional<Deck> deck(Path results) {
    try {
      return reader.deckOfOutput(results, own(results).structure());
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(results, e);
    }
  }

  /** The outputs count among the further files of a run, as they do while it still has states. */
  @Override
  public List<Path> files(Path results) {
    return List.of();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    return reader.outputs(results);
  }

  @Override
  public Run read(Path results) {
    throw new RunProblem(
        Finding.Code.INCOMPLETE,
        Listing.parentOf(results) + " holds a Berry phase, and no wavefunctions.",
        "Copy the wavefunctions there, or give every run of the chain a Berry phase.");
  }
}
