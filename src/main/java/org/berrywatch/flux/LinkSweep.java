package org.berrywatch.flux;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.PolarDecomposition;
import org.berrywatch.states.AugmentedMetric;
import org.berrywatch.states.MeshRun;

/**
 * Computes links of one segment and channel, into the stores of its two structures and of the links
 * across. The runs are in the gauge of {@code reversal}.
 */
record LinkSweep(
    MeshRun previous,
    MeshRun current,
    int channel,
    LinkStore earlier,
    LinkStore later,
    LinkStore across,
    TimeReversal reversal) {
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

  private LinkStore storeOf(Link link) {
    return link.isAcross() ? across : link.fromPrevious() ? earlier : later;
  }

  void compute(List<Link> wanted, Workspace workspace, Runnable onLink) {
    List<Link> links =
        LinkOrder.of(keys(wanted), workspace.capacity()).stream().map(wanted::get).toList();
    int[] requests = keys(links);
    // States that are read for a link across alone were checked with their own structure.
    var unchecked = new HashSet<Integer>();
    IntStream.range(0, requests.length)
        .filter(i -> !links.get(i / 2).isAcross())
        .forEach(i -> unchecked.add(requests[i]));
    // Each state's S^(−½) costs as much as a link, so it is kept for when the state is read again.
    try (var roots =
        new LinkStore(
            2 * current.mesh().size(),
            current.normConserving() && previous.normConserving()
                ? 0
                : (int) Arrays.stream(requests).distinct().count(),
            current.occupied().get(channel))) {
      var cache =
          new StateCache(
              requests,
              workspace.capacity(),
              (key, room) -> load(key, room, workspace, roots, unchecked));
      for (Link link : links) {
        ComplexMatrix overlap = overlap(link, cache.next(), cache.next(), workspace);
        storeOf(link).put(link.index(current.mesh()), workspace.kernel().polar(overlap));
        onLink.run();
      }
    }
  }

  /** Stores the links that were not computed because their reverses were. */
  void complete(List<Link> wanted, Set<Link> computed) {
    for (Link link : wanted) {
      if (!computed.contains(link)) {
        LinkStore store = storeOf(link);
        int reverse = reversal.reversed(link).orElseThrow().index(current.mesh());
        store.put(
            link.index(current.mesh()),
            new PolarDecomposition(
                TimeReversal.fromReverse(link, store.matrix(reverse)),
                store.singularValue(reverse)));
      }
    }
  }

  private ComplexMatrix overlap(Link link, NodeStates a, NodeStates b, Workspace workspace) {
    ComplexMatrix overlap =
        workspace.overlap().between(a.states(), b.states(), link.umklapp(current.mesh()));
    AugmentedMetric metric = b.run().metric();
    if (metric != null && !link.isAcross()) {
      return overlap.plus(
          metric.term(
              a.projections(metric),
              b.projections(metric),
              link.axis(),
              link.span(),
              overlap.rows()));
    }
    overlap =
        a.run().normConserving() ? overlap : workspace.kernel().multiply(a.loewdin(), overlap);
    return b.run().normConserving() ? overlap : workspace.kernel().multiply(overlap, b.loewdin());
  }

  private NodeStates load(
      int key, int room, Workspace workspace, LinkStore roots, Set<Integer> unchecked) {
    MeshRun run = key < 0 ? previous : current;
    int node = key < 0 ? ~key : key;
    NodeStates states = workspace.load(run, channel, node, room);
    try {
      int first = key < 0 ? 0 : current.mesh().size();
      int place = first + node;
      int opposite = reversal.opposite(node);
      if (roots.has(place)) {
        states.reuse(roots.matrix(place));
      } else if (opposite >= 0 && roots.has(first + opposite)) {
        states.reuse(roots.matrix(first + opposite).conjugated());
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
