package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.io.Listing;

/**
 * Runs of pw.x, versions 6.4 to 7.x. A run's results are its PREFIX.save folder, or stand for it;
 * see {@link PwFolder}.
 */
public final class QuantumEspresso implements DftCode {
  static final String NAME = "pw.x";

  private static final Pattern RESULT =
      Pattern.compile("data-file-schema\\.xml|wfc(up|dw)?\\d+\\.(dat|hdf5)|(?i:.*\\.upf)");

  private static final Set<String> SCRATCH = Set.of("HP", "kcw", "tmp_eels", "tmp_magnons");

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String plainName(String name) {
    return name.endsWith(".save") ? name.substring(0, name.length() - ".save".length()) : name;
  }

  @Override
  public boolean holdsRun(String folderName, Set<String> entries) {
    return folderName.endsWith(".save") || entries.contains(PwXml.NAME);
  }

  @Override
  public boolean announcesRun(Path folder, Set<String> entries) {
    return !PwInput.filesIn(folder, entries).isEmpty()
        || !PwOutputFiles.outputs(folder, entries).isEmpty();
  }

  /** ph.x, hp.x and others keep copies of a run's results in folders beside them. */
  @Override
  public Set<String> internalEntries(String folderName, Set<String> entries) {
    if (folderName.endsWith(".save")) {
      return entries;
    }
    boolean outdir = entries.stream().anyMatch(name -> name.endsWith(".save"));
    return entries.stream()
        .filter(
            name ->
                name.startsWith("_ph") ? name.matches("_ph\\d+") : outdir && SCRATCH.contains(name))
        .collect(Collectors.toSet());
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    PwFolder place = PwFolder.of(results);
    return Stream.concat(
            PwDensity.NAMES.stream().map(place.save()::resolve).filter(Files::exists),
            place.inputFiles().stream())
        .toList();
  }

  @Override
  public Optional<Path> resultsElsewhere(Path folder, Set<String> entries) {
    return PwFolder.elsewhere(folder, entries);
  }

  @Override
  public void requireNoFailedStart(Path folder) throws IOException {
    PwOutputFiles.explainMissingResults(folder);
  }

  @Override
  public List<Path> files(Path results) throws IOException {
    PwFolder place = PwFolder.of(results);
    return Stream.concat(
            Listing.names(place.save()).stream()
                .filter(name -> RESULT.matcher(name).matches())
                .map(place.save()::resolve),
            place.outputs().stream())
        .toList();
  }

  private static PwFolder place(Path results) {
    return RunProblem.reading(results, () -> PwFolder.of(results));
  }

  @Override
  public void requireEnded(Path results) {
    PwFolder place = place(results);
    try {
      PwOutputFiles.requireFinished(place.save(), place.ownOutputs());
      Files.size(place.xml());
    } catch (IOException e) {
      throw RunProblem.of(place.xml(), e);
    }
  }

  @Override
  public boolean isAtWork(Path path) throws IOException {
    return outputRuns().isAtWork(path);
  }

  @Override
  public Outline outline(Path results) {
    Path file = place(results).xml();
    return RunProblem.reading(file, () -> outline(PwXml.head(file)));
  }

  private static Outline outline(PwXml xml) {
    return Outline.of(
        xml.structure(),
        NAME,
        xml.declaredMesh(),
        xml.spin(),
        xml.storedFunctional(),
        xml.cutoff(),
        xml.electrons());
  }

  @Override
  public Optional<Structure> plannedStructure(Path folder) throws IOException {
    List<Path> inputs = PwInput.filesIn(folder, Listing.names(folder));
    return inputs.isEmpty()
        ? Optional.empty()
        : Optional.of(PwInput.read(inputs.get(0)).structure());
  }

  @Override
  public Optional<Deck> deck(Path path) {
    return PwDeck.find(path);
  }

  @Override
  public Optional<Template> template(Path path) {
    return PwTemplate.find(path);
  }

  @Override
  public OutputRuns outputRuns() {
    return new PwPhases();
  }

  @Override
  public Run read(Path results) {
    PwFolder place = place(results);
    return RunProblem.reading(place.xml(), () -> read(place));
  }

  private static Run read(PwFolder place) throws IOException {
    Path save = place.save();
    List<Path> outputs = place.ownOutputs();
    PwOutputFiles.requireFinished(save, outputs);
    var xml = new PwXml(place.xml());
    var evidence = new PwEvidence(place, outputs, xml);
    evidence.requireOwnResults();
    evidence.requireInputsWereRun(place.inputsForResults());
    var verdict = new PwConvergence(xml);
    verdict.requireConverged();
    verdict.requireStates();
    evidence.requireConverged();
    List<PwInput> inputs = place.ownInputs();
    var remarks = new ArrayList<>(evidence.remarks());
    var potentials = new PwPotentials(place, xml, inputs, evidence.sums());
    Structure structure = xml.structure(potentials::element);
    Sampling sampling = xml.sampling(structure);
    Bands bands = xml.bands();
    Wavefunctions wavefunctions =
        PwWavefunctions.of(save, xml, sampling, bands)
            .checked(place, outputs, xml, sampling, remarks);
    List<Double> charges = potentials.charges(structure, evidence.valences());
    Run.Setup setup =
        xml.setup(save, potentials.names(), inputs.stream().filter(evidence::wasRun).toList())
            .withChecksums(potentials.checksums());
    Vector3 dipole = xml.slabDipole(structure.lattice()).orElse(null);
    var states = new Run.States(xml.spin(), sampling, bands, wavefunctions, potentials, dipole);
    return Run.withStates(setup, structure, charges, evidence.energy(), remarks, states);
  }
}
