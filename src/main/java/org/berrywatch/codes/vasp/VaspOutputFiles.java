package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.RunProblem;
import org.jspecify.annotations.Nullable;

/** The text outputs of a finished run: vasprun.xml or OUTCAR or both. */
record VaspOutputFiles(VaspFolder folder, VaspOutput output, @Nullable Outcar outcar) {
  static VaspOutputFiles of(Path results) {
    return of(RunProblem.reading(results, () -> VaspFolder.of(results)));
  }

  static VaspOutputFiles of(VaspFolder folder) {
    Optional<Path> rival = folder.rival();
    if (rival.isPresent()) {
      throw new RunProblem(
          Finding.Code.AMBIGUOUS_CHAIN,
          rival.get() + " is of a later run than the files that their names make the last step.",
          "Move the older run's files out of " + folder.path() + ".");
    }
    Outcar outcar =
        folder
            .file("OUTCAR")
            .map(file -> RunProblem.reading(file, () -> finished(file)))
            .orElse(null);
    Path xml = folder.file("vasprun.xml").orElse(null);
    if (xml != null) {
      return new VaspOutputFiles(folder, RunProblem.reading(xml, () -> Vasprun.read(xml)), outcar);
    } else if (outcar == null) {
      throw noOutput(folder);
    }
    VaspOutput output = RunProblem.reading(outcar.file(), () -> outcar.output(folder));
    return new VaspOutputFiles(folder, output, outcar);
  }

  private static Outcar finished(Path file) throws IOException {
    var outcar = new Outcar(file);
    if (!outcar.finished()) {
      throw unfinished(file);
    }
    // A run that was stopped may have left its XML open, and would otherwise be waited for.
    if (outcar.convergence().electronicSteps() > 0) {
      VaspConvergence.require(outcar.tags(), outcar.convergence(), outcar);
    }
    return outcar;
  }

  /** The settings and the last structure of a finished run, from a bounded part of its files. */
  static VaspOutput head(Path results) throws IOException {
    VaspFolder folder = VaspFolder.of(results);
    Optional<Path> xml = folder.file("vasprun.xml");
    return xml.isPresent()
        ? Vasprun.readEnds(xml.get(), folder)
        : Outcar.head(folder.file("OUTCAR").orElseThrow(() -> noOutput(folder))).output(folder);
  }

  private static RunProblem noOutput(VaspFolder folder) {
    return RunProblem.incomplete(folder.path() + " has neither vasprun.xml nor OUTCAR.");
  }

  static RunProblem unfinished(Path outcar) {
    return RunProblem.incomplete(
        outcar + " does not end in VASP's timing block, so VASP is still running or was killed.");
  }

  /** The output, if it shows a converged run and the other files agree with it. */
  VaspOutput converged() {
    Outcar printed = outcar != null && outcar.convergence().electronicSteps() > 0 ? outcar : null;
    VaspConvergence.require(
        output.tags(), printed == null ? output.convergence() : printed.convergence(), printed);
    // An image that moved on after its last loop may have carried its states along.
    if (output.tags().isImage() && !VaspEvidence.isClose(output.structure(), output.end())) {
      throw VaspConvergence.stillMoving(output.tags(), output.convergence());
    }
    VaspEvidence.requireAgreement(folder, output, outcar);
    return output;
  }

  /**
   * Makes every check that the texts allow. The caller may edit the list of what stays unchecked.
   *
   * @throws RunProblem if the run cannot be used by any method
   */
  List<Finding> checked() {
    converged();
    var remarks = new ArrayList<>(VaspEvidence.remarks(folder, output));
    if (output.tags().flag("LSPIRAL")) {
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "it is a spin spiral, whose two spinor components have different k.",
          "Rerun it in a commensurate cell, without LSPIRAL.");
    }
    if (outcar != null && outcar.keptItsStates() && remarks.isEmpty()) {
      remarks.add(FixedDensity.UNSEEN);
    }
    return remarks;
  }
}
