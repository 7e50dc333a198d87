package org.berrywatch.flux;

import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.SplitMatrix;
import org.berrywatch.linalg.TallProduct;
import org.berrywatch.states.BlochStates;

/**
 * M_mn = Σ_G conj(c_m^a(G)) c_n^b(G), with plane waves matched by Miller index. An instance serves
 * one thread.
 */
final class Overlap {
  private final TallProduct product;
  private final SplitMatrix panel;

  /** For states with at most {@code width} bands times spinor components. */
  Overlap(TallProduct product, int width, boolean single) {
    this.product = product;
    panel = SplitMatrix.zero(TallProduct.PANEL, width, single);
  }

  /**
   * One matrix product, for which b's rows are laid beside a's a panel at a time.
   *
   * @param umklapp the key step of G0 where the link crosses the zone boundary, as c_{k+G0}(G) =
   *     c_k(G + G0)
   */
  ComplexMatrix between(BlochStates a, BlochStates b, long umklapp) {
    int[] partners = a.waves().placesIn(b.waves(), umklapp);
    int components = a.components();
    return product.of(
        a.coefficients().rows(),
        a.bands(),
        b.bands(),
        a.coefficients()::rowRange,
        (first, count) -> gather(partners, first / components, count / components, b));
  }

  /** The rows of b for some of a's plane waves, copied in runs. A wave that b lacks gets zeros. */
  private SplitMatrix gather(int[] partners, int first, int count, BlochStates b) {
    int components = b.components();
    SplitMatrix rows = panel.shaped(count * components, b.bands());
    int i = 0;
    while (i < count) {
      int source = partners[first + i];
      int run = 1;
      while (source >= 0 && i + run < count && partners[first + i + run] == source + run) {
        run++;
      }
      if (source < 0) {
        rows.clearRows(i * components, components);
      } else {
        rows.copyRows(i * components, b.coefficients(), source * components, run * components);
      }
      i += run;
    }
    return rows;
  }
}
