package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.OptionalDouble;

/** Recognizes a layer in vacuum, whose polarization is better given per area than per volume. */
public final class Vacuum {
  /** In Å. The gaps of layered crystals stay below 4.5. */
  private static final double NARROWEST = 6;

  private Vacuum() {}

  /**
   * The cell's height across the layer, in Å. Empty for a solid, and for a wire or molecule, which
   * have vacuum on more sides.
   */
  public static OptionalDouble sheetHeight(Structure structure) {
    Lattice cell = structure.lattice().shortened();
    var heights = new ArrayList<Double>();
    for (int axis = 0; axis < 3; axis++) {
      Vector3 normal = cell.reciprocal().row(axis).times(1 / (2 * Math.PI));
      double[] levels =
          structure.atoms().stream()
              .mapToDouble(atom -> normal.dot(structure.lattice().cartesian(atom.position())))
              .map(level -> level - Math.floor(level))
              .sorted()
              .toArray();
      double gap = levels[0] + 1 - levels[levels.length - 1];
      for (int i = 1; i < levels.length; i++) {
        gap = Math.max(gap, levels[i] - levels[i - 1]);
      }
      if (gap / normal.norm() >= NARROWEST) {
        heights.add(1 / normal.norm());
      }
    }
    return heights.size() == 1 ? OptionalDouble.of(heights.get(0)) : OptionalDouble.empty();
  }
}
