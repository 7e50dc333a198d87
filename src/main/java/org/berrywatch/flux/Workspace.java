package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.SplitMatrix;
import org.berrywatch.linalg.TallProduct;
import org.berrywatch.states.AugmentedMetric;
import org.berrywatch.states.BlochStates;
import org.berrywatch.states.MeshRun;
import org.berrywatch.states.StateReader;

/** The buffers of one thread, kept from one structure to the next. */
final class Workspace {
  private final Kernel kernel;
  private final MemoryPlan plan;
  private final OrthonormalityErrors errors;
  private final Overlap overlap;
  private final TallProduct product;
  private final SplitMatrix projectorPanel;
  private final StateReader reader;
  private final List<SplitMatrix> rooms = new ArrayList<>();

  Workspace(Kernel kernel, MemoryPlan plan, OrthonormalityErrors errors) {
    this.errors = errors;
    this.kernel = kernel;
    this.plan = plan;
    product =
        new TallProduct(
            kernel, Math.max(plan.width(), plan.projectors()), plan.width(), plan.single());
    overlap = new Overlap(product, plan.width(), plan.single());
    projectorPanel = SplitMatrix.zero(TallProduct.PANEL, plan.projectors(), plan.single());
    reader = new StateReader(plan.single());
  }

  Kernel kernel() {
    return kernel;
  }

  Overlap overlap() {
    return overlap;
  }

  /** The overlap S of a set of states with itself. */
  ComplexMatrix gram(BlochStates states) {
    return product.gram(states.coefficients());
  }

  ComplexMatrix project(AugmentedMetric metric, BlochStates states) {
    return metric.project(states, product, projectorPanel);
  }

  int capacity() {
    return plan.statesPerThread();
  }

  /** Reads a node's states into a numbered room, which is allocated when first used. */
  NodeStates load(MeshRun run, int channel, int node, int room) {
    while (rooms.size() <= room) {
      rooms.add(SplitMatrix.zero(plan.planeWaves(), plan.width(), plan.single()));
    }
    return new NodeStates(run, reader.read(run, channel, node, rooms.get(room)), this);
  }

  /** Holds the states of a stored k-point against their metric, unless that has been done. */
  void verify(NodeStates states, MeshRun.StoredPoint source) {
    if (states.run().metric() != null && !errors.of(states.run()).containsKey(source)) {
      errors.of(states.run()).put(source, states.requireOrthonormal());
    }
  }

  /** Looks for damage in a node's states, and holds them against their metric if they have one. */
  void check(MeshRun run, int channel, int node) {
    Workers.stopIfInterrupted();
    try {
      if (run.metric() == null) {
        reader.check(run, channel, node);
      } else {
        verify(load(run, channel, node, 0), run.source(channel, node));
      }
    } catch (IllegalArgumentException e) {
      throw run.damaged(run.source(channel, node), e);
    }
  }
}
