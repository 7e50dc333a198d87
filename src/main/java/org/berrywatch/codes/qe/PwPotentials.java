package org.berrywatch.codes.qe;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.codes.qe.upf.PrintedSums;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Checksums;

/**
 * The pseudopotentials of a run's atoms, from the copies in its .save folder, or else from its
 * pseudo_dir. A file counts only if it has an MD5 sum that the run printed, so one that was edited
 * or replaced since is as good as missing.
 */
final class PwPotentials implements Augmentation.Source {
  /** pw.x's own projections are interpolated too, and real-space ones are looser still. */
  private static final double ORTHONORMALITY = 2e-3;

  private final Path save;
  private final Map<String, String> names = new LinkedHashMap<>();
  private final Map<String, String> files = new HashMap<>();
  private final Map<String, Upf> upfs = new HashMap<>();
  private final boolean augmented;
  private final double cutoff;

  PwPotentials(PwFolder place, PwXml xml, List<PwInput> inputs, PrintedSums printed) {
    save = place.save();
    // The output has all that a norm-conserving run needs of a missing file.
    List<Path> folders = xml.augmented() ? pseudoDirs(place, xml, inputs) : List.of();
    xml.usedPseudopotentials()
        .forEach(
            (label, name) -> {
              Optional<String> used = printed.of(name);
              Optional<Upf> upf = find(name, folders, used);
              upf.ifPresent(found -> upfs.put(label, found));
              files.put(label, name);
              names.put(
                  label,
                  name + upf.map(Upf::fingerprint).or(() -> used).map(sum -> " " + sum).orElse(""));
            });
    // pw.x calls a run augmented also for a species that no atom has.
    boolean onlySpare =
        names.size() < xml.pseudopotentials().size()
            && upfs.size() == names.size()
            && upfs.values().stream().noneMatch(Upf::augmented);
    augmented = xml.augmented() && !onlySpare;
    cutoff = xml.cutoff();
  }

  /** Where the run read its potentials, and where its inputs now say that they are. */
  private static List<Path> pseudoDirs(PwFolder place, PwXml xml, List<PwInput> inputs) {
    String stated = xml.attribute("output/atomic_species", "pseudo_dir").strip();
    Path work = place.work().orElse(place.save());
    return Stream.concat(
            RunProblem.ifReadable(() -> work.resolve(stated)).stream(),
            inputs.stream().flatMap(input -> input.pseudoDir().stream()))
        .toList();
  }

  private Optional<Upf> find(String name, List<Path> folders, Optional<String> used) {
    return Stream.concat(
            Stream.of(Upf.in(save, name)), folders.stream().map(folder -> folder.resolve(name)))
        .filter(Files::isRegularFile)
        .filter(file -> used.isEmpty() || Upf.has(file, used.get()))
        .findFirst()
        .flatMap(Upf::read);
  }

  /** For each species label, the name of its file, with its fingerprint if that is known. */
  Map<String, String> names() {
    return names;
  }

  /** The SHA-256 sum for each species label whose file was found. */
  Map<String, String> checksums() {
    var sums = new HashMap<String, String>();
    upfs.forEach((label, upf) -> Checksums.of(upf.file()).ifPresent(sum -> sums.put(label, sum)));
    return sums;
  }

  String element(String label) {
    Upf upf = upfs.get(label);
    return Elements.of(upf == null || upf.element().isEmpty() ? label : upf.element());
  }

  /** The valence of each atom. Where its file is missing, the one that pw.x printed will do. */
  List<Double> charges(Structure structure, Map<String, Double> printed) {
    var valences = new HashMap<>(printed);
    upfs.forEach((label, upf) -> valences.put(label, upf.valence()));
    return structure.labels().stream()
        .map(label -> Optional.ofNullable(valences.get(label)).orElseThrow(() -> noValence(label)))
        .toList();
  }

  @Override
  public Augmentation read(boolean wanted, Map<String, Augmentation.Dataset> known) {
    if (!augmented || !wanted) {
      return augmented ? Augmentation.DECLINED : Augmentation.NONE;
    }
    var byLabel = new HashMap<String, Augmentation.Dataset>();
    for (String label : names.keySet()) {
      Upf upf = upfs.get(label);
      if (upf == null) {
        return notFound(Objects.requireNonNull(files.get(label)));
      } else if (upf.augmented()) {
        try {
          byLabel.put(
              label, known.computeIfAbsent(upf.fingerprint() + cutoff, key -> upf.dataset(cutoff)));
        } catch (IllegalArgumentException | IndexOutOfBoundsException | NoSuchElementException e) {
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

  private Augmentation notFound(String name) {
    Path copy = Upf.in(save, name);
    return new Augmentation.Unavailable(
        Files.exists(copy)
            ? copy + " is not the file whose MD5 sum the run printed, or is not a UPF file"
            : "the " + name + " that it used is neither in its .save folder nor in its pseudo_dir",
        "Copy the UPF file that the run used into " + save + ".");
  }

  private RunProblem noValence(String label) {
    return RunProblem.incomplete(
        """
        the valence of %s is unknown: %s lacks %s, and no text output of pw.x lies in a folder \
        above it.\
        """
            .formatted(label, save, files.get(label)));
  }
}
