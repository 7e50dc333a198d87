package org.berrywatch.crystal.symmetry;

import java.util.List;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/**
 * The point group of a crystal, whatever cell it is given in. Atoms of one element count as alike.
 *
 * @param name in Hermann–Mauguin's short form, such as 4mm or -3m
 * @param allowed the Cartesian projector on the directions that a polarization may have
 */
public record PointGroup(String name, Matrix3 allowed) {
  /** In Å: loose enough for a structure that was relaxed without symmetry. */
  public static final double TOLERANCE = 1e-2;

  /**
   * Each group with its numbers of operations, of proper rotations, of twofold axes and of mirrors.
   */
  private static final String GROUPS =
      """
      1 1,1,0,0  -1 2,1,0,0  2 2,2,1,0  m 2,1,0,1  2/m 4,2,1,1  222 4,4,3,0  mm2 4,2,1,2  mmm 8,4,3,3
      4 4,4,1,0  -4 4,2,1,0  4/m 8,4,1,1  422 8,8,5,0  4mm 8,4,1,4  -42m 8,4,3,2  4/mmm 16,8,5,5
      3 3,3,0,0  -3 6,3,0,0  32 6,6,3,0  3m 6,3,0,3  -3m 12,6,3,3
      6 6,6,1,0  -6 6,3,0,1  6/m 12,6,1,1  622 12,12,7,0  6mm 12,6,1,6  -6m2 12,6,3,4  6/mmm 24,12,7,7
      23 12,12,3,0  m-3 24,12,3,3  432 24,24,9,0  -43m 24,12,3,6  m-3m 48,24,9,9
      """;

  /** The tolerance is in Å. */
  public static PointGroup of(Structure structure, double tolerance) {
    return of(
        Symmetry.of(PrimitiveCell.of(structure.byElement(), tolerance).structure(), tolerance));
  }

  /** The symmetry must be that of a primitive cell, as a larger one may not fit all rotations. */
  public static PointGroup of(Symmetry symmetry) {
    int proper = 0;
    int twofold = 0;
    int mirrors = 0;
    Matrix3 sum = Matrix3.ZERO;
    for (SymmetryOperation turn : symmetry.turns()) {
      Matrix3 rotation = turn.rotation();
      boolean isProper = rotation.determinant() > 0;
      proper += isProper ? 1 : 0;
      twofold += isProper && rotation.trace() == -1 ? 1 : 0;
      mirrors += !isProper && rotation.trace() == 1 ? 1 : 0;
      sum = sum.plus(rotation);
    }
    int order = symmetry.turns().size();
    List<String> table = List.of(GROUPS.strip().split("\\s+", -1));
    String name =
        table.get(table.indexOf(order + "," + proper + "," + twofold + "," + mirrors) - 1);
    return new PointGroup(name, symmetry.structure().lattice().cartesian(sum.times(1.0 / order)));
  }

  public boolean isPolar() {
    return allowed.trace() > 0.5;
  }

  /** The part of a Cartesian vector that the group forbids. */
  public Vector3 forbiddenPart(Vector3 v) {
    return v.minus(allowed.apply(v));
  }

  /** Whether a Cartesian rotation turns every allowed polarization into its opposite. */
  public boolean isReversedBy(Matrix3 rotation) {
    return rotation.times(allowed).distance(allowed.times(-1)) < 0.1;
  }
}
