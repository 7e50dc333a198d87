package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Recognizes a layer in vacuum, whose polarization is better given per area than per volume. */
public final class Vacuum {
  /** The least gap that counts as vacuum, in Å. The gaps of layered crystals stay below 4.5. */
  private static final double NARROWEST = 6;

  /** In Å. Two vacuum axes that differ by less are the same. */
  private static final double UPRIGHT = 1e-3;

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
      double[] gaps = gaps(structure, x -> normal.dot(structure.lattice().cartesian(x)));
      if (gaps[gaps.length - 1] / normal.norm() >= NARROWEST) {
        double sign =
            Math.signum(Collections.max(normal.toList(), Comparator.comparingDouble(Math::abs)));
        heights.add(normal.times(sign / normal.dot(normal)));
      }
    }
    return heights.size() == 1 ? Optional.of(heights.get(0)) : Optional.empty();
  }

  /** The one lattice vector that crosses the vacuum, if the other two lie in the layer. */
  public static OptionalInt axis(Structure structure) {
    int[] crossing =
        across(structure).stream()
            .map(height -> levels(structure.lattice(), height))
            .flatMapToInt(levels -> IntStream.range(0, 3).filter(i -> levels.get(i) != 0))
            .toArray();
    return crossing.length == 1 ? OptionalInt.of(crossing[0]) : OptionalInt.empty();
  }

  /** How many layers up each lattice vector ends. */
  public static Vector3 levels(Lattice lattice, Vector3 height) {
    return lattice.vectors().apply(height).times(1 / height.dot(height)).rounded();
  }

  /** Whether two sheets have vacuum axes of different lengths or leanings. */
  public static boolean differs(Structure first, Structure second) {
    OptionalInt a = axis(first);
    OptionalInt b = axis(second);
    return a.isPresent()
        && b.isPresent()
        && Math.abs(sheetHeight(first).orElseThrow() - sheetHeight(second).orElseThrow())
                + Math.abs(
                    first.lattice().vectors().row(a.getAsInt()).norm()
                        - second.lattice().vectors().row(b.getAsInt()).norm())
            > UPRIGHT;
  }

  /** A sheet with its vacuum axis upright, and any other structure as it is. */
  public static Structure upright(Structure structure) {
    return upright(structure, sheetHeight(structure).orElse(0));
  }

  /**
   * The same layer in a cell whose vacuum axis stands upright on it and is this long, in Å. A
   * leaning axis hides the layer's symmetry, and means nothing across a vacuum.
   */
  public static Structure upright(Structure sheet, double height) {
    int axis = axis(sheet).orElse(-1);
    if (axis < 0) {
      return sheet;
    }
    Matrix3 old = sheet.lattice().vectors();
    Vector3 normal = across(sheet).orElseThrow();
    Vector3 edge = normal.times(Math.signum(normal.dot(old.row(axis))) * height / normal.norm());
    if (edge.minus(old.row(axis)).norm() < UPRIGHT) {
      return sheet;
    }
    var cell = new Lattice(Matrix3.ofRows(i -> i == axis ? edge : old.row(i)));
    // The layer may be cut by the cell's face, and has to be in one piece before the cell changes.
    double[] levels = sortedLevels(sheet, x -> x.get(axis));
    double bottom = levels[0];
    for (int i = 1; i < levels.length; i++) {
      bottom = (levels[i] - levels[i - 1]) * normal.norm() >= NARROWEST ? levels[i] : bottom;
    }
    var atoms = new ArrayList<Atom>();
    for (Atom atom : sheet.atoms()) {
      double layers = Math.floor(atom.position().get(axis) - bottom + 1e-6);
      Vector3 place = atom.position().minus(Vector3.unit(axis).times(layers));
      atoms.add(atom.at(cell.reduced(sheet.lattice().cartesian(place))));
    }
    return new Structure(cell, atoms);
  }

  /**
   * Whether a sheet has come apart into layers that repeat within its cell, which is what an
   * operation with a translation across the vacuum makes of it. Both have the same cell.
   */
  public static boolean isSplit(Structure sheet, Structure other) {
    Vector3 height = across(sheet).orElse(null);
    if (height == null) {
      return false;
    }
    double[] gaps = gaps(other, levels(sheet.lattice(), height)::dot);
    int last = gaps.length - 1;
    return last > 0 && (gaps[last] - gaps[last - 1]) * height.norm() < 0.1;
  }

  /** The atoms' heights in rising order, as parts of the cell from 0 to 1. */
  static double[] sortedLevels(Structure structure, ToDoubleFunction<Vector3> height) {
    return structure.atoms().stream()
        .mapToDouble(atom -> height.applyAsDouble(atom.position()))
        .map(level -> level - Math.floor(level))
        .sorted()
        .toArray();
  }

  /** The distances between neighbouring levels, also across the cell's face, widest last. */
  private static double[] gaps(Structure structure, ToDoubleFunction<Vector3> height) {
    double[] levels = sortedLevels(structure, height);
    return IntStream.range(0, levels.length)
        .mapToDouble(i -> (i + 1 == levels.length ? levels[0] + 1 : levels[i + 1]) - levels[i])
        .sorted()
        .toArray();
  }
}
