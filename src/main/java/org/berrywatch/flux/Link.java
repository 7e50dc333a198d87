package org.berrywatch.flux;

/**
 * From a node to the next on an axis, or from the previous structure to the current one at the
 * node.
 *
 * @param fromPrevious whether it starts in the previous structure, as every link across does
 */
record Link(int node, int axis, boolean fromPrevious) {
  static final int ACROSS = -1;

  boolean isAcross() {
    return axis == ACROSS;
  }

  /** Its place among the links across, or among the links along k. */
  int index() {
    return isAcross() ? node : 3 * node + axis;
  }
}
