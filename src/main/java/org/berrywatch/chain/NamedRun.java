package org.berrywatch.chain;

import java.util.Objects;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.internal.Calculation;
import org.berrywatch.discovery.Member;
import org.jspecify.annotations.Nullable;

/**
 * A member of a chain that has been read, and found to be no metal.
 *
 * @param onMesh how its states cover a whole mesh; none if only its printed phases are used
 */
record NamedRun(Member member, Calculation calculation, @Nullable Unfolding onMesh) {
  String name() {
    return member.name();
  }

  Structure structure() {
    return calculation.structure();
  }

  Run.Setup setup() {
    return calculation.setup();
  }

  boolean hasStates() {
    return onMesh != null;
  }

  /** For a run with states, like the two methods below. */
  Run run() {
    return Objects.requireNonNull(calculation.states());
  }

  Unfolding unfolding() {
    return Objects.requireNonNull(onMesh);
  }

  Filling filling() {
    return Objects.requireNonNull(calculation.filling());
  }

  /** Throws if the states, all of which have been read by now, are not the run's. */
  void confirm() {
    try {
      run().wavefunctions().confirm();
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(name()));
    }
  }
}
