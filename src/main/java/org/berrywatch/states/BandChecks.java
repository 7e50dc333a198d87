package org.berrywatch.states;

import java.util.Arrays;
import java.util.Locale;
import org.berrywatch.dft.Harmonics;

/**
 * Looks for damage in the bands of a k-point as they are read. Orthonormal bands have norm 1 and
 * their sum has the squared norm of their count, which tests their overlaps without a matrix
 * product.
 */
final class BandChecks {
  private static final double NORM_TOLERANCE = 1e-4;
  private static final double OVERLAP_TOLERANCE = 5e-4;

  /** Pseudo-wavefunctions have norms of about 0.2 to 2; far outside that, the file is damaged. */
  private static final double PSEUDO_NORM_RANGE = 100;

  private double[] sum = new double[0];

  /** Takes the bands in order from the first, and throws if one cannot be right. */
  void add(
      boolean orthonormal,
      int band,
      int bands,
      double[] coefficients,
      int length,
      boolean halfSphere) {
    if (band == 0) {
      sum = sum.length < length ? new double[coefficients.length] : sum;
      Arrays.fill(sum, 0);
    }
    double norm = norm(accumulate(coefficients, length), coefficients, halfSphere);
    if (!(orthonormal
        ? Math.abs(norm - 1) < NORM_TOLERANCE
        : norm > 1 / PSEUDO_NORM_RANGE && norm < PSEUDO_NORM_RANGE)) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT, "band %d has norm %.6g, so the file is damaged", band + 1, norm));
    }
    if (orthonormal
        && band == bands - 1
        && !(Math.abs(norm(Harmonics.dot(sum, sum), sum, halfSphere) - bands)
            < OVERLAP_TOLERANCE * Math.sqrt(bands))) {
      throw new IllegalArgumentException("its bands are not orthogonal, so the file is damaged");
    }
  }

  /** Every code that stores half a sphere puts G = 0 first. */
  private static double norm(double squares, double[] coefficients, boolean halfSphere) {
    return halfSphere
        ? 2 * squares - coefficients[0] * coefficients[0] - coefficients[1] * coefficients[1]
        : squares;
  }

  private double accumulate(double[] values, int length) {
    double[] total = sum;
    double real = 0;
    double imaginary = 0;
    for (int i = 0; i < length; i += 2) {
      real += values[i] * values[i];
      imaginary += values[i + 1] * values[i + 1];
      total[i] += values[i];
      total[i + 1] += values[i + 1];
    }
    return real + imaginary;
  }
}
