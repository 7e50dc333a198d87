package org.berrywatch.linalg;

import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;

/** A kernel that adds up the time spent in another, over all threads. */
public final class TimedKernel implements Kernel {
  private final Kernel kernel;
  private final LongAdder nanoseconds = new LongAdder();

  public TimedKernel(Kernel kernel) {
    this.kernel = kernel;
  }

  public double seconds() {
    return nanoseconds.sum() / 1e9;
  }

  /**
   * Arguments are evaluated in order, so {@code start} is read before {@code result} is computed.
   */
  private <T> T since(long start, T result) {
    nanoseconds.add(System.nanoTime() - start);
    return result;
  }

  @Override
  public String description() {
    return kernel.description();
  }

  @Override
  public boolean isNative() {
    return kernel.isNative();
  }

  @Override
  public void addProduct(RealMatrix a, RealMatrix b, RealMatrix sum) {
    long start = System.nanoTime();
    kernel.addProduct(a, b, sum);
    nanoseconds.add(System.nanoTime() - start);
  }

  @Override
  public void combine(RealMatrix a, double factor, RealMatrix b, RealMatrix into) {
    long start = System.nanoTime();
    kernel.combine(a, factor, b, into);
    nanoseconds.add(System.nanoTime() - start);
  }

  @Override
  public ComplexMatrix multiply(ComplexMatrix a, ComplexMatrix b) {
    return since(System.nanoTime(), kernel.multiply(a, b));
  }

  @Override
  public ComplexMatrix multiplyAdjoint(ComplexMatrix a, ComplexMatrix b) {
    return since(System.nanoTime(), kernel.multiplyAdjoint(a, b));
  }

  @Override
  public PolarDecomposition polar(ComplexMatrix m) {
    return since(System.nanoTime(), kernel.polar(m));
  }

  @Override
  public ComplexMatrix inverseSquareRoot(ComplexMatrix s) {
    return since(System.nanoTime(), kernel.inverseSquareRoot(s));
  }

  @Override
  public double[] eigenvalues(ComplexMatrix hermitian) {
    return since(System.nanoTime(), kernel.eigenvalues(hermitian));
  }

  @Override
  public Optional<ComplexMatrix> inverse(ComplexMatrix a) {
    return since(System.nanoTime(), kernel.inverse(a));
  }
}
