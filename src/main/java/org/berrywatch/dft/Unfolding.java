package org.berrywatch.dft;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/** For each node of the full mesh, the stored k-point and the operation that lead to it. */
public record Unfolding(KMesh mesh, List<Image> images) {
  /**
   * The states at a node are those of a stored point, conjugated if {@code conjugate}, then moved
   * by the operation.
   *
   * @param otherChannel whether they come from the opposite collinear channel
   */
  public record Image(
      int stored, SymmetryOperation operation, boolean conjugate, boolean otherChannel) {
    /** The matrix that takes the stored wave vectors to the node's. */
    public Matrix3 turn() {
      return operation.reciprocalRotation().times(conjugate ? -1 : 1);
    }
  }

  /**
   * Completes the mesh with the operations that the run had.
   *
   * @throws RunProblem if the points do not lead to a whole regular mesh
   */
  public static Unfolding of(Sampling sampling, Spin spin) {
    Optional<Unfolding> found = attempt(sampling, spin);
    // Evenly spaced points on one line form a mesh too, but not one that anybody meant.
    if (sampling.bandPath() && found.filter(unfolding -> !unfolding.isLine()).isEmpty()) {
      throw bandPath(sampling.points());
    }
    return found.orElseThrow(() -> incomplete(sampling, maps(sampling, spin)));
  }

  /**
   * The unfolding of the crystal's image under an operation, from the same stored states. Empty if
   * the mesh does not fit it.
   */
  public Optional<Unfolding> moved(SymmetryOperation operation, Spin spin) {
    boolean swap = operation.reversesMoments() && spin.channels() == 2;
    List<Boolean> conjugations =
        spin.timeReversal() ? List.of(false, true) : List.of(operation.reversesMoments());
    for (boolean conjugate : conjugations) {
      Matrix3 turn = operation.reciprocalRotation().times(conjugate ? -1 : 1);
      Image[] moved = new Image[images.size()];
      for (int node = 0; node < moved.length; node++) {
        Image own = images.get(node);
        int target = mesh.nodeOf(turn.apply(mesh.point(node)));
        if (target >= 0) {
          moved[target] =
              new Image(
                  own.stored,
                  operation.after(own.operation),
                  own.conjugate != conjugate,
                  own.otherChannel != swap);
        }
      }
      if (!Arrays.asList(moved).contains(null)) {
        return Optional.of(new Unfolding(mesh, List.of(moved)));
      }
    }
    return Optional.empty();
  }

  private boolean isLine() {
    return mesh.size() == Math.max(mesh.n1(), Math.max(mesh.n2(), mesh.n3()));
  }

  /** Empty if the points do not lead to a whole regular mesh. */
  public static Optional<Unfolding> attempt(Sampling sampling, Spin spin) {
    List<Image> maps = maps(sampling, spin);
    KMesh declared = sampling.declared();
    Optional<Unfolding> found =
        Optional.ofNullable(declared).flatMap(mesh -> cover(mesh, sampling, maps));
    // A run can declare a mesh and yet compute other points, which then count as a list.
    boolean listed =
        found.isEmpty()
            && (declared == null
                || sampling.points().stream()
                    .anyMatch(
                        k ->
                            maps.stream()
                                .noneMatch(map -> declared.nodeOf(map.turn().apply(k)) >= 0)));
    // A list of points may be reduced by the whole group, by time reversal alone, or not at all.
    for (int count : new int[] {maps.size(), spin.timeReversal() ? 2 : 1, 1}) {
      if (listed && found.isEmpty()) {
        List<Vector3> star =
            maps.subList(0, count).stream()
                .map(Image::turn)
                .distinct()
                .flatMap(turn -> sampling.points().stream().map(turn::apply))
                .toList();
        found = KMesh.spannedBy(star).flatMap(mesh -> cover(mesh, sampling, maps));
      }
    }
    return found;
  }

  /**
   * The maps from a stored point to others, the surest first: the identity, time reversal,
   * operations that keep the moments, and the rest.
   */
  private static List<Image> maps(Sampling sampling, Spin spin) {
    var operations = new ArrayList<>(List.of(SymmetryOperation.IDENTITY));
    sampling.operations().stream()
        .sorted(Comparator.comparing(SymmetryOperation::reversesMoments))
        .forEach(operations::add);
    var maps = new ArrayList<Image>();
    for (SymmetryOperation operation : operations) {
      boolean swap = operation.reversesMoments() && spin.channels() == 2;
      if (spin.timeReversal()) {
        maps.add(new Image(0, operation, false, swap));
        maps.add(new Image(0, operation, true, swap));
      } else {
        maps.add(new Image(0, operation, operation.reversesMoments(), false));
      }
    }
    return maps;
  }

  private static Optional<Unfolding> cover(KMesh mesh, Sampling sampling, List<Image> maps) {
    List<Image> images = Arrays.asList(place(mesh, sampling, maps));
    return images.contains(null)
        ? Optional.empty()
        : Optional.of(new Unfolding(mesh, List.copyOf(images)));
  }

  private static Image[] place(KMesh mesh, Sampling sampling, List<Image> maps) {
    Image[] images = new Image[mesh.size()];
    int placed = 0;
    for (Image map : maps) {
      Matrix3 turn = map.turn();
      for (int stored = 0; stored < sampling.points().size() && placed < images.length; stored++) {
        int node = mesh.nodeOf(turn.apply(sampling.points().get(stored)));
        if (node >= 0 && images[node] == null) {
          images[node] = new Image(stored, map.operation, map.conjugate, map.otherChannel);
          placed++;
        }
      }
    }
    return images;
  }

  private static RunProblem bandPath(List<Vector3> points) {
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "its %s k-points, from %s to %s, are a band-structure path and not a mesh."
            .formatted(points.size(), points.get(0), points.get(points.size() - 1)),
        "Use the scf or nscf run on a regular mesh. A band run in the same folder overwrites its"
            + " wavefunctions.");
  }

  private static RunProblem incomplete(Sampling sampling, List<Image> maps) {
    KMesh mesh = sampling.declared();
    String fault =
        mesh == null
            ? "do not form a regular mesh along the reciprocal axes (the list starts at k-point %s)"
                .formatted(sampling.points().get(0))
            : "and their symmetry do not lead to k-point %s of the %s mesh"
                .formatted(
                    mesh.point(Arrays.asList(place(mesh, sampling, maps)).indexOf(null)), mesh);
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "its %s stored k-points %s.".formatted(sampling.points().size(), fault),
        "Rerun on an automatic mesh, with %s so that every point is stored."
            .formatted(sampling.fullMeshAdvice()));
  }
}
