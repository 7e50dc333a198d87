package org.berrywatch.crystal.symmetry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;

/**
 * The smallest cell that repeats to give a structure.
 *
 * @param basis its short lattice vectors as rows, in reduced coordinates of the whole cell
 * @param translations those of its lattice vectors that lie in the whole cell, with zero first
 * @param siteOf for each atom of the whole cell, its copy in this one
 * @param originals for each atom of this cell, its first copy in the whole one
 */
public record PrimitiveCell(
    Structure structure,
    Matrix3 basis,
    List<Vector3> translations,
    int[] siteOf,
    List<Integer> originals) {
  /** In Å. The search for translations gives up below this tolerance. */
  private static final double TIGHTEST = 1e-7;

  /** A translation that rises by less than this part of a sheet's cell stays in its plane. */
  private static final double IN_PLANE = 0.02;

  /** Atoms with different labels are different. The tolerance is in Å. */
  public static PrimitiveCell of(Structure whole, double tolerance) {
    return of(whole, tolerance, -1);
  }

  /**
   * The same, but a sheet keeps the lattice vector across its vacuum, and its atoms their heights.
   *
   * @param vacuum the index of that vector, or −1
   */
  static PrimitiveCell of(Structure whole, double tolerance, int vacuum) {
    var sites = new Sites(whole);
    List<Integer> anchors = Structure.sitesOfRarestKind(whole.labels());
    // Translations that only just fit need not form a lattice, and then less is tolerated.
    for (double within = tolerance; within > TIGHTEST; within /= 2) {
      List<Vector3> found =
          sites
              .fits(whole, Matrix3.IDENTITY, anchors, within)
              .map(SymmetryOperation::translation)
              .filter(t -> vacuum < 0 || Math.abs(t.minus(t.rounded()).get(vacuum)) < IN_PLANE)
              .toList();
      int count = found.size();
      List<Vector3> exact = found.stream().map(t -> t.roundedTo(count)).toList();
      Optional<PrimitiveCell> cell = spannedBy(exact, sites, 3 * within, vacuum);
      if (cell.isPresent()) {
        return cell.get();
      }
    }
    return spannedBy(List.of(Vector3.ZERO), sites, 0, vacuum).orElseThrow();
  }

  private static Optional<PrimitiveCell> spannedBy(
      List<Vector3> translations, Sites sites, double tolerance, int vacuum) {
    Structure whole = sites.structure();
    int count = translations.size();
    Matrix3 steps = Matrix3.ofRows(axis -> shortestStep(translations, axis));
    if (Math.abs(steps.determinant() * count - 1) > 1e-6) {
      return Optional.empty();
    }
    var spanned = new Lattice(steps.times(whole.lattice().vectors()));
    Lattice lattice = vacuum < 0 ? spanned.shortened() : spanned.shortenedBeside(vacuum);
    int[] siteOf = new int[whole.size()];
    Arrays.fill(siteOf, -1);
    var atoms = new ArrayList<Atom>();
    var originals = new ArrayList<Integer>();
    for (int i = 0; i < whole.size(); i++) {
      if (siteOf[i] >= 0) {
        continue;
      }
      Atom atom = whole.atoms().get(i);
      for (Vector3 translation : translations) {
        int copy =
            translation.norm() == 0
                ? i
                : sites.at(atom.position().plus(translation), atom.label(), tolerance);
        if (copy < 0 || siteOf[copy] >= 0) {
          return Optional.empty();
        }
        siteOf[copy] = atoms.size();
      }
      originals.add(i);
      atoms.add(atom.at(lattice.reduced(whole.lattice().cartesian(atom.position()))));
    }
    Matrix3 basis =
        Matrix3.ofRows(i -> whole.lattice().reduced(lattice.vectors().row(i)).roundedTo(count));
    return Optional.of(
        new PrimitiveCell(new Structure(lattice, atoms), basis, translations, siteOf, originals));
  }

  /**
   * One row of a triangular basis. Among the translations that are zero on all earlier axes, it is
   * the one that goes least far along this axis.
   */
  private static Vector3 shortestStep(List<Vector3> translations, int axis) {
    Vector3 best = Vector3.unit(axis);
    for (Vector3 translation : translations) {
      Vector3 step = Vector3.of(i -> translation.get(i) - Math.floor(translation.get(i) + 1e-9));
      boolean leading = IntStream.range(0, axis).allMatch(i -> step.get(i) < 1e-9);
      if (leading && step.get(axis) > 1e-9 && step.get(axis) < best.get(axis)) {
        best = step;
      }
    }
    return best;
  }

  /**
   * The smallest cell that repeats to give a structure, or the structure itself if there is no
   * smaller one. Atoms with different labels are different. A sheet keeps the vector across its
   * vacuum.
   */
  public static Structure smallest(Structure whole) {
    Structure unit = of(whole, PointGroup.TOLERANCE, Vacuum.axis(whole).orElse(-1)).structure();
    return unit.size() == whole.size() ? whole : unit;
  }
}
