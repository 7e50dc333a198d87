package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.codes.qe.upf.UpfDataset;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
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

  /** pw.x's own projections are interpolated too, and real-space ones are looser still. */
  private static final double ORTHONORMALITY = 2e-3;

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
    try {
      return PwFolder.of(results);
    } catch (IOException e) {
      throw RunProblem.of(results, e);
    }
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
    try {
      new PwPhases().requireOutputsEnded(path);
      return false;
    } catch (RunProblem unfinished) {
      return true;
    }
  }

  @Override
  public Outline outline(Path results) {
    Path file = place(results).xml();
    try {
      PwXml xml = PwXml.head(file);
      return Outline.of(
          xml.structure(Elements::of),
          NAME,
          xml.declaredMesh(),
          xml.spin(),
          xml.storedFunctional(),
          xml.cutoff(),
          xml.electrons());
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(file, e);
    }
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

  /** What reads the Berry phases that these runs print. */
  @Override
  public OutputRuns outputRuns() {
    return new PwPhases();
  }

  @Override
  public Run read(Path results) {
    PwFolder place = place(results);
    Path save = place.save();
    Path file = place.xml();
    try {
      List<Path> outputs = place.ownOutputs();
      PwOutputFiles.requireFinished(save, outputs);
      var xml = new PwXml(file);
      var evidence = new PwEvidence(place, outputs, xml);
      evidence.requireOwnResults();
      var verdict = new PwConvergence(xml);
      verdict.requireConverged();
      verdict.requireStates();
      evidence.requireConverged();
      List<PwInput> inputs = place.ownInputs();
      var remarks = new ArrayList<>(evidence.remarks(inputs));
      var upfs = new HashMap<String, Upf>();
      var names = new LinkedHashMap<String, String>();
      xml.usedPseudopotentials()
          .forEach(
              (label, name) -> {
                Optional<Upf> upf =
                    Optional.of(save.resolve(Listing.nameOf(Path.of(name))))
                        .filter(Files::exists)
                        .flatMap(Upf::read);
                upf.ifPresent(found -> upfs.put(label, found));
                names.put(label, name + upf.map(found -> " " + found.fingerprint()).orElse(""));
              });
      Structure structure =
          xml.structure(
              label ->
                  Elements.of(
                      upfs.containsKey(label) && !upfs.get(label).element().isEmpty()
                          ? upfs.get(label).element()
                          : label));
      Spin spin = xml.spin();
      Sampling sampling = xml.sampling(structure);
      Bands bands = xml.bands();
      Wavefunctions wavefunctions =
          PwWavefunctions.of(save, xml, sampling, bands)
              .tied(place, outputs, xml, sampling, remarks);
      var valences = new HashMap<>(evidence.valences());
      upfs.forEach((label, upf) -> valences.put(label, upf.valence()));
      List<Double> charges =
          structure.labels().stream()
              .map(
                  label ->
                      Optional.ofNullable(valences.get(label))
                          .orElseThrow(
                              () ->
                                  RunProblem.incomplete(
                                      "the valence of "
                                          + label
                                          + " is unknown: "
                                          + save
                                          + " lacks "
                                          + names.get(label)
                                          + ", and no text output of pw.x lies in a folder above"
                                          + " it.")))
              .toList();
      // pw.x calls a run augmented also for a species that no atom has.
      boolean onlySpare =
          names.size() < xml.pseudopotentials().size()
              && upfs.size() == names.size()
              && upfs.values().stream().noneMatch(Upf::augmented);
      boolean augmented = xml.augmented() && !onlySpare;
      boolean spinOrbit = xml.spinOrbit();
      double cutoff = xml.cutoff();
      // The texts are large, so only what names them is kept until the tables are asked for.
      Map<String, Path> files =
          upfs.entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, e -> e.getValue().file()));
      return Run.withStates(
          new Run.Setup(
                  NAME,
                  xml.version(),
                  xml.functional(),
                  cutoff,
                  names,
                  PwHamiltonian.of(xml, inputs.stream().filter(evidence::wasRun).toList()))
              .withChecksums(Upf.checksums(save, xml.usedPseudopotentials())),
          structure,
          charges,
          evidence.energy(),
          remarks,
          new Run.States(
              spin,
              sampling,
              bands,
              wavefunctions,
              (wanted, known) ->
                  !augmented
                      ? Augmentation.NONE
                      : wanted
                          ? augmentation(names, files, spinOrbit, cutoff, known)
                          : Augmentation.DECLINED,
              xml.slabDipole(structure.lattice()).orElse(null)));
    } catch (IOException | RuntimeException e) {
      throw RunProblem.of(file, e);
    }
  }

  private static Augmentation augmentation(
      Map<String, String> names,
      Map<String, Path> files,
      boolean spinOrbit,
      double cutoff,
      Map<String, Augmentation.Dataset> datasets) {
    var byLabel = new HashMap<String, Augmentation.Dataset>();
    for (String label : names.keySet()) {
      Upf upf = Optional.ofNullable(files.get(label)).flatMap(Upf::read).orElse(null);
      if (upf == null) {
        return new Augmentation.Unavailable(
            names.get(label) + " is not in its .save folder, or is not a UPF file",
            "Copy the UPF file into the .save folder.");
      } else if (upf.augmented() && upf.spinOrbit() && spinOrbit) {
        return new Augmentation.Unavailable(
            "berrywatch has no augmentation for spin-orbit ultrasoft or PAW data, which "
                + label
                + " uses",
            "For the exact value use norm-conserving fully relativistic pseudopotentials.");
      } else if (upf.augmented()) {
        try {
          byLabel.put(
              label,
              datasets.computeIfAbsent(
                  upf.fingerprint() + cutoff, key -> UpfDataset.of(upf, cutoff)));
        } catch (RuntimeException e) {
          return new Augmentation.Unavailable(
              upf.file() + " has no usable augmentation data (" + e.getMessage() + ")",
              "Replace it with the file that the run used.");
        }
      }
    }
    return byLabel.isEmpty()
        ? new Augmentation.Unavailable(
            "the run was ultrasoft or PAW, and none of the UPF files beside it is",
            "Replace them with the files that the run used.")
        : new Augmentation.Spheres(byLabel, ORTHONORMALITY);
  }
}
