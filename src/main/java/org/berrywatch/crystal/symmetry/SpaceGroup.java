package org.berrywatch.crystal.symmetry;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/** Finds the symmetry of a structure. Tolerances are in Å. */
public final class SpaceGroup {
  private static final double MOMENT_TOLERANCE = 1e-3;

  /** A strain of the cell shows fourfold in R·Rᵀ − 1. */
  private static final double LATTICE_SLACK = 4;

  private SpaceGroup() {}

  /** The operations that map the atoms onto atoms of the same species. */
  public static List<SymmetryOperation> of(Structure structure, double tolerance) {
    List<Integer> anchors = Structure.sitesOfRarestKind(structure.labels());
    var sites = new Sites(structure);
    return structure.lattice().rotations(tolerance).stream()
        .flatMap(rotation -> sites.fits(structure, rotation, anchors, tolerance))
        .toList();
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

  /**
   * Those operations that miss by no more than {@code precision} in each reduced coordinate, which
   * is how DFT codes measure. A length alone would be far looser along the short axes of a long
   * cell.
   */
  public static List<SymmetryOperation> within(
      List<SymmetryOperation> operations, Structure structure, double precision) {
    var kept = new ArrayList<SymmetryOperation>();
    for (SymmetryOperation operation : operations) {
      int[] target =
          operation.permutation(structure, lengthOf(precision, structure)).orElse(new int[0]);
      double miss = target.length == 0 ? Double.POSITIVE_INFINITY : 0;
      for (int atom = 0; atom < target.length; atom++) {
        Vector3 image = operation.apply(structure.position(atom));
        for (double part : image.minus(structure.position(target[atom])).wrapped().toList()) {
          miss = Math.max(miss, Math.abs(part));
        }
      }
      Matrix3 turn = structure.lattice().cartesian(operation.rotation());
      double stretch = turn.times(turn.transposed()).distance(Matrix3.IDENTITY);
      if (miss <= precision && stretch <= LATTICE_SLACK * precision) {
        kept.add(operation);
      }
    }
    return kept;
  }

  /** A tolerance in Å that no operation within this reduced precision exceeds. */
  public static double lengthOf(double precision, Structure structure) {
    Matrix3 cell = structure.lattice().vectors();
    return precision * (cell.a().norm() + cell.b().norm() + cell.c().norm());
  }

  /** Which of the 230 groups it has, with all atoms of an element as alike. */
  public static GroupName nameOf(Structure structure, double tolerance) {
    return SpaceGroupTable.nameOf(structure, tolerance);
  }

  /** The rotations of its operations, each once, which stays quick for a supercell. */
  public static List<Matrix3> rotations(Structure structure, double tolerance) {
    return Symmetry.of(structure, tolerance).turns().stream()
        .map(SymmetryOperation::rotation)
        .toList();
  }
}
