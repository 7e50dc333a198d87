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
  /** The sweep's stores must hold every link of the computed plaquettes. */
  static SegmentFlux of(
      int segment, LinkSweep links, Plaquettes plaquettes, Kernel kernel, Workers workers) {
    KMesh mesh = plaquettes.mesh();
    double[] flux = new double[3 * mesh.size()];
    double[] largestPhase = new double[flux.length];
    int[] computed = plaquettes.computed();
    workers.forEach(
        computed.length,
        i -> {
          int p = computed[i];
          for (double phase : kernel.eigenphases(loop(p, links, kernel))) {
            flux[p] += phase;
            largestPhase[p] = Math.max(largestPhase[p], Math.abs(phase));
          }
        });
    double[] across = new double[mesh.size()];
    Arrays.setAll(
        across,
        k -> plaquettes.touches(k) ? links.across().singularValue(k) : Double.POSITIVE_INFINITY);
    double[] before = new double[flux.length];
    double[] after = new double[flux.length];
    double[] weakerAcross = new double[flux.length];
    for (int plaquette = 0; plaquette < flux.length; plaquette++) {
      int p = plaquettes.standIn(plaquette);
      flux[plaquette] = plaquettes.sign(plaquette) * flux[p];
      largestPhase[plaquette] = largestPhase[p];
      before[plaquette] = links.earlier().singularValue(p);
      after[plaquette] = links.later().singularValue(p);
      weakerAcross[plaquette] = Math.min(across[p / 3], across[mesh.next(p / 3, p % 3)]);
    }
    return new SegmentFlux(
        segment, links.channel(), mesh, flux, largestPhase, before, after, weakerAcross, across);
  }

  /**
   * U_P = U_across(k) U_along(s + 1, k) U_across(k + b)† U_along(s, k)†. The product is taken round
   * from the third corner, which leaves its eigenphases as they are.
   */
  private static ComplexMatrix loop(int plaquette, LinkSweep links, Kernel kernel) {
    int k = plaquette / 3;
    int kPlusB = links.current().mesh().next(k, plaquette % 3);
    ComplexMatrix out = kernel.multiply(links.across().matrix(k), links.later().matrix(plaquette));
    ComplexMatrix back =
        kernel.multiply(links.earlier().matrix(plaquette), links.across().matrix(kPlusB));
    return kernel.multiplyAdjoint(back, out);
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
  Vector3 meanFlux() {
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
