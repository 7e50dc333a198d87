package org.berrywatch.dft;

/**
 * Eigenvalues in eV and occupations from 0 to 1, by channel, stored k-point and band.
 *
 * @param electrons in the cell
 */
public record Bands(double[][][] energies, double[][][] occupations, double electrons) {
  public static final int MAX_BANDS = 20_000;

  public Bands {
    for (int channel = 0; channel < energies.length; channel++) {
      for (int k = 0; k < energies[channel].length; k++) {
        int count = energies[channel][k].length;
        if (count == 0
            || count > MAX_BANDS
            || count != energies[channel][0].length
            || count != occupations[channel][k].length) {
          throw new IllegalArgumentException(
              "k-point "
                  + (k + 1)
                  + " has "
                  + count
                  + " eigenvalues and "
                  + occupations[channel][k].length
                  + " occupations");
        }
        for (int n = 0; n < count; n++) {
          if (!Double.isFinite(energies[channel][k][n] + occupations[channel][k][n])) {
            throw new IllegalArgumentException(
                "band " + (n + 1) + " at k-point " + (k + 1) + " is not a number");
          }
        }
      }
    }
  }

  public int count(int channel) {
    return energies[channel][0].length;
  }
}
