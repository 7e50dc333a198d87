package org.berrywatch.codes.qe;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;

/**
 * What the XML itself says of how its run ended. Each method throws a {@link RunProblem} if that is
 * amiss.
 */
record PwConvergence(PwXml xml) {
  void requireConverged() {
    String kind = xml.calculation();
    // A run at fixed density has no loop to converge, and always records false.
    if (!xml.atFixedDensity() && !loopConverged()) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "the self-consistent loop stopped unconverged after "
              + text("output/convergence_info/scf_conv/n_scf_steps")
              + " steps.",
          "Rerun or restart it, with a larger electron_maxstep or max_seconds, or a smaller"
              + " mixing_beta.");
    }
    // neb.x records each image as a relaxation that has made no step, and its atoms have not moved.
    boolean resting =
        Numbers.logical(text("output/convergence_info/opt_conv/convergence_achieved"))
            || text("output/convergence_info/opt_conv/n_opt_steps").equals("0");
    if (kind.endsWith("md") || (xml.relaxes() && !resting)) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "the atoms were still moving when the "
              + kind
              + " run stopped, so its wavefunctions do not belong to its last geometry.",
          "Continue the relaxation, or make an scf run of the structure that you want.");
    }
    // pw.x 6 records 0 whatever happened, so only another value tells anything.
    String status = text("exit_status") + text("status");
    if (!status.matches("0*")) {
      throw new RunProblem(
          Code.UNCONVERGED,
          "pw.x ended with exit status " + status + ".",
          "See the end of its output for the cause, and rerun or restart it.");
    }
  }

  void requireStates() {
    // With these, pw.x says that it has collected its states, and leaves an earlier run's files in
    // place.
    boolean withheld =
        Set.of("nowf", "minimal", "none")
            .contains(text("input/control_variables/disk_io").toLowerCase(Locale.ROOT));
    if (withheld
        || text("output/band_structure/wf_collected").equals("false")
        || text("output/convergence_info/wf_collected").equals("false")) {
      throw new RunProblem(
          Code.NO_WAVEFUNCTIONS,
          "pw.x did not save its wavefunctions.",
          "Rerun it with disk_io='low', the default, and without wf_collect=.false.");
    }
  }

  /** With scf_must_converge off, a loop that runs out of steps is recorded as converged. */
  private boolean loopConverged() {
    List<Double> values =
        Stream.of(
                text("output/convergence_info/scf_conv/n_scf_steps"),
                text("input/electron_control/max_nstep"),
                text("output/convergence_info/scf_conv/scf_error"),
                text("input/electron_control/conv_thr"))
            .filter(text -> !text.isEmpty())
            .map(Numbers::parse)
            .toList();
    boolean ranOut =
        values.size() == 4 && values.get(0) >= values.get(1) && values.get(2) > 2 * values.get(3);
    // An scf run of pw.x 6.4 may record false whatever happened, so there its error decides.
    boolean accurate =
        values.size() == 4
            && values.get(0) > 0
            && values.get(2) > 0
            && values.get(2) <= values.get(3);
    return !ranOut
        && (Numbers.logical(text("output/convergence_info/scf_conv/convergence_achieved"))
            || (xml.version().startsWith("6.4") && accurate));
  }

  private String text(String path) {
    return xml.section(path).map(XmlNode::text).orElse("");
  }
}
