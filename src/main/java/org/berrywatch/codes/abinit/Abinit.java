package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Listing;

/**
 * Runs of ABINIT 8 to 10. A run's results are one wavefunction file, so an input with datasets may
 * make several runs.
 */
public final class Abinit implements DftCode {
  static final String NAME = "ABINIT";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> runFiles(Path folder, Set<String> entries) {
    List<String> files =
        entries.stream()
            .filter(entry -> WfkName.parse(entry).isPresent())
            .filter(entry -> !WfkName.of(entry).isStartingGuess(entries))
            .filter(entry -> Files.isRegularFile(folder.resolve(entry)))
            .toList();
    return DatasetSteps.groundStates(folder, AbinitOutputFile.written(folder, entries, files));
  }

  /**
   * The dataset's number stays, or the structures of an input named scf would pass for the steps of
   * one run.
   */
  @Override
  public String plainName(String name) {
    return WfkName.parse(name)
        .map(file -> file.stem() + (file.dataset() == 0 ? "" : "_DS" + file.dataset()))
        .orElse(name);
  }

  @Override
  public boolean announcesRun(Path folder, Set<String> entries) {
    return entries.stream().anyMatch(name -> name.endsWith(".abo"))
        || !AbinitInput.filesIn(folder, entries).isEmpty();
  }

  /** These are AbiPy's folders for what a run reads and for its scratch. */
  @Override
  public Set<String> internalEntries(String folderName, Set<String> entries) {
    return entries.contains("outdata") ? Set.of("indata", "tmpdata") : Set.of();
  }

  @Override
  public void requireNoFailedStart(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return;
    }
    Set<String> entries = Listing.names(folder);
    List<AbinitOutputFile> outputs =
        AbinitOutputFile.in(folder, entries).stream().filter(AbinitOutputFile::isCurrent).toList();
    boolean saves = outputs.isEmpty();
    for (AbinitOutputFile output : outputs) {
      output.requireComplete();
      saves |= RunProblem.reading(folder, () -> AbinitOutput.head(output.file())).savesStates();
    }
    // A step that saves nothing may be followed by one that is still to be run.
    if (!saves && AbinitInput.filesIn(folder, entries).size() <= outputs.size()) {
      throw AbinitEvidence.nothingSaved(outputs.get(0));
    }
  }

  @Override
  public void requireEnded(Path results) {
    try {
      Files.size(results);
      Optional<AbinitOutputFile> output = AbinitOutputFile.of(results);
      if (output.isPresent()) {
        output.get().requireComplete();
      }
    } catch (IOException e) {
      throw RunProblem.of(results, e);
    }
  }

  @Override
  public boolean isAtWork(Path path) throws IOException {
    for (AbinitOutputFile output :
        Files.isDirectory(path)
            ? AbinitOutputFile.in(path)
            : AbinitOutputFile.of(path).stream().toList()) {
      if (output.isCurrent() && !output.isComplete()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public Outline outline(Path results) {
    return RunProblem.reading(results, () -> WfkFile.headerOf(results).outline());
  }

  @Override
  public Optional<Structure> plannedStructure(Path folder) throws IOException {
    List<Path> inputs =
        Files.isDirectory(folder) ? AbinitInput.filesIn(folder, Listing.names(folder)) : List.of();
    return inputs.isEmpty()
        ? Optional.empty()
        : Optional.of(firstDataset(AbinitInput.read(inputs.get(0))).structure());
  }

  private static AbinitInput firstDataset(AbinitInput input) {
    return input.dataset(input.datasets().stream().findFirst().orElse(1));
  }

  @Override
  public List<Path> files(Path results) throws IOException {
    Optional<Path> output = AbinitOutputFile.of(results).map(AbinitOutputFile::file);
    return Stream.concat(Stream.of(results).filter(Files::exists), output.stream()).toList();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    Optional<Path> input = AbinitOutputFile.of(results).map(AbinitOutputFile::inputFile);
    return input.filter(Files::isRegularFile).stream().toList();
  }

  @Override
  public Optional<Deck> deck(Path path) {
    if (WfkName.fits(path) && Files.isRegularFile(path)) {
      return RunProblem.readingInput(path, () -> deckBehind(path));
    }
    return RunProblem.readingInput(path, () -> inputAt(path))
        .map(file -> RunProblem.readingInput(file, () -> deckOfInput(file)));
  }

  /** The input of a finished run, with the structure at which that run ended. */
  private static Optional<Deck> deckBehind(Path states) throws IOException {
    AbinitOutputFile output = AbinitOutputFile.of(states).orElse(null);
    if (output == null || !Files.isRegularFile(output.inputFile())) {
      return Optional.empty();
    }
    output.requireComplete();
    var evidence = AbinitEvidence.read(states, WfkFile.headerOf(states), output);
    evidence.check();
    return Optional.of(
        RunProblem.readingInput(
            output.inputFile(),
            () -> AbinitDeck.of(evidence.input(), evidence.header(), evidence.cell())));
  }

  private static Deck deckOfInput(Path file) throws IOException {
    AbinitInput input = AbinitInput.read(file);
    if (input.holdsSeveralStructures()) {
      throw new IOException(
          "its datasets are several structures; give the _WFK file of the one that you mean, or an"
              + " input with one");
    }
    return AbinitDeck.of(firstDataset(input));
  }

  private static Optional<Path> inputAt(Path path) throws IOException {
    List<Path> files =
        Files.isDirectory(path)
            ? AbinitInput.filesIn(path, Listing.names(path))
            : Stream.of(path).filter(AbinitInput::isInput).toList();
    return files.stream()
        .min(Comparator.comparing(file -> !Listing.nameOf(file).startsWith("scf")));
  }

  @Override
  public Optional<Template> template(Path path) {
    return RunProblem.readingInput(path, () -> templateAt(path));
  }

  private static Optional<Template> templateAt(Path path) throws IOException {
    Optional<Path> file = AbinitTemplate.isOne(path) ? Optional.of(path) : inputAt(path);
    return file.isEmpty()
        ? Optional.empty()
        : Optional.of(AbinitTemplate.read(firstDataset(AbinitInput.read(file.get()))));
  }

  @Override
  public OutputRuns outputRuns() {
    return new AbinitPhases();
  }

  @Override
  public Run read(Path results) {
    requireEnded(results);
    return RunProblem.reading(results, () -> readEnded(results));
  }

  private static Run readEnded(Path results) throws IOException {
    try (WfkFile file = WfkFile.open(results)) {
      WfkHeader header = file.header(WfkHeader.WAVEFUNCTIONS);
      header.requireSoundOperations();
      var states = new AbinitWavefunctions(results, header, file.blocks(header));
      AbinitOutputFile output = AbinitOutputFile.of(results).orElseThrow(() -> noOutput(results));
      return RunProblem.reading(
          output.file(), () -> run(header, states, AbinitEvidence.read(results, header, output)));
    }
  }

  private static Run run(WfkHeader header, AbinitWavefunctions states, AbinitEvidence evidence)
      throws IOException {
    List<Finding> remarks = evidence.check();
    AbinitOutput.Dataset dataset = evidence.dataset();
    var terms = new Hamiltonian();
    terms.add("functional", header.functional());
    AbinitEvidence.addTerms(dataset, header.atomicNumbers(), terms);
    Spin spin = header.spin();
    // A nuclear magnetic moment breaks time reversal, also where the electrons have no spin.
    if (dataset.isSet("nucdipmom")) {
      spin = new Spin(spin.kind(), false, spin.axes());
    }
    boolean moments = dataset.isSet("spinat");
    Structure structure = header.structure(evidence.cell(), dataset.given("spinat"));
    IntFunction<Optional<Path>> potentials = type -> potentialFile(header, evidence, type);
    Augmentation.Source augmentation = PawXml.source(header, structure, potentials);
    return Run.withStates(
        setup(header, terms, potentials),
        structure,
        header.types().stream().map(type -> header.species().get(type).valence()).toList(),
        OptionalDouble.of(header.energy() * Units.HARTREE),
        remarks,
        new Run.States(
            spin, sampling(header, moments), states.bands(), states, augmentation, null));
  }

  /** The header has each potential's MD5 sum. Its SHA-256 is added if the file is found. */
  private static Run.Setup setup(
      WfkHeader header, Hamiltonian terms, IntFunction<Optional<Path>> potentials) {
    var names = new TreeMap<String, String>();
    var sums = new TreeMap<String, String>();
    List<Atom> atoms = header.structure().atoms();
    for (int i = 0; i < atoms.size(); i++) {
      Atom atom = atoms.get(i);
      int type = header.types().get(i);
      String name = atom.element() + " with MD5 " + header.species().get(type).md5();
      if (names.put(atom.label(), name) == null) {
        potentials.apply(type).flatMap(Checksums::of).ifPresent(sum -> sums.put(atom.label(), sum));
      }
    }
    double cutoff = header.method().cutoff();
    return new Run.Setup(NAME, header.version(), header.functional(), cutoff, names, terms.toMap())
        .withChecksums(sums);
  }

  /** The file with a type's MD5 sum: where the output says it is, or a copy in the run's folder. */
  private static Optional<Path> potentialFile(WfkHeader header, AbinitEvidence evidence, int type) {
    Path folder = Listing.parentOf(evidence.output().file());
    Optional<String> stated = evidence.dataset().output().pseudopotential(type);
    Stream<String> copies =
        RunProblem.ifReadable(() -> Listing.names(folder)).stream()
            .flatMap(Set::stream)
            .filter(name -> name.toLowerCase(Locale.ROOT).endsWith(".xml"));
    return Stream.concat(stated.stream(), copies)
        .map(folder::resolve)
        .filter(file -> PawXml.md5(file).equalsIgnoreCase(header.species().get(type).md5()))
        .findFirst();
  }

  private static Sampling sampling(WfkHeader header, boolean moments) {
    WfkHeader.Points points = header.points();
    // With noncollinear moments, the file does not say which operations need time reversal.
    boolean trusted = header.channels().densities() != 4 || !moments;
    var sampling =
        new Sampling(
            points.k(),
            header.box().orElse(null),
            trusted ? header.operations() : List.of(),
            points.option() < 0,
            "kptopt 3");
    double count = Math.abs(points.lattice().determinant()) * points.shifts().size();
    if (points.option() > 0
        && count > 0
        && sampling.declared() == null
        && Unfolding.attempt(sampling, header.spin()).isEmpty()) {
      throw notOneBox(header.cell().reciprocal(), count);
    }
    return sampling;
  }

  private static RunProblem notOneBox(Matrix3 reciprocal, double points) {
    double perLength = Math.cbrt(points / Math.abs(reciprocal.determinant()));
    IntFunction<Long> divisions =
        i -> Math.max(2, Math.round(perLength * reciprocal.row(i).norm()));
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "its k-points are not one box along the reciprocal axes, as happens with several shifts or"
            + " with kptrlatt.",
        """
        Rerun the chain with these lines in place of its own for the mesh:
        ngkpt %s %s %s
        nshiftk 1
        shiftk 0 0 0\
        """
            .formatted(divisions.apply(0), divisions.apply(1), divisions.apply(2)));
  }

  private static RunProblem noOutput(Path states) {
    return RunEvidence.unproven(
        "no text output shows that the run behind %s converged, and ABINIT writes a whole wavefunction file either way."
            .formatted(states),
        "Put that run's .abo file beside the wavefunctions.");
  }
}
