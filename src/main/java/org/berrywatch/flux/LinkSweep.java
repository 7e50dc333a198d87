package org.berrywatch.flux;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.dft.AugmentedMetric;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.MeshRun;
import org.berrywatch.linalg.ComplexMatrix;

/**
 * Computes links of one segment and channel, into the stores of its two structures and of the links
 * across.
 */
record LinkSweep(
    MeshRun previous,
    MeshRun current,
    int channel,
    LinkStore earlier,
    LinkStore later,
    LinkStore across) {
  /**
   * The states at the two ends of each link. Those of the previous structure have the complement of
   * their node as their key.
   */
  private int[] keys(List<Link> links) {
    int[] keys = new int[2 * links.size()];
    for (int i = 0; i < links.size(); i++) {
      Link link = links.get(i);
      int end = link.end(current.mesh());
      keys[2 * i] = link.fromPrevious() ? ~link.node() : link.node();
      keys[2 * i + 1] = link.fromPrevious() && !link.isAcross() ? ~end : end;
    }
    return keys;
  }

  void compute(List<Link> wanted, Workspace workspace, Runnable onLink) {
    int states = (int) Arrays.stream(keys(wanted)).distinct().count();
    try (var roots =
        new LinkStore(
            2 * current.mesh().size(),
            current.normConserving() && previous.normConserving() ? 0 : states,
            current.occupied().get(channel))) {
      compute(wanted, workspace, roots, onLink);
    }
  }

  /**
   * {@code roots} keeps each state's S^(−½), which costs as much as a link, for when it is read
   * again.
   */
  private void compute(List<Link> wanted, Workspace workspace, LinkStore roots, Runnable onLink) {
    KMesh mesh = current.mesh();
    List<Link> links =
        LinkOrder.of(keys(wanted), workspace.capacity()).stream().map(wanted::get).toList();
    int[] requests = keys(links);
    // States that are read for a link across alone were checked with their own structure.
    var unchecked = new HashSet<Integer>();
    IntStream.range(0, requests.length)
        .filter(i -> !links.get(i / 2).isAcross())
        .forEach(i -> unchecked.add(requests[i]));
    var cache =
        new StateCache(
            requests,
            workspace.capacity(),
            (key, room) -> load(key, room, workspace, roots, unchecked));
    for (Link link : links) {
      NodeStates a = cache.next();
      NodeStates b = cache.next();
      ComplexMatrix overlap =
          workspace.overlap().between(a.states(), b.states(), link.umklapp(mesh));
      AugmentedMetric metric = b.run().metric();
      if (metric != null && !link.isAcross()) {
        overlap =
            overlap.plus(
                metric.term(
                    a.projections(metric),
                    b.projections(metric),
                    link.axis(),
                    link.span(),
                    overlap.rows()));
      } else {
        overlap =
            a.run().normConserving() ? overlap : workspace.kernel().multiply(a.loewdin(), overlap);
        overlap =
            b.run().normConserving() ? overlap : workspace.kernel().multiply(overlap, b.loewdin());
      }
      (link.isAcross() ? across : link.fromPrevious() ? earlier : later)
          .put(link.index(mesh), workspace.kernel().polar(overlap));
      onLink.run();
    }
  }

  private NodeStates load(
      int key, int room, Workspace workspace, LinkStore roots, Set<Integer> unchecked) {
    MeshRun run = key < 0 ? previous : current;
    int node = key < 0 ? ~key : key;
    NodeStates states = workspace.load(run, channel, node, room);
    try {
      int place = key + current.mesh().size();
      if (roots.has(place)) {
        states.reuse(roots.matrix(place));
      } else if (!run.normConserving()) {
        roots.put(place, states.loewdin());
      }
      // With a metric the check costs little, and shows states that belong to other atomic
      // positions.
      if (unchecked.remove(key)) {
        workspace.verify(states, channel, node);
        if (run.normConserving() && node == 0) {
          states.requireOrthonormal();
        }
      }
    } catch (IllegalArgumentException e) {
      throw run.damaged(channel, node, e);
    }
    return states;
  }
}
