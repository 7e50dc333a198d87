package org.berrywatch.dft;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;

/**
 * A regular mesh, k_i = (j + offset_i) / n_i for j = 0 … n_i − 1. Nodes are numbered with the last
 * axis fastest.
 *
 * @param offset in mesh steps, each from 0 to below 1
 */
public record KMesh(int n1, int n2, int n3, Vector3 offset) {
  public static final int MAX_POINTS = 200_000;

  /** In reduced coordinates; allows for points typed with four decimals. */
  private static final double TOLERANCE = 1e-4;

  public KMesh {
    if (n1 < 1 || n2 < 1 || n3 < 1 || (double) n1 * n2 * n3 > MAX_POINTS) {
      throw new IllegalArgumentException(
          "the mesh is "
              + n1
              + "×"
              + n2
              + "×"
              + n3
              + ", and berrywatch takes 1 to "
              + MAX_POINTS
              + " points");
    }
    Vector3 given = offset;
    offset =
        Vector3.of(
            i -> {
              double halves = Math.rint(2 * given.get(i));
              double steps = Math.abs(2 * given.get(i) - halves) < 1e-2 ? halves / 2 : given.get(i);
              return steps - Math.floor(steps);
            });
  }

  /**
   * The mesh whose coordinates on each axis are just those of the points, if they are evenly
   * spaced.
   */
  static Optional<KMesh> spannedBy(List<Vector3> points) {
    int[] counts = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      int along = axis;
      double[] values =
          points.stream()
              .mapToDouble(p -> p.get(along) - Math.floor(p.get(along) + 2 * TOLERANCE))
              .sorted()
              .toArray();
      counts[axis] =
          1
              + (int)
                  IntStream.range(1, values.length)
                      .filter(i -> values[i] - values[i - 1] > 2 * TOLERANCE)
                      .count();
    }
    if ((double) counts[0] * counts[1] * counts[2] > Math.min(points.size(), MAX_POINTS)) {
      return Optional.empty();
    }
    var mesh =
        new KMesh(
            counts[0], counts[1], counts[2], Vector3.of(i -> points.get(0).get(i) * counts[i]));
    return points.stream().allMatch(p -> mesh.nodeOf(p) >= 0)
        ? Optional.of(mesh)
        : Optional.empty();
  }

  public int size() {
    return n1 * n2 * n3;
  }

  public int divisions(int axis) {
    return axis == 0 ? n1 : axis == 1 ? n2 : n3;
  }

  public int index(int node, int axis) {
    return node / stride(axis) % divisions(axis);
  }

  /** The node with another index on one axis, taken around the zone. */
  public int withIndex(int node, int axis, int index) {
    return node + (Math.floorMod(index, divisions(axis)) - index(node, axis)) * stride(axis);
  }

  public int next(int node, int axis) {
    return withIndex(node, axis, index(node, axis) + 1);
  }

  /** Whether the step to the next node crosses the zone boundary. */
  public boolean wraps(int node, int axis) {
    return index(node, axis) == divisions(axis) - 1;
  }

  public Vector3 point(int node) {
    return Vector3.of(axis -> (index(node, axis) + offset.get(axis)) / divisions(axis));
  }

  /** The node that k is, up to a reciprocal lattice vector, or −1. */
  public int nodeOf(Vector3 k) {
    int node = 0;
    for (int axis = 0; axis < 3; axis++) {
      double place = k.get(axis) * divisions(axis) - offset.get(axis);
      if (!(Math.abs(place - Math.rint(place)) <= TOLERANCE * divisions(axis))) {
        return -1;
      }
      node = withIndex(node, axis, (int) Math.rint(place));
    }
    return node;
  }

  public boolean sameAs(KMesh other) {
    return n1 == other.n1 && n2 == other.n2 && n3 == other.n3 && nodeOf(other.point(0)) == 0;
  }

  /** Whether a rotation of the crystal takes the mesh to itself, with time reversal if need be. */
  public boolean fits(Matrix3 rotation) {
    Matrix3 turn = rotation.inverse().transposed().rounded();
    return IntStream.of(1, -1)
        .anyMatch(
            sign ->
                IntStream.range(0, size())
                    .allMatch(node -> nodeOf(turn.apply(point(node)).times(sign)) >= 0));
  }

  /**
   * This mesh if the two cells are much alike, and otherwise one that is as dense in the second as
   * this is in the first.
   */
  public KMesh carriedOver(Lattice from, Lattice to) {
    if (from.strainTo(to) < 0.25) {
      return this;
    }
    double perLength = Math.cbrt(size() / Math.abs(from.reciprocal().determinant()));
    int[] n =
        IntStream.range(0, 3)
            .map(
                axis -> (int) Math.max(1, Math.round(perLength * to.reciprocal().row(axis).norm())))
            .toArray();
    return new KMesh(n[0], n[1], n[2], offset);
  }

  /** The mesh through Γ that is typed as 6x6x4. */
  public static KMesh parse(String text) {
    if (!text.matches("\\d{1,6}([x×, ]\\d{1,6}){2}")) {
      throw new IllegalArgumentException("'" + text + "' is not a mesh such as 6x6x4");
    }
    int[] n = Arrays.stream(text.split("\\D", -1)).mapToInt(Integer::parseInt).toArray();
    return new KMesh(n[0], n[1], n[2], Vector3.ZERO);
  }

  /** The mesh through Γ whose points are at most this far apart, in Å⁻¹ with the factor 2π. */
  public static KMesh spaced(Lattice lattice, double spacing) {
    IntUnaryOperator n =
        axis ->
            (int) Math.max(1, Math.ceil(lattice.reciprocal().row(axis).norm() / spacing - 1e-9));
    return new KMesh(n.applyAsInt(0), n.applyAsInt(1), n.applyAsInt(2), Vector3.ZERO);
  }

  /** This mesh, but with one point across the vacuum if the structure is a sheet. */
  public KMesh flatFor(Structure structure) {
    int vacuum = Vacuum.axis(structure).orElse(-1);
    IntUnaryOperator n = axis -> axis == vacuum ? 1 : divisions(axis);
    return new KMesh(
        n.applyAsInt(0),
        n.applyAsInt(1),
        n.applyAsInt(2),
        Vector3.of(axis -> axis == vacuum && divisions(axis) > 1 ? 0 : offset.get(axis)));
  }

  /** The mesh with twice the points on the given axes. */
  public KMesh doubled(Set<Integer> axes) {
    return new KMesh(
        axes.contains(0) ? 2 * n1 : n1,
        axes.contains(1) ? 2 * n2 : n2,
        axes.contains(2) ? 2 * n3 : n3,
        offset);
  }

  private int stride(int axis) {
    return axis == 0 ? n2 * n3 : axis == 1 ? n3 : 1;
  }

  @Override
  public String toString() {
    return n1
        + "×"
        + n2
        + "×"
        + n3
        + (offset.norm() == 0 ? "" : " shifted by " + offset + " steps");
  }
}
