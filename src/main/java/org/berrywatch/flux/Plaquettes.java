package org.berrywatch.flux;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.dft.KMesh;

/**
 * The plaquettes of a segment that have to be computed, and the links that they need. A plaquette,
 * like a link along k, is numbered 3 · node + axis.
 *
 * <p>Of the plaquettes that time reversal, or an operation that every structure has, makes equal,
 * one is enough.
 */
final class Plaquettes {
  private final KMesh mesh;
  private final int[] axes;
  private final int[] standIn;
  private final byte[] sign;
  private final BitSet across = new BitSet();

  /** The symmetry is that which all runs of the chain have in common. */
  Plaquettes(MeshSymmetry symmetry) {
    mesh = symmetry.mesh();
    // With the longest axis outermost, the fewest states are alive at a time.
    axes =
        Stream.of(0, 1, 2)
            .sorted(Comparator.comparing(axis -> -mesh.divisions(axis)))
            .mapToInt(axis -> axis)
            .toArray();
    standIn = new int[3 * mesh.size()];
    sign = new byte[standIn.length];
    Comparator<Integer> byCentre = Comparator.comparingLong(p -> rank(p / 3, p % 3));
    for (int plaquette : IntStream.range(0, standIn.length).boxed().sorted(byCentre).toList()) {
      if (sign[plaquette] == 0) {
        var equals = new LinkedHashMap<>(Map.of(plaquette, 1));
        for (MeshSymmetry.Image image : symmetry.imagesOf(plaquette, 1)) {
          if (sign[image.stretch()] == 0) {
            equals.putIfAbsent(image.stretch(), image.sign());
          }
        }
        choose(equals);
      }
    }
  }

  /** Of equal plaquettes, the one that needs the fewest new nodes stands in for all. */
  private void choose(Map<Integer, Integer> equals) {
    int chosen = Collections.min(equals.keySet(), Comparator.comparingInt(this::newNodes));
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

  /** The links that lead to the current structure. */
  List<Link> linksAcross() {
    return across.stream().mapToObj(Link::across).toList();
  }

  /** The links along k of the current structure. */
  List<Link> linksAlongK() {
    return Arrays.stream(computed()).mapToObj(p -> Link.along(p, 1)).toList();
  }

  /** Where a node comes in a sweep through the zone, plane by plane. */
  int place(int node) {
    int place = 0;
    for (int axis : axes) {
      place = place * mesh.divisions(axis) + mesh.index(node, axis);
    }
    return place;
  }
}
