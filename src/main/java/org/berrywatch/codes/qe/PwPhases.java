package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/**
 * The Berry phases of lberry. They stand in the text output and in the XML, which the next step in
 * the same outdir overwrites. So the text comes first.
 */
final class PwPhases extends OutputRuns {
  private static final int TAIL_BYTES = 1 << 16;
  private static final int XML_HEAD_BYTES = 1 << 19;
  private static final Pattern STATES = Pattern.compile("wfc(up|dw)?\\d+\\.(dat|hdf5)");
  private static final Pattern XML_AXIS =
      Pattern.compile(
          "(?s)<qes:espresso.*?<electric_potential>Berry_Phase<.*?<electric_field_direction>\\s*([123])");

  /** Where the parts of a run lie. One that is a single file has no .save folder. */
  private static PwFolder place(Path path) throws IOException {
    if (Files.isRegularFile(path)) {
      return isXml(path)
          ? PwFolder.below(path)
          : new PwFolder(path, Optional.of(Listing.parentOf(path)), false);
    }
    PwFolder place = PwFolder.of(path);
    return place.away() || PwFolder.isSave(path)
        ? place
        : new PwFolder(path, Optional.of(path), false);
  }

  private static boolean isXml(Path file) {
    return file.toString().endsWith(".xml");
  }

  @Override
  public String name() {
    return QuantumEspresso.NAME;
  }

  @Override
  public List<Path> outputs(Path path) throws IOException {
    PwFolder place = place(path);
    // A copy of the XML lies beside the .save folder, and is often all that is kept of an outdir.
    String copy = Listing.nameOf(place.save()).replaceFirst("\\.save$", ".xml");
    Stream<Path> xml =
        Stream.of(place.xml(), place.save().resolveSibling(copy))
            .filter(file -> isXml(file) && Files.isRegularFile(file));
    return Stream.concat(place.outputs().stream(), xml).toList();
  }

  @Override
  public Set<Integer> axes(Path path) {
    // The axes that were found before a bad file still count.
    var axes = new TreeSet<Integer>();
    return RunProblem.ifReadable(() -> addAxes(path, axes)).orElse(axes);
  }

  private static Set<Integer> addAxes(Path path, Set<Integer> axes) throws IOException {
    if (Files.isRegularFile(path)) {
      return axisOf(path).map(Set::of).orElse(Set.of());
    }
    PwFolder place = place(path);
    List<Path> texts = PwFolder.isSave(place.save()) ? place.ownOutputs() : place.outputs();
    for (Path output : texts) {
      axisOf(output).ifPresent(axes::add);
    }
    if (texts.isEmpty() && Files.exists(place.xml())) {
      axisOf(place.xml()).ifPresent(axes::add);
    }
    // An input beside results may never be run, but in a folder without any it is a step to come.
    for (PwInput input :
        place.save().equals(path) && !PwFolder.isSave(path) ? place.inputs() : List.<PwInput>of()) {
      Namelist control = input.namelist("CONTROL");
      if (Numbers.logical(control.text("lberry").orElse(""))) {
        axes.add(control.number("gdir").orElse(0.0).intValue() - 1);
      }
    }
    return axes;
  }

  private static Optional<Integer> axisOf(Path output) throws IOException {
    if (!isXml(output)) {
      return PwSummary.axisIn(Lines.tail(output, TAIL_BYTES));
    }
    Matcher found = XML_AXIS.matcher(Lines.head(output, XML_HEAD_BYTES));
    return found.find() ? Optional.of(Integer.parseInt(found.group(1)) - 1) : Optional.empty();
  }

  @Override
  public boolean relaxes(Path results) {
    return RunProblem.ifReadable(() -> PwXml.head(place(results).xml()).relaxes()).orElse(false);
  }

  @Override
  public boolean hasStates(Path results) {
    try {
      Path save = PwFolder.isSave(results) ? results : PwFolder.of(results).save();
      return Listing.names(save).stream().anyMatch(name -> STATES.matcher(name).matches());
    } catch (IOException e) {
      return false;
    }
  }

  /** Another run may have written last to an outdir that lies elsewhere. */
  @Override
  public Optional<Path> ownSource(Path results) throws IOException {
    PwFolder place = place(results);
    return place.away()
        ? Optional.empty()
        : Optional.of(Files.isRegularFile(results) ? results : place.xml());
  }

  @Override
  public List<String> runFiles(Path folder, Set<String> entries) {
    Stream<Path> xml =
        entries.stream()
            .filter(name -> name.endsWith(".xml"))
            .map(folder::resolve)
            .filter(Files::isRegularFile);
    return Stream.concat(PwOutputFiles.outputs(folder, entries).stream(), xml)
        .filter(file -> !axes(file).isEmpty())
        .map(Listing::nameOf)
        .toList();
  }

  @Override
  public String plainName(String name) {
    return name.replaceFirst("(?i)(?<=.)\\.(out|log|pwo|pw|txt|xml|o\\d+)$", "");
  }

  @Override
  public List<Path> inputs(Path path) throws IOException {
    return place(path).inputFiles();
  }

  /**
   * A folder may hold the steps of many structures. So an input that no output bears out counts if
   * it has the name of one, or if no input is of this structure.
   */
  @Override
  public void requireInputsWereRun(Path path, Structure structure) {
    RunProblem.reading(path, () -> inputToRun(place(path), structure))
        .ifPresent(
            input -> {
              throw RunEvidence.newerInput(input);
            });
  }

  private static Optional<Path> inputToRun(PwFolder place, Structure structure) throws IOException {
    var others = new LinkedHashMap<Path, Structure>();
    for (PwInput input : place.inputs()) {
      RunProblem.ifReadable(input::structure).ifPresent(typed -> others.put(input.file(), typed));
    }
    boolean anyFits =
        others.values().removeIf(typed -> typed.distanceTo(structure) < RunEvidence.SAME_PLACE);
    List<Path> outputs = others.isEmpty() ? List.of() : place.outputs();
    Set<String> names = outputs.stream().map(Listing::nameOf).collect(Collectors.toSet());
    for (PwOutput log : PwOutput.read(outputs, false)) {
      boolean own = log.geometry().endsAt(structure);
      anyFits |= others.values().removeIf(log.geometry()::startsAt) && own;
    }
    for (Path input : others.keySet()) {
      if (!anyFits || !PwOutputFiles.twins(input, names).isEmpty()) {
        return Optional.of(input);
      }
    }
    return Optional.empty();
  }

  @Override
  protected void requireOutputsEnded(Path run) throws IOException {
    PwOutputFiles.requireNewestDone(place(run).outputs());
  }

  @Override
  protected Optional<Deck> deckOfOutput(Path run, Structure structure) throws IOException {
    return place(run).inputs().stream()
        .filter(input -> input.structure().distanceTo(structure) < RunEvidence.SAME_PLACE)
        .min(Comparator.comparing(input -> !input.calculation().equals("scf")))
        .map(input -> new PwDeck(input, input.structure(), input.mesh(), null));
  }

  @Override
  public List<Printout> printouts(Path output) throws IOException {
    if (isXml(output)) {
      return List.of(PwPrintouts.ofXml(output));
    }
    return PwOutput.read(List.of(output), true).stream()
        .flatMap(log -> PwPrintouts.ofText(log).stream())
        .toList();
  }
}
