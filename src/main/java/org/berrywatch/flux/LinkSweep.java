package org.berrywatch.flux;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.PolarDecomposition;
import org.berrywatch.states.AugmentedMetric;
import org.berrywatch.states.MeshRun;

/**
 * Computes links of one segment and channel, into the stores of its two structures and of the links
 * across. It puts both runs into the gauge of {@code reversal}.
 */
record LinkSweep(
    MeshRun previous,
    MeshRun current,
    int channel,
    LinkStore earlier,
    LinkStore later,
    LinkStore across,
    TimeReversal reversal) {
  LinkSweep {
    previous = reversal.gauged(previous);
    current = reversal.gauged(current);
  }

  /** A sweep whose links are all of one kind, and so need only one store. */
  static LinkSweep into(LinkStore store, MeshRun previous, MeshRun current, int channel) {
    var reversal = new TimeReversal(List.of(previous, current));
    return new LinkSweep(previous, current, channel, store, store, store, reversal);
  }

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
    int[] ends = keys(wanted);
    List<Integer> order = LinkOrder.of(ends, workspace.capacity());
    int[] requests = new int[ends.length];
    // States that are read for a link across alone were checked with their own structure.
    var unchecked = new HashSet<Integer>();
    for (int i = 0; i < requests.length; i++) {
      requests[i] = ends[2 * order.get(i / 2) + i % 2];
      if (!wanted.get(order.get(i / 2)).isAcross()) {
        unchecked.add(requests[i]);
      }
    }
    // Each state's S^(−½) costs as much as a link, so it is kept for when the state is read again.
    boolean needsRoots = !current.normConserving() || !previous.normConserving();
    int kept = needsRoots ? (int) Arrays.stream(requests).distinct().count() : 0;
    int bands = current.occupied().get(channel);
    try (var roots = new LinkStore(2 * current.mesh().size(), kept, bands)) {
      StateCache.Loader loader = (key, room) -> load(key, room, workspace, roots, unchecked);
      var cache = new StateCache(requests, workspace.capacity(), loader);
      for (int number : order) {
        Workers.stopIfInterrupted();
        Link link = wanted.get(number);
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
        ComplexMatrix unitary = TimeReversal.fromReverse(link, store.matrix(reverse));
        store.put(
            link.index(current.mesh()),
            new PolarDecomposition(unitary, store.singularValue(reverse)));
      }
    }
  }

  /**
   * M = ⟨u_m|u′_n⟩. Ultrasoft and PAW states get their augmentation term along k. Across two
   * structures, or without its data, they are made orthonormal instead: M → S^(−½) M S′^(−½).
   */
  private ComplexMatrix overlap(Link link, NodeStates a, NodeStates b, Workspace workspace) {
    ComplexMatrix overlap =
        workspace.overlap().between(a.states(), b.states(), link.umklapp(current.mesh()));
    AugmentedMetric metric = b.run().metric();
    if (metric != null && !link.isAcross()) {
      Vector3 step =
          Vector3.unit(link.axis())
              .times((double) link.span() / current.mesh().divisions(link.axis()));
      return overlap.plus(
          metric.term(a.projections(metric), b.projections(metric), step, overlap.rows()));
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
      // With a metric the check costs little, and shows states of other atomic positions.
      if (unchecked.remove(key)) {
        workspace.verify(states, run.source(channel, node));
        if (run.normConserving() && node == 0) {
          states.requireOrthonormal();
        }
      }
    } catch (IllegalArgumentException e) {
      throw run.damaged(run.source(channel, node), e);
    }
    return states;
  }
}
