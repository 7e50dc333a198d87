package org.berrywatch.flux;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.states.MeshRun;

/**
 * The Berry phase of one run's states.
 *
 * @param electronic in quanta, modulo 1
 * @param largestJump between two neighbouring strings, in turns; bands that cross between them give
 *     a half
 */
public record OwnPhase(Vector3 electronic, double largestJump) {
  static final OwnPhase NONE = new OwnPhase(Vector3.ZERO, 0);

  /** The sum with the phase of another spin channel. */
  OwnPhase plus(OwnPhase other) {
    return new OwnPhase(
        electronic.plus(other.electronic), Math.max(largestJump, other.largestJump));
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
