package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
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
    return across(structure).stream().mapToDouble(Vector3::norm).findFirst();
  }

  /** That height as a Cartesian vector, whose largest component is positive. */
  public static Optional<Vector3> across(Structure structure) {
    Lattice cell = structure.lattice().shortened();
    var heights = new ArrayList<Vector3>();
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
        double sign =
            Math.signum(Collections.max(normal.toList(), Comparator.comparingDouble(Math::abs)));
        heights.add(normal.times(sign / normal.dot(normal)));
      }
    }
    return heights.size() == 1 ? Optional.of(heights.get(0)) : Optional.empty();
  }
}
