package org.berrywatch.codes.qe;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.berrywatch.codes.qe.upf.Upf;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.RunProblem;

/** The pseudopotentials of a run's atoms, from the copies in its .save folder. */
final class PwPotentials implements Augmentation.Source {
  /** pw.x's own projections are interpolated too, and real-space ones are looser still. */
  private static final double ORTHONORMALITY = 2e-3;

  private final Path save;
  private final Map<String, String> names = new LinkedHashMap<>();
  private final Map<String, Upf> upfs = new HashMap<>();
  private final boolean augmented;
  private final boolean spinOrbit;
  private final double cutoff;

  PwPotentials(Path save, PwXml xml) {
    this.save = save;
    xml.usedPseudopotentials().forEach(this::add);
    // pw.x calls a run augmented also for a species that no atom has.
    boolean onlySpare =
        names.size() < xml.pseudopotentials().size()
            && upfs.size() == names.size()
            && upfs.values().stream().noneMatch(Upf::augmented);
    augmented = xml.augmented() && !onlySpare;
    spinOrbit = xml.spinOrbit();
    cutoff = xml.cutoff();
  }

  private void add(String label, String name) {
    Optional<Upf> upf = Optional.of(Upf.in(save, name)).filter(Files::exists).flatMap(Upf::read);
    upf.ifPresent(found -> upfs.put(label, found));
    names.put(label, name + upf.map(found -> " " + found.fingerprint()).orElse(""));
  }

  /** For each species label, the name of its file, with its fingerprint if the file is there. */
  Map<String, String> names() {
    return names;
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
        return new Augmentation.Unavailable(
            names.get(label) + " is not in its .save folder, or is not a UPF file",
            "Copy the UPF file into the .save folder.");
      } else if (upf.augmented() && upf.spinOrbit() && spinOrbit) {
        return new Augmentation.Unavailable(
            "berrywatch has no augmentation for spin-orbit ultrasoft or PAW data, which %s uses"
                .formatted(label),
            "For the exact value use norm-conserving fully relativistic pseudopotentials.");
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

  private RunProblem noValence(String label) {
    return RunProblem.incomplete(
        """
        the valence of %s is unknown: %s lacks %s, and no text output of pw.x lies in a folder \
        above it.\
        """
            .formatted(label, save, names.get(label)));
  }
}
