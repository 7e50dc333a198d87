package org.berrywatch.flux;

import java.nio.DoubleBuffer;
import org.berrywatch.dft.BlochStates;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TallMatrix;

/**
 * M_mn = Σ_G conj(c_m^a(G)) c_n^b(G), with plane waves matched by Miller index. One serves one
 * thread.
 */
final class Overlap {
  private final Kernel kernel;
  private final DoubleBuffer panel;
  private final DoubleBuffer zeros;

  /** For states with at most {@code width} bands times spinor components. */
  Overlap(Kernel kernel, int width) {
    this.kernel = kernel;
    panel = TallMatrix.allocate((long) BlochStates.PANEL * width);
    zeros = TallMatrix.allocate(width);
  }

  /** The overlap of a set of states with itself. */
  ComplexMatrix gram(BlochStates states) {
    ComplexMatrix sum = ComplexMatrix.zero(states.bands(), states.bands());
    int step = BlochStates.PANEL * states.components();
    for (int first = 0; first < states.coefficients().rows(); first += step) {
      TallMatrix rows =
          states
              .coefficients()
              .rowRange(first, Math.min(step, states.coefficients().rows() - first));
      kernel.addOverlap(rows, rows, sum);
    }
    return sum;
  }

  /**
   * One matrix product, taken a panel at a time after b's rows are laid beside a's.
   *
   * @param umklapp the key step of G0 where the link crosses the zone boundary, as c_{k+G0}(G) =
   *     c_k(G + G0)
   */
  ComplexMatrix between(BlochStates a, BlochStates b, long umklapp) {
    ComplexMatrix sum = ComplexMatrix.zero(a.bands(), b.bands());
    int cursor = 0;
    for (int first = 0; first < a.waves().size(); first += BlochStates.PANEL) {
      int count = Math.min(BlochStates.PANEL, a.waves().size() - first);
      cursor = gather(a.waves().keys(), first, first + count, b, cursor, umklapp);
      int rows = count * a.components();
      kernel.addOverlap(
          a.coefficients().rowRange(first * a.components(), rows),
          new TallMatrix(rows, b.bands(), panel),
          sum);
    }
    return sum;
  }

  private int gather(long[] wanted, int first, int end, BlochStates b, int cursor, long umklapp) {
    long[] keys = b.waves().keys();
    int width = 2 * b.components() * b.bands();
    int i = first;
    int j = cursor;
    while (i < end) {
      while (j < keys.length && keys[j] < wanted[i] + umklapp) {
        j++;
      }
      int run = 0;
      while (i + run < end && j + run < keys.length && keys[j + run] == wanted[i + run] + umklapp) {
        run++;
      }
      if (run == 0) {
        panel.put((i++ - first) * width, zeros, 0, width);
      } else {
        panel.put((i - first) * width, b.coefficients().data(), j * width, run * width);
        i += run;
        j += run;
      }
    }
    return j;
  }
}
