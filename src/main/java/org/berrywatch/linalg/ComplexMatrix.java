package org.berrywatch.linalg;

import java.util.Arrays;

/** A small dense matrix on the heap: row by row, each element as a real and an imaginary part. */
public record ComplexMatrix(int rows, int columns, double[] data) {
  public static ComplexMatrix zero(int rows, int columns) {
    return new ComplexMatrix(rows, columns, new double[2 * rows * columns]);
  }

  public double real(int row, int column) {
    return data[2 * (row * columns + column)];
  }

  public double imaginary(int row, int column) {
    return data[2 * (row * columns + column) + 1];
  }

  public void set(int row, int column, double real, double imaginary) {
    data[2 * (row * columns + column)] = real;
    data[2 * (row * columns + column) + 1] = imaginary;
  }

  ComplexMatrix copy() {
    return new ComplexMatrix(rows, columns, data.clone());
  }

  /** The same elements, shared, in rows of another length. */
  public ComplexMatrix reshaped(int newColumns) {
    return new ComplexMatrix(rows * columns / newColumns, newColumns, data);
  }

  public ComplexMatrix rowRange(int first, int count) {
    return new ComplexMatrix(
        count,
        columns,
        Arrays.copyOfRange(data, 2 * first * columns, 2 * (first + count) * columns));
  }

  public ComplexMatrix plus(ComplexMatrix other) {
    ComplexMatrix sum = copy();
    for (int i = 0; i < data.length; i++) {
      sum.data[i] += other.data[i];
    }
    return sum;
  }

  ComplexMatrix plusIdentity(double factor) {
    ComplexMatrix sum = copy();
    for (int i = 0; i < rows; i++) {
      sum.data[2 * i * (columns + 1)] += factor;
    }
    return sum;
  }

  public ComplexMatrix times(double real, double imaginary) {
    ComplexMatrix product = zero(rows, columns);
    for (int i = 0; i < data.length; i += 2) {
      product.data[i] = data[i] * real - data[i + 1] * imaginary;
      product.data[i + 1] = data[i] * imaginary + data[i + 1] * real;
    }
    return product;
  }

  public ComplexMatrix conjugated() {
    ComplexMatrix result = copy();
    for (int i = 1; i < data.length; i += 2) {
      result.data[i] = -data[i];
    }
    return result;
  }

  public ComplexMatrix transposed() {
    ComplexMatrix result = zero(columns, rows);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        result.set(j, i, real(i, j), imaginary(i, j));
      }
    }
    return result;
  }

  /** The size of the largest element of this matrix less the identity; NaN if any is. */
  public double distanceFromIdentity() {
    double[] rest = plusIdentity(-1).data;
    double most = 0;
    for (int i = 0; i < rest.length; i += 2) {
      most = Math.max(most, rest[i] * rest[i] + rest[i + 1] * rest[i + 1]);
    }
    return Math.sqrt(most);
  }
}
