package org.berrywatch.codes;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;

/**
 * Reads the runs of one DFT program. Nothing here writes in a run's folder.
 *
 * <p>A run is known by the path of its results, which is a folder or a single file.
 */
public interface DftCode {
  /** The program's name, for messages. */
  String name();

  /** The reader of its outputs, which also stands for the runs that have only those left. */
  OutputRuns outputRuns();

  /** Whether a folder with this name and these entries is the results of a run. */
  default boolean holdsRun(String folderName, Set<String> entries) {
    return false;
  }

  /**
   * Those entries of a folder that are each the results of a run. A name may have a suffix after
   * the file's.
   */
  default List<String> runFiles(Path folder, Set<String> entries) {
    return List.of();
  }

  /**
   * The name of a run's results without the ending that the program added, so the part that the
   * user chose.
   */
  default String plainName(String name) {
    return name;
  }

  /** Whether these entries of a folder show that a run is prepared or has started there. */
  boolean announcesRun(Path folder, Set<String> entries);

  /**
   * Where the run of this folder keeps its results, if that is outside it. The other methods then
   * take the folder in place of the results.
   */
  default Optional<Path> resultsElsewhere(Path folder, Set<String> entries) {
    return Optional.empty();
  }

  /** Throws a {@link RunProblem} if a folder without results shows that its run failed. */
  default void requireNoFailedStart(Path folder) throws IOException {}

  /**
   * A quick look, which throws a {@link RunProblem} if the code is plainly still at work or was
   * killed.
   */
  void requireEnded(Path results);

  /**
   * Whether an output shows that the code is at work, or was killed. The path is a run's results,
   * or a folder without any.
   */
  default boolean isAtWork(Path path) throws IOException {
    return false;
  }

  /** What a finished run is of, from the heads and tails of its outputs. */
  Outline outline(Path results);

  /** The structure in a folder's input, without a look at any output. */
  default Optional<Structure> plannedStructure(Path folder) throws IOException {
    return Optional.empty();
  }

  /** The input in a file, in a folder, or behind a run's results, if it is this code's. */
  Optional<Deck> deck(Path path);

  /** The settings at a path, if they are this code's, ready to be applied to any structure. */
  default Optional<Template> template(Path path) {
    return Optional.empty();
  }

  /** Plain settings, if this code can have them without knowing the user's files. */
  default Optional<Template> plainTemplate() {
    return Optional.empty();
  }

  /** The files that a reading of the run depends on. */
  List<Path> files(Path results) throws IOException;

  /**
   * The files that only confirm a run. A change in one has it judged again; their loss is no purge.
   */
  default List<Path> evidence(Path results) throws IOException {
    return List.of();
  }

  /**
   * The entries of a folder that are the code's own working folders, in which no run is to be
   * sought.
   */
  default Set<String> internalEntries(String folderName, Set<String> entries) {
    return Set.of();
  }

  /**
   * Reads all but the wavefunctions, whose files are only checked for being whole.
   *
   * @throws RunProblem if the run is unfinished, unconverged or unreadable
   */
  Run read(Path results);
}
