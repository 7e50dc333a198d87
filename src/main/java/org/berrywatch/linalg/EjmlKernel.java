package org.berrywatch.linalg;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;

/**
 * The portable kernel. EJML decomposes only real matrices, so A + iB is embedded as [[A, −B], [B,
 * A]], which keeps products, adjoints and matrix functions, and holds every eigenvalue twice.
 */
record EjmlKernel(String reason) implements Kernel {
  @Override
  public String description() {
    return "EJML (" + reason + ")";
  }

  @Override
  public boolean isNative() {
    return false;
  }

  /**
   * Single-precision numbers are multiplied in double here, which gives the same to their own
   * precision.
   */
  @Override
  public void addProduct(RealMatrix a, RealMatrix b, RealMatrix sum) {
    DMatrixRMaj total = onHeap(sum);
    CommonOps_DDRM.multAddTransA(onHeap(a), onHeap(b), total);
    sum.put(0, total.data, sum.size());
  }

  @Override
  public void combine(RealMatrix a, double factor, RealMatrix b, RealMatrix into) {
    DMatrixRMaj total = onHeap(a);
    CommonOps_DDRM.addEquals(total, factor, onHeap(b));
    into.put(0, total.data, into.size());
  }

  private static DMatrixRMaj onHeap(RealMatrix m) {
    var copy = new DMatrixRMaj(m.rows(), m.columns());
    m.addTo(copy.data);
    return copy;
  }

  @Override
  public ComplexMatrix multiply(ComplexMatrix a, ComplexMatrix b) {
    ComplexMatrix c = ComplexMatrix.zero(a.rows(), b.columns());
    CommonOps_ZDRM.mult(view(a), view(b), view(c));
    return c;
  }

  @Override
  public ComplexMatrix multiplyAdjoint(ComplexMatrix a, ComplexMatrix b) {
    ComplexMatrix c = ComplexMatrix.zero(a.columns(), b.columns());
    CommonOps_ZDRM.multTransA(view(a), view(b), view(c));
    return c;
  }

  @Override
  public PolarDecomposition polar(ComplexMatrix m) {
    // The real factor of an exactly singular matrix need not be an embedding; a nudge makes it one.
    SingularValueDecomposition_F64<DMatrixRMaj> svd = svd(m);
    double smallest = Arrays.stream(svd.getSingularValues(), 0, 2 * m.rows()).min().orElseThrow();
    if (smallest < 1e-10) {
      svd = svd(m.plusIdentity(1e-8));
    }
    return new PolarDecomposition(
        complex(CommonOps_DDRM.mult(svd.getU(null, false), svd.getV(null, true), null)), smallest);
  }

  @Override
  public ComplexMatrix inverseSquareRoot(ComplexMatrix s) {
    SingularValueDecomposition_F64<DMatrixRMaj> svd = svd(s);
    DMatrixRMaj vectors = svd.getV(null, false).copy();
    CommonOps_DDRM.divideCols(
        vectors, Arrays.stream(svd.getSingularValues()).map(v -> Math.pow(v, 0.25)).toArray());
    return complex(CommonOps_DDRM.multTransB(vectors, vectors, null));
  }

  @Override
  public double[] eigenvalues(ComplexMatrix hermitian) {
    var eigen = DecompositionFactory_DDRM.eig(2 * hermitian.rows(), false, true);
    if (!eigen.decompose(embedded(hermitian))) {
      throw new ArithmeticException("EJML's eigenvalues did not converge");
    }
    double[] twice =
        IntStream.range(0, 2 * hermitian.rows())
            .mapToDouble(i -> eigen.getEigenvalue(i).real)
            .sorted()
            .toArray();
    return IntStream.range(0, hermitian.rows())
        .mapToDouble(i -> (twice[2 * i] + twice[2 * i + 1]) / 2)
        .toArray();
  }

  @Override
  public Optional<ComplexMatrix> inverse(ComplexMatrix a) {
    ComplexMatrix result = a.copy();
    return CommonOps_ZDRM.invert(view(result)) ? Optional.of(result) : Optional.empty();
  }

  private static SingularValueDecomposition_F64<DMatrixRMaj> svd(ComplexMatrix m) {
    var svd = DecompositionFactory_DDRM.svd(true, true, true);
    if (!svd.decompose(embedded(m))) {
      throw new ArithmeticException("EJML's singular values did not converge");
    }
    return svd;
  }

  private static DMatrixRMaj embedded(ComplexMatrix m) {
    int n = m.rows();
    var real = new DMatrixRMaj(2 * n, 2 * n);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        real.set(i, j, m.real(i, j));
        real.set(n + i, n + j, m.real(i, j));
        real.set(n + i, j, m.imaginary(i, j));
        real.set(i, n + j, -m.imaginary(i, j));
      }
    }
    return real;
  }

  private static ComplexMatrix complex(DMatrixRMaj real) {
    int n = real.numRows / 2;
    ComplexMatrix m = ComplexMatrix.zero(n, n);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        m.set(i, j, real.get(i, j), real.get(n + i, j));
      }
    }
    return m;
  }

  private static ZMatrixRMaj view(ComplexMatrix m) {
    var view = new ZMatrixRMaj(0, 0);
    view.numRows = m.rows();
    view.numCols = m.columns();
    view.data = m.data();
    return view;
  }
}
