package org.berrywatch.crystal;

import java.util.Optional;

/**
 * Where a sheet's vacuum lies, in reduced coordinates along the lattice vector that crosses it.
 *
 * @param vacuum its middle, from 0 to 1
 * @param width from the last atom below it to the first above
 */
public record Slab(int axis, double vacuum, double width) {
  /** Empty unless it is a sheet with two lattice vectors in its plane. */
  public static Optional<Slab> of(Structure structure) {
    int axis = Vacuum.axis(structure).orElse(-1);
    if (axis < 0) {
      return Optional.empty();
    }
    double[] levels = Vacuum.sortedLevels(structure, position -> position.get(axis));
    double below = levels[levels.length - 1] - 1;
    var widest = new Slab(axis, 0, 0);
    for (double above : levels) {
      if (above - below > widest.width) {
        widest = new Slab(axis, wrapped((above + below) / 2), above - below);
      }
      below = above;
    }
    return Optional.of(widest);
  }

  /** The middle of the layer. */
  public double centre() {
    return wrapped(vacuum + 0.5);
  }

  /** Where a region of this width begins that lies in the middle of the vacuum. */
  public double startOf(double region) {
    return wrapped(vacuum - region / 2);
  }

  private static double wrapped(double level) {
    return level - Math.floor(level);
  }
}
