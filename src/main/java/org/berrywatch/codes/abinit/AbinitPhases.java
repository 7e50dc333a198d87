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
import org.berrywatch.dft.RunProblem;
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

  /** The output that a run without wavefunctions is, unless a later one has replaced it. */
  private static Optional<AbinitOutputFile> outputOf(Path run) throws IOException {
    return current(AbinitOutputFile.in(Listing.parentOf(run))).stream()
        .filter(output -> output.file().equals(fileOf(run)))
        .findFirst();
  }

  /** Leaves out logs and the outputs that ABINIT has moved aside, but not one that was renamed. */
  private static List<AbinitOutputFile> current(List<AbinitOutputFile> all) {
    List<String> taken =
        all.stream().filter(AbinitOutputFile::isCurrent).map(AbinitOutputFile::ownName).toList();
    return all.stream().filter(one -> one.isCurrent() || !taken.contains(one.ownName())).toList();
  }

  @Override
  public String name() {
    return Abinit.NAME;
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    return current(AbinitOutputFile.in(folderOf(path))).stream()
        .map(AbinitOutputFile::file)
        .toList();
  }

  @Override
  public List<Path> inputs(Path path) throws IOException {
    Path folder = folderOf(path);
    return AbinitInput.filesIn(folder, Listing.names(folder));
  }

  /** The folder of a run's input and output. */
  private static Path folderOf(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      return path;
    }
    Optional<AbinitOutputFile> own =
        WfkName.fits(path) ? AbinitOutputFile.of(path) : Optional.empty();
    return Listing.parentOf(own.map(AbinitOutputFile::file).orElse(path));
  }

  @Override
  public Set<Integer> axes(Path path) {
    var axes = new TreeSet<Integer>();
    return RunProblem.ifReadable(() -> addAxes(path, axes)).orElse(axes);
  }

  private Set<Integer> addAxes(Path path, Set<Integer> axes) throws IOException {
    boolean isOutput = !Files.isDirectory(path) && !WfkName.fits(path);
    for (Path file : isOutput ? List.of(fileOf(path)) : outputs(path)) {
      AbinitOutput.head(file).planned().forEach(dataset -> axes.addAll(axes(dataset)));
    }
    return axes;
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
    return WfkName.fits(results) && Files.exists(results);
  }

  @Override
  public List<String> runFiles(Path folder, Set<String> entries) {
    var runs = new ArrayList<String>();
    for (AbinitOutputFile output : current(AbinitOutputFile.in(folder, entries))) {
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
    return RunProblem.ifReadable(() -> lastOfEachStructure(file)).orElse(List.of());
  }

  private static List<Integer> lastOfEachStructure(Path file) throws IOException {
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
  }

  @Override
  public String plainName(String name) {
    return name.replaceFirst("(?i)(?<=.)\\.(abo|about|out|output)(?=#|$)", "")
        .replaceFirst("#(?=\\d+$)", "_DS");
  }

  @Override
  protected void requireOutputsEnded(Path run) throws IOException {
    Optional<AbinitOutputFile> output = outputOf(run);
    if (output.isPresent()) {
      output.get().requireComplete();
    }
  }

  @Override
  public Optional<Path> ownSource(Path results) throws IOException {
    if (WfkName.fits(results)) {
      return AbinitOutputFile.of(results)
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
    Path input = outputOf(run).map(AbinitOutputFile::inputFile).orElse(null);
    if (input == null || !Files.isRegularFile(input)) {
      return Optional.empty();
    }
    return Optional.of(
        AbinitTemplate.read(AbinitInput.read(input).dataset(number)).appliedTo(structure));
  }

  @Override
  public List<Printout> printouts(Path file) throws IOException {
    return AbinitOutput.read(file).datasets().stream()
        .filter(dataset -> dataset.given("optdriver", 0) == 0 && dataset.atEnd("znucl").length > 0)
        .map(dataset -> new AbinitPrintouts(file, dataset).as(source(file, dataset.number())))
        .toList();
  }
}
