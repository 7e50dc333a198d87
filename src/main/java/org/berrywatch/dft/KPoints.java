package org.berrywatch.dft;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.jspecify.annotations.Nullable;

/**
 * The k-points of a calculation whose states are not read.
 *
 * @param mesh none if they are not one mesh along the reciprocal axes
 * @param words the mesh, or else the settings that gave the points
 */
public record KPoints(@Nullable KMesh mesh, String words) {
  /** With more, points that are printed with four decimals would fit some mesh by chance. */
  private static final int MAX_DIVISIONS = 58;

  public static KPoints of(KMesh mesh) {
    return new KPoints(mesh, mesh.toString());
  }

  /**
   * The mesh that a list of points stands for, which the code may have reduced by symmetry. Null if
   * the list shows none.
   *
   * @param declared the mesh that the input asked for, if that is known
   */
  public static @Nullable KPoints listed(
      List<Vector3> points, @Nullable KMesh declared, Structure structure) {
    if (points.isEmpty()) {
      return null;
    }
    List<SymmetryOperation> operations =
        SpaceGroup.of(structure.byElement(), 5 * RunEvidence.SAME_PLACE);
    return Unfolding.attempt(new Sampling(points, declared, operations, false, ""), Spin.NONE)
        .or(
            () ->
                coarsestThrough(points)
                    .flatMap(
                        mesh ->
                            Unfolding.attempt(
                                new Sampling(points, mesh, operations, false, ""), Spin.NONE)))
        .map(whole -> of(whole.mesh()))
        .orElse(null);
  }

  /** The crystal's symmetry takes some meshes off themselves, so that it cannot complete them. */
  private static Optional<KMesh> coarsestThrough(List<Vector3> points) {
    Vector3 first = points.get(0);
    int[] n = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      int along = axis;
      n[axis] =
          IntStream.rangeClosed(1, MAX_DIVISIONS)
              .filter(count -> isWhole(first.get(along), 2 * count))
              .filter(
                  count -> points.stream().allMatch(k -> isWhole(k.minus(first).get(along), count)))
              .findFirst()
              .orElse(0);
    }
    return n[0] * n[1] * n[2] == 0
        ? Optional.empty()
        : Optional.of(new KMesh(n[0], n[1], n[2], Vector3.of(i -> first.get(i) * n[i])));
  }

  private static boolean isWhole(double coordinate, int divisions) {
    return Math.abs(Math.IEEEremainder(coordinate, 1.0 / divisions)) < 1.1e-4;
  }

  public boolean sameAs(KPoints other) {
    return (mesh != null && other.mesh != null)
        ? mesh.sameAs(other.mesh)
        : words.equals(other.words);
  }
}
