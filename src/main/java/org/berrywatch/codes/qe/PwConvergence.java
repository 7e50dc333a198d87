package org.berrywatch.codes.qe;

import java.util.Locale;
import java.util.Set;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Numbers;

/** How a run ended, by its XML. Each method throws a {@link RunProblem} if it ended badly. */
record PwConvergence(PwXml xml) {
  private static final String LOOP = "output/convergence_info/scf_conv/";

  void requireConverged() {
    // A run at fixed density has no loop to converge, and always records false.
    if (!xml.atFixedDensity() && !loopConverged()) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "the self-consistent loop stopped unconverged after %s steps."
              .formatted(xml.text(LOOP + "n_scf_steps")),
          "Rerun or restart it, with a larger electron_maxstep or max_seconds, or a smaller"
              + " mixing_beta.");
    }
    // neb.x records each image as a relaxation that has made no step, and its atoms have not moved.
    boolean resting =
        Numbers.logical(xml.text("output/convergence_info/opt_conv/convergence_achieved"))
            || xml.text("output/convergence_info/opt_conv/n_opt_steps").equals("0");
    if (xml.calculation().endsWith("md") || (xml.relaxes() && !resting)) {
      throw new RunProblem(
          Code.UNCONVERGED,
          """
          the atoms were still moving when the %s run stopped, so its wavefunctions do not belong \
          to its last geometry.\
          """
              .formatted(xml.calculation()),
          "Continue the relaxation, or make an scf run of the structure that you want.");
    }
    // pw.x 6 records 0 whatever happened, so only another value tells anything.
    String status = xml.text("exit_status") + xml.text("status");
    if (!status.matches("0*")) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "pw.x ended with exit status " + status + ".",
          "See the end of its output for the cause, and rerun or restart it.");
    }
  }

  void requireStates() {
    // With these, pw.x claims to have collected its states, but leaves an earlier run's files.
    boolean withheld =
        Set.of("nowf", "minimal", "none")
            .contains(xml.text("input/control_variables/disk_io").toLowerCase(Locale.ROOT));
    if (withheld
        || xml.text("output/band_structure/wf_collected").equals("false")
        || xml.text("output/convergence_info/wf_collected").equals("false")) {
      throw new RunProblem(
          Code.NO_WAVEFUNCTIONS,
          "pw.x did not save its wavefunctions.",
          "Rerun it with disk_io='low', the default, and without wf_collect=.false.");
    }
  }

  /** With scf_must_converge off, a loop that runs out of steps is recorded as converged. */
  private boolean loopConverged() {
    double steps = number(LOOP + "n_scf_steps");
    double allowed = number("input/electron_control/max_nstep");
    double error = number(LOOP + "scf_error");
    double threshold = number("input/electron_control/conv_thr");
    boolean ranOut = steps >= allowed && error > 2 * threshold;
    // An scf run of pw.x 6.4 may record false whatever happened, so there its error decides.
    boolean accurate = !Double.isNaN(allowed) && steps > 0 && error > 0 && error <= threshold;
    return !ranOut
        && (Numbers.logical(xml.text(LOOP + "convergence_achieved"))
            || (xml.version().startsWith("6.4") && accurate));
  }

  private double number(String path) {
    return xml.text(path).isEmpty() ? Double.NaN : Numbers.parse(xml.text(path));
  }
}
