package org.berrywatch.flux;

import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.states.MeshRun;

/**
 * The operations that every run of a chain had, about one and the same origin once the runs are
 * aligned.
 */
final class CommonSymmetry {
  /**
   * In reduced coordinates. A mismatch enters the result once for each electron, so almost none is
   * allowed.
   */
  private static final double SAME_ORIGIN = 1e-8;

  private CommonSymmetry() {}

  static MeshSymmetry of(List<MeshRun> runs) {
    List<SymmetryOperation> common = aligned(runs.get(0));
    for (MeshRun run : runs.subList(1, runs.size())) {
      List<SymmetryOperation> own = aligned(run);
      common =
          common.stream()
              .filter(operation -> operation.offsetTo(own, SAME_ORIGIN).isPresent())
              .toList();
    }
    List<Matrix3> turns =
        Stream.concat(
                Stream.of(Matrix3.IDENTITY),
                common.stream().map(SymmetryOperation::reciprocalRotation))
            .toList();
    return new MeshSymmetry(
        runs.get(0).mesh(), turns, runs.stream().allMatch(run -> run.spin().timeReversal()));
  }

  static List<SymmetryOperation> aligned(MeshRun run) {
    return run.run().states().sampling().operations().stream()
        .filter(operation -> !operation.reversesMoments())
        .map(operation -> operation.movedBy(run.origin()))
        .toList();
  }
}
