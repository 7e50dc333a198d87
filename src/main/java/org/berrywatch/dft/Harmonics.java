package org.berrywatch.dft;

/**
 * Real spherical harmonics, Legendre polynomials, spherical Bessel functions and radial quadrature.
 */
public final class Harmonics {
  public static final int HIGHEST_L = 3;

  private static final double S = Math.sqrt(1 / (4 * Math.PI));
  private static final double P = Math.sqrt(3) * S;
  private static final double D = Math.sqrt(15) * S;
  private static final double F1 = Math.sqrt(21.0 / 8) * S;
  private static final double F2 = Math.sqrt(105) * S;
  private static final double F3 = Math.sqrt(35.0 / 8) * S;

  private Harmonics() {}

  /** Writes Y_lm of a unit vector at index l² + l + m, for l up to 3. */
  public static void real(double x, double y, double z, double[] into) {
    into[0] = S;
    into[1] = P * y;
    into[2] = P * z;
    into[3] = P * x;
    into[4] = D * x * y;
    into[5] = D * y * z;
    into[6] = Math.sqrt(1.25) * S * (3 * z * z - 1);
    into[7] = D * x * z;
    into[8] = D / 2 * (x * x - y * y);
    into[9] = F3 * y * (3 * x * x - y * y);
    into[10] = F2 * x * y * z;
    into[11] = F1 * y * (5 * z * z - 1);
    into[12] = Math.sqrt(1.75) * S * z * (5 * z * z - 3);
    into[13] = F1 * x * (5 * z * z - 1);
    into[14] = F2 / 2 * z * (x * x - y * y);
    into[15] = F3 * x * (x * x - 3 * y * y);
  }

  public static double legendre(int l, double x) {
    double lower = 0;
    double value = 1;
    for (int n = 0; n < l; n++) {
      double higher = ((2 * n + 1) * x * value - n * lower) / (n + 1);
      lower = value;
      value = higher;
    }
    return value;
  }

  /** j_l(x): by its series where the upward recurrence would lose digits. */
  public static double bessel(int l, double x) {
    if (x < l + 1) {
      double term = 1;
      for (int n = 1; n <= l; n++) {
        term *= x / (2 * n + 1);
      }
      double sum = term;
      for (int n = 1; Math.abs(term) > 1e-16 * Math.abs(sum); n++) {
        term *= -x * x / (2 * n * (2 * (n + l) + 1));
        sum += term;
      }
      return sum;
    }
    double value = Math.sin(x) / x;
    double lower = l == 0 ? 0 : Math.cos(x) / x;
    for (int n = 0; n < l; n++) {
      double higher = (2 * n + 1) / x * value - lower;
      lower = value;
      value = higher;
    }
    return value;
  }

  /** The sum of products, over the length that both tables have. */
  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < Math.min(a.length, b.length); i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /**
   * Simpson weights for a grid with these values of dr/di. An even grid starts with a trapezoid.
   */
  public static double[] simpson(double[] derivative) {
    int n = derivative.length;
    double[] weights = new double[n];
    int first = 1 - n % 2;
    for (int i = first; i + 2 < n; i += 2) {
      weights[i] += derivative[i] / 3;
      weights[i + 1] += 4 * derivative[i + 1] / 3;
      weights[i + 2] += derivative[i + 2] / 3;
    }
    if (first == 1 && n > 1) {
      weights[0] += derivative[0] / 2;
      weights[1] += derivative[1] / 2;
    }
    return weights;
  }
}
