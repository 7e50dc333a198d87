package org.berrywatch.states;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;

/** Σ_G′ conj c(G′) c(G′ + G) over one k-point's plane waves, for a few vectors G. */
final class ShiftedProducts {
  private final int waves;
  private final boolean halfSphere;

  /** For each G, where c(G′) and c(G′ + G) lie in a band, pair after pair. */
  private final List<int[]> pairs = new ArrayList<>();

  ShiftedProducts(int[] miller, boolean halfSphere, List<Vector3> shifts) {
    waves = miller.length / 3;
    this.halfSphere = halfSphere;
    var sorted = new PlaneWaves(miller, halfSphere, Matrix3.IDENTITY, Vector3.ZERO);
    int[] source = new int[sorted.size()];
    int[] places = sorted.places();
    for (int i = 0; i < places.length; i++) {
      if (places[i] >= 0) {
        source[places[i]] = 2 * i;
      }
    }
    for (Vector3 g : shifts) {
      long shift = 0;
      for (int axis = 0; axis < 3; axis++) {
        shift += Math.round(g.get(axis)) * PlaneWaves.step(axis);
      }
      pairs.add(match(sorted, source, shift));
    }
  }

  private static int[] match(PlaneWaves sorted, int[] source, long shift) {
    int[] partners = sorted.placesIn(sorted, shift);
    int[] found = new int[2 * partners.length];
    int count = 0;
    for (int i = 0; i < partners.length; i++) {
      if (partners[i] >= 0) {
        found[count++] = source[i];
        found[count++] = source[partners[i]];
      }
    }
    return Arrays.copyOf(found, count);
  }

  /** Adds a band's weighted products to the real and imaginary parts in {@code sums}. */
  void add(double[] band, int components, double weight, double[] sums) {
    double[] whole = halfSphere ? withMirrors(band) : band;
    for (int g = 0; g < pairs.size(); g++) {
      for (int component = 0; component < components; component++) {
        add(whole, 2 * waves * component, pairs.get(g), weight, sums, 2 * g);
      }
    }
  }

  private static void add(
      double[] c, int offset, int[] pairs, double weight, double[] sums, int at) {
    double real = 0;
    double imaginary = 0;
    for (int p = 0; p < pairs.length; p += 2) {
      int i = offset + pairs[p];
      int j = offset + pairs[p + 1];
      real += c[i] * c[j] + c[i + 1] * c[j + 1];
      imaginary += c[i] * c[j + 1] - c[i + 1] * c[j];
    }
    sums[at] += weight * real;
    sums[at + 1] += weight * imaginary;
  }

  private double[] withMirrors(double[] half) {
    double[] whole = Arrays.copyOf(half, 4 * waves);
    for (int i = 0; i < 2 * waves; i += 2) {
      whole[2 * waves + i] = half[i];
      whole[2 * waves + i + 1] = -half[i + 1];
    }
    return whole;
  }
}
