package org.berrywatch.linalg;

/** A complex matrix of many rows, with its real and imaginary parts apart. */
public record SplitMatrix(RealMatrix real, RealMatrix imaginary) {
  public static SplitMatrix zero(int rows, int columns, boolean single) {
    return new SplitMatrix(
        RealMatrix.zero(rows, columns, single), RealMatrix.zero(rows, columns, single));
  }

  public int rows() {
    return real.rows();
  }

  public int columns() {
    return real.columns();
  }

  /** A view of some of the rows. */
  public SplitMatrix rowRange(int first, int count) {
    return new SplitMatrix(real.rowRange(first, count), imaginary.rowRange(first, count));
  }

  /** A view of the same room in another shape. */
  public SplitMatrix shaped(int rows, int columns) {
    return new SplitMatrix(real.shaped(rows, columns), imaginary.shaped(rows, columns));
  }

  public void copyRows(int first, SplitMatrix source, int from, int count) {
    real.copyRows(first, source.real, from, count);
    imaginary.copyRows(first, source.imaginary, from, count);
  }

  public void clearRows(int first, int count) {
    real.clearRows(first, count);
    imaginary.clearRows(first, count);
  }
}
