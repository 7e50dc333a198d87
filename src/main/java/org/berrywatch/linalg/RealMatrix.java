package org.berrywatch.linalg;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;

/**
 * A real matrix off the heap, row by row, where BLAS reads it in place. Its numbers are floats if
 * {@code single}, and otherwise doubles.
 */
public record RealMatrix(int rows, int columns, boolean single, ByteBuffer bytes) {
  private static final int CACHE_LINE = 64;
  private static final byte[] ZEROS = new byte[4096];

  public static int width(boolean single) {
    return single ? Float.BYTES : Double.BYTES;
  }

  /** The numbers start on a cache line. */
  public static RealMatrix zero(int rows, int columns, boolean single) {
    int size = Math.toIntExact((long) rows * columns * width(single) + 2 * CACHE_LINE);
    return new RealMatrix(
        rows, columns, single, ByteBuffer.allocateDirect(size).alignedSlice(CACHE_LINE));
  }

  public int size() {
    return rows * columns;
  }

  private int rowBytes() {
    return columns * width(single);
  }

  public FloatBuffer floats() {
    return bytes.duplicate().order(ByteOrder.nativeOrder()).asFloatBuffer();
  }

  public DoubleBuffer doubles() {
    return bytes.duplicate().order(ByteOrder.nativeOrder()).asDoubleBuffer();
  }

  /** A view of some of the rows. */
  RealMatrix rowRange(int first, int count) {
    return new RealMatrix(
        count, columns, single, bytes.slice(first * rowBytes(), count * rowBytes()));
  }

  /** A view of the same room in another shape. */
  RealMatrix shaped(int newRows, int newColumns) {
    return new RealMatrix(newRows, newColumns, single, bytes);
  }

  void copyRows(int first, RealMatrix source, int from, int count) {
    bytes.put(first * rowBytes(), source.bytes, from * rowBytes(), count * rowBytes());
  }

  void clearRows(int first, int count) {
    int end = (first + count) * rowBytes();
    for (int at = first * rowBytes(); at < end; at += ZEROS.length) {
      bytes.put(at, ZEROS, 0, Math.min(ZEROS.length, end - at));
    }
  }

  /** Writes the first numbers of an array from the start of a row on. */
  public void put(int row, double[] values, int count) {
    if (single) {
      float[] narrow = new float[count];
      for (int i = 0; i < count; i++) {
        narrow[i] = (float) values[i];
      }
      floats().put(row * columns, narrow);
    } else {
      doubles().put(row * columns, values, 0, count);
    }
  }

  /** Adds each number to its place in an array. */
  void addTo(double[] sums) {
    if (single) {
      FloatBuffer values = floats();
      for (int i = 0; i < sums.length; i++) {
        sums[i] += values.get(i);
      }
    } else {
      DoubleBuffer values = doubles();
      for (int i = 0; i < sums.length; i++) {
        sums[i] += values.get(i);
      }
    }
  }
}
