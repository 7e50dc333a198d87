package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.codes.abinit.AbinitOutput.Dataset;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * Checks a wavefunction file against its run's text output. The file itself says nothing of
 * convergence: an unconverged run exits with 0, says that it has completed, and writes a whole
 * file.
 */
record AbinitEvidence(Path states, WfkHeader header, AbinitOutputFile output, Dataset dataset) {
  /** The output prints eleven digits. */
  private static final double SAME_ENERGY = 2e-10;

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
    var remarks = new ArrayList<Finding>();

    requireConverged(dataset, "");
    if (dataset.given("prtwf", 1) != 1) {
      throw nothingSaved(output);
    }
    if (!hasStructure(dataset)) {
      throw RunEvidence.disagreement(states, output.file(), "cell or atoms");
    }
    if (dataset.given("nkpt", 1) != header.points().k().size()
        || Math.abs(dataset.given("ecut", 0) * Units.HARTREE - header.method().cutoff()) > 1e-3) {
      throw RunEvidence.disagreement(states, output.file(), "k-points or cutoff");
    }
    if (dataset.hasFixedDensity()) {
      remarks.addAll(checkDensity());
    } else if (!hasEnergy(dataset)) {
      throw RunEvidence.disagreement(states, output.file(), "total energy");
    }
    if (inputHasOtherAtoms()) {
      remarks.add(RunEvidence.newerInput(output.inputFile()));
    }
    return remarks;
  }

  Lattice cell() {
    return dataset.cellOf(header);
  }

  private boolean hasStructure(Dataset other) {
    return other.endsAt(header.structure(cell(), new double[0]));
  }

  private boolean hasEnergy(Dataset other) {
    return Arrays.stream(other.atEnd("etotal")).anyMatch(this::isOwnEnergy);
  }

  private boolean isOwnEnergy(double energy) {
    return Math.abs(energy - header.energy()) <= SAME_ENERGY * Math.abs(energy);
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

  /**
   * A file made at a fixed density has the total energy of the run that made the density, and that
   * run is found by it.
   */
  private List<Finding> checkDensity() throws IOException {
    int stated = dataset.loops().densityFrom;
    Dataset source =
        stated > 0 ? dataset.output().dataset(stated) : searchForDensity().orElse(null);
    if (source == null) {
      requireOwnDensityFile();
      return List.of(
          RunEvidence.unverified(
              "no output shows that the run behind this fixed density converged.",
              "Keep that run's output in the same folder."));
    }
    requireConverged(source, "in the run behind its fixed density, ");
    if (!hasEnergy(source)) {
      throw RunEvidence.disagreement(states, output.file(), "total energy");
    }
    if (!hasStructure(source)) {
      throw foreignDensity();
    }
    for (String setting : List.of("ecut", "ixc")) {
      if (source.given(setting, 0) != dataset.given(setting, 0)) {
        return otherSettings(
            "its fixed density was made with another " + setting + ".",
            "Make a self-consistent run with these settings.");
      }
    }
    double[] lattice = source.given("kptrlatt");
    return lattice.length == 9
            && header.meshSize() > 0
            && header.meshSize() < Math.abs(Matrix3.from(lattice, 0).determinant())
        ? otherSettings(
            "its states are those of a side step, on a coarser mesh than its ground state's.",
            "Keep the ground state's wavefunctions, with prtwf 1.")
        : List.of();
  }

  /**
   * The density that it read has its total energy, and says in its own header where the atoms were.
   */
  private void requireOwnDensityFile() throws IOException {
    var candidates = new ArrayList<Structure>();
    for (Path density : densities()) {
      // A density that cannot be read is no evidence either way.
      RunProblem.ifReadable(() -> WfkFile.headerOf(density, WfkHeader.DENSITY))
          .filter(made -> isOwnEnergy(made.energy()))
          .ifPresent(made -> candidates.add(made.structure()));
    }
    // Structures that symmetry relates share their energy, so one density that fits is enough.
    if (!candidates.isEmpty()
        && candidates.stream()
            .noneMatch(made -> made.distanceTo(header.structure()) < RunEvidence.SAME_PLACE)) {
      throw foreignDensity();
    }
  }

  /**
   * The density files in the run's folder that it did not write itself, and the one that its input
   * names.
   */
  private List<Path> densities() throws IOException {
    Path here = Listing.parentOf(output.file());
    String ownRoot = WfkName.of(states).root() + "_";
    var densities = new ArrayList<Path>();
    // The input only confirms the run, so one that cannot be read says nothing.
    RunProblem.ifReadable(this::input)
        .flatMap(input -> input.path("getden_filepath"))
        .ifPresent(densities::add);
    for (Path folder : List.of(here, here.resolve("indata"))) {
      for (String name : Files.isDirectory(folder) ? Listing.names(folder) : Set.<String>of()) {
        if (name.matches(".*_DEN(\\.nc)?") && !name.startsWith(ownRoot)) {
          densities.add(folder.resolve(name));
        }
      }
    }
    return densities.stream().filter(Files::exists).toList();
  }

  /** Looks in the run's folder, and in those that its density links to or names. */
  private Optional<Dataset> searchForDensity() throws IOException {
    Path here = Listing.parentOf(output.file());
    var folders = new LinkedHashSet<>(List.of(here));
    for (Path density : densities()) {
      Path folder = Listing.parentOf(density.toRealPath());
      folders.add(Listing.nameOf(folder).equals("outdata") ? Listing.parentOf(folder) : folder);
    }
    for (Path folder : folders) {
      for (AbinitOutputFile other : AbinitOutputFile.in(folder)) {
        for (Dataset one : AbinitOutput.read(other.file()).datasets()) {
          if (!one.hasFixedDensity() && hasEnergy(one)) {
            return Optional.of(one);
          }
        }
      }
    }
    return Optional.empty();
  }

  /** The input as this dataset sees it. */
  AbinitInput input() throws IOException {
    return AbinitInput.read(output.inputFile()).dataset(dataset.number());
  }

  /** An input that cannot be read, or has no structure of its own, says nothing. */
  private boolean inputHasOtherAtoms() {
    return !dataset.loops().atomsMove
        && RunProblem.ifReadable(
                () -> input().structure().distanceTo(header.structure()) > SYMMETRIZED)
            .orElse(false);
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

  static RunProblem foreignDensity() {
    return unconverged(
        "its fixed density was made for other atoms or another cell.",
        "Make a self-consistent run of this structure.");
  }

  private static RunProblem unconverged(String fault, String remedy) {
    return new RunProblem(Finding.Code.UNCONVERGED, fault, remedy);
  }

  private static List<Finding> otherSettings(String message, String remedy) {
    return List.of(Finding.warning(Finding.Code.DIFFERENT_SETTINGS, message, remedy));
  }
}
