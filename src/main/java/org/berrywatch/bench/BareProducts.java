package org.berrywatch.bench;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.RealMatrix;
import org.berrywatch.linalg.TallMatrix;

/** What the overlaps of a chain cost when nothing has to be read, matched or decomposed. */
public final class BareProducts {
  private static final int TRIALS = 7;

  private BareProducts() {}

  /** The median time of one full product in double precision on one thread, times their number. */
  public static double seconds(Kernel kernel, int bands, int planeWaves, long products) {
    var random = new SplittableRandom(1);
    List<TallMatrix> sides =
        Stream.generate(
                () ->
                    new TallMatrix(
                        planeWaves, bands, TallMatrix.allocate((long) bands * planeWaves)))
            .limit(2)
            .toList();
    sides.forEach(
        side ->
            IntStream.range(0, side.data().capacity())
                .forEach(i -> side.data().put(i, random.nextDouble())));
    return products
        * median(
            () -> kernel.addOverlap(sides.get(0), sides.get(1), ComplexMatrix.zero(bands, bands)));
  }

  /**
   * The same in single precision. A real product of twice the columns has just the multiplications
   * of a complex one.
   */
  public static double secondsInSingle(Kernel kernel, int bands, int planeWaves, long products) {
    double[] row = new SplittableRandom(1).doubles(2L * bands).toArray();
    List<RealMatrix> sides =
        Stream.generate(() -> RealMatrix.zero(planeWaves, 2 * bands, true)).limit(2).toList();
    sides.forEach(
        side -> IntStream.range(0, planeWaves).forEach(wave -> side.put(wave, row, row.length)));
    RealMatrix sum = RealMatrix.zero(2 * bands, 2 * bands, true);
    return products * median(() -> kernel.addProduct(sides.get(0), sides.get(1), sum));
  }

  private static double median(Runnable product) {
    double[] times = new double[TRIALS];
    for (int i = 0; i < TRIALS; i++) {
      long start = System.nanoTime();
      product.run();
      times[i] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(times);
    return times[TRIALS / 2];
  }
}
