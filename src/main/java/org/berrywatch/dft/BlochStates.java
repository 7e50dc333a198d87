package org.berrywatch.dft;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.SplitMatrix;
import org.berrywatch.linalg.TallMatrix;
import org.berrywatch.linalg.TallProduct;

/**
 * The occupied states at one node.
 *
 * @param coefficients a row for each plane wave and spinor component, and a column for each band
 */
public record BlochStates(Vector3 k, PlaneWaves waves, int components, SplitMatrix coefficients) {

  public int bands() {
    return coefficients.columns();
  }

  /**
   * @deprecated Use {@link TallProduct#PANEL}.
   */
  @Deprecated(since = "0.2")
  public static final int PANEL = 384;

  /**
   * @deprecated Give a {@link SplitMatrix}; this one copies the coefficients.
   */
  @Deprecated(since = "0.2")
  public BlochStates(Vector3 k, PlaneWaves waves, int components, TallMatrix coefficients) {
    this(k, waves, components, Interleaved.split(coefficients));
  }
}
