package org.berrywatch.linalg;

import java.util.Optional;

/**
 * The dense operations that Berry flux diagonalization needs. Safe to call from several threads.
 */
public interface Kernel {
  /** OpenBLAS where it loads, and otherwise the portable kernel, whose description says why. */
  static Kernel best() {
    try {
      return new OpenBlasKernel();
    } catch (LinkageError e) {
      return new EjmlKernel(
          "OpenBLAS did not load: " + (e.getMessage() == null ? e.getCause() : e.getMessage()));
    }
  }

  static Kernel portable() {
    return new EjmlKernel("chosen by --portable");
  }

  String description();

  boolean isNative();

  /** sum += AᵀB, in the precision that all three have. */
  void addProduct(RealMatrix a, RealMatrix b, RealMatrix sum);

  /** into = A + factor · B, in the precision that all three have. */
  void combine(RealMatrix a, double factor, RealMatrix b, RealMatrix into);

  /** AB. */
  ComplexMatrix multiply(ComplexMatrix a, ComplexMatrix b);

  /** A†B. */
  ComplexMatrix multiplyAdjoint(ComplexMatrix a, ComplexMatrix b);

  PolarDecomposition polar(ComplexMatrix m);

  /** S^(−½) of a positive definite matrix. */
  ComplexMatrix inverseSquareRoot(ComplexMatrix s);

  /** The eigenvalues of a Hermitian matrix, in ascending order. */
  double[] eigenvalues(ComplexMatrix hermitian);

  /** A⁻¹, or empty if A is singular. */
  Optional<ComplexMatrix> inverse(ComplexMatrix a);

  /**
   * The eigenphases of a unitary matrix, in (−π, π].
   *
   * <p>The Cayley transform i(2(1 + U)⁻¹ − 1) is Hermitian with eigenvalues tan(θ/2), which costs a
   * fraction of a general eigensolver. It loses digits near θ = π, so U is then turned by a known
   * phase.
   */
  default double[] eigenphases(ComplexMatrix unitary) {
    for (int turn = 0; turn <= unitary.rows() + 1; turn++) {
      ComplexMatrix turned = turn == 0 ? unitary : unitary.times(Math.cos(turn), -Math.sin(turn));
      Optional<ComplexMatrix> inverse = inverse(turned.plusIdentity(1));
      if (inverse.isPresent() && inverse.get().distanceFromIdentity() < 100) {
        double[] phases = eigenvalues(inverse.get().plusIdentity(-0.5).times(0, 2));
        for (int i = 0; i < phases.length; i++) {
          phases[i] = Math.IEEEremainder(2 * Math.atan(phases[i]) + turn, 2 * Math.PI);
        }
        return phases;
      }
    }
    throw new ArithmeticException("no eigenphases: the matrix is not unitary");
  }
}
