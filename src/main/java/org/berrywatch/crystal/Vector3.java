package org.berrywatch.crystal;

import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/** Three components, Cartesian or reduced as the context says. */
public record Vector3(double x, double y, double z) {
  public static final Vector3 ZERO = new Vector3(0, 0, 0);

  public static Vector3 of(IntToDoubleFunction component) {
    return new Vector3(
        component.applyAsDouble(0), component.applyAsDouble(1), component.applyAsDouble(2));
  }

  /** The three values that start at {@code offset}. */
  public static Vector3 from(double[] values, int offset) {
    return new Vector3(values[offset], values[offset + 1], values[offset + 2]);
  }

  public static Vector3 unit(int axis) {
    return of(i -> i == axis ? 1 : 0);
  }

  /** The mean of some vectors, or zero if there are none. */
  public static Vector3 mean(List<Vector3> vectors) {
    return vectors.stream().reduce(ZERO, Vector3::plus).times(1.0 / Math.max(1, vectors.size()));
  }

  public double get(int axis) {
    return axis == 0 ? x : axis == 1 ? y : z;
  }

  public Vector3 plus(Vector3 v) {
    return new Vector3(x + v.x, y + v.y, z + v.z);
  }

  public Vector3 minus(Vector3 v) {
    return new Vector3(x - v.x, y - v.y, z - v.z);
  }

  public Vector3 times(double factor) {
    return new Vector3(x * factor, y * factor, z * factor);
  }

  public double dot(Vector3 v) {
    return x * v.x + y * v.y + z * v.z;
  }

  public Vector3 cross(Vector3 v) {
    return new Vector3(y * v.z - z * v.y, z * v.x - x * v.z, x * v.y - y * v.x);
  }

  public double norm() {
    return Math.sqrt(dot(this));
  }

  public Vector3 rounded() {
    return new Vector3(Math.rint(x), Math.rint(y), Math.rint(z));
  }

  /** The nearest vector whose components are multiples of 1 / {@code parts}. */
  public Vector3 roundedTo(int parts) {
    return times(parts).rounded().times(1.0 / parts);
  }

  /** The same reduced vector with each component in [−½, ½]. */
  public Vector3 wrapped() {
    return minus(rounded());
  }

  public List<Double> toList() {
    return List.of(x, y, z);
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "(%.4f, %.4f, %.4f)", tidy(x), tidy(y), tidy(z));
  }

  private static double tidy(double value) {
    return Math.abs(value) < 5e-5 ? 0 : value;
  }
}
