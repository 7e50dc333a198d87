package org.berrywatch.flux;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;

/**
 * The plaquettes of one segment and channel. Arrays are indexed by 3 · node + axis, or by node for
 * links across; entries that symmetry made needless are infinite in {@code across}.
 *
 * @param flux the sum of each plaquette's eigenphases
 * @param largestPhase the size of its largest
 * @param before the smallest singular value of its link along k in the earlier structure
 * @param after the same in the later structure
 * @param weakerAcross the smallest singular value of its two links across
 */
public record SegmentFlux(
    int segment,
    int channel,
    KMesh mesh,
    double[] flux,
    double[] largestPhase,
    double[] before,
    double[] after,
    double[] weakerAcross,
    double[] across) {
  static SegmentFlux of(
      int segment,
      int channel,
      Plaquettes plaquettes,
      LinkStore earlier,
      LinkStore later,
      LinkStore links,
      Kernel kernel,
      Team team) {
    KMesh mesh = plaquettes.mesh();
    int size = 3 * mesh.size();
    var result =
        new SegmentFlux(
            segment,
            channel,
            mesh,
            new double[size],
            new double[size],
            new double[size],
            new double[size],
            new double[size],
            new double[mesh.size()]);
    int[] computed = plaquettes.computed();
    team.share(
        computed.length,
        (member, first, end) -> {
          for (int i = first; i < end; i++) {
            int p = computed[i];
            // U_across(k) · U_along^{s+1}(k) · U_across(k+b)† · U_along^s(k)†, taken round from its
            // third corner.
            ComplexMatrix out = kernel.multiply(links.matrix(p / 3), later.matrix(p));
            ComplexMatrix back =
                kernel.multiply(earlier.matrix(p), links.matrix(mesh.next(p / 3, p % 3)));
            for (double phase : kernel.eigenphases(kernel.multiplyAdjoint(back, out))) {
              result.flux[p] += phase;
              result.largestPhase[p] = Math.max(result.largestPhase[p], Math.abs(phase));
            }
          }
        });
    for (int plaquette = 0; plaquette < size; plaquette++) {
      int p = plaquettes.standIn(plaquette);
      result.flux[plaquette] = plaquettes.sign(plaquette) * result.flux[p];
      result.largestPhase[plaquette] = result.largestPhase[p];
      result.before[plaquette] = earlier.singularValue(p);
      result.after[plaquette] = later.singularValue(p);
      result.weakerAcross[plaquette] =
          Math.min(links.singularValue(p / 3), links.singularValue(mesh.next(p / 3, p % 3)));
    }
    Arrays.setAll(
        result.across,
        node -> plaquettes.touches(node) ? links.singularValue(node) : Double.POSITIVE_INFINITY);
    return result;
  }

  /** The first node of each string along an axis, with the last of the other two axes fastest. */
  public int[] strings(int axis) {
    return IntStream.range(0, mesh.size()).filter(node -> mesh.index(node, axis) == 0).toArray();
  }

  /** The flux through the string that a node lies on, in turns. */
  public double stringFlux(int node, int axis) {
    double sum = 0;
    for (int i = 0; i < mesh.divisions(axis); i++) {
      sum += flux[3 * mesh.withIndex(node, axis, i) + axis];
    }
    return sum / (2 * Math.PI);
  }

  /** The smallest singular value of any link of the plaquettes on a node's string. */
  public double smallestOnString(int node, int axis) {
    double smallest = 1;
    for (int i = 0; i < mesh.divisions(axis); i++) {
      int p = 3 * mesh.withIndex(node, axis, i) + axis;
      smallest = Math.min(Math.min(smallest, weakerAcross[p]), Math.min(before[p], after[p]));
    }
    return smallest;
  }

  /** The mean flux of the strings along each axis, in turns. */
  public Vector3 meanFlux() {
    return Vector3.of(
        axis ->
            Arrays.stream(strings(axis))
                .mapToDouble(node -> stringFlux(node, axis))
                .average()
                .orElseThrow());
  }

  public double smallestAcross() {
    return Arrays.stream(across).min().orElseThrow();
  }

  public double smallestAlong() {
    return DoubleStream.concat(Arrays.stream(before), Arrays.stream(after)).min().orElseThrow();
  }

  public double largestEigenphase() {
    return Arrays.stream(largestPhase).max().orElseThrow();
  }
}
