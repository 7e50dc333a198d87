package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.berrywatch.io.Listing;

/**
 * Where the parts of a run lie.
 *
 * @param work the folder of its input and text output
 * @param away whether its outdir is outside that folder, where another run may have written too
 * @param found the outputs in that folder, if the search for it has already listed them
 */
record PwFolder(Path save, Optional<Path> work, boolean away, Optional<List<Path>> found) {
  PwFolder(Path save, Optional<Path> work, boolean away) {
    this(save, work, away, Optional.empty());
  }

  /** For results whose input and text output lie in a folder above them. */
  static PwFolder below(Path results) {
    Optional<PwOutputFiles.Work> work = PwOutputFiles.workFolder(results);
    return new PwFolder(
        results,
        work.map(PwOutputFiles.Work::folder),
        false,
        work.map(PwOutputFiles.Work::outputs));
  }

  /** From a .save folder, or from the folder of a run whose outdir lies elsewhere. */
  static PwFolder of(Path results) throws IOException {
    Optional<Path> elsewhere =
        Listing.nameOf(results).endsWith(".save") || Files.exists(results.resolve(PwXml.NAME))
            ? Optional.empty()
            : elsewhere(results, Listing.names(results));
    return elsewhere.isPresent()
        ? new PwFolder(elsewhere.get(), Optional.of(results), true)
        : below(results);
  }

  /** The one .save folder that the inputs of a started run name, if it is outside their folder. */
  static Optional<Path> elsewhere(Path folder, Set<String> names) {
    if (!PwOutputFiles.mayHaveOutput(folder, names)) {
      return Optional.empty();
    }
    try {
      Path real = folder.toRealPath();
      var inputs = new ArrayList<PwInput>();
      for (Path file : PwInput.filesIn(folder, names)) {
        inputs.add(PwInput.read(file));
      }
      List<PwInput> ran =
          narrowed(
              inputs,
              input ->
                  PwOutputFiles.mayHaveOutput(folder, PwOutputFiles.twins(input.file(), names)));
      List<Path> saves =
          narrowed(ran, input -> input.calculation().equals("scf")).stream()
              .map(
                  input ->
                      real.resolve(input.namelist("CONTROL").text("outdir").orElse("."))
                          .resolve(input.saveName())
                          .normalize())
              .distinct()
              .toList();
      return saves.stream().filter(save -> saves.size() == 1 && !save.startsWith(real)).findFirst();
    } catch (IOException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private static List<PwInput> narrowed(List<PwInput> inputs, Predicate<PwInput> preferred) {
    return inputs.stream().anyMatch(preferred)
        ? inputs.stream().filter(preferred).toList()
        : inputs;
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
    var inputs = new ArrayList<>(readable(files));
    inputs.removeIf(input -> files.size() > 1 && !input.saveName().equals(Listing.nameOf(save)));
    return inputs;
  }

  List<Path> inputFiles() throws IOException {
    return work.isEmpty() ? List.of() : PwInput.filesIn(work.get(), Listing.names(work.get()));
  }

  List<PwInput> inputs() throws IOException {
    return readable(inputFiles());
  }

  private static List<PwInput> readable(List<Path> files) throws IOException {
    var inputs = new ArrayList<PwInput>();
    for (Path file : files) {
      readable(file).ifPresent(inputs::add);
    }
    return inputs;
  }

  /** A half-edited input says nothing about the results. */
  private static Optional<PwInput> readable(Path file) throws IOException {
    try {
      return Optional.of(PwInput.read(file));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
