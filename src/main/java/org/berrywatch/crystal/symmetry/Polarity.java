package org.berrywatch.crystal.symmetry;

import java.util.List;
import java.util.function.Predicate;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;

/**
 * The one answer to "is it polar?". The atoms' point group decides first. Spins or a field can make
 * a crystal polar whose atoms are not, which its Berry phase then shows.
 *
 * @param tolerance in Å, by which the atoms may miss their symmetry
 * @param brokenBy in µC/cm², how far the Berry phase is from a value that nonpolar atoms allow; 0
 *     if that is negligible or unknown
 */
public record Polarity(
    Structure structure, double tolerance, PointGroup atoms, double brokenBy, boolean inField) {
  /** What misses by less than this part of a change is of no account beside it. */
  private static final double NEGLIGIBLE = 1.0 / 30;

  /** In Å: as tight as a DFT code's own tolerance. */
  private static final double TIGHTEST = 1e-4;

  /** In Å. Few ferroelectrics are distorted by less. */
  private static final double SLIGHT_DISTORTION = 0.03;

  /** In µC/cm². Sound centrosymmetric runs miss their allowed value by a fifth of this at most. */
  private static final double NOISE = 0.02;

  /** In Å. An opposite domain may lean the other way, so its cell is only roughly the same. */
  private static final double LEANING = 0.3;

  /** Judges a structure that has no other to be compared with. */
  public static Polarity of(Structure structure) {
    return of(structure, SLIGHT_DISTORTION);
  }

  /**
   * Judges an end of a path along which atoms move this far, in Å. A miss that is negligible beside
   * that move changes P by as little.
   */
  public static Polarity of(Structure structure, double move) {
    double tolerance = Math.max(TIGHTEST, Math.min(PointGroup.TOLERANCE, NEGLIGIBLE * move));
    return new Polarity(structure, tolerance, PointGroup.of(structure, tolerance), 0, false);
  }

  /**
   * Adds what the Berry phase shows. An operation that takes the strings along one axis to those
   * along another makes their phases equal, or opposite, on any mesh that it keeps. Other
   * operations do so only on dense meshes, and are left out.
   *
   * @param formal the formal polarization in quanta; not a number along an axis that is unknown
   * @param keepsMesh whether a rotation of the reduced coordinates maps the mesh onto itself
   * @param change the size of the chain's change of P, in µC/cm²
   */
  public Polarity withPhase(Vector3 formal, Predicate<Matrix3> keepsMesh, double change) {
    if (atoms.isPolar()) {
      return this;
    }
    Lattice cell = structure.lattice();
    double most = 0;
    List<Matrix3> rotations = SpaceGroup.rotations(structure.byElement(), tolerance);
    for (Matrix3 rotation : rotations.stream().filter(keepsMesh).toList()) {
      for (int i = 0; i < 9; i++) {
        int to = i / 3;
        int from = i % 3;
        double miss =
            Math.IEEEremainder(formal.get(to) - rotation.get(to, from) * formal.get(from), 1) / 2;
        if (rotation.row(to).norm() == 1 && rotation.get(to, from) != 0 && !Double.isNaN(miss)) {
          double length = Math.abs(miss) * cell.vectors().row(to).norm();
          most = Math.max(most, length * Units.MICROCOULOMB_PER_CM2 / cell.volume());
        }
      }
    }
    double broken = most > Math.max(NOISE, NEGLIGIBLE * change) ? most : 0;
    return new Polarity(structure, tolerance, atoms, broken, inField);
  }

  public Polarity withField(boolean applied) {
    return new Polarity(structure, tolerance, atoms, brokenBy, applied);
  }

  public boolean isPolar() {
    return atoms.isPolar() || brokenBy > 0 || inField;
  }

  /** Whether another structure is this one's image under an operation that reverses its P. */
  public boolean isReversedIn(Structure other) {
    if (!atoms.isPolar() || !structure.formula().equals(other.formula())) {
      return false;
    }
    Structure source = structure.byElement();
    var target = new Sites(other.byElement());
    List<Integer> anchors = Structure.sitesOfRarestKind(other.elements());
    for (Matrix3 rotation : structure.lattice().rotations(LEANING)) {
      var turned = new Lattice(rotation.transposed().times(other.lattice().vectors()));
      if (atoms.isReversedBy(structure.lattice().cartesian(rotation))
          && turned.deformation(structure.lattice()) < 4 * tolerance
          && target.fits(source, rotation, anchors, 2 * tolerance).findFirst().isPresent()) {
        return true;
      }
    }
    return false;
  }
}
