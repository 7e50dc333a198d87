package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.dft.KMesh;

/**
 * The plaquettes of a segment that have to be computed, and the links that they need. A plaquette,
 * like a link along k, is numbered 3 · node + axis.
 *
 * <p>Time reversal takes the plaquette at k to the one at −k − b and keeps its eigenphases, so half
 * of the zone is enough where it holds.
 */
final class Plaquettes {
  private final KMesh mesh;
  private final int[] axes;
  private final int[] standIn;
  private final BitSet across = new BitSet();

  Plaquettes(KMesh mesh, boolean timeReversal) {
    this.mesh = mesh;
    // With the longest axis outermost, the fewest states are alive at a time.
    axes =
        Stream.of(0, 1, 2)
            .sorted(Comparator.comparing(axis -> -mesh.divisions(axis)))
            .mapToInt(axis -> axis)
            .toArray();
    standIn = new int[3 * mesh.size()];
    for (int plaquette = 0; plaquette < standIn.length; plaquette++) {
      int node = plaquette / 3;
      int axis = plaquette % 3;
      int mirror = timeReversal ? mesh.nodeOf(mesh.point(mesh.next(node, axis)).times(-1)) : -1;
      standIn[plaquette] =
          mirror >= 0 && rank(mirror, axis) < rank(node, axis) ? 3 * mirror + axis : plaquette;
      if (standIn[plaquette] == plaquette) {
        across.set(node);
        across.set(mesh.next(node, axis));
      }
    }
  }

  /** Orders plaquettes by their centres, so that the chosen half of the zone is one slab. */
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

  /** The links of one structure, in the order of a sweep through the zone. */
  List<Link> links(boolean withAcross) {
    var links = new ArrayList<Link>();
    for (int position = 0; position < mesh.size(); position++) {
      int node = 0;
      int rest = position;
      for (int i = 2; i >= 0; i--) {
        node = mesh.withIndex(node, axes[i], rest);
        rest /= mesh.divisions(axes[i]);
      }
      if (withAcross && touches(node)) {
        links.add(new Link(node, Link.ACROSS));
      }
      for (int axis : axes) {
        if (standIn[3 * node + axis] == 3 * node + axis) {
          links.add(new Link(node, axis));
        }
      }
    }
    return links;
  }
}
