package org.berrywatch.vasp;

import java.util.Locale;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.dft.RunProblem;
import org.jspecify.annotations.Nullable;

/** Decides whether a finished VASP run converged. */
final class Verdict {
  private Verdict() {}

  static void requireConverged(Tags tags, VaspOutput.Convergence xml, @Nullable Outcar outcar) {
    VaspOutput.Convergence last = outcar == null ? xml : outcar.convergence();
    if (outcar != null && outcar.stopped()) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "VASP was halted by a STOPCAR (see " + outcar.file() + ").",
          "Continue it from its CONTCAR and WAVECAR until it ends by itself.");
    }
    // VASP 5 prints "EDIFF is reached" also when it has only run out of steps.
    int limit = (int) tags.number("NELM", 60);
    double wanted = tags.number("EDIFF", 1e-4);
    if ((outcar != null && outcar.loopFailed())
        || (last.electronicSteps() >= limit && !(Math.abs(last.lastChange()) < wanted))) {
      throw new RunProblem(
          Code.UNCONVERGED,
          String.format(
              Locale.ROOT,
              "the electronic loop ended after %d steps (NELM = %d) with a change of %.1e eV,"
                  + " against EDIFF = %.1e.",
              last.electronicSteps(),
              limit,
              last.lastChange(),
              wanted),
          "Rerun it from its WAVECAR, with a larger NELM or another ALGO.");
    }
    if (tags.number("ICHARG", 2) == 12) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "it kept the density of free atoms (ICHARG = 12), and so is not self-consistent.",
          "Rerun it with ICHARG = 2.");
    }
    int steps = (int) tags.number("NSW", 0);
    int algorithm = (int) tags.number("IBRION", steps > 0 ? 0 : -1);
    boolean relaxation = algorithm >= 1 && algorithm <= 3;
    boolean relaxed = outcar == null ? last.ionicSteps() < steps : outcar.relaxed();
    if ((relaxation && steps > 1 && !relaxed)
        || (!relaxation && algorithm >= 0 && last.ionicSteps() > 1)) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "the atoms were still moving when VASP stopped, after "
              + last.ionicSteps()
              + " ionic steps (IBRION = "
              + algorithm
              + ").",
          "Continue the relaxation, or make a static run (NSW = 0) of the structure that you"
              + " want.");
    }
  }
}
