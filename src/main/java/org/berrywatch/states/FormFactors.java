package org.berrywatch.states;

import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;

/** Tabulates the Fourier transforms of a data set's projectors. */
public final class FormFactors {
  /** Of the table, in 1/Å; cubic interpolation on it is good to about 1e-6. */
  private static final double STEP = 0.05;

  private static final int MAX_STEPS = 4_000;

  private FormFactors() {}

  /**
   * For plane waves up to a cutoff in eV. Projectors of one l share their Bessel functions.
   *
   * @param tables r·p(r) of each projector, with all lengths in bohr
   */
  public static List<Augmentation.Projector> of(
      List<Integer> momenta,
      List<double[]> tables,
      double[] radii,
      double[] weights,
      double cutoff) {
    int size = (int) Math.min(MAX_STEPS, Math.sqrt(cutoff / Units.KINETIC) / STEP + 5);
    double[][] factors = new double[tables.size()][size];
    double[] wave = new double[weights.length];
    for (int l : new TreeSet<>(momenta)) {
      for (int q = 0; q < size && l >= 0 && l <= Harmonics.HIGHEST_L; q++) {
        for (int r = 0; r < wave.length; r++) {
          wave[r] = weights[r] * radii[r] * Harmonics.bessel(l, q * STEP * Units.BOHR * radii[r]);
        }
        for (int i = 0; i < factors.length; i++) {
          if (momenta.get(i) == l) {
            factors[i][q] =
                4 * Math.PI * Math.pow(Units.BOHR, 1.5) * Harmonics.dot(wave, tables.get(i));
          }
        }
      }
    }
    return IntStream.range(0, factors.length)
        .mapToObj(i -> new Augmentation.Projector(momenta.get(i), STEP, factors[i]))
        .toList();
  }
}
