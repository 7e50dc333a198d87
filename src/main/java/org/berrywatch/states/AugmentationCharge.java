package org.berrywatch.states;

import java.util.List;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.linalg.ComplexMatrix;

/**
 * Q_ij(b) = Σ_L (−i)^L (2L + 1) A^L_ij ∫ r² Q_ij^L(r) j_L(|b| r) dr, with A^L_ij = ∫ Y_i Y_j
 * P_L(n·b̂) dΩ.
 *
 * <p>The factors i^l of the two projections are taken in here, which makes the matrix real.
 */
final class AugmentationCharge {
  private static final int AZIMUTHS = 16;

  /** Half of the eight-point Gauss–Legendre rule, which is exact for products up to l = 3. */
  private static final double[] COSINES = {
    0.1834346424956498, 0.5255324099163290, 0.7966664774136267, 0.9602898564975363
  };

  private static final double[] WEIGHTS = {
    0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763
  };

  private AugmentationCharge() {}

  /** The matrix over a data set's projectors, for a Cartesian step b. */
  static ComplexMatrix of(Augmentation.Dataset dataset, Vector3 step) {
    List<Augmentation.Projector> projectors = dataset.projectors();
    ComplexMatrix q = ComplexMatrix.zero(dataset.size(), dataset.size());
    double length = step.norm();
    int highest =
        length == 0
            ? 0
            : 2 * projectors.stream().mapToInt(Augmentation.Projector::l).max().orElse(0);
    for (int multipole = 0; multipole <= highest; multipole++) {
      double[][] angular =
          angular(multipole, length == 0 ? Vector3.unit(2) : step.times(1 / length));
      double[] wave = new double[dataset.radii().length];
      for (int r = 0; r < wave.length; r++) {
        wave[r] = dataset.weights()[r] * Harmonics.bessel(multipole, length * dataset.radii()[r]);
      }
      int row = 0;
      for (int i = 0; i < projectors.size(); i++) {
        int li = projectors.get(i).l();
        int column = 0;
        for (int j = 0; j < projectors.size(); j++) {
          int lj = projectors.get(j).l();
          if (multipole >= Math.abs(li - lj)
              && multipole <= li + lj
              && (li + lj + multipole) % 2 == 0) {
            double sign = Math.floorMod(lj - li - multipole, 4) == 0 ? 1 : -1;
            double integral = Harmonics.dot(wave, dataset.charge().of(i, j, multipole));
            double radial = sign * (2 * multipole + 1) * integral;
            for (int m = 0; m <= 2 * li; m++) {
              for (int n = 0; n <= 2 * lj; n++) {
                double term = radial * angular[li * li + m][lj * lj + n];
                q.set(row + m, column + n, q.real(row + m, column + n) + term, 0);
              }
            }
          }
          column += 2 * lj + 1;
        }
        row += 2 * li + 1;
      }
    }
    return q;
  }

  private static double[][] angular(int multipole, Vector3 direction) {
    double[][] integral = new double[16][16];
    double[] y = new double[16];
    for (int ring = 0; ring < 2 * COSINES.length; ring++) {
      double z = ring % 2 == 0 ? COSINES[ring / 2] : -COSINES[ring / 2];
      double sine = Math.sqrt(1 - z * z);
      double solidAngle = WEIGHTS[ring / 2] * 2 * Math.PI / AZIMUTHS;
      for (int step = 0; step < AZIMUTHS; step++) {
        double azimuth = 2 * Math.PI * step / AZIMUTHS;
        var n = new Vector3(sine * Math.cos(azimuth), sine * Math.sin(azimuth), z);
        Harmonics.real(n.x(), n.y(), n.z(), y);
        double weight = solidAngle * Harmonics.legendre(multipole, n.dot(direction));
        for (int i = 0; i < 16; i++) {
          addScaled(integral[i], weight * y[i], y);
        }
      }
    }
    return integral;
  }

  private static void addScaled(double[] sum, double factor, double[] values) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += factor * values[j];
    }
  }
}
