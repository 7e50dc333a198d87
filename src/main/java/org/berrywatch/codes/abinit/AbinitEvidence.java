package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.codes.abinit.AbinitOutput.Dataset;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;

/**
 * Checks a wavefunction file against its run's text output. The file itself says nothing of
 * convergence: an unconverged run exits with 0, says that it has completed, and writes a whole
 * file.
 */
record AbinitEvidence(Path states, WfkHeader header, AbinitOutputFile output, Dataset dataset) {
  /** In Å. ABINIT moves atoms by less than this to make them symmetric. */
  private static final double SYMMETRIZED = 2e-3;

  /**
   * The variables that enter the Hamiltonian as a whole, and those that have a value for each type.
   */
  private static final String TERMS =
      "usepawu useexexch exchmix hyb_mixing hyb_mixing_sr hyb_range_dft hyb_range_fock xc_tb09_c"
          + " ecutsm pawspnorb spnorbscl efield red_efield red_efieldbar dfield red_dfield"
          + " zeemanfield hspinfield magconon magcon_lambda icoulomb icutcoul jellslab qprtrb"
          + " vprtrb pawecutdg vdw_xc usexcnhat pawxcdev pawlcutd pawntheta pawnphi intxc usekden"
          + " dmatpuopt boxcutmin rcut vcutgeo occopt tsmear pawlmix pawnhatxc vdw_tol vdw_tol_3bt";

  /** For these, 0 is a choice and not the default. */
  private static final String ZERO_COUNTS = "pawxcdev|pawnhatxc|usexcnhat|icutcoul";

  private static final String TERMS_OF_TYPES =
      "lpawu upawu jpawu f4of2_sla f6of2_sla lexexch constraint_kind so_psp";

  static AbinitEvidence read(Path states, WfkHeader header, AbinitOutputFile output)
      throws IOException {
    Dataset dataset = AbinitOutput.read(output.file()).dataset(WfkName.of(states).dataset());
    return new AbinitEvidence(states, header, output, dataset);
  }

  /**
   * Throws unless the run converged and the file is its own. Otherwise says what could not be
   * checked.
   */
  List<Finding> check() throws IOException {
    if (!dataset.hasStarted()) {
      throw RunEvidence.disagreement(states, output.file(), "their datasets");
    }
    requireConverged(dataset, "");
    if (dataset.given("prtwf", 1) != 1) {
      throw nothingSaved(output);
    }
    if (!dataset.endsAt(header.structure(cell(), new double[0]))) {
      throw RunEvidence.disagreement(states, output.file(), "cell or atoms");
    }
    requireInputWasRun(output, dataset);
    if (dataset.given("nkpt", 1) != header.points().k().size()
        || Math.abs(dataset.given("ecut", 0) * Units.HARTREE - header.method().cutoff()) > 1e-3) {
      throw RunEvidence.disagreement(states, output.file(), "k-points or cutoff");
    }
    if (dataset.hasFixedDensity()) {
      return new AbinitDensity(output, dataset, header.energy()).check(states, header);
    } else if (!dataset.hasEnergy(header.energy())) {
      throw RunEvidence.disagreement(states, output.file(), "total energy");
    }
    return List.of();
  }

  Lattice cell() {
    return dataset.cellOf(header);
  }

  static void requireConverged(Dataset dataset, String whose) {
    AbinitOutput.Loops loops = dataset.loops();
    if (dataset.hasFixedDensity()
        ? loops.statesUnconverged || dataset.given("nstep", 1) == 0
        : !loops.electronsConverged) {
      String fault =
          loops.outOfTime
              ? "it ran out of time before its electrons converged."
              : "its electrons did not converge within nstep cycles.";
      throw unconverged(whose + fault, "Rerun it from its wavefunctions, with a larger nstep.");
    }
    boolean relaxes =
        loops.atomsMove || (dataset.given("ionmov", 0) > 0 && dataset.given("ntime", 1) > 0);
    if (relaxes && !loops.atomsConverged) {
      throw unconverged(
          whose + "its atoms were still moving at the last step.",
          "Continue the relaxation from its last structure, or make a static run.");
    }
  }

  /** The input as this dataset sees it. */
  AbinitInput input() throws IOException {
    return AbinitInput.read(output.inputFile()).dataset(dataset.number());
  }

  /** Throws if the input has been given another structure since the dataset ran. */
  static void requireInputWasRun(AbinitOutputFile output, Dataset dataset) {
    Path stated = output.inputFile();
    if (Files.isRegularFile(stated) && !hasOtherAtoms(stated, dataset)) {
      return;
    }
    List<Path> inputs = RunProblem.ifReadable(output::inputs).orElse(List.of());
    if (!inputs.isEmpty() && inputs.stream().allMatch(input -> hasOtherAtoms(input, dataset))) {
      throw RunEvidence.newerInput(inputs.get(0));
    }
  }

  /** An input that cannot be read, or has no structure of its own, says nothing. */
  private static boolean hasOtherAtoms(Path input, Dataset dataset) {
    return RunProblem.ifReadable(
            () -> {
              Structure typed = AbinitInput.read(input).dataset(dataset.number()).structure();
              return hasOtherElements(typed, dataset)
                  || (typed.distanceTo(dataset.startingStructure()) > SYMMETRIZED
                      && typed.distanceTo(dataset.finalStructure()) > SYMMETRIZED);
            })
        .orElse(false);
  }

  private static boolean hasOtherElements(Structure typed, Dataset dataset) {
    double[] run = dataset.given("znucl");
    return run.length > 0
        && typed.elements().stream()
            .filter(Elements::isSymbol)
            .map(Elements::numberOf)
            .anyMatch(number -> Arrays.stream(run).noneMatch(z -> Math.round(z) == number));
  }

  /** {@code numbers} are the atomic numbers of the types. */
  static void addTerms(Dataset dataset, List<Integer> numbers, Hamiltonian terms) {
    for (String name : TERMS.split(" ", -1)) {
      String value =
          String.join(" ", Arrays.stream(dataset.given(name)).mapToObj(String::valueOf).toList());
      boolean chosenZero = name.matches(ZERO_COUNTS) && value.equals("0.0");
      terms.add(name, chosenZero ? "=0" : value, Units.HARTREE);
    }
    double[] dipoles = dataset.given("nucdipmom");
    for (int i = 0; i + 2 < dipoles.length; i += 3) {
      terms.add("nucdipmom", dipoles[i] + " " + dipoles[i + 1] + " " + dipoles[i + 2]);
    }
    // Spinors have the coupling unless it is turned off, and the echo leaves out defaults.

    boolean turnedOff =
        dataset.given("pawspnorb", 1) == 0
            || (dataset.given("so_psp").length > 0 && !dataset.isSet("so_psp"));
    terms.add(
        "spin-orbit coupling", String.valueOf(dataset.given("nspinor", 1) == 2 && !turnedOff));
    double[] shells = dataset.given("lpawu");
    for (String name : TERMS_OF_TYPES.split(" ", -1)) {
      double[] values = dataset.given(name);
      for (int type = 0; type < Math.min(values.length, numbers.size()); type++) {
        if (name.matches("[uj]pawu") && type < shells.length && shells[type] < 0) {
          continue;
        }
        // For these two, 0 is a choice and not the default.
        String value = (name.matches("lpawu|so_psp") ? "=" : "") + values[type];
        terms.add(name + " of " + Elements.ofNumber(numbers.get(type)), value, Units.HARTREE);
      }
    }
  }

  static RunProblem nothingSaved(AbinitOutputFile output) {
    return new RunProblem(
        Finding.Code.NO_WAVEFUNCTIONS,
        """
        %s shows that ABINIT was told to write no wavefunctions, so any beside it are an earlier \
        run's.\
        """
            .formatted(output.file()),
        "Set prtwf 1, and rerun it.");
  }

  private static RunProblem unconverged(String fault, String remedy) {
    return new RunProblem(Finding.Code.UNCONVERGED, fault, remedy);
  }
}
