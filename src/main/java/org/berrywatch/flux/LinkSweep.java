package org.berrywatch.flux;

import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.berrywatch.dft.AugmentedMetric;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.MeshRun;
import org.berrywatch.dft.PlaneWaves;
import org.berrywatch.linalg.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Computes the links of one structure and channel, and those that lead to it from the structure
 * before.
 */
record LinkSweep(
    @Nullable MeshRun previous, MeshRun current, int channel, LinkStore along, LinkStore across) {
  /** States of the previous structure have the complement of their node as their key. */
  void compute(List<Link> links, Workspace workspace, Runnable onLink) {
    KMesh mesh = current.mesh();
    int[] requests = new int[2 * links.size()];
    for (int i = 0; i < links.size(); i++) {
      Link link = links.get(i);
      requests[2 * i] = link.isAcross() ? ~link.node() : link.node();
      requests[2 * i + 1] = link.isAcross() ? link.node() : mesh.next(link.node(), link.axis());
    }
    var checked = new BitSet();
    var cache =
        new StateCache(
            requests, workspace.capacity(), (key, room) -> load(key, room, workspace, checked));
    for (Link link : links) {
      NodeStates a = cache.next();
      NodeStates b = cache.next();
      long umklapp =
          !link.isAcross() && mesh.wraps(link.node(), link.axis())
              ? PlaneWaves.step(link.axis())
              : 0;
      ComplexMatrix overlap = workspace.overlap().between(a.states(), b.states(), umklapp);
      AugmentedMetric metric = current.metric();
      if (metric != null && !link.isAcross()) {
        overlap =
            overlap.plus(
                metric.term(
                    a.projections(metric), b.projections(metric), link.axis(), overlap.rows()));
      } else {
        overlap =
            a.run().normConserving() ? overlap : workspace.kernel().multiply(a.loewdin(), overlap);
        overlap =
            b.run().normConserving() ? overlap : workspace.kernel().multiply(overlap, b.loewdin());
      }
      (link.isAcross() ? across : along).put(link.index(), workspace.kernel().polar(overlap));
      onLink.run();
    }
  }

  private NodeStates load(int key, int room, Workspace workspace, BitSet checked) {
    MeshRun run = key < 0 ? Objects.requireNonNull(previous) : current;
    int node = key < 0 ? ~key : key;
    NodeStates states = workspace.load(run, channel, node, room);
    try {
      if (!run.normConserving()) {
        states.loewdin();
      }
      // With a metric the check costs little, and shows states that belong to other atomic
      // positions.
      if (key >= 0 && !checked.get(node) && (run.metric() != null || node == 0)) {
        states.requireOrthonormal();
        checked.set(node);
      }
    } catch (IllegalArgumentException e) {
      throw run.damaged(channel, node, e);
    }
    return states;
  }
}
