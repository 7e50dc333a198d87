package org.berrywatch.flux;

/** From a node to the next on an axis, or from the previous structure to this one at the node. */
record Link(int node, int axis) {
  static final int ACROSS = -1;

  boolean isAcross() {
    return axis == ACROSS;
  }

  /** Its place among the links across, or among the links along k. */
  int index() {
    return isAcross() ? node : 3 * node + axis;
  }
}
