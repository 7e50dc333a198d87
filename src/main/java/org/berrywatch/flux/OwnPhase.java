package org.berrywatch.flux;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.states.MeshRun;

/**
 * The Berry phase of one run's states.
 *
 * @param electronic in quanta, modulo 1
 * @param strings for each channel, the phase of each string in turns, at 3 · first node + axis
 */
public record OwnPhase(Vector3 electronic, Map<Integer, double[]> strings) {
  static final OwnPhase NONE = new OwnPhase(Vector3.ZERO, Map.of());

  /** The sum with the phase of another spin channel. */
  OwnPhase plus(OwnPhase other) {
    var both = new HashMap<>(strings);
    both.putAll(other.strings);
    return new OwnPhase(electronic.plus(other.electronic), both);
  }

  /**
   * The largest jump between two neighbouring strings, in turns; bands that cross between them give
   * a half. A string's flux is the change of its phase, so later runs need no links of their own.
   *
   * @param onward the segments that lead from this run to the one that is meant; none for this one
   */
  public double largestJump(KMesh mesh, List<SegmentFlux> onward) {
    double jump = 0;
    for (int channel : strings.keySet()) {
      double[] phases = Objects.requireNonNull(strings.get(channel)).clone();
      for (SegmentFlux flux : onward) {
        for (int axis = 0; flux.channel() == channel && axis < 3; axis++) {
          for (int node : flux.strings(axis)) {
            phases[3 * node + axis] += flux.stringFlux(node, axis);
          }
        }
      }
      for (int axis : List.of(0, 1, 2)) {
        StringPair pair = StringPair.ofPhases(mesh, axis, node -> phases[3 * node + axis]);
        jump = Math.max(jump, pair.turns());
      }
    }
    return jump;
  }

  /** The formal polarization in quanta, modulo 1. */
  public Vector3 formal(MeshRun run) {
    Run states = run.run();
    double electrons = states.valences().stream().mapToDouble(z -> z).sum();
    return electronic
        .plus(PrintedPhase.ionic(states.structure(), states.valences()))
        .plus(run.origin().times(electrons));
  }
}
