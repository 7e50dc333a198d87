package org.berrywatch.linalg;

import java.util.List;
import java.util.stream.Stream;

/**
 * Computes A†B for two complex matrices of many rows, a panel of rows at a time. An instance serves
 * one thread.
 *
 * <p>With A = a + iα and B = b + iβ, three real products do the work of four:
 *
 * <pre>
 * T₁ = aᵀb,  T₂ = αᵀβ,  T₃ = (a − α)ᵀ(b + β),  A†B = (T₁ + T₂) + i(T₃ − T₁ + T₂).
 * </pre>
 *
 * <p>The panels stay in the processor's cache, and are as short as OpenBLAS needs to multiply them
 * in place, without packing them first. They are multiplied in the precision of the matrices. Their
 * sums move on to double precision every few panels, so the error does not grow with the number of
 * rows.
 */
public final class TallProduct {
  /** The most rows of a panel. */
  public static final int PANEL = 256;

  /**
   * OpenBLAS does not pack a product of at most this many multiplications, where it has kernels for
   * that.
   */
  private static final int UNPACKED = 1_000_000;

  /** With a shorter panel, adding it to the sums costs more than packing would. */
  private static final int SHORTEST_PANEL = 48;

  private static final int ROWS_IN_SINGLE_SUMS = 4096;

  /** Gives some of the rows of a matrix, which need stay valid only until the next call. */
  public interface Panels {
    SplitMatrix rows(int first, int count);
  }

  private final Kernel kernel;
  private final RealMatrix left;
  private final RealMatrix right;
  private final List<RealMatrix> sums;

  /** For A and B of at most so many columns. */
  public TallProduct(Kernel kernel, int columnsOfA, int columnsOfB, boolean single) {
    this.kernel = kernel;
    left = RealMatrix.zero(PANEL, columnsOfA, single);
    right = RealMatrix.zero(PANEL, columnsOfB, single);
    sums = Stream.generate(() -> RealMatrix.zero(columnsOfA, columnsOfB, single)).limit(3).toList();
  }

  /**
   * The result is m × n. The panels are asked for in order, and all but the last have an even
   * number of rows.
   */
  public ComplexMatrix of(int rows, int m, int n, Panels a, Panels b) {
    double[][] total =
        summed(
            rows,
            m,
            n,
            3,
            (first, count, partial) -> add(a.rows(first, count), b.rows(first, count), partial));
    ComplexMatrix product = ComplexMatrix.zero(m, n);
    double[] data = product.data();
    for (int i = 0; i < m * n; i++) {
      data[2 * i] = total[0][i] + total[1][i];
      data[2 * i + 1] = total[2][i] - total[0][i] + total[1][i];
    }
    return product;
  }

  /**
   * A†A takes two products: its real part is the symmetric part of aᵀ(a + α) + αᵀ(α − a), and its
   * imaginary part the rest.
   */
  public ComplexMatrix gram(SplitMatrix a) {
    int n = a.columns();
    double[] total =
        summed(
            a.rows(),
            n,
            n,
            1,
            (first, count, partial) -> {
              SplitMatrix rows = a.rowRange(first, count);
              RealMatrix other = right.shaped(count, n);
              kernel.combine(rows.real(), 1, rows.imaginary(), other);
              kernel.addProduct(rows.real(), other, partial.get(0));
              kernel.combine(rows.imaginary(), -1, rows.real(), other);
              kernel.addProduct(rows.imaginary(), other, partial.get(0));
            })[0];
    ComplexMatrix gram = ComplexMatrix.zero(n, n);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        gram.set(
            i,
            j,
            (total[i * n + j] + total[j * n + i]) / 2,
            (total[i * n + j] - total[j * n + i]) / 2);
      }
    }
    return gram;
  }

  private interface Term {
    void add(int first, int count, List<RealMatrix> partial);
  }

  /** Adds up so many m × n matrices over all panels. */
  private double[][] summed(int rows, int m, int n, int matrices, Term term) {
    int fitting = UNPACKED / m / n / 16 * 16;
    int step = fitting < SHORTEST_PANEL ? PANEL : Math.min(PANEL, fitting);
    List<RealMatrix> partial = sums.stream().limit(matrices).map(sum -> sum.shaped(m, n)).toList();
    double[][] total = new double[matrices][m * n];
    for (int start = 0; start < rows; start += ROWS_IN_SINGLE_SUMS) {
      int end = Math.min(rows, start + ROWS_IN_SINGLE_SUMS);
      partial.forEach(sum -> sum.clearRows(0, m));
      for (int first = start; first < end; first += step) {
        term.add(first, Math.min(step, end - first), partial);
      }
      for (int i = 0; i < matrices; i++) {
        partial.get(i).addTo(total[i]);
      }
    }
    return total;
  }

  private void add(SplitMatrix a, SplitMatrix b, List<RealMatrix> partial) {
    RealMatrix difference = left.shaped(a.rows(), a.columns());
    RealMatrix sum = right.shaped(b.rows(), b.columns());
    kernel.combine(a.real(), -1, a.imaginary(), difference);
    kernel.combine(b.real(), 1, b.imaginary(), sum);
    kernel.addProduct(a.real(), b.real(), partial.get(0));
    kernel.addProduct(a.imaginary(), b.imaginary(), partial.get(1));
    kernel.addProduct(difference, sum, partial.get(2));
  }
}
