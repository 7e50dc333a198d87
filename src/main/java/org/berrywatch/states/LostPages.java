package org.berrywatch.states;

import java.io.IOException;
import java.util.BitSet;
import org.berrywatch.dft.Wavefunctions;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a stretch of exact zeros in the bands of one k-point, as a lost page of a file leaves.
 * States that are not normalized have no other way to show that.
 *
 * <p>Three kinds of zeros are sound: a spinor's empty half, a tail that has underflowed, and plane
 * waves that no band uses. ABINIT stores such waves when dilatmx leaves room for the cell to grow.
 */
final class LostPages {
  /** Symmetry makes coefficients small, but rounding leaves no 16 in a row at exactly zero. */
  private static final int HOLE = 32;

  private static final double UNDERFLOWING = 1e-25;

  private final Wavefunctions.Stored stored;
  private final int bands;
  private final int components;

  /** The count of numbers in one component of a band. */
  private final int length;

  private @Nullable BitSet unused;

  LostPages(Wavefunctions.Stored stored, int bands, int components, int bandLength) {
    this.stored = stored;
    this.bands = bands;
    this.components = components;
    length = bandLength / components;
  }

  /** Throws if the band has such a stretch in one of its components. */
  void requireNone(int band, double[] numbers) throws IOException {
    for (int component = 0; component < components; component++) {
      requireNone(band, numbers, component * length);
    }
  }

  private void requireNone(int band, double[] numbers, int from) throws IOException {
    int to = from + length;
    for (int i = from; i < to; i += HOLE / 2) {
      if (numbers[i] == 0) {
        int first = i;
        while (first > from && numbers[first - 1] == 0) {
          first--;
        }
        while (i < to && numbers[i] == 0) {
          i++;
        }
        double edge =
            Math.max(
                first > from ? Math.abs(numbers[first - 1]) : 0, i < to ? Math.abs(numbers[i]) : 0);
        // A page may end just inside a band, where its largest coefficients are.
        int least = first == from ? HOLE / 4 : HOLE;
        if (i - first >= least
            && edge > UNDERFLOWING
            && i - first - unused().get(first - from, i - from).cardinality() >= least) {
          throw new IllegalArgumentException(
              "band %s has %s zeros in a row, so a part of the file was lost"
                  .formatted(band + 1, i - first));
        }
      }
    }
  }

  /** The places that are zero in the first band and in the last, which no one page reaches. */
  private BitSet unused() throws IOException {
    if (unused == null) {
      var zeros = new BitSet();
      zeros.set(0, bands > 1 ? length : 0);
      double[] numbers = new double[components * length];
      for (int band : new int[] {0, bands - 1}) {
        stored.read(band, numbers);
        for (int i = 0; i < numbers.length; i++) {
          if (numbers[i] != 0) {
            zeros.clear(i % length);
          }
        }
      }
      unused = zeros;
    }
    return unused;
  }
}
