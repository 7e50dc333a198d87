package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Listing;

/**
 * The Berry phases of berryopt −1. Without wavefunctions a run is an output, such as berry.abo, or
 * one dataset of an output with several structures, such as chain.abo#2.
 */
final class AbinitPhases extends OutputRuns {
  private static final Pattern DATASET = Pattern.compile("#(\\d{1,6})$");

  private static Path fileOf(Path run) {
    return run.resolveSibling(DATASET.matcher(Listing.nameOf(run)).replaceFirst(""));
  }

  private static boolean isStates(Path path) {
    return WfkName.of(Listing.nameOf(path)).isPresent();
  }

  private static List<AbinitOutputFiles.Output> current(Path folder) throws IOException {
    return current(folder, Listing.names(folder));
  }

  /**
   * Outputs that ABINIT has moved aside, and logs, are left out. One that the user renamed is not.
   */
  private static List<AbinitOutputFiles.Output> current(Path folder, Set<String> entries) {
    List<AbinitOutputFiles.Output> all = AbinitOutputFiles.in(folder, entries);
    return all.stream()
        .filter(
            output ->
                output.isCurrent()
                    || all.stream()
                        .noneMatch(
                            other -> other.isCurrent() && other.ownName().equals(output.ownName())))
        .toList();
  }

  @Override
  public String name() {
    return Abinit.NAME;
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    Path folder =
        Files.isDirectory(path)
            ? path
            : Listing.parentOf(
                isStates(path)
                    ? AbinitOutputFiles.of(path).map(AbinitOutputFiles.Output::file).orElse(path)
                    : path);
    return current(folder).stream().map(AbinitOutputFiles.Output::file).toList();
  }

  @Override
  public Set<Integer> axes(Path path) {
    var axes = new TreeSet<Integer>();
    try {
      for (Path file :
          Files.isDirectory(path) || isStates(path) ? outputs(path) : List.of(fileOf(path))) {
        AbinitOutput.head(file).planned().forEach(dataset -> axes.addAll(axes(dataset)));
      }
      return axes;
    } catch (IOException | RuntimeException e) {
      return axes;
    }
  }

  /**
   * A variable that has its default is not echoed, and that of rfdir is all three axes in version
   * 10.
   */
  private static List<Integer> axes(AbinitOutput.Dataset dataset) {
    double option = dataset.given("berryopt", 0);
    double[] wanted = dataset.given("rfdir");
    return IntStream.range(0, option == -1 || option == -3 ? 3 : 0)
        .filter(axis -> wanted.length < 3 || wanted[axis] != 0)
        .boxed()
        .toList();
  }

  @Override
  public boolean hasStates(Path results) {
    return isStates(results) && Files.exists(results);
  }

  @Override
  public List<String> runFiles(Path folder, Set<String> entries) {
    var runs = new ArrayList<String>();
    for (AbinitOutputFiles.Output output : current(folder, entries)) {
      if (!axes(output.file()).isEmpty()) {
        String name = Listing.nameOf(output.file());
        List<Integer> structures = structures(output.file());
        runs.addAll(
            structures.size() < 2
                ? List.of(name)
                : structures.stream().map(number -> name + "#" + number).toList());
      }
    }
    return runs;
  }

  /** The last Berry dataset of each structure. An output that is not yet whole has none. */
  private static List<Integer> structures(Path file) {
    try {
      AbinitOutput end = AbinitOutput.tail(file);
      var last = new LinkedHashMap<Integer, Structure>();
      for (AbinitOutput.Dataset planned : AbinitOutput.head(file).planned()) {
        if (!axes(planned).isEmpty()) {
          Structure structure = end.dataset(planned.number()).finalStructure();
          last.values().removeIf(earlier -> earlier.distanceTo(structure) < RunEvidence.SAME_PLACE);
          last.put(planned.number(), structure);
        }
      }
      return List.copyOf(last.keySet());
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  @Override
  public String plainName(String name) {
    return name.replaceFirst("(?i)(?<=.)\\.(abo|about|out|output)(?=#|$)", "")
        .replaceFirst("#(?=\\d+$)", "_DS");
  }

  @Override
  protected void requireOutputsEnded(Path run) throws IOException {
    for (AbinitOutputFiles.Output output : current(Listing.parentOf(run))) {
      if (output.file().equals(fileOf(run))) {
        AbinitOutputFiles.requireComplete(output);
      }
    }
  }

  @Override
  public Optional<Path> ownSource(Path results) throws IOException {
    if (isStates(results)) {
      return AbinitOutputFiles.of(results)
          .map(output -> source(output.file(), Math.max(1, WfkName.of(results).dataset())));
    }
    return Optional.of(
        fileOf(results).equals(results)
            ? source(results, structures(results).stream().findFirst().orElse(1))
            : results);
  }

  private static Path source(Path file, int dataset) {
    return file.resolveSibling(Listing.nameOf(file) + "#" + dataset);
  }

  @Override
  protected Optional<Deck> deckOfOutput(Path run, Structure structure) throws IOException {
    int number =
        Integer.parseInt(Listing.nameOf(ownSource(run).orElseThrow()).replaceFirst(".*#", ""));
    for (AbinitOutputFiles.Output output : current(Listing.parentOf(run))) {
      if (output.file().equals(fileOf(run)) && Files.isRegularFile(output.inputFile())) {
        return Optional.of(
            AbinitTemplate.read(AbinitInput.read(output.inputFile()).dataset(number))
                .appliedTo(structure));
      }
    }
    return Optional.empty();
  }

  @Override
  public List<Printout> printouts(Path file) throws IOException {
    return AbinitOutput.read(file).datasets().stream()
        .filter(dataset -> dataset.given("optdriver", 0) == 0 && dataset.atEnd("znucl").length > 0)
        .map(dataset -> AbinitPrintouts.of(file, source(file, dataset.number()), dataset))
        .toList();
  }
}
