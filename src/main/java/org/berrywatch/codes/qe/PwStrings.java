package org.berrywatch.codes.qe;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.KPoints;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.StringPhases;
import org.jspecify.annotations.Nullable;

/**
 * The strings of an lberry run. They are averaged here, because pw.x's own total cannot be trusted:
 * from version 6.5 it wraps the strings of the second spin about those of the first, and up to 7.0
 * it folds the electronic part modulo 1 where it claims 2.
 *
 * @param points on each string
 * @param alat the lattice parameter, in Å
 */
record PwStrings(
    List<Row> rows,
    int axis,
    int points,
    Spin.Kind spin,
    String version,
    Structure structure,
    double alat) {
  /** As printed: the phase is in turns, and the first k-point in units of 2π/alat. */
  record Row(int channel, double phase, double weight, Vector3 start) {}

  PwStrings {
    if (rows.stream().noneMatch(row -> row.channel == 0)
        || (spin == Spin.Kind.COLLINEAR && rows.stream().noneMatch(row -> row.channel == 1))) {
      throw new IllegalArgumentException("its table of strings is not whole");
    }
  }

  /** From version 6.5, the phases of a run without spin are printed for both spins together. */
  private StringPhases phases(int channel) {
    double scale =
        spin == Spin.Kind.NONE && !version.matches("[0-5]\\..*|6\\.[0-4](\\D.*)?") ? 0.5 : 1;
    var phases = new StringPhases();
    rows.stream()
        .filter(row -> row.channel == channel)
        .forEach(row -> phases.add(scale * row.phase, row.weight));
    return phases;
  }

  PrintedPhase phase(List<Double> valences) {
    double ionic = PrintedPhase.ionic(structure, valences).get(axis);
    double first = phases(0).mean();
    return switch (spin) {
      case NONE -> new PrintedPhase(axis, 2 * first + ionic, 2, points);
      case COLLINEAR -> PrintedPhase.ofChannels(axis, first, phases(1).mean(), ionic, points);
      case NONCOLLINEAR -> new PrintedPhase(axis, first + ionic, 1, points);
    };
  }

  /** Throws if the strings have no mean that can be trusted. */
  void requireSound(Path output) {
    if (rows.stream().anyMatch(row -> row.phase == 0) && !isReversed()) {
      throw PrintedPhase.unsound(
          output,
          "a string has the phase 0 for no reason of symmetry, which pw.x prints when the"
              + " overlaps along it are too small",
          "Rerun the Berry step with a larger nppstr.");
    }
    if (!phases(0).lieTogether() || (spin == Spin.Kind.COLLINEAR && !phases(1).lieTogether())) {
      throw PrintedPhase.unsound(
          output,
          "its strings lie too far apart to be averaged, as when bands cross between them",
          "Check that the structure insulates, and rerun the Berry step on a denser mesh.");
    }
    // pw.x thins its strings out by the symmetry of the lattice, even where the atoms have less.
    // The strings that are left then fail to fill the mesh under the crystal's own symmetry.
    if (!covered(true).isWhole() && !isReversed()) {
      throw PrintedPhase.unsound(
          output,
          "pw.x left out strings by a symmetry that the cell has and the atoms lack, which can move"
              + " P by a few percent",
          "Rerun the Berry steps with nosym=.true.");
    }
  }

  /** Whether an operation reverses the strings, which makes the phase of some of them 0. */
  private boolean isReversed() {
    return operations().stream()
        .anyMatch(operation -> operation.rotation().row(axis).plus(Vector3.unit(axis)).norm() == 0);
  }

  /** The mesh that the strings make; null if pw.x has left out too many to tell. */
  @Nullable KPoints kpoints() {
    // Strings that symmetry has thinned out mostly differ in their weights.
    boolean alike =
        rows.stream().allMatch(row -> Math.abs(row.weight / rows.get(0).weight - 1) < 0.01);
    Vector3 first = starts().get(0);
    Optional<KMesh> listed = alike ? covered(false).mesh(axis, points, first) : Optional.empty();
    return listed.or(() -> covered(true).mesh(axis, points, first)).map(KPoints::of).orElse(null);
  }

  /** The first k-point of each string, in reduced coordinates. */
  private List<Vector3> starts() {
    return rows.stream()
        .filter(row -> row.channel == 0)
        .map(row -> structure.lattice().vectors().apply(row.start).times(1 / alat))
        .toList();
  }

  private Cover covered(boolean bySymmetry) {
    var rotations = new ArrayList<>(List.of(Matrix3.IDENTITY));
    if (bySymmetry) {
      for (SymmetryOperation operation : operations()) {
        rotations.add(operation.reciprocalRotation());
        rotations.add(operation.reciprocalRotation().times(-1));
      }
    }
    var cover = new Cover(List.of(new ArrayList<>(), new ArrayList<>()), new HashSet<>());
    for (Vector3 k : starts()) {
      for (Matrix3 rotation : rotations) {
        Vector3 image = rotation.apply(k);
        if (isSame(image.get(axis), k.get(axis))) {
          cover.strings.add(
              List.of(
                  place(image.get((axis + 1) % 3), cover.across.get(0)),
                  place(image.get((axis + 2) % 3), cover.across.get(1))));
        }
      }
    }
    return cover;
  }

  /**
   * Where strings cross the plane of the other two axes.
   *
   * @param across the coordinates that occur on each of those axes
   * @param strings the places of each string's two coordinates in those lists
   */
  private record Cover(List<List<Double>> across, Set<List<Integer>> strings) {
    boolean isWhole() {
      return strings.size() == across.get(0).size() * across.get(1).size();
    }

    /** The meshes of pw.x are shifted by half a step, or not at all. */
    Optional<KMesh> mesh(int axis, int points, Vector3 first) {
      if (!isWhole() || points < 1 || (double) points * strings.size() > KMesh.MAX_POINTS) {
        return Optional.empty();
      }
      int[] n = new int[3];
      n[axis] = points;
      n[(axis + 1) % 3] = across.get(0).size();
      n[(axis + 2) % 3] = across.get(1).size();
      Vector3 offset = Vector3.of(i -> Math.rint(2 * first.get(i) * n[i]) / 2);
      for (int side = 0; side < 2; side++) {
        int i = (axis + 1 + side) % 3;
        for (double k : across.get(side)) {
          if (!isSame(k, (Math.rint(k * n[i] - offset.get(i)) + offset.get(i)) / n[i])) {
            return Optional.empty();
          }
        }
      }
      return Optional.of(new KMesh(n[0], n[1], n[2], offset));
    }
  }

  private List<SymmetryOperation> operations() {
    return SpaceGroup.of(structure.byElement(), 5 * RunEvidence.SAME_PLACE);
  }

  /** Reduced coordinates of k-points, which the text prints with four decimals. */
  private static boolean isSame(double one, double other) {
    return Math.abs(Math.IEEEremainder(one - other, 1)) < 2e-3;
  }

  /** A coordinate's place among those seen so far. */
  private static int place(double coordinate, List<Double> seen) {
    for (int i = 0; i < seen.size(); i++) {
      if (isSame(seen.get(i), coordinate)) {
        return i;
      }
    }
    seen.add(coordinate);
    return seen.size() - 1;
  }
}
