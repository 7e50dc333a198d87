package org.berrywatch.flux;

import org.berrywatch.dft.KMesh;
import org.berrywatch.states.PlaneWaves;

/**
 * From a node along an axis, or from the previous structure to the current one at the node.
 *
 * @param span the steps along the axis: 1, or 2 for the long side of a triangle
 * @param fromPrevious whether it starts in the previous structure, as every link across does
 */
record Link(int node, int axis, int span, boolean fromPrevious) {
  private static final int ACROSS = -1;

  static Link across(int node) {
    return new Link(node, ACROSS, 0, true);
  }

  boolean isAcross() {
    return axis == ACROSS;
  }

  Link inPrevious() {
    return new Link(node, axis, span, true);
  }

  int end(KMesh mesh) {
    return isAcross() ? node : mesh.withIndex(node, axis, mesh.index(node, axis) + span);
  }

  /** The key step of the reciprocal lattice vector by which its end is taken back into the zone. */
  long umklapp(KMesh mesh) {
    return isAcross()
        ? 0
        : (mesh.index(node, axis) + span) / mesh.divisions(axis) * PlaneWaves.step(axis);
  }

  /** Its place among the links across, or among those along k, where the long ones come last. */
  int index(KMesh mesh) {
    return isAcross() ? node : 3 * ((span - 1) * mesh.size() + node) + axis;
  }
}
