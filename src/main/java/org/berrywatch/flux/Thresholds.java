package org.berrywatch.flux;

/**
 * Where a gauge stops being trusted.
 *
 * @param maxEigenphase in radians
 * @param maxStringSlip between neighbouring strings, in turns
 */
public record Thresholds(double minSingularValue, double maxEigenphase, double maxStringSlip) {
  public static final Thresholds DEFAULT = new Thresholds(0.15, 2.8, 0.5);

  public Thresholds {
    if (!(minSingularValue > 0
        && minSingularValue < 1
        && maxEigenphase > 0
        && maxEigenphase < Math.PI
        && maxStringSlip > 0
        && maxStringSlip < 1)) {
      throw new IllegalArgumentException(
          "The singular value and the slip must lie between 0 and 1, and the eigenphase between 0"
              + " and π.");
    }
  }
}
