package org.berrywatch.dft;

import java.util.List;
import java.util.Map;

/** What a run's pseudopotentials add to the overlap of two pseudo-wavefunctions. */
public sealed interface Augmentation {
  Augmentation NONE = new NormConserving();

  Augmentation DECLINED = new Unavailable("augmentation was turned off", "Leave out --no-augment.");

  /** No term for such runs has been checked against a second value, whichever code made them. */
  Augmentation SPIN_ORBIT =
      new Unavailable(
          "berrywatch has no augmentation for ultrasoft or PAW runs with spin-orbit coupling",
          "Add the code's own Berry phase to each run and use --method phases, or rerun with"
              + " norm-conserving potentials.");

  /** Reads a run's augmentation. */
  interface Source {
    /**
     * If the term is not wanted, only says whether there is one.
     *
     * @param known the data sets that the chain's runs have read so far, since they nearly always
     *     share them
     */
    Augmentation read(boolean wanted, Map<String, Dataset> known);
  }

  /** Nothing. */
  record NormConserving() implements Augmentation {}

  /** A term that is needed and cannot be had. */
  record Unavailable(String reason, String remedy) implements Augmentation {}

  /**
   * Ultrasoft or PAW spheres.
   *
   * @param byLabel the data of each species that has any
   * @param tolerance how closely the run's states can be expected to be orthonormal with it
   */
  record Spheres(Map<String, Dataset> byLabel, double tolerance) implements Augmentation {}

  /**
   * One species' projectors and augmentation charges. Lengths are in Å.
   *
   * @param radii the radial grid
   * @param weights its quadrature weights, dr included
   */
  record Dataset(List<Projector> projectors, double[] radii, double[] weights, Charge charge) {
    /** The number of projectors, counting each m. */
    public int size() {
      return projectors.stream().mapToInt(p -> 2 * p.l + 1).sum();
    }
  }

  /** r² Q_ij^L(r) on a data set's grid. */
  interface Charge {
    double[] of(int i, int j, int multipole);
  }

  /**
   * A projector's form factor f(q) = 4π ∫ r² p(r) j_l(qr) dr, tabulated at q = 0, step, 2·step, …
   */
  record Projector(int l, double step, double[] table) {
    public Projector {
      if (l < 0 || l > Harmonics.HIGHEST_L) {
        throw new IllegalArgumentException(
            "a projector has l = " + l + ", and berrywatch takes 0 to " + Harmonics.HIGHEST_L);
      }
    }

    /** Cubic interpolation, with f(−q) = (−1)^l f(q) to the left and zero beyond the table. */
    public double at(double q) {
      int i = (int) (q / step);
      if (i + 2 >= table.length) {
        return 0;
      }
      double x = q / step - i;
      double before = i > 0 ? table[i - 1] : l % 2 == 0 ? table[1] : -table[1];
      return (x - 1) * (x - 2) * ((x + 1) * table[i] / 2 - x * before / 6)
          + x * (x + 1) * ((x - 1) * table[i + 2] / 6 - (x - 2) * table[i + 1] / 2);
    }
  }
}
