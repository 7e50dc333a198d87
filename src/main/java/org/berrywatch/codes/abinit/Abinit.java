package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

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
            .filter(
                entry ->
                    WfkName.of(entry).filter(name -> !name.isStartingGuess(entries)).isPresent()
                        && Files.isRegularFile(folder.resolve(entry)))
            .toList();
    return DatasetSteps.groundStates(folder, AbinitOutputFiles.written(folder, entries, files));
  }

  /**
   * The dataset's number stays, or the structures of an input named scf would pass for the steps of
   * one run.
   */
  @Override
  public String plainName(String name) {
    return WfkName.of(name)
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
    List<AbinitOutputFiles.Output> outputs =
        Files.isDirectory(folder)
            ? AbinitOutputFiles.in(folder, Listing.names(folder)).stream()
                .filter(AbinitOutputFiles.Output::isCurrent)
                .toList()
            : List.of();
    boolean saves = outputs.isEmpty();
    for (AbinitOutputFiles.Output output : outputs) {
      AbinitOutputFiles.requireComplete(output);
      saves |= AbinitOutput.head(output.file()).savesStates();
    }
    // A step that saves nothing may be followed by one that is still to be run.
    if (!saves && AbinitInput.filesIn(folder, Listing.names(folder)).size() <= outputs.size()) {
      throw AbinitEvidence.nothingSaved(outputs.get(0));
    }
  }

  @Override
  public void requireEnded(Path results) {
    try {
      Files.size(results);
      Optional<AbinitOutputFiles.Output> output = AbinitOutputFiles.of(results);
      if (output.isPresent()) {
        AbinitOutputFiles.requireComplete(output.get());
      }
    } catch (IOException e) {
      throw RunProblem.of(results, e);
    }
  }

  @Override
  public boolean isAtWork(Path path) throws IOException {
    for (AbinitOutputFiles.Output output :
        Files.isDirectory(path)
            ? AbinitOutputFiles.in(path, Listing.names(path))
            : AbinitOutputFiles.of(path).stream().toList()) {
      if (output.isCurrent() && !AbinitOutputFiles.isComplete(output)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public Outline outline(Path results) {
    try {
      WfkHeader header = WfkFile.headerOf(results);
      return Outline.of(
          header.structure(),
          NAME,
          header.box().orElse(null),
          header.spin(),
          header.functional(),
          header.method().cutoff(),
          header.method().electrons());
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(results, e);
    }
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
    return Stream.concat(
            Stream.of(results).filter(Files::exists),
            AbinitOutputFiles.of(results).map(AbinitOutputFiles.Output::file).stream())
        .toList();
  }

  @Override
  public List<Path> evidence(Path results) throws IOException {
    return AbinitOutputFiles.of(results)
        .map(AbinitOutputFiles.Output::inputFile)
        .filter(Files::isRegularFile)
        .stream()
        .toList();
  }

  @Override
  public Optional<Deck> deck(Path path) {
    Path blamed = path;
    try {
      if (WfkName.of(Listing.nameOf(path)).isPresent() && Files.isRegularFile(path)) {
        AbinitOutputFiles.Output output =
            AbinitOutputFiles.of(path)
                .filter(found -> Files.isRegularFile(found.inputFile()))
                .orElse(null);
        if (output == null) {
          return Optional.empty();
        }
        AbinitOutputFiles.requireComplete(output);
        AbinitEvidence evidence = evidence(path, WfkFile.headerOf(path), output);
        evidence.check();
        blamed = output.inputFile();
        return Optional.of(
            AbinitDeck.of(
                AbinitInput.read(blamed).dataset(evidence.dataset().number()),
                evidence.header(),
                evidence.cell()));
      }
      Optional<Path> file = inputAt(path);
      if (file.isEmpty()) {
        return Optional.empty();
      }
      blamed = file.get();
      AbinitInput input = AbinitInput.read(blamed);
      if (input.holdsSeveralStructures()) {
        throw new IOException(
            "its datasets are several structures; give the _WFK file of the one that you mean, or"
                + " an input with one");
      }
      return Optional.of(AbinitDeck.of(firstDataset(input)));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(blamed, e);
    }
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
    try {
      Optional<Path> file = AbinitTemplate.isOne(path) ? Optional.of(path) : inputAt(path);
      return file.isEmpty()
          ? Optional.empty()
          : Optional.of(AbinitTemplate.read(firstDataset(AbinitInput.read(file.get()))));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.badInput(path, e);
    }
  }

  private static AbinitEvidence evidence(
      Path results, WfkHeader header, AbinitOutputFiles.Output output) throws IOException {
    return new AbinitEvidence(
        results,
        header,
        output,
        AbinitOutput.read(output.file()).dataset(WfkName.of(results).dataset()));
  }

  /** What reads the Berry phases that these runs print. */
  @Override
  public OutputRuns outputRuns() {
    return new AbinitPhases();
  }

  @Override
  public Run read(Path results) {
    requireEnded(results);
    Path blamed = results;
    try (WfkFile file = WfkFile.open(results)) {
      WfkHeader header = file.header();
      header.requireSoundOperations();
      var states = new AbinitWavefunctions(results, header, file.blocks());
      Bands bands = states.bands();
      AbinitOutputFiles.Output output = AbinitOutputFiles.of(results).orElse(null);
      blamed = output == null ? results : output.file();
      return run(
          results,
          header,
          states,
          bands,
          output == null ? null : evidence(results, header, output));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(blamed, e);
    }
  }

  private Run run(
      Path results,
      WfkHeader header,
      AbinitWavefunctions states,
      Bands bands,
      @Nullable AbinitEvidence evidence)
      throws IOException {
    var terms = new Hamiltonian();
    terms.add("functional", header.functional());
    List<Finding> remarks =
        List.of(
            Finding.warning(
                Finding.Code.UNVERIFIED,
                "no text output shows that it converged, and ABINIT writes a whole wavefunction"
                    + " file either way.",
                "Keep the .abo file beside the wavefunctions."));
    Structure structure = header.structure();
    double[] moments = {1};
    Spin spin = header.spin();
    if (evidence != null) {
      // A nuclear magnetic moment breaks time reversal, also where the electrons have no spin.
      if (Arrays.stream(evidence.dataset().given("nucdipmom")).anyMatch(moment -> moment != 0)) {
        spin = new Spin(spin.kind(), false, spin.axes());
      }
      remarks = evidence.check();
      evidence.addTerms(terms);
      moments = evidence.dataset().given("spinat");
      structure = header.structure(evidence.cell(), moments);
    }
    var pseudopotentials = new TreeMap<String, String>();
    List<String> labels = header.structure().labels();
    for (int i = 0; i < structure.size(); i++) {
      pseudopotentials.put(
          labels.get(i),
          structure.atoms().get(i).element()
              + " with MD5 "
              + header.species().get(header.types().get(i)).md5());
    }
    Structure atoms = structure;
    Augmentation.Source augmentation =
        (wanted, known) ->
            !header.method().paw()
                ? Augmentation.NONE
                : wanted
                    ? PawXml.read(header, atoms, known, type -> pawFiles(results, evidence, type))
                    : Augmentation.DECLINED;
    return Run.withStates(
        new Run.Setup(
                NAME,
                header.version(),
                header.functional(),
                header.method().cutoff(),
                pseudopotentials,
                terms.toMap())
            .withChecksums(checksums(results, header, evidence)),
        structure,
        header.types().stream().map(type -> header.species().get(type).valence()).toList(),
        OptionalDouble.of(header.energy() * Units.HARTREE),
        remarks,
        new Run.States(
            spin,
            sampling(header, Arrays.stream(moments).anyMatch(moment -> moment != 0)),
            bands,
            states,
            augmentation,
            null));
  }

  /** Of the files that have the MD5 sums in the header, and so are those that the run used. */
  private static Map<String, String> checksums(
      Path results, WfkHeader header, @Nullable AbinitEvidence evidence) {
    var sums = new TreeMap<String, String>();
    List<String> labels = header.structure().labels();
    for (String label : new TreeSet<>(labels)) {
      int type = header.types().get(labels.indexOf(label));
      pawFiles(results, evidence, type).stream()
          .filter(file -> PawXml.md5(file).equalsIgnoreCase(header.species().get(type).md5()))
          .findFirst()
          .flatMap(Checksums::of)
          .ifPresent(sum -> sums.put(label, sum));
    }
    return sums;
  }

  /**
   * Where the output says that a type's data set is, and then any that was copied into the run's
   * folder.
   */
  private static List<Path> pawFiles(Path results, @Nullable AbinitEvidence evidence, int type) {
    Path folder = Listing.parentOf(evidence == null ? results : evidence.output().file());
    var files = new ArrayList<Path>();
    if (evidence != null) {
      evidence.dataset().output().pseudopotential(type).map(folder::resolve).ifPresent(files::add);
    }
    try {
      Listing.names(folder).stream()
          .filter(name -> name.toLowerCase(Locale.ROOT).endsWith(".xml"))
          .map(folder::resolve)
          .forEach(files::add);
      return files;
    } catch (IOException e) {
      return files;
    }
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
      Matrix3 reciprocal = header.cell().reciprocal();
      double perLength = Math.cbrt(count / Math.abs(reciprocal.determinant()));
      String divisions =
          IntStream.range(0, 3)
              .mapToObj(
                  i ->
                      String.valueOf(Math.max(2, Math.round(perLength * reciprocal.row(i).norm()))))
              .collect(Collectors.joining(" "));
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "its k-points are not one box along the reciprocal axes, as happens with several shifts"
              + " or with kptrlatt.",
          "Rerun the chain with these lines in place of its own for the mesh:\nngkpt "
              + divisions
              + "\nnshiftk 1\nshiftk 0 0 0");
    }
    return sampling;
  }
}
