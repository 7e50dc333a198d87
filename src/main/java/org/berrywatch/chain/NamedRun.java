package org.berrywatch.chain;

import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.discovery.Member;

/** A member of a chain that has been read and found to be an insulator on a whole mesh. */
record NamedRun(Member member, Run run, Unfolding unfolding, Filling filling) {
  String name() {
    return member.name();
  }

  Structure structure() {
    return run.structure();
  }

  /** Throws if the states, all of which have been read by now, are not the run's. */
  void confirm() {
    try {
      run.wavefunctions().confirm();
    } catch (RunProblem e) {
      throw new RunProblem(e.finding().about(name()));
    }
  }
}
