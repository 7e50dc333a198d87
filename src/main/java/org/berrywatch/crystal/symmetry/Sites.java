package org.berrywatch.crystal.symmetry;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/** Finds the atoms near a point in constant time, by sorting them into a grid of small boxes. */
public final class Sites {
  private static final int NONE = -1;

  private final Structure structure;
  private final int[] boxes = new int[3];

  /** How much each reduced coordinate can change over one Å. */
  private final double[] slope = new double[3];

  private final int[] firstInBox;
  private final int[] nextInBox;

  public Sites(Structure structure) {
    this.structure = structure;
    double edge = Math.cbrt(structure.lattice().volume() / structure.size());
    Matrix3 reciprocal = structure.lattice().reciprocal();
    for (int axis = 0; axis < 3; axis++) {
      slope[axis] = reciprocal.row(axis).norm() / (2 * Math.PI);
      boxes[axis] = (int) Math.max(1, Math.min(structure.size(), 1 / slope[axis] / edge));
    }
    firstInBox = new int[boxes[0] * boxes[1] * boxes[2]];
    nextInBox = new int[structure.size()];
    Arrays.fill(firstInBox, NONE);
    for (int atom = structure.size() - 1; atom >= 0; atom--) {
      Vector3 x = structure.position(atom);
      int box = box(index(x, 0, 0), index(x, 1, 0), index(x, 2, 0));
      nextInBox[atom] = firstInBox[box];
      firstInBox[box] = atom;
    }
  }

  public Structure structure() {
    return structure;
  }

  /**
   * The first atom that passes the test, or −1. Every atom within {@code radius} Å is offered, and
   * some others.
   */
  int search(Vector3 position, double radius, IntPredicate test) {
    int[] low = new int[3];
    int[] high = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = index(position, axis, -radius);
      high[axis] = Math.min(index(position, axis, radius), low[axis] + boxes[axis] - 1);
    }
    for (int i = low[0]; i <= high[0]; i++) {
      for (int j = low[1]; j <= high[1]; j++) {
        for (int k = low[2]; k <= high[2]; k++) {
          int atom = firstInBox[box(i, j, k)];
          while (atom != NONE && !test.test(atom)) {
            atom = nextInBox[atom];
          }
          if (atom != NONE) {
            return atom;
          }
        }
      }
    }
    return NONE;
  }

  /** Visits every atom within {@code radius} Å, and some others. */
  public void eachNear(Vector3 position, double radius, IntConsumer action) {
    search(
        position,
        radius,
        atom -> {
          action.accept(atom);
          return false;
        });
  }

  /** The atom with this label that lies within {@code tolerance} Å of a point, or −1. */
  public int at(Vector3 position, String label, double tolerance) {
    return search(
        position,
        tolerance,
        i -> {
          Atom atom = structure.atoms().get(i);
          return atom.label().equals(label)
              && structure.lattice().cartesian(position.minus(atom.position()).wrapped()).norm()
                  < tolerance;
        });
  }

  /** The atom here that each atom of {@code source} lands on, if all of them land on one. */
  public Optional<int[]> images(Structure source, SymmetryOperation operation, double tolerance) {
    int[] target = new int[source.size()];
    for (int i = 0; i < target.length; i++) {
      Atom atom = source.atoms().get(i);
      target[i] = at(operation.apply(atom.position()), atom.label(), tolerance);
      if (target[i] == NONE) {
        return Optional.empty();
      }
    }
    return Optional.of(target);
  }

  /**
   * The operations with this rotation that lay {@code source} over these atoms, found as they are
   * asked for.
   */
  Stream<SymmetryOperation> fits(
      Structure source, Matrix3 rotation, List<Integer> anchors, double tolerance) {
    int first = source.labels().indexOf(structure.atoms().get(anchors.get(0)).label());
    Vector3 image = rotation.apply(source.position(first));
    return anchors.stream()
        .map(anchor -> structure.position(anchor).minus(image).wrapped())
        .map(translation -> new SymmetryOperation(rotation, translation))
        .filter(operation -> images(source, operation, tolerance).isPresent());
  }

  private int index(Vector3 position, int axis, double offset) {
    return (int) Math.floor((position.get(axis) + offset * slope[axis]) * boxes[axis]);
  }

  private int box(int i, int j, int k) {
    return (Math.floorMod(i, boxes[0]) * boxes[1] + Math.floorMod(j, boxes[1])) * boxes[2]
        + Math.floorMod(k, boxes[2]);
  }
}
