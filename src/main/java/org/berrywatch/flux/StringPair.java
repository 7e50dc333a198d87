package org.berrywatch.flux;

import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.berrywatch.dft.KMesh;

/**
 * Two neighbouring strings along an axis, by their first nodes.
 *
 * @param side the axis that leads from one to the other
 * @param turns by how much they differ
 */
record StringPair(int axis, int side, int one, int other, double turns) {
  /** The pair whose fluxes differ most. The flux is given for a string's first node, in turns. */
  static StringPair ofFluxes(KMesh mesh, int axis, IntToDoubleFunction flux) {
    return widest(mesh, axis, flux, difference -> difference);
  }

  /** The same for Berry phases, which are known only modulo a turn. */
  static StringPair ofPhases(KMesh mesh, int axis, IntToDoubleFunction phase) {
    return widest(mesh, axis, phase, difference -> Math.IEEEremainder(difference, 1));
  }

  private static StringPair widest(
      KMesh mesh, int axis, IntToDoubleFunction value, DoubleUnaryOperator reduce) {
    var widest = new StringPair(axis, (axis + 1) % 3, 0, 0, 0);
    for (int node = 0; node < mesh.size(); node++) {
      if (mesh.index(node, axis) != 0) {
        continue;
      }
      for (int side : new int[] {(axis + 1) % 3, (axis + 2) % 3}) {
        int other = mesh.next(node, side);
        double turns =
            Math.abs(reduce.applyAsDouble(value.applyAsDouble(node) - value.applyAsDouble(other)));
        if (!(turns <= widest.turns)) {
          widest = new StringPair(axis, side, node, other, turns);
        }
      }
    }
    return widest;
  }
}
