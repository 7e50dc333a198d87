package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;
import org.jspecify.annotations.Nullable;

/**
 * Checks the files of a VASP folder against each other. Jobs are often started in a copy of another
 * job's folder, so any of them can be left from an earlier run.
 */
final class VaspEvidence {
  /** In eV; both files print eight decimals. */
  private static final double SAME_ENERGY = 1e-4;

  private VaspEvidence() {}

  /** Throws if OUTCAR or CONTCAR is of another run than the output. */
  static void requireAgreement(VaspFolder folder, VaspOutput output, @Nullable Outcar outcar) {
    Structure structure = output.structure();
    Path contcar = folder.file("CONTCAR").orElse(null);
    if (contcar != null
        && shows(contcar, last -> !isClose(last, structure) && !isClose(last, output.end()))) {
      throw RunEvidence.disagreement(contcar, output.file(), "their atoms or cell");
    }
    if (outcar == null) {
      return;
    }
    Path other = outcar.file().equals(output.file()) && contcar != null ? contcar : output.file();
    Structure printed = outcar.geometry().last().orElse(structure);
    if (!isClose(movedOnto(printed, structure), structure)) {
      throw RunEvidence.disagreement(outcar.file(), other, "their atoms or cell");
    }
    // Under pressure, vasprun.xml has the enthalpy.
    if (Math.abs(outcar.energy() - output.energy()) > SAME_ENERGY
        && output.tags().number("PSTRESS", 0) == 0) {
      throw RunEvidence.disagreement(outcar.file(), other, "their total energy");
    }
  }

  static boolean isClose(Structure first, Structure second) {
    return first.distanceTo(second) < RunEvidence.SAME_PLACE;
  }

  /**
   * The structure where OUTCAR has it. Its electronic dipole moves with the atoms, so it must not
   * be added to an ionic one from a file whose atoms were shifted.
   */
  static Structure inFrameOf(Outcar outcar, Structure structure) {
    Structure printed = outcar.geometry().last().orElse(structure);
    return isClose(printed, structure) ? structure : movedOnto(structure, printed);
  }

  /** A WAVECAR records no atoms, so it could be of either origin if the text files have two. */
  static void requireOneOrigin(VaspOutputFiles texts) {
    Outcar outcar = texts.outcar();
    Structure structure = texts.output().structure();
    if (outcar != null && !isClose(inFrameOf(outcar, structure), structure)) {
      Path file = texts.output().file();
      throw shiftedOrigin(
          file.equals(outcar.file()) ? texts.folder().file("CONTCAR").orElse(file) : file,
          outcar.file());
    }
  }

  /** A rigid shift changes no energy, so it is no sign of another run. */
  private static Structure movedOnto(Structure moved, Structure fixed) {
    Vector3 shift = fixed.position(0).minus(moved.position(0));
    return new Structure(
        moved.lattice(),
        moved.atoms().stream().map(atom -> atom.at(atom.position().plus(shift))).toList());
  }

  /** Tests the structure in a POSCAR, CONTCAR or CHGCAR. An empty or broken file shows nothing. */
  private static boolean shows(Path file, Predicate<Structure> test) {
    return RunProblem.ifReadable(() -> structureIn(file)).filter(test).isPresent();
  }

  static Structure structureIn(Path file) throws IOException {
    boolean large = Listing.nameOf(file).startsWith("CHGCAR");
    return Poscar.parse(large ? Lines.head(file, 1 << 18) : TypedText.read(file), List::of)
        .structure();
  }

  /**
   * The checks that could not be made.
   *
   * @throws RunProblem if a run at fixed density rests on a density that is not sound, or if POSCAR
   *     has yet to run
   */
  static List<Finding> remarks(VaspFolder folder, VaspOutput output) {
    Path poscar = folder.file("POSCAR").orElse(null);
    if (poscar != null && shows(poscar, input -> !output.passesThrough(input))) {
      throw RunEvidence.newerInput(poscar);
    }
    return output.tags().atFixedDensity() && !densityConverged(folder, output)
        ? List.of(FixedDensity.UNSEEN)
        : List.of();
  }

  /** False if the run that made the density cannot be found. */
  private static boolean densityConverged(VaspFolder folder, VaspOutput output) {
    Path density =
        folder.file("CHGCAR").filter(file -> output.tags().number("ICHARG", 2) == 11).orElse(null);
    // CHGCAR prints its structure with six decimals.
    double tolerance = 5 * RunEvidence.SAME_PLACE;
    if (density != null
        && shows(density, made -> made.distanceTo(output.structure()) > tolerance)) {
      throw unsoundDensity("was of another structure; see " + density + ".");
    }
    VaspFolder source = folder.densitySource(density).orElse(null);
    if (source == null) {
      return false;
    }
    VaspOutput made;
    try {
      made = VaspOutputFiles.of(source).converged();
    } catch (RunProblem e) {
      throw unsoundDensity("cannot be used, in " + source.path() + ": " + e.getMessage());
    }
    if (!isClose(made.structure(), output.structure())) {
      throw unsoundDensity("was of another structure; see " + made.file() + ".");
    }
    FixedDensity.requireSameSettings(
        output.setup(output.cutoff(), Optional.empty()),
        made.setup(made.cutoff(), Optional.empty()),
        made.file());
    return !made.tags().atFixedDensity();
  }

  private static RunProblem unsoundDensity(String cause) {
    return new RunProblem(
        Finding.Code.UNCONVERGED,
        "its density comes from a run that " + cause,
        "Converge a self-consistent run of this structure, and use that run or its CHGCAR.");
  }

  private static RunProblem shiftedOrigin(Path shifted, Path outcar) {
    return new RunProblem(
        Finding.Code.NO_WAVEFUNCTIONS,
        "%s has the atoms of %s shifted rigidly, and the wavefunctions fit only one of the two."
            .formatted(shifted, outcar),
        "If you moved the origin after the run, put back the file that VASP wrote.");
  }
}
