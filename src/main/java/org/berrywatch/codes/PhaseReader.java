package org.berrywatch.codes;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Printout;
import org.berrywatch.inputs.Deck;

/**
 * Reads the Berry phases that a code prints. A path here is the results of a run, as {@link
 * DftCode} has them, or a folder without results, or one of the {@link #runsWithoutStates}.
 */
public interface PhaseReader {
  /**
   * The axes along which the run prints its phase, or is set to. This is a quick look, and throws
   * nothing.
   */
  Set<Integer> axes(Path path);

  /** Whether the run is a relaxation, where a quick look shows that. */
  default boolean relaxes(Path results) {
    return false;
  }

  /** Whether the run has any wavefunction file, whole or not. This only lists folders. */
  boolean hasStates(Path results);

  /** The outputs that may tell of the run's structure. */
  List<Path> outputs(Path path) throws IOException;

  /** The calculations in one of those outputs. */
  List<Printout> printouts(Path output) throws IOException;

  /**
   * The run's total energy, in eV. Where its own output is not known or has none, it is that of the
   * last self-consistent run in each of those outputs, or of each structure of one that holds
   * several.
   */
  default List<Double> energies(Path path) throws IOException {
    var last = new HashMap<Path, Double>();
    for (Path output : outputs(path)) {
      printouts(output)
          .forEach(
              run ->
                  run.calculation().energy().ifPresent(energy -> last.put(run.source(), energy)));
    }
    return ownSource(path).map(last::get).map(List::of).orElseGet(() -> List.copyOf(last.values()));
  }

  /** The {@link Printout#source} that has the run's own structure; empty if none is sure to. */
  Optional<Path> ownSource(Path results) throws IOException;

  /**
   * The finished Berry steps among the entries of a folder that holds no results, each as a run of
   * its own. A name may have a suffix after the file's.
   */
  default List<String> runsWithoutStates(Path folder, Set<String> entries) {
    return List.of();
  }

  /** Such a run's name without the ending that every output has. */
  default String plainOutputName(String name) {
    return name;
  }

  /** Throws a {@link RunProblem} while the code is still at work beside such a run. */
  default void requireOutputsEnded(Path run) throws IOException {}

  /** The input behind such a run, for its structure. */
  default Optional<Deck> deckOfOutput(Path run, Structure structure) throws IOException {
    return Optional.empty();
  }
}
