package org.berrywatch.compute.phases;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunEvidence;

/**
 * The rotations that every structure has on the straight way from one run to the next. The change
 * of P along that way must lie where they allow. It is not enough that both ends have a rotation,
 * since a way that breaks it can carry whole quanta across.
 */
final class KeptSymmetry {
  /**
   * A step counts as symmetric if it misses by this part of its size, which is the error of leaving
   * an axis out.
   */
  private static final double NEGLIGIBLE = 1.0 / 30;

  private static final double LOOSE_STRAIN = 5e-3;
  private static final double PRINTED_STRAIN = 2e-5;

  private final Set<Matrix3> nearly = new LinkedHashSet<>(List.of(Matrix3.IDENTITY));
  private final Set<Matrix3> strictly = new LinkedHashSet<>(List.of(Matrix3.IDENTITY));

  KeptSymmetry(Run from, Run to, Alignment way) {
    if (Stream.of(from, to)
        .anyMatch(run -> !run.keepsSymmetry() || Electrostatics.of(run.setup()).field())) {
      return;
    }
    Structure end = to.structure().byElement();
    Lattice cell = end.lattice();
    Vector3 mean = Vector3.mean(way.moves());
    List<Vector3> moves = way.moves().stream().map(move -> move.minus(mean)).toList();
    Matrix3 strain = strain(from.structure().lattice(), cell);
    List<String> before = way.partner().stream().map(from.structure().labels()::get).toList();
    for (SymmetryOperation operation : SpaceGroup.of(end, PointGroup.TOLERANCE)) {
      // Adding zero turns -0 into 0, so that equal rotations are equal as records.
      Matrix3 rotation = operation.rotation().plus(Matrix3.ZERO);
      int[] images =
          strictly.contains(rotation)
              ? null
              : operation.permutation(end, PointGroup.TOLERANCE).orElse(null);
      if (images != null
          && keepsOrder(to.structure().labels(), images)
          && keepsOrder(before, images)) {
        double moveMiss = 0;
        for (int i = 0; i < images.length; i++) {
          Vector3 miss = rotation.apply(moves.get(i)).minus(moves.get(images[i]));
          moveMiss = Math.max(moveMiss, cell.cartesian(miss).norm());
        }
        Matrix3 turn = cell.cartesian(rotation);
        double strainMiss = turn.times(strain).times(turn.transposed()).distance(strain);
        if (moveMiss <= 2 * PointGroup.TOLERANCE && strainMiss <= LOOSE_STRAIN) {
          nearly.add(rotation);
          if (moveMiss <= Math.max(RunEvidence.SAME_PLACE, NEGLIGIBLE * way.longestMove())
              && strainMiss
                  <= Math.max(PRINTED_STRAIN, NEGLIGIBLE * strain.distance(Matrix3.ZERO))) {
            strictly.add(rotation);
          }
        }
      }
    }
  }

  /** Green's strain from the later cell back to the earlier, in the later one's Cartesian frame. */
  static Matrix3 strain(Lattice earlier, Lattice later) {
    Matrix3 deformation = later.vectors().inverse().times(earlier.vectors());
    return deformation.times(deformation.transposed()).minus(Matrix3.IDENTITY).times(0.5);
  }

  /**
   * Species such as Fe1 and Fe2 may change places, as when all spins are reversed, but only as a
   * whole.
   */
  private static boolean keepsOrder(List<String> labels, int[] images) {
    var becomes = new HashMap<String, String>();
    for (int i = 0; i < images.length; i++) {
      String image = labels.get(images[i]);
      if (!becomes.computeIfAbsent(labels.get(i), label -> image).equals(image)) {
        return false;
      }
    }
    return true;
  }

  /**
   * The part of a reduced vector that the rotations forbid, even those that hold only to 0.01 Å.
   */
  Vector3 forbiddenPart(Vector3 reduced) {
    return reduced.minus(mean(nearly).apply(reduced));
  }

  /** Whether the change of P has no part along a lattice vector. */
  boolean forbids(int axis) {
    return mean(strictly).row(axis).norm() < 1e-9;
  }

  private static Matrix3 mean(Set<Matrix3> rotations) {
    return rotations.stream().reduce(Matrix3.ZERO, Matrix3::plus).times(1.0 / rotations.size());
  }
}
