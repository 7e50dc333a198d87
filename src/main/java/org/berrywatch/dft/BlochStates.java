package org.berrywatch.dft;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.TallMatrix;

/**
 * The occupied states at one node.
 *
 * @param coefficients a row for each plane wave and spinor component, and a column for each band
 */
public record BlochStates(Vector3 k, PlaneWaves waves, int components, TallMatrix coefficients) {
  /** Plane waves that go into a product at a time: few enough to stay in the processor's cache. */
  public static final int PANEL = 384;

  public int bands() {
    return coefficients.columns();
  }
}
