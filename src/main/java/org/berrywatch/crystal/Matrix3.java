package org.berrywatch.crystal;

import java.util.function.IntFunction;
import org.ejml.data.DMatrix3x3;
import org.ejml.dense.fixed.CommonOps_DDF3;

/** An immutable 3 × 3 matrix, given by its rows. */
public record Matrix3(Vector3 a, Vector3 b, Vector3 c) {
  public static final Matrix3 IDENTITY = ofRows(Vector3::unit);
  public static final Matrix3 ZERO = IDENTITY.times(0);

  public static Matrix3 ofRows(IntFunction<Vector3> row) {
    return new Matrix3(row.apply(0), row.apply(1), row.apply(2));
  }

  /** The nine values that start at {@code offset}, row by row. */
  public static Matrix3 from(double[] values, int offset) {
    return ofRows(i -> Vector3.from(values, offset + 3 * i));
  }

  public Vector3 row(int i) {
    return i == 0 ? a : i == 1 ? b : c;
  }

  public double get(int row, int column) {
    return row(row).get(column);
  }

  /** M v. */
  public Vector3 apply(Vector3 v) {
    return new Vector3(a.dot(v), b.dot(v), c.dot(v));
  }

  /** vᵀ M, the sum of the rows weighted by v. */
  public Vector3 combine(Vector3 v) {
    return new Vector3(
        v.x() * a.x() + v.y() * b.x() + v.z() * c.x(),
        v.x() * a.y() + v.y() * b.y() + v.z() * c.y(),
        v.x() * a.z() + v.y() * b.z() + v.z() * c.z());
  }

  public Matrix3 times(Matrix3 other) {
    var product = new DMatrix3x3();
    CommonOps_DDF3.mult(toEjml(), other.toEjml(), product);
    return of(product);
  }

  public Matrix3 times(double factor) {
    return new Matrix3(a.times(factor), b.times(factor), c.times(factor));
  }

  public Matrix3 plus(Matrix3 other) {
    return new Matrix3(a.plus(other.a), b.plus(other.b), c.plus(other.c));
  }

  public Matrix3 minus(Matrix3 other) {
    return plus(other.times(-1));
  }

  public double trace() {
    return a.x() + b.y() + c.z();
  }

  /** A key for a matrix of small integers. Records would tell 0.0 from −0.0. */
  public long code() {
    long code = 0;
    for (int i = 0; i < 9; i++) {
      code = 131 * code + Math.round(get(i / 3, i % 3));
    }
    return code;
  }

  public Matrix3 transposed() {
    return of(CommonOps_DDF3.transpose(toEjml(), new DMatrix3x3()));
  }

  public Matrix3 inverse() {
    var inverse = new DMatrix3x3();
    if (!CommonOps_DDF3.invert(toEjml(), inverse)) {
      throw new IllegalArgumentException("the matrix " + this + " has no inverse");
    }
    return of(inverse);
  }

  public double determinant() {
    return CommonOps_DDF3.det(toEjml());
  }

  public Matrix3 rounded() {
    return new Matrix3(a.rounded(), b.rounded(), c.rounded());
  }

  /** The largest difference between corresponding elements. */
  public double distance(Matrix3 other) {
    return CommonOps_DDF3.elementMaxAbs(minus(other).toEjml());
  }

  private DMatrix3x3 toEjml() {
    return new DMatrix3x3(a.x(), a.y(), a.z(), b.x(), b.y(), b.z(), c.x(), c.y(), c.z());
  }

  private static Matrix3 of(DMatrix3x3 m) {
    return new Matrix3(
        new Vector3(m.a11, m.a12, m.a13),
        new Vector3(m.a21, m.a22, m.a23),
        new Vector3(m.a31, m.a32, m.a33));
  }
}
