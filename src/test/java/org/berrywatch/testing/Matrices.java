package org.berrywatch.testing;

import java.util.Random;
import java.util.stream.DoubleStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;

/** Seeded random matrices. */
public final class Matrices {
  private Matrices() {}

  public static ComplexMatrix random(int size, Random random) {
    return new ComplexMatrix(
        size, size, DoubleStream.generate(random::nextGaussian).limit(2L * size * size).toArray());
  }

  public static ComplexMatrix unitary(int size, Random random) {
    return Kernel.portable().polar(random(size, random)).unitary();
  }

  public static Vector3 vector(Random random) {
    return Vector3.of(axis -> random.nextDouble());
  }
}
