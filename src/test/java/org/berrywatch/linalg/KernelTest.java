package org.berrywatch.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.testing.Matrices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KernelTest {
  static Stream<Kernel> kernels() {
    return Stream.of(Kernel.best(), Kernel.portable());
  }

  private static ComplexMatrix diagonal(double[] sizes, double[] phases) {
    ComplexMatrix m = ComplexMatrix.zero(sizes.length, sizes.length);
    IntStream.range(0, sizes.length)
        .forEach(i -> m.set(i, i, sizes[i] * Math.cos(phases[i]), sizes[i] * Math.sin(phases[i])));
    return m;
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void openBlasLoads() {
    assertThat(Kernel.best().description()).isEqualTo("OpenBLAS");
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void polarFactorRecoversTheUnitaryPartAndTheSmallestSingularValue(Kernel kernel) {
    var random = new Random(1);
    for (double smallest : new double[] {0.9, 0.06, 0.04, 1e-4}) {
      ComplexMatrix v = Matrices.unitary(4, random);
      ComplexMatrix w = Matrices.unitary(4, random);
      PolarDecomposition polar =
          kernel.polar(
              kernel.multiply(
                  v,
                  kernel.multiply(
                      diagonal(new double[] {1, smallest, 0.95, 0.95}, new double[4]), w)));
      assertThat(polar.smallestSingularValue()).isCloseTo(smallest, within(1e-12));
      assertThat(
              kernel.multiplyAdjoint(polar.unitary(), kernel.multiply(v, w)).distanceFromIdentity())
          .isLessThan(1e-10);
    }
    ComplexMatrix ofZero = kernel.polar(ComplexMatrix.zero(3, 3)).unitary();
    assertThat(kernel.multiplyAdjoint(ofZero, ofZero).distanceFromIdentity()).isLessThan(1e-10);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void eigenphasesKeepTheirSignsUpToPi(Kernel kernel) {
    double[] phases = {-Math.PI + 1e-7, -2, -2, 0, 0.3, 3.1};
    ComplexMatrix v = Matrices.unitary(6, new Random(2));
    double[] found =
        kernel.eigenphases(
            kernel.multiplyAdjoint(
                v, kernel.multiply(diagonal(new double[] {1, 1, 1, 1, 1, 1}, phases), v)));
    Arrays.sort(found);
    assertThat(found).containsExactly(phases, within(1e-11));
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void inverseSquareRootWhitens(Kernel kernel) {
    ComplexMatrix a = Matrices.random(7, new Random(3));
    ComplexMatrix s = kernel.multiplyAdjoint(a, a);
    ComplexMatrix root = kernel.inverseSquareRoot(s);
    assertThat(kernel.multiply(root, kernel.multiply(s, root)).distanceFromIdentity())
        .isLessThan(1e-10);
  }

  private static SplitMatrix split(ComplexMatrix m, boolean single) {
    SplitMatrix split = SplitMatrix.zero(m.rows(), m.columns(), single);
    int size = m.rows() * m.columns();
    split.real().put(0, IntStream.range(0, size).mapToDouble(i -> m.data()[2 * i]).toArray(), size);
    split
        .imaginary()
        .put(0, IntStream.range(0, size).mapToDouble(i -> m.data()[2 * i + 1]).toArray(), size);
    return split;
  }

  /** The rows fill neither their last panel nor their last sum. */
  @ParameterizedTest
  @MethodSource("kernels")
  void threeRealProductsGiveTheComplexOneInEitherPrecision(Kernel kernel) {
    var random = new Random(4);
    int rows = 9001;
    var a = new ComplexMatrix(rows, 3, random.doubles(6L * rows, -0.01, 0.01).toArray());
    var b = new ComplexMatrix(rows, 5, random.doubles(10L * rows, -0.01, 0.01).toArray());
    for (boolean single : List.of(false, true)) {
      var product = new TallProduct(kernel, 5, 5, single);
      var close = within(single ? 1e-6 : 1e-13);
      assertThat(
              product.of(rows, 3, 5, split(a, single)::rowRange, split(b, single)::rowRange).data())
          .containsExactly(kernel.multiplyAdjoint(a, b).data(), close);
      assertThat(product.gram(split(b, single)).data())
          .containsExactly(kernel.multiplyAdjoint(b, b).data(), close);
    }
  }
}
