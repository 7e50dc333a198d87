package org.berrywatch.states;

import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.SplitMatrix;

/**
 * Some bands of one k-point, which are turned from one array for each band into one row for each
 * plane wave. That is done a tile of plane waves at a time, within the processor's cache, and each
 * wave is multiplied by its phase on the way. The two kinds differ in their precision alone.
 */
abstract sealed class BandBlock {
  static final int MAX_BANDS = 64;
  static final int TILE = 64;

  /**
   * The length of a tile's rows. A constant lets the compiler drop the checks of the index, and one
   * that is no power of two spreads a column over the whole cache.
   */
  private static final int ROW = MAX_BANDS + 16;

  /**
   * Which of a band's numbers go where.
   *
   * @param from where the first wave's number is in each band
   * @param phases a cosine and a sine for each entry of {@code places}
   * @param places the row of each wave, or −1 for one that is left out
   * @param first the first wave's entry in these two
   * @param sign −1 to conjugate the stored numbers
   * @param column of the first band in a row
   */
  record Pass(
      int from, int waves, double[] phases, int[] places, int first, double sign, int column) {}

  static BandBlock of(boolean single) {
    return single ? new Singles() : new Doubles();
  }

  /** Reads a band of {@code length} numbers into a slot. */
  abstract void read(Wavefunctions.Stored stored, int band, int slot, int length)
      throws IOException;

  /** A slot's numbers as doubles, valid until the next call. */
  abstract double[] values(int slot, int length);

  /** Takes back what {@link #values} gave, after a change. */
  abstract void update(int slot, double[] values, int length);

  /** With room to spare, since the next k-point may have a few more plane waves. */
  private static int roomFor(int length) {
    return length + length / 16;
  }

  /** Writes the first {@code bands} slots. */
  abstract void transpose(Pass pass, int bands, SplitMatrix into);

  private static final class Doubles extends BandBlock {
    private final double[][] block = new double[MAX_BANDS][0];
    private final double[] real = new double[TILE * ROW];
    private final double[] imaginary = new double[TILE * ROW];

    @Override
    void read(Wavefunctions.Stored stored, int band, int slot, int length) throws IOException {
      if (block[slot].length < length) {
        block[slot] = new double[roomFor(length)];
      }
      stored.read(band, block[slot]);
    }

    @Override
    double[] values(int slot, int length) {
      return block[slot];
    }

    @Override
    void update(int slot, double[] values, int length) {
      // They were changed in place.
    }

    @Override
    void transpose(Pass pass, int bands, SplitMatrix into) {
      DoubleBuffer realRows = into.real().doubles();
      DoubleBuffer imaginaryRows = into.imaginary().doubles();
      for (int wave = 0; wave < pass.waves; wave += TILE) {
        int rows = Math.min(TILE, pass.waves - wave);
        for (int n = 0; n < bands; n++) {
          fillColumn(
              block[n],
              pass.from + 2 * wave,
              pass.phases,
              2 * (pass.first + wave),
              pass.sign,
              rows,
              n);
        }
        for (int i = 0; i < rows; i++) {
          int place = pass.places[pass.first + wave + i];
          if (place >= 0) {
            realRows.put(place * into.columns() + pass.column, real, i * ROW, bands);
            imaginaryRows.put(place * into.columns() + pass.column, imaginary, i * ROW, bands);
          }
        }
      }
    }

    private void fillColumn(
        double[] band, int from, double[] phases, int phase, double sign, int rows, int column) {
      for (int i = 0; i < rows; i++) {
        double x = band[from + 2 * i];
        double y = sign * band[from + 2 * i + 1];
        double cos = phases[phase + 2 * i];
        double sin = phases[phase + 2 * i + 1];
        real[i * ROW + column] = x * cos - y * sin;
        imaginary[i * ROW + column] = x * sin + y * cos;
      }
    }
  }

  private static final class Singles extends BandBlock {
    private final float[][] block = new float[MAX_BANDS][0];
    private final float[] real = new float[TILE * ROW];
    private final float[] imaginary = new float[TILE * ROW];

    private double[] wide = new double[0];

    @Override
    void read(Wavefunctions.Stored stored, int band, int slot, int length) throws IOException {
      if (block[slot].length < length) {
        block[slot] = new float[roomFor(length)];
      }
      stored.read(band, block[slot]);
    }

    @Override
    double[] values(int slot, int length) {
      wide = wide.length < length ? new double[roomFor(length)] : wide;
      float[] narrow = block[slot];
      double[] values = wide;
      for (int i = 0; i < length; i++) {
        values[i] = narrow[i];
      }
      return values;
    }

    @Override
    void update(int slot, double[] values, int length) {
      float[] narrow = block[slot];
      for (int i = 0; i < length; i++) {
        narrow[i] = (float) values[i];
      }
    }

    @Override
    void transpose(Pass pass, int bands, SplitMatrix into) {
      float[] phases = new float[2 * TILE];
      FloatBuffer realRows = into.real().floats();
      FloatBuffer imaginaryRows = into.imaginary().floats();
      for (int wave = 0; wave < pass.waves; wave += TILE) {
        int rows = Math.min(TILE, pass.waves - wave);
        for (int i = 0; i < 2 * rows; i++) {
          phases[i] = (float) pass.phases[2 * (pass.first + wave) + i];
        }
        for (int n = 0; n < bands; n++) {
          fillColumn(block[n], pass.from + 2 * wave, phases, (float) pass.sign, rows, n);
        }
        for (int i = 0; i < rows; i++) {
          int place = pass.places[pass.first + wave + i];
          if (place >= 0) {
            realRows.put(place * into.columns() + pass.column, real, i * ROW, bands);
            imaginaryRows.put(place * into.columns() + pass.column, imaginary, i * ROW, bands);
          }
        }
      }
    }

    private void fillColumn(
        float[] band, int from, float[] phases, float sign, int rows, int column) {
      for (int i = 0; i < rows; i++) {
        float x = band[from + 2 * i];
        float y = sign * band[from + 2 * i + 1];
        real[i * ROW + column] = x * phases[2 * i] - y * phases[2 * i + 1];
        imaginary[i * ROW + column] = x * phases[2 * i + 1] + y * phases[2 * i];
      }
    }
  }
}
