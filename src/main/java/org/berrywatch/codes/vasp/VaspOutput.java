package org.berrywatch.codes.vasp;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Checksums;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * What VASP's text output says of its last ionic step.
 *
 * @param structure that of the last electronic loop, which the states belong to
 * @param start the one that the run began with
 * @param end the one that it would have gone on with
 * @param energy the free energy in eV; not a number if none is printed
 * @param types for each atom, the index of its data set in the POTCAR
 * @param energies by channel, k-point and band; empty where the output lists none
 */
record VaspOutput(
    Path file,
    String version,
    VaspTags tags,
    Structure structure,
    Structure start,
    Structure end,
    double energy,
    List<Integer> types,
    List<Double> valences,
    List<String> titles,
    List<Vector3> points,
    @Nullable KMesh mesh,
    boolean bandPath,
    double[][][] energies,
    Convergence convergence) {

  /**
   * How the last loops ended.
   *
   * @param lastChange the change of the total energy in the last electronic step
   */
  record Convergence(int electronicSteps, double lastChange, int ionicSteps) {}

  /** A label for each type: its element, numbered where two types share one. */
  static List<String> labels(List<String> elements) {
    IntPredicate shared = i -> Collections.frequency(elements, elements.get(i)) > 1;
    return IntStream.range(0, elements.size())
        .mapToObj(i -> shared.test(i) ? elements.get(i) + (i + 1) : elements.get(i))
        .toList();
  }

  /** Gives each atom the label and the element of its type. */
  static Structure labelled(Structure places, List<Integer> types, List<String> elements) {
    List<String> labels = labels(elements);
    var atoms = new ArrayList<Atom>();
    for (int type : types) {
      atoms.add(new Atom(labels.get(type), elements.get(type), places.position(atoms.size())));
    }
    return new Structure(places.lattice(), atoms);
  }

  /** The valence of each atom. */
  List<Double> charges() {
    return types.stream().map(valences::get).toList();
  }

  double totalValence() {
    return charges().stream().mapToDouble(z -> z).sum();
  }

  double electrons() {
    return tags.number("NELECT", totalValence());
  }

  OptionalDouble knownEnergy() {
    return Double.isNaN(energy) ? OptionalDouble.empty() : OptionalDouble.of(energy);
  }

  /** Whether the run began, made its last loop or ended with this structure. */
  boolean passesThrough(Structure other) {
    return Stream.of(start, structure, end).anyMatch(own -> VaspEvidence.isClose(other, own));
  }

  /** In a collinear run, this marks the atoms whose moment starts downward. */
  Structure withMoments(Structure atoms) {
    return spin(false).channels() == 2 ? VaspDeck.withMoments(atoms, tags) : atoms;
  }

  Outline outline() {
    return Outline.of(
        structure, Vasp.NAME, mesh, spin(false), functional(), cutoff(), tags.number("NELECT", 0));
  }

  Spin spin(boolean magnetic) {
    if (!tags.noncollinear()) {
      return tags.number("ISPIN", 1) == 2 ? Spin.COLLINEAR : Spin.NONE;
    }
    List<String> given = tags.list("SAXIS");
    Vector3 z = given.size() < 3 ? Vector3.unit(2) : Vector3.of(i -> Numbers.parse(given.get(i)));
    double alpha = Math.atan2(z.y(), z.x());
    double beta = Math.atan2(Math.hypot(z.x(), z.y()), z.z());
    var x =
        new Vector3(
            Math.cos(beta) * Math.cos(alpha), Math.cos(beta) * Math.sin(alpha), -Math.sin(beta));
    var y = new Vector3(-Math.sin(alpha), Math.cos(alpha), 0);
    return Spin.spinors(magnetic, new Matrix3(x, y, x.cross(y)));
  }

  String semilocalFunctional() {
    String gga = tags.text("GGA").replace("-", "").strip();
    boolean pbe = titles.stream().allMatch(title -> title.contains("PBE"));
    return gga.isEmpty() ? (pbe ? "PE" : "as in POTCAR") : gga.toUpperCase(Locale.ROOT);
  }

  private String functional() {
    String meta = tags.text("METAGGA").replaceFirst("(?i)^(F|none|--)$", "");
    return semilocalFunctional()
        + (meta.isEmpty() ? "" : "+" + meta)
        + (tags.atFixedDensity() ? " at fixed density" : "")
        + (tags.flag("LHFCALC") ? "+hybrid" : "")
        + (tags.flag("LDAU") ? "+U(" + String.join(",", tags.list("LDAUU")) + ")" : "");
  }

  /** Throws a {@link RunProblem} for a virtual crystal, in which several types share a site. */
  void requireWholeAtoms() {
    if (tags.list("VCA").stream().anyMatch(weight -> Numbers.parse(weight) != 1)) {
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "it is a virtual crystal (VCA = %s), which berrywatch does not compute."
              .formatted(tags.text("VCA")),
          "Run an ordered supercell of the alloy.");
    }
  }

  /** The checksum of every species is that of the POTCAR which holds them all. */
  Run.Setup setup(double cutoff, Optional<Path> potcar) {
    requireWholeAtoms();
    var names = new LinkedHashMap<String, String>();
    IntStream.range(0, structure.size())
        .forEach(i -> names.put(structure.atoms().get(i).label(), titles.get(types.get(i))));
    var sums = new TreeMap<String, String>();
    potcar
        .filter(file -> Potcar.holds(file, titles))
        .flatMap(Checksums::of)
        .ifPresent(sum -> names.keySet().forEach(label -> sums.put(label, sum)));
    return new Run.Setup(Vasp.NAME, version, functional(), cutoff, names, VaspHamiltonian.of(this))
        .withChecksums(sums);
  }

  double cutoff() {
    return tags.number("ENCUT", tags.number("ENMAX", 0));
  }
}
