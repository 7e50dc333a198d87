package org.berrywatch.states;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.SplitMatrix;

/**
 * The occupied states at one node.
 *
 * @param coefficients a row for each plane wave and spinor component, and a column for each band
 */
public record BlochStates(Vector3 k, PlaneWaves waves, int components, SplitMatrix coefficients) {

  public int bands() {
    return coefficients.columns();
  }
}
