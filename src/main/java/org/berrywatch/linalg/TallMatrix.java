package org.berrywatch.linalg;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;

/**
 * A complex matrix of many rows, laid out like {@link ComplexMatrix} but off the heap, where BLAS
 * reads it in place.
 */
public record TallMatrix(int rows, int columns, DoubleBuffer data) {
  public static DoubleBuffer allocate(long complexNumbers) {
    return ByteBuffer.allocateDirect(Math.toIntExact(16 * complexNumbers))
        .order(ByteOrder.nativeOrder())
        .asDoubleBuffer();
  }

  /** A view of some of the rows. */
  public TallMatrix rowRange(int first, int count) {
    return new TallMatrix(count, columns, data.slice(2 * first * columns, 2 * count * columns));
  }
}
