package org.berrywatch.bench;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.RealMatrix;

/** What the overlaps of a chain cost when nothing has to be read, matched or decomposed. */
public final class BareProducts {
  private static final int TRIALS = 7;

  private BareProducts() {}

  /** The median time of one full product in double precision on one thread, times their number. */
  public static double seconds(Kernel kernel, int bands, int planeWaves, long products) {
    return products * medianTime(kernel, bands, planeWaves, false);
  }

  /** The same in single precision. */
  public static double secondsInSingle(Kernel kernel, int bands, int planeWaves, long products) {
    return products * medianTime(kernel, bands, planeWaves, true);
  }

  /** A real product of twice the columns has just the multiplications of a complex one. */
  private static double medianTime(Kernel kernel, int bands, int planeWaves, boolean single) {
    double[] row = new SplittableRandom(1).doubles(2L * bands).toArray();
    RealMatrix a = RealMatrix.zero(planeWaves, row.length, single);
    RealMatrix b = RealMatrix.zero(planeWaves, row.length, single);
    RealMatrix sum = RealMatrix.zero(row.length, row.length, single);
    for (int wave = 0; wave < planeWaves; wave++) {
      a.put(wave, row, row.length);
      b.put(wave, row, row.length);
    }
    double[] times = new double[TRIALS];
    for (int i = 0; i < TRIALS; i++) {
      long start = System.nanoTime();
      kernel.addProduct(a, b, sum);
      times[i] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(times);
    return times[TRIALS / 2];
  }
}
