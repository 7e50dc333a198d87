package org.berrywatch.codes.qe;

import java.util.List;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.inputs.Tuning;

/**
 * The namelists of one run, which begin as those of a static run and are changed in place.
 *
 * @param template the input that they were copied from
 */
record PwTuning(PwInput template, List<Namelist> namelists) {
  private Namelist namelist(String name) {
    return new PwInput(template.file(), namelists, List.of()).namelist(name);
  }

  /** Makes the changes that a run shares with its Berry steps. */
  void tune(Tuning tuning) {
    if (tuning.relaxes()) {
      relax();
    }
    if (tuning.sharp()) {
      sharpen(namelist("SYSTEM"));
    }
    tuning.mends().forEach(this::mend);
  }

  static void sharpen(Namelist system) {
    double rydbergs = Math.rint(2e6 * Tuning.SHARP / Units.HARTREE) / 1e6;
    system.setFirst("smearing", "'gaussian'");
    system.setFirst("degauss", FittedSettings.text(rydbergs));
  }

  private void relax() {
    // pw.x wants these two namelists in this order, even if they are empty.
    namelists.removeIf(namelist -> namelist.name().matches("IONS|CELL"));
    int place = namelists.indexOf(namelist("ELECTRONS")) + 1;
    namelists.add(place, template.namelist("IONS"));
    if (template.calculation().startsWith("vc")) {
      namelists.add(place + 1, template.namelist("CELL"));
    }
    Namelist control = namelist("CONTROL");
    control.setFirst("calculation", "'" + template.calculation() + "'");
    template.namelist("CONTROL").text("nstep").ifPresent(steps -> control.setFirst("nstep", steps));
  }

  private void mend(Tuning.Mend mend) {
    Namelist own = template.namelist("ELECTRONS");
    Namelist electrons = namelist("ELECTRONS");
    switch (mend) {
      case LESS_MIXING -> {
        double beta = Math.min(0.3, own.number("mixing_beta").orElse(0.7) / 2);
        int steps = Math.max(200, own.number("electron_maxstep").orElse(0.0).intValue());
        electrons.setFirst("mixing_beta", FittedSettings.text(beta));
        electrons.setFirst("electron_maxstep", String.valueOf(steps));
      }
      case OTHER_MIXING -> {
        electrons.setFirst("mixing_mode", "'local-TF'");
        electrons.setFirst("mixing_ndim", "12");
      }
      case SECOND_SOLVER -> {
        boolean davidson = own.text("diagonalization").orElse("david").startsWith("david");
        electrons.setFirst("diagonalization", davidson ? "'paro'" : "'david'");
      }
      case THIRD_SOLVER -> electrons.setFirst("diagonalization", "'cg'");
      case LONGER, RESUMED, CONTINUED, AGAIN -> {}
    }
  }

  /** Tells the self-consistent step when to stop, and whether to go on from an earlier stop. */
  void limit(Tuning tuning) {
    if (tuning.stopAfter() != null && !template.namelist("CONTROL").has("max_seconds")) {
      namelist("CONTROL").setFirst("max_seconds", String.valueOf(tuning.stopAfter().toSeconds()));
    }
    if (tuning.resumes()) {
      namelist("CONTROL").setFirst("restart_mode", "'restart'");
    }
  }

  /**
   * pw.x takes its Berry phase in a step of its own for each axis, at fixed density and
   * occupations. With symmetry on, it would drop strings by the symmetry of the lattice, which the
   * crystal need not have.
   */
  PwTuning berryStep(int axis, KMesh grid) {
    var step = new PwTuning(template, namelists.stream().map(Namelist::copy).toList());
    step.namelists.forEach(one -> one.remove("occupations|smearing|degauss|tprnfor|tstress|nosym"));
    step.namelist("SYSTEM").setBeside("ibrav", 0, "nosym", ".true.");
    Namelist control = step.namelist("CONTROL");
    control.set("calculation", "'nscf'");
    control.setBeside("calculation", 1, "lberry", ".true.");
    control.setBeside("lberry", 1, "gdir", String.valueOf(axis + 1));
    control.setBeside("gdir", 1, "nppstr", String.valueOf(grid.divisions(axis) + 1));
    return step;
  }

  String text() {
    return namelists.stream().map(Namelist::toString).collect(Collectors.joining());
  }
}
