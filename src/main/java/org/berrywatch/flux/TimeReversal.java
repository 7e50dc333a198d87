package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.states.MeshRun;

/**
 * Saves links by the gauge ψ(−k) = conj ψ(k). In that gauge,
 *
 * <pre>
 * U_along(−k − b) = U_along(k)ᵀ,   U_across(−k) = conj U_across(k),   S(−k) = conj S(k).
 * </pre>
 *
 * <p>A node that is its own opposite, such as Γ, cannot be given that gauge, so its links are all
 * computed. So are those of spinors, for which reversing time twice changes the sign.
 */
final class TimeReversal {
  private static final int NONE = -1;

  private final KMesh mesh;
  private final int[] opposite;

  TimeReversal(List<MeshRun> runs) {
    mesh = runs.get(0).mesh();
    boolean holds =
        runs.stream().allMatch(run -> run.spin().timeReversal() && run.spin().components() == 1);
    opposite = new int[mesh.size()];
    for (int node = 0; node < opposite.length; node++) {
      int other = holds ? mesh.nodeOf(mesh.point(node).times(-1)) : NONE;
      opposite[node] = other == node ? NONE : other;
    }
  }

  /** The node at −k, or a negative number if its states are not those at k, conjugated. */
  int opposite(int node) {
    return opposite[node];
  }

  /** The run in this gauge: of two opposite nodes, the later takes its states from the earlier. */
  MeshRun gauged(MeshRun run) {
    var images = new ArrayList<>(run.unfolding().images());
    for (int node = 0; node < opposite.length; node++) {
      if (opposite[node] > node) {
        Unfolding.Image own = images.get(node);
        images.set(
            opposite[node],
            new Unfolding.Image(
                own.stored(), own.operation(), !own.conjugate(), own.otherChannel()));
      }
    }
    var unfolding = new Unfolding(mesh, images);
    return new MeshRun(
        run.name(), run.run(), unfolding, run.origin(), run.normConserving(), run.metric());
  }

  /** The link that joins the opposites of this one's ends. */
  Optional<Link> reversed(Link link) {
    int start = opposite[link.end(mesh)];
    return start < 0 || opposite[link.node()] < 0
        ? Optional.empty()
        : Optional.of(new Link(start, link.axis(), link.span(), link.fromPrevious()));
  }

  /** The links without those that are the reverse of an earlier one. */
  List<Link> independent(List<Link> links) {
    var following = new HashSet<Link>();
    var kept = new ArrayList<Link>();
    for (Link link : links) {
      if (!following.contains(link)) {
        kept.add(link);
        reversed(link).ifPresent(following::add);
      }
    }
    return kept;
  }

  /** The unitary part of a link, from that of its reverse. */
  static ComplexMatrix fromReverse(Link link, ComplexMatrix reverse) {
    return link.isAcross() ? reverse.conjugated() : reverse.transposed();
  }
}
