package org.berrywatch.flux;

import org.berrywatch.crystal.Vector3;

/**
 * What dense strings would add to one channel of one run, on each axis.
 *
 * @param run its place in the chain
 * @param turns the mean over the strings
 * @param smallestSingularValue of the links that span two steps
 * @param largestEigenphase of the triangles
 */
public record StringCorrection(
    int run, Vector3 turns, Vector3 smallestSingularValue, Vector3 largestEigenphase) {
  /** Whether the triangles on an axis pass the tests that plaquettes have to. */
  boolean isStable(int axis, Thresholds limits) {
    return smallestSingularValue.get(axis) >= limits.minSingularValue()
        && largestEigenphase.get(axis) <= limits.maxEigenphase();
  }
}
