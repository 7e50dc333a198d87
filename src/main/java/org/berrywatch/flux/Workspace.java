package org.berrywatch.flux;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.dft.BlochStates;
import org.berrywatch.dft.MeshRun;
import org.berrywatch.dft.StateReader;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TallMatrix;

/** The buffers of one thread, kept from one structure to the next. */
final class Workspace {
  private final Kernel kernel;
  private final MemoryPlan plan;
  private final Overlap overlap;
  private final DoubleBuffer projectorPanel;
  private final StateReader reader = new StateReader();
  private final List<DoubleBuffer> rooms = new ArrayList<>();

  Workspace(Kernel kernel, MemoryPlan plan) {
    this.kernel = kernel;
    this.plan = plan;
    overlap = new Overlap(kernel, plan.width());
    projectorPanel = TallMatrix.allocate((long) BlochStates.PANEL * plan.projectors());
  }

  Kernel kernel() {
    return kernel;
  }

  Overlap overlap() {
    return overlap;
  }

  DoubleBuffer projectorPanel() {
    return projectorPanel;
  }

  StateReader reader() {
    return reader;
  }

  int capacity() {
    return plan.statesPerThread();
  }

  /** Reads a node's states into a numbered room, which is allocated when first used. */
  NodeStates load(MeshRun run, int channel, int node, int room) {
    while (rooms.size() <= room) {
      rooms.add(TallMatrix.allocate((long) plan.planeWaves() * plan.width()));
    }
    return new NodeStates(run, reader.read(run, channel, node, rooms.get(room)), this);
  }
}
