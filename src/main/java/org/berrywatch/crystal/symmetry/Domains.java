package org.berrywatch.crystal.symmetry;

import java.util.List;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;

/**
 * Opposite domains: a polar structure, and its image under an operation that reverses its
 * polarization.
 */
public final class Domains {
  /** In Å. A twin may lean the other way, so its cell is only roughly the same. */
  private static final double LEANING = 0.3;

  private Domains() {}

  /** Whether the second structure is such an image of the first, to within a tolerance in Å. */
  public static boolean areOpposite(Structure first, Structure second, double tolerance) {
    PointGroup group = PointGroup.of(first, tolerance);
    if (!group.isPolar() || !first.formula().equals(second.formula())) {
      return false;
    }
    Structure source = first.byElement();
    var target = new Sites(second.byElement());
    List<Integer> anchors = Structure.sitesOfRarestKind(second.elements());
    for (Matrix3 rotation : first.lattice().rotations(LEANING)) {
      var turned = new Lattice(rotation.transposed().times(second.lattice().vectors()));
      if (group.isReversedBy(first.lattice().cartesian(rotation))
          && turned.deformation(first.lattice()) < 4 * tolerance
          && target.fits(source, rotation, anchors, 2 * tolerance).findFirst().isPresent()) {
        return true;
      }
    }
    return false;
  }
}
