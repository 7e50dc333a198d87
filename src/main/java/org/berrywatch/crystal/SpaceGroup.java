package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the symmetry of a structure. Tolerances are in Å. */
public final class SpaceGroup {
  private static final double MOMENT_TOLERANCE = 1e-3;

  private SpaceGroup() {}

  /** The operations that map the atoms onto atoms of the same species. */
  public static List<SymmetryOperation> of(Structure structure, double tolerance) {
    List<Integer> anchors = Structure.sitesOfRarestKind(structure.labels());
    var found = new ArrayList<SymmetryOperation>();
    for (Matrix3 rotation : structure.lattice().rotations(tolerance)) {
      Vector3 image = rotation.apply(structure.position(anchors.get(0)));
      for (int anchor : anchors) {
        var operation =
            new SymmetryOperation(
                rotation, structure.position(anchor).minus(image).wrapped(), false);
        if (operation.permutation(structure, tolerance).isPresent()) {
          found.add(operation);
        }
      }
    }
    return found;
  }

  /**
   * The operations that also keep every atom's Cartesian moment, or reverse them all.
   *
   * @param momentsTurn false for collinear spin, which is not tied to the lattice
   */
  public static List<SymmetryOperation> magnetic(
      Structure structure, List<Vector3> moments, boolean momentsTurn, double tolerance) {
    var found = new ArrayList<SymmetryOperation>();
    for (SymmetryOperation operation : of(structure, tolerance)) {
      int[] target = operation.permutation(structure, tolerance).orElseThrow();
      Matrix3 turn = momentsTurn ? operation.axialRotation(structure.lattice()) : Matrix3.IDENTITY;
      for (int sign : new int[] {1, -1}) {
        if (IntStream.range(0, target.length)
            .allMatch(
                i ->
                    turn.apply(moments.get(i)).times(sign).minus(moments.get(target[i])).norm()
                        < MOMENT_TOLERANCE)) {
          found.add(new SymmetryOperation(operation.rotation(), operation.translation(), sign < 0));
          break;
        }
      }
    }
    return found;
  }

  /** Whether the point group leaves some direction fixed, so that a polarization is allowed. */
  public static boolean isPolar(Structure structure, double tolerance) {
    // A direction that every R fixes is a null vector of Σ (R − 1)ᵀ(R − 1), a matrix of integers.
    Matrix3 sum = Matrix3.IDENTITY.times(0);
    for (SymmetryOperation operation : of(structure.byElement(), tolerance)) {
      Matrix3 change = operation.rotation().plus(Matrix3.IDENTITY.times(-1));
      sum = sum.plus(change.transposed().times(change));
    }
    return Math.abs(sum.determinant()) < 0.5;
  }
}
