package org.berrywatch.flux;

import org.berrywatch.dft.KMesh;
import org.berrywatch.states.PlaneWaves;

/**
 * A side of a plaquette. It leads from a node of the mesh along an axis, or across from the
 * previous structure to the current one at that node.
 *
 * @param span the steps along the axis: 1, or 2 for the long side of a triangle
 * @param fromPrevious whether it starts in the previous structure, as every link across does
 */
record Link(int node, int axis, int span, boolean fromPrevious) {
  private static final int ACROSS = -1;

  static Link across(int node) {
    return new Link(node, ACROSS, 0, true);
  }

  /** The link in the current structure that starts a stretch, which is numbered 3 · node + axis. */
  static Link along(int stretch, int span) {
    return new Link(stretch / 3, stretch % 3, span, false);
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
