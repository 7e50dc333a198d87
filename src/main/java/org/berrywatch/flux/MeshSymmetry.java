package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.KMesh;
import org.berrywatch.states.MeshRun;

/**
 * What symmetry does to the stretches of a mesh's strings. A stretch starts at a node and runs
 * along an axis, and is numbered 3 · node + axis.
 *
 * <p>Time reversal takes the stretch from k to k + b to the one from −k − b to −k. An operation of
 * the crystal also gives a stretch of the mesh, if it takes b to one of the mesh's steps.
 *
 * @param turns the operations as they act on k
 */
record MeshSymmetry(KMesh mesh, List<Matrix3> turns, boolean timeReversal) {
  /**
   * In reduced coordinates. A mismatch enters the result once for each electron, so almost none is
   * allowed.
   */
  private static final double SAME_ORIGIN = 1e-8;

  /** The operations that every run had, about one and the same origin once the runs are aligned. */
  static MeshSymmetry commonTo(List<MeshRun> runs) {
    var common = new ArrayList<>(operationsOf(runs.get(0)));
    for (MeshRun run : runs.subList(1, runs.size())) {
      List<SymmetryOperation> own = operationsOf(run);
      common.removeIf(operation -> operation.offsetTo(own, SAME_ORIGIN).isEmpty());
    }
    var turns = new ArrayList<>(List.of(Matrix3.IDENTITY));
    common.forEach(operation -> turns.add(operation.reciprocalRotation()));
    return new MeshSymmetry(
        runs.get(0).mesh(), turns, runs.stream().allMatch(run -> run.spin().timeReversal()));
  }

  /** A run's operations that keep its moments, about the origin that it was aligned to. */
  static List<SymmetryOperation> operationsOf(MeshRun run) {
    return run.sampling().operations().stream()
        .filter(operation -> !operation.reversesMoments())
        .map(operation -> operation.movedBy(run.origin()))
        .toList();
  }

  /** A stretch whose Berry flux is the same, with sign 1, or the opposite, with sign −1. */
  record Image(int stretch, int sign) {}

  /** The images of a stretch that is {@code span} steps long. One may be listed more than once. */
  List<Image> imagesOf(int stretch, int span) {
    var images = new ArrayList<Image>();
    for (Matrix3 turn : turns) {
      addImage(stretch, span, turn, 1, images);
      if (timeReversal) {
        addImage(stretch, span, turn.times(-1), -1, images);
      }
    }
    return images;
  }

  private void addImage(int stretch, int span, Matrix3 turn, int conjugation, List<Image> images) {
    Vector3 start = turn.apply(mesh.point(stretch / 3));
    Vector3 step = turn.apply(step(stretch % 3));
    for (int axis = 0; axis < 3; axis++) {
      int direction = (int) Math.signum(step.get(axis));
      if (direction != 0 && step.minus(step(axis).times(direction)).norm() < 1e-9) {
        int node = mesh.nodeOf(direction > 0 ? start : start.plus(step.times(span)));
        if (node >= 0) {
          images.add(new Image(3 * node + axis, conjugation * direction));
        }
      }
    }
  }

  private Vector3 step(int axis) {
    return Vector3.unit(axis).times(1.0 / mesh.divisions(axis));
  }
}
