package org.berrywatch.dft;

import java.nio.file.Path;

/**
 * The findings and tolerances that all codes share when they check a run's files against each
 * other.
 */
public final class RunEvidence {
  /** In Å: above the rounding of any printed position, and below any move that people make. */
  public static final double SAME_PLACE = 2e-4;

  private RunEvidence() {}

  /** A note on a check that could not be made. It names no path, so that runs can share it. */
  public static Finding unverified(String message, String remedy) {
    return Finding.note(Finding.Code.UNVERIFIED, message, remedy);
  }

  /**
   * For a Berry step that took over the density or the states of a run whose output is not there.
   */
  public static Finding earlierRunUnseen() {
    return unverified(
        "no output shows that the self-consistent run behind its Berry phase converged.",
        "Keep that run's output beside it, or in a folder such as scf or static.");
  }

  /** For a run whose number could be far off, and which lacks the file that would show it. */
  public static RunProblem unproven(String message, String remedy) {
    return new RunProblem(Finding.Code.UNVERIFIED, message, remedy);
  }

  /**
   * People copy a finished folder and edit its input, so the results are old until that has run.
   */
  public static RunProblem newerInput(Path input) {
    return new RunProblem(
        Finding.Code.NEWER_INPUT,
        input + " describes another structure than the results beside it, so it has yet to run.",
        "Run that input, or wait for its job. If you mean the results that are there, move the"
            + " input away.");
  }

  /** The refusal for two files of one run that cannot both be right. */
  public static RunProblem disagreement(Path one, Path other, String what) {
    return new RunProblem(
        Finding.Code.NO_WAVEFUNCTIONS,
        one + " was written by another run than " + other + ": they differ in " + what + ".",
        "Rerun it where no other run writes, or copy its files again. If one of the two is only"
            + " left over from an earlier run, move it away.");
  }
}
