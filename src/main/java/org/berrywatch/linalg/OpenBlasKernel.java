package org.berrywatch.linalg;

import static org.bytedeco.openblas.global.openblas.CblasConjTrans;
import static org.bytedeco.openblas.global.openblas.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas.CblasTrans;
import static org.bytedeco.openblas.global.openblas.LAPACKE_zgesvd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_zgetrf_work;
import static org.bytedeco.openblas.global.openblas.LAPACKE_zgetri;
import static org.bytedeco.openblas.global.openblas.LAPACKE_zheevd;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas.cblas_daxpy;
import static org.bytedeco.openblas.global.openblas.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas.cblas_saxpy;
import static org.bytedeco.openblas.global.openblas.cblas_sgemm;
import static org.bytedeco.openblas.global.openblas.cblas_zgemm;

import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.Optional;
import org.bytedeco.javacpp.DoublePointer;

/**
 * BLAS and LAPACK. LAPACK is handed the rows as columns and so works on the transpose, which
 * commutes with everything that is asked of it here.
 */
final class OpenBlasKernel implements Kernel {
  /** M†M squares the condition number; above this singular value that costs under three digits. */
  private static final double WELL_CONDITIONED = 0.05;

  private static final ThreadLocal<Staging[]> STAGING =
      ThreadLocal.withInitial(() -> new Staging[] {new Staging(), new Staging(), new Staging()});

  private final DoublePointer one;

  /** The bindings of zgemm take native memory only, so small matrices pass through these. */
  private static final class Staging {
    private DoubleBuffer buffer = offHeap(2);
    private DoublePointer pointer = new DoublePointer(buffer);

    DoublePointer holding(ComplexMatrix m) {
      if (buffer.capacity() < m.data().length) {
        buffer = offHeap(m.data().length);
        pointer = new DoublePointer(buffer);
      }
      buffer.put(0, m.data());
      return pointer;
    }
  }

  private static DoubleBuffer offHeap(int numbers) {
    return RealMatrix.zero(1, numbers, false).doubles();
  }

  OpenBlasKernel() {
    OpenBlasLibrary.load();
    one = new DoublePointer(offHeap(2).put(0, 1));
    // Binds a LAPACK symbol now, while a failure can still choose the other kernel.
    eigenvalues(ComplexMatrix.zero(1, 1));
  }

  @Override
  public String description() {
    return "OpenBLAS";
  }

  @Override
  public boolean isNative() {
    return true;
  }

  @Override
  public void addProduct(RealMatrix a, RealMatrix b, RealMatrix sum) {
    int m = a.columns();
    int n = b.columns();
    int k = a.rows();
    if (a.single()) {
      FloatBuffer x = a.floats();
      FloatBuffer y = b.floats();
      FloatBuffer z = sum.floats();
      cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, n, k, 1, x, m, y, n, 1, z, n);
    } else {
      DoubleBuffer x = a.doubles();
      DoubleBuffer y = b.doubles();
      DoubleBuffer z = sum.doubles();
      cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, n, k, 1, x, m, y, n, 1, z, n);
    }
  }

  @Override
  public void combine(RealMatrix a, double factor, RealMatrix b, RealMatrix into) {
    into.copyRows(0, a, 0, a.rows());
    if (a.single()) {
      cblas_saxpy(a.size(), (float) factor, b.floats(), 1, into.floats(), 1);
    } else {
      cblas_daxpy(a.size(), factor, b.doubles(), 1, into.doubles(), 1);
    }
  }

  @Override
  public ComplexMatrix multiply(ComplexMatrix a, ComplexMatrix b) {
    return product(CblasNoTrans, a.rows(), a, b);
  }

  @Override
  public ComplexMatrix multiplyAdjoint(ComplexMatrix a, ComplexMatrix b) {
    return product(CblasConjTrans, a.columns(), a, b);
  }

  private ComplexMatrix product(int form, int m, ComplexMatrix a, ComplexMatrix b) {
    int n = b.columns();
    ComplexMatrix c = ComplexMatrix.zero(m, n);
    Staging[] room = STAGING.get();
    DoublePointer x = room[0].holding(a);
    DoublePointer y = room[1].holding(b);
    DoublePointer z = room[2].holding(c);
    cblas_zgemm(
        CblasRowMajor, form, CblasNoTrans, m, n, b.rows(), one, x, a.columns(), y, n, one, z, n);
    room[2].buffer.get(0, c.data());
    return c;
  }

  @Override
  public PolarDecomposition polar(ComplexMatrix m) {
    ComplexMatrix vectors = multiplyAdjoint(m, m);
    double[] squares = diagonalize(vectors, 'V');
    if (squares[0] > WELL_CONDITIONED * WELL_CONDITIONED) {
      return new PolarDecomposition(
          multiply(m, inverseSquareRoot(vectors, squares)), Math.sqrt(squares[0]));
    }
    int n = m.rows();
    ComplexMatrix left = ComplexMatrix.zero(n, n);
    ComplexMatrix right = ComplexMatrix.zero(n, n);
    double[] values = new double[n];
    check(
        "zgesvd",
        LAPACKE_zgesvd(
            LAPACK_COL_MAJOR,
            (byte) 'A',
            (byte) 'A',
            n,
            n,
            m.copy().data(),
            n,
            values,
            right.data(),
            n,
            left.data(),
            n,
            new double[n]));
    return new PolarDecomposition(multiply(left, right), values[n - 1]);
  }

  @Override
  public ComplexMatrix inverseSquareRoot(ComplexMatrix s) {
    ComplexMatrix vectors = s.copy();
    return inverseSquareRoot(vectors, diagonalize(vectors, 'V'));
  }

  private ComplexMatrix inverseSquareRoot(ComplexMatrix vectors, double[] values) {
    int length = 2 * vectors.columns();
    for (int row = 0; row < values.length; row++) {
      double factor = 1 / Math.sqrt(Math.sqrt(values[row]));
      for (int i = row * length; i < (row + 1) * length; i++) {
        vectors.data()[i] *= factor;
      }
    }
    return multiplyAdjoint(vectors, vectors);
  }

  @Override
  public double[] eigenvalues(ComplexMatrix hermitian) {
    return diagonalize(hermitian.copy(), 'N');
  }

  /** With job V, leaves the conjugated eigenvectors in the rows of the matrix. */
  private static double[] diagonalize(ComplexMatrix h, char job) {
    double[] values = new double[h.rows()];
    check(
        "zheevd",
        LAPACKE_zheevd(
            LAPACK_COL_MAJOR, (byte) job, (byte) 'L', h.rows(), h.data(), h.rows(), values));
    return values;
  }

  @Override
  public Optional<ComplexMatrix> inverse(ComplexMatrix a) {
    int n = a.rows();
    ComplexMatrix result = a.copy();
    int[] pivots = new int[n];
    boolean regular =
        LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, result.data(), n, pivots) == 0
            && LAPACKE_zgetri(LAPACK_COL_MAJOR, n, result.data(), n, pivots) == 0;
    return regular ? Optional.of(result) : Optional.empty();
  }

  private static void check(String routine, int info) {
    if (info != 0) {
      throw new ArithmeticException("LAPACK's " + routine + " failed with code " + info);
    }
  }
}
