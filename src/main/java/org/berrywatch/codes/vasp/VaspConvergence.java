package org.berrywatch.codes.vasp;

import java.util.Locale;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.jspecify.annotations.Nullable;

/** Decides whether the loops that a finished VASP run's states rest on converged. */
final class VaspConvergence {
  /** In eV. A loop that ends early with a change above this and above 10 EDIFF was cut off. */
  private static final double CUT_OFF = 1e-4;

  private VaspConvergence() {}

  static void require(VaspTags tags, VaspOutput.Convergence last, @Nullable Outcar outcar) {
    if (outcar != null && outcar.stopped()) {
      throw new RunProblem(
          Finding.Code.UNCONVERGED,
          "VASP was halted by a STOPCAR (see " + outcar.file() + ").",
          "Continue it from its CONTCAR and WAVECAR until it ends by itself.");
    }
    // VASP 5 prints "EDIFF is reached" also when it has only run out of steps.
    int limit = (int) tags.number("NELM", 60);
    double wanted = tags.number("EDIFF", 1e-4);
    double change = Math.abs(last.lastChange());
    boolean endedEarly =
        last.electronicSteps() > 0
            && last.electronicSteps() < limit
            && !(change > Math.max(CUT_OFF, 10 * wanted));
    // A run that does not iterate has no loop to converge, and its change of energy means nothing.
    boolean iterates = outcar == null || !outcar.keptItsStates();
    if (iterates && ((outcar != null && outcar.loopFailed()) || !(change < wanted || endedEarly))) {
      throw loopUnconverged(last, limit, wanted);
    }
    if (tags.number("ICHARG", 2) == 12) {
      throw new RunProblem(
          Finding.Code.UNCONVERGED,
          "it kept the density of free atoms (ICHARG = 12), and so is not self-consistent.",
          "Rerun it with ICHARG = 2.");
    }
    if (!atomsRest(tags, last, outcar)) {
      throw stillMoving(tags, last);
    }
  }

  private static boolean atomsRest(
      VaspTags tags, VaspOutput.Convergence last, @Nullable Outcar outcar) {
    // An image of a path is no minimum, and a response loop moves no atom.
    if (tags.isImage() || tags.hasResponseLoops()) {
      return true;
    }
    int steps = (int) tags.number("NSW", 0);
    int algorithm = algorithm(tags);
    if (algorithm >= 1 && algorithm <= 3) {
      return steps <= 1 || (outcar == null ? last.ionicSteps() < steps : outcar.relaxed());
    }
    return algorithm < 0 || last.ionicSteps() <= 1;
  }

  private static int algorithm(VaspTags tags) {
    return (int) tags.number("IBRION", tags.number("NSW", 0) > 0 ? 0 : -1);
  }

  static RunProblem stillMoving(VaspTags tags, VaspOutput.Convergence last) {
    return new RunProblem(
        Finding.Code.UNCONVERGED,
        "the atoms were still moving when VASP stopped, after %s ionic steps (IBRION = %s)."
            .formatted(last.ionicSteps(), algorithm(tags)),
        "Continue the relaxation, or make a static run (NSW = 0) of the structure that you want.");
  }

  private static RunProblem loopUnconverged(VaspOutput.Convergence last, int limit, double wanted) {
    String steps = "after %s steps (NELM = %s)".formatted(last.electronicSteps(), limit);
    String change =
        String.format(Locale.ROOT, "%.1e eV, against EDIFF = %.1e", last.lastChange(), wanted);
    return new RunProblem(
        Finding.Code.UNCONVERGED,
        "the electronic loop ended " + steps + " with a change of " + change + ".",
        "Rerun it from its WAVECAR, with a larger NELM or another ALGO.");
  }
}
