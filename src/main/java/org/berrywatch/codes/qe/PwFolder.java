package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * Where the parts of a run lie.
 *
 * @param work the folder of its input and text output
 * @param away whether its outdir is outside that folder, where another run may have written too
 * @param found the outputs in that folder, if the search for it has already listed them
 */
record PwFolder(Path save, Optional<Path> work, boolean away, Optional<List<Path>> found) {
  private static final int MAX_LEVELS = 6;
  private static final int MAX_ENTRIES = 200;

  PwFolder(Path save, Optional<Path> work, boolean away) {
    this(save, work, away, Optional.empty());
  }

  /** Seeks the nearest folder above the results that holds an input or an output of pw.x. */
  static PwFolder below(Path results) {
    Path folder = results.toAbsolutePath().getParent();
    for (int level = 0; level < MAX_LEVELS && folder != null; level++) {
      try {
        Set<String> names = Listing.names(folder);
        List<Path> outputs = PwOutputFiles.outputs(folder, names);
        if (!outputs.isEmpty() || !PwInput.filesIn(folder, names).isEmpty()) {
          return new PwFolder(results, Optional.of(folder), false, Optional.of(outputs));
        }
        // Above a folder of several runs, any output would be another run's.
        if (level > 0 && names.size() > 1 && hasSeveralFolders(folder, names)) {
          break;
        }
      } catch (IOException e) {
        break;
      }
      folder = folder.getParent();
    }
    return new PwFolder(results, Optional.empty(), false);
  }

  private static boolean hasSeveralFolders(Path folder, Set<String> names) {
    Stream<Path> entries = names.stream().limit(MAX_ENTRIES).map(folder::resolve);
    return entries.filter(Files::isDirectory).limit(2).count() == 2;
  }

  static boolean isSave(Path path) {
    return Listing.nameOf(path).endsWith(".save") || Files.exists(path.resolve(PwXml.NAME));
  }

  /** From a .save folder, or from the folder of a run whose outdir lies elsewhere. */
  static PwFolder of(Path results) throws IOException {
    Optional<Path> elsewhere =
        isSave(results) ? Optional.empty() : elsewhere(results, Listing.names(results));
    return elsewhere.isPresent()
        ? new PwFolder(elsewhere.get(), Optional.of(results), true)
        : below(results);
  }

  /** The one .save folder that the inputs of a started run name, if it is outside their folder. */
  static Optional<Path> elsewhere(Path folder, Set<String> names) {
    return PwOutputFiles.mayHaveOutput(folder, names)
        ? RunProblem.ifReadable(() -> saveOutside(folder, names)).flatMap(save -> save)
        : Optional.empty();
  }

  private static Optional<Path> saveOutside(Path folder, Set<String> names) throws IOException {
    Path real = folder.toRealPath();
    var inputs = new ArrayList<PwInput>();
    for (Path file : PwInput.filesIn(folder, names)) {
      inputs.add(PwInput.read(file));
    }
    Predicate<PwInput> ran =
        input -> PwOutputFiles.mayHaveOutput(folder, PwOutputFiles.twins(input.file(), names));
    var saves = new HashSet<Path>();
    for (PwInput input : narrowed(narrowed(inputs, ran), one -> one.calculation().equals("scf"))) {
      String outdir = input.namelist("CONTROL").text("outdir").orElse(".");
      saves.add(real.resolve(outdir).resolve(input.saveName()).normalize());
    }
    return saves.stream().filter(save -> saves.size() == 1 && !save.startsWith(real)).findFirst();
  }

  private static List<PwInput> narrowed(List<PwInput> inputs, Predicate<PwInput> preferred) {
    List<PwInput> chosen = inputs.stream().filter(preferred).toList();
    return chosen.isEmpty() ? inputs : chosen;
  }

  Path xml() {
    return save.resolve(PwXml.NAME);
  }

  /** The outputs that may be of this run, oldest first. */
  List<Path> ownOutputs() throws IOException {
    return PwOutputFiles.own(save, outputs());
  }

  List<Path> outputs() throws IOException {
    return found.isPresent() || work.isEmpty()
        ? found.orElse(List.of())
        : PwOutputFiles.outputs(work.get(), Listing.names(work.get()));
  }

  /** The inputs that may be of this run: those with its prefix, or the only one. */
  List<PwInput> ownInputs() throws IOException {
    List<Path> files = inputFiles();
    return readable(files).stream()
        .filter(input -> files.size() == 1 || input.saveName().equals(Listing.nameOf(save)))
        .toList();
  }

  /**
   * The inputs that say what these results should be of: those with its prefix, or all if it was
   * changed. A script may rewrite one input for each of a folder's runs, so one whose own results
   * lie there too is left out.
   */
  List<PwInput> inputsForResults() throws IOException {
    List<PwInput> own = ownInputs();
    return (own.isEmpty() ? inputs() : own)
        .stream()
            .filter(input -> !RunProblem.ifReadable(() -> hasOtherResults(input)).orElse(false))
            .toList();
  }

  private boolean hasOtherResults(PwInput input) throws IOException {
    Path folder = Listing.parentOf(input.file()).toRealPath();
    String outdir = input.namelist("CONTROL").text("outdir").orElse(".");
    Path named = folder.resolve(outdir).resolve(input.saveName()).normalize();
    return named.startsWith(folder) && Files.exists(named) && !Files.isSameFile(named, save);
  }

  List<Path> inputFiles() throws IOException {
    return work.isEmpty() ? List.of() : PwInput.filesIn(work.get(), Listing.names(work.get()));
  }

  List<PwInput> inputs() throws IOException {
    return readable(inputFiles());
  }

  /** A half-edited input says nothing about the results, so it is left out. */
  static List<PwInput> readable(List<Path> files) {
    return files.stream()
        .flatMap(file -> RunProblem.ifReadable(() -> PwInput.read(file)).stream())
        .toList();
  }
}
