package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.io.FileStamp;

/**
 * Tells the steps on one structure from the structures of a chain, since one input may hold either
 * as its datasets.
 */
final class DatasetSteps {
  /** {@code points} is the size of its whole mesh, or 0 if it has none. */
  private record Step(
      String file, WfkName name, boolean selfConsistent, int points, Structure structure) {}

  private DatasetSteps() {}

  /**
   * Of an input's files for one structure, that of the last self-consistent step, or of a later
   * step whose mesh is no coarser. A file that cannot be read yet counts as a structure.
   */
  static List<String> groundStates(Path folder, List<String> files) {
    var kept = new ArrayList<String>();
    var byRoot =
        files.stream()
            .collect(
                Collectors.groupingBy(
                    file -> WfkName.of(file).orElseThrow().root(),
                    TreeMap::new,
                    Collectors.toList()));
    for (List<String> ofInput : byRoot.values()) {
      var steps = new ArrayList<Step>();
      Optional<AbinitOutput> echo =
          ofInput.size() == 1 ? Optional.empty() : echo(folder.resolve(ofInput.get(0)));
      for (String file : ofInput) {
        Optional<Step> step = ofInput.size() == 1 ? Optional.empty() : read(folder, file, echo);
        step.ifPresentOrElse(steps::add, () -> kept.add(file));
      }
      steps.sort(
          Comparator.<Step>comparingInt(step -> step.name.dataset())
              .thenComparingLong(step -> FileStamp.of(folder.resolve(step.file)).modified()));
      var chosen = new ArrayList<Step>();
      for (Step step : steps) {
        Step earlier =
            chosen.stream()
                .filter(
                    other -> step.structure.distanceTo(other.structure) < RunEvidence.SAME_PLACE)
                .findFirst()
                .orElse(null);
        if (earlier == null
            || step.points >= earlier.points
            || (step.selfConsistent && step.points > 0)) {
          chosen.remove(earlier);
          chosen.add(step);
        }
      }
      chosen.forEach(step -> kept.add(step.file));
    }
    kept.sort(Comparator.naturalOrder());
    return kept;
  }

  private static Optional<AbinitOutput> echo(Path states) {
    try {
      Optional<AbinitOutputFiles.Output> output = AbinitOutputFiles.of(states);
      return output.isEmpty()
          ? Optional.empty()
          : Optional.of(AbinitOutput.tail(output.get().file()));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static Optional<Step> read(Path folder, String file, Optional<AbinitOutput> echo) {
    try {
      WfkHeader header = WfkFile.headerOf(folder.resolve(file));
      WfkName name = WfkName.of(file).orElseThrow();
      Lattice cell =
          echo.map(output -> output.dataset(name.dataset()).cellOf(header)).orElse(header.cell());
      return Optional.of(
          new Step(
              file,
              name,
              echo.map(
                      output ->
                          Arrays.stream(output.dataset(name.dataset()).atEnd("iscf"))
                              .allMatch(iscf -> iscf >= 0))
                  .orElse(false),
              header.meshSize(),
              header.structure(cell, new double[0])));
    } catch (IOException | RuntimeException e) {
      return Optional.empty();
    }
  }
}
