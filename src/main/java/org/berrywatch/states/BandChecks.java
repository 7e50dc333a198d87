package org.berrywatch.states;

import java.io.IOException;
import java.util.Locale;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.dft.Wavefunctions;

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

  private final int bands;
  private final int length;
  private final boolean orthonormal;
  private final boolean halfSphere;
  private final LostPages pages;
  private double[] sum = new double[0];

  BandChecks(Wavefunctions.Stored stored, int bands, int components, boolean orthonormal) {
    this.bands = bands;
    this.orthonormal = orthonormal;
    length = 2 * (stored.miller().length / 3) * components;
    halfSphere = stored.halfSphere();
    pages = new LostPages(stored, bands, components, length);
  }

  /** The count of real numbers in a band. */
  int length() {
    return length;
  }

  /** Takes the bands in order from the first, and throws if one cannot be right. */
  void add(int band, double[] coefficients) throws IOException {
    if (!orthonormal) {
      pages.requireNone(band, coefficients);
    }
    sum = band == 0 ? new double[length] : sum;
    double norm = norm(accumulate(coefficients), coefficients);
    if (!(orthonormal
        ? Math.abs(norm - 1) < NORM_TOLERANCE
        : norm > 1 / PSEUDO_NORM_RANGE && norm < PSEUDO_NORM_RANGE)) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT, "band %d has norm %.6g, so the file is damaged", band + 1, norm));
    }
    if (orthonormal
        && band == bands - 1
        && !(Math.abs(norm(Harmonics.dot(sum, sum), sum) - bands)
            < OVERLAP_TOLERANCE * Math.sqrt(bands))) {
      throw new IllegalArgumentException("its bands are not orthogonal, so the file is damaged");
    }
  }

  /** Every code that stores half a sphere puts G = 0 first. */
  private double norm(double squares, double[] coefficients) {
    return halfSphere
        ? 2 * squares - coefficients[0] * coefficients[0] - coefficients[1] * coefficients[1]
        : squares;
  }

  private double accumulate(double[] values) {
    double[] total = sum;
    double real = 0;
    double imaginary = 0;
    for (int i = 0; i < total.length; i += 2) {
      real += values[i] * values[i];
      imaginary += values[i + 1] * values[i + 1];
      total[i] += values[i];
      total[i + 1] += values[i + 1];
    }
    return real + imaginary;
  }
}
