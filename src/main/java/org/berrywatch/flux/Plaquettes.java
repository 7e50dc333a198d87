package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;

/**
 * The plaquettes of a segment that have to be computed, and the links that they need. A plaquette,
 * like a link along k, is numbered 3 · node + axis.
 *
 * <p>Time reversal takes the plaquette at k to the one at −k − b and keeps its eigenphases. So does
 * an operation that every structure has, if it takes the step b to a step of the mesh. One of each
 * such set is enough.
 */
final class Plaquettes {
  private final KMesh mesh;
  private final int[] axes;
  private final int[] standIn;
  private final byte[] sign;
  private final BitSet across = new BitSet();

  /** {@code turns} are the common symmetries of the chain as they act on k. */
  Plaquettes(KMesh mesh, List<Matrix3> turns, boolean timeReversal) {
    this.mesh = mesh;
    // With the longest axis outermost, the fewest states are alive at a time.
    axes =
        Stream.of(0, 1, 2)
            .sorted(Comparator.comparing(axis -> -mesh.divisions(axis)))
            .mapToInt(axis -> axis)
            .toArray();
    standIn = new int[3 * mesh.size()];
    sign = new byte[standIn.length];
    for (int plaquette :
        IntStream.range(0, standIn.length)
            .boxed()
            .sorted(Comparator.comparingLong(p -> rank(p / 3, p % 3)))
            .toList()) {
      if (sign[plaquette] == 0) {
        var equals = new LinkedHashMap<>(Map.of(plaquette, 1));
        for (Matrix3 turn : turns) {
          addImage(plaquette, turn, 1, equals);
          if (timeReversal) {
            addImage(plaquette, turn.times(-1), -1, equals);
          }
        }
        choose(equals);
      }
    }
  }

  /**
   * Adds a plaquette's image with its sign, if that is a plaquette of the mesh too. Conjugation has
   * sign −1.
   */
  private void addImage(
      int plaquette, Matrix3 turn, int conjugation, Map<Integer, Integer> equals) {
    Vector3 start = turn.apply(mesh.point(plaquette / 3));
    Vector3 step = turn.apply(step(plaquette % 3));
    for (int axis = 0; axis < 3; axis++) {
      int direction = (int) Math.signum(step.get(axis));
      int node =
          direction != 0 && step.minus(step(axis).times(direction)).norm() < 1e-9
              ? mesh.nodeOf(direction > 0 ? start : start.plus(step))
              : -1;
      if (node >= 0 && sign[3 * node + axis] == 0) {
        equals.putIfAbsent(3 * node + axis, conjugation * direction);
      }
    }
  }

  /** Of equal plaquettes, the one that needs the fewest new nodes stands in for all. */
  private void choose(Map<Integer, Integer> equals) {
    int chosen = -1;
    for (int plaquette : equals.keySet()) {
      chosen = chosen < 0 || newNodes(plaquette) < newNodes(chosen) ? plaquette : chosen;
    }
    across.set(chosen / 3);
    across.set(mesh.next(chosen / 3, chosen % 3));
    for (Map.Entry<Integer, Integer> equal : equals.entrySet()) {
      standIn[equal.getKey()] = chosen;
      sign[equal.getKey()] = (byte) (equal.getValue() * Objects.requireNonNull(equals.get(chosen)));
    }
  }

  private int newNodes(int plaquette) {
    return (touches(plaquette / 3) ? 0 : 1)
        + (touches(mesh.next(plaquette / 3, plaquette % 3)) ? 0 : 1);
  }

  private Vector3 step(int axis) {
    return Vector3.unit(axis).times(1.0 / mesh.divisions(axis));
  }

  /** Whether a plaquette's eigenphases are those of its stand-in, 1, or their negatives, −1. */
  int sign(int plaquette) {
    return sign[plaquette];
  }

  /** Orders plaquettes by their centres, so that the chosen ones lie together. */
  private long rank(int node, int direction) {
    long rank = 0;
    for (int axis : axes) {
      int halves =
          2 * mesh.index(node, axis)
              + (int) (2 * mesh.offset().get(axis))
              + (axis == direction ? 1 : 0);
      rank = rank * 2 * mesh.divisions(axis) + halves % (2 * mesh.divisions(axis));
    }
    return rank;
  }

  KMesh mesh() {
    return mesh;
  }

  /** The computed plaquette that has this one's eigenphases. */
  int standIn(int plaquette) {
    return standIn[plaquette];
  }

  int[] computed() {
    return IntStream.range(0, standIn.length).filter(p -> standIn[p] == p).toArray();
  }

  boolean touches(int node) {
    return across.get(node);
  }

  /** The most states of one structure that a sweep needs to keep, to read each only once. */
  int frontier() {
    return 2 * mesh.size() / mesh.divisions(axes[0]);
  }

  /** The chosen kinds of link of a segment, in the order of a sweep through the zone. */
  List<Link> links(boolean ofPrevious, boolean ofCurrent) {
    var links = new ArrayList<Link>();
    for (int position = 0; position < mesh.size(); position++) {
      int node = 0;
      int rest = position;
      for (int i = 2; i >= 0; i--) {
        node = mesh.withIndex(node, axes[i], rest);
        rest /= mesh.divisions(axes[i]);
      }
      if (ofPrevious) {
        addAlongK(node, true, links);
      }
      if (ofCurrent && touches(node)) {
        links.add(new Link(node, Link.ACROSS, true));
        addAlongK(node, false, links);
      }
    }
    return links;
  }

  private void addAlongK(int node, boolean ofPrevious, List<Link> links) {
    for (int axis : axes) {
      if (standIn[3 * node + axis] == 3 * node + axis) {
        links.add(new Link(node, axis, ofPrevious));
      }
    }
  }
}
