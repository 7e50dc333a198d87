package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;

/**
 * Tells the steps on one structure from the structures of a chain, since one input may hold either
 * as its datasets.
 */
final class DatasetSteps {
  /** {@code points} is the size of its whole mesh, or 0 if it has none. */
  private record Step(Path file, boolean selfConsistent, int points, Structure structure) {
    boolean sharesStructureWith(Step other) {
      return structure.distanceTo(other.structure) < RunEvidence.SAME_PLACE;
    }
  }

  private DatasetSteps() {}

  /**
   * Of an input's files for one structure, that of the last self-consistent step, or of a later
   * step whose mesh is no coarser. A file that cannot be read yet counts as a structure.
   */
  static List<String> groundStates(Path folder, List<String> files) {
    return files.stream()
        .collect(Collectors.groupingBy(file -> WfkName.of(file).root()))
        .values()
        .stream()
        .flatMap(ofInput -> (ofInput.size() == 1 ? ofInput : choose(folder, ofInput)).stream())
        .sorted()
        .toList();
  }

  private static List<String> choose(Path folder, List<String> ofInput) {
    var kept = new ArrayList<String>();
    var steps = new ArrayList<Step>();
    Optional<AbinitOutput> echo = echo(folder.resolve(ofInput.get(0)));
    for (String file : ofInput) {
      RunProblem.ifReadable(() -> read(folder.resolve(file), echo))
          .ifPresentOrElse(steps::add, () -> kept.add(file));
    }
    steps.sort(
        Comparator.<Step>comparingInt(step -> WfkName.of(step.file).dataset())
            .thenComparingLong(step -> FileStamp.of(step.file).modified()));
    var chosen = new ArrayList<Step>();
    for (Step step : steps) {
      Step earlier = chosen.stream().filter(step::sharesStructureWith).findFirst().orElse(null);
      if (earlier == null
          || step.points >= earlier.points
          || (step.selfConsistent && step.points > 0)) {
        chosen.remove(earlier);
        chosen.add(step);
      }
    }
    chosen.forEach(step -> kept.add(Listing.nameOf(step.file)));
    return kept;
  }

  private static Optional<AbinitOutput> echo(Path states) {
    return RunProblem.ifReadable(() -> AbinitOutputFile.of(states))
        .flatMap(output -> output)
        .flatMap(output -> RunProblem.ifReadable(() -> AbinitOutput.tail(output.file())));
  }

  private static Step read(Path file, Optional<AbinitOutput> echo) throws IOException {
    WfkHeader header = WfkFile.headerOf(file);
    Optional<AbinitOutput.Dataset> dataset =
        echo.map(end -> end.dataset(WfkName.of(file).dataset()));
    Lattice cell = dataset.map(known -> known.cellOf(header)).orElse(header.cell());
    boolean selfConsistent =
        dataset.isPresent()
            && Arrays.stream(dataset.get().atEnd("iscf")).allMatch(iscf -> iscf >= 0);
    return new Step(file, selfConsistent, header.meshSize(), header.structure(cell, new double[0]));
  }
}
