package org.berrywatch.dft;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.jspecify.annotations.Nullable;

/**
 * What every finished run has, and what it offers: states, printed Berry phases, or both.
 *
 * @param valences of each atom; empty if the outputs do not give them
 * @param spin null if the outputs do not say
 * @param filling null if the outputs list no bands
 * @param energy the total energy in eV
 * @param remarks what is doubtful about it, and what evidence was not there to check
 * @param keepsSymmetry false if turning moments may break the symmetry of its atoms
 * @param kpoints null if the outputs do not show them, or if it has states. Of several steps, these
 *     are the self-consistent one's
 */
public record Calculation(
    Run.Setup setup,
    Structure structure,
    List<Double> valences,
    Spin.@Nullable Kind spin,
    @Nullable Filling filling,
    OptionalDouble energy,
    List<Finding> remarks,
    boolean keepsSymmetry,
    List<PrintedPhase> phases,
    @Nullable KPoints kpoints,
    @Nullable Run states) {

  /** Throws a {@link RunProblem} for a metal or a charged cell. */
  public static Calculation of(Run run) {
    return new Calculation(
        run.setup(),
        run.structure(),
        run.valences(),
        run.spin().kind(),
        Filling.of(run),
        run.energy(),
        run.remarks(),
        run.spin().timeReversal(),
        List.of(),
        null,
        run);
  }

  /** The same run with what its other steps add. */
  public Calculation with(List<PrintedPhase> printed, boolean symmetric, List<Finding> more) {
    return new Calculation(
        setup,
        structure,
        valences,
        spin,
        filling,
        energy,
        Stream.concat(remarks.stream(), more.stream()).toList(),
        keepsSymmetry && symmetric,
        printed,
        kpoints,
        states);
  }

  public Optional<PrintedPhase> phase(int axis) {
    return phases.stream().filter(phase -> phase.axis() == axis).findFirst();
  }
}
