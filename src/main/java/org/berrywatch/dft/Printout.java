package org.berrywatch.dft;

import java.nio.file.Path;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.berrywatch.crystal.Structure;
import org.jspecify.annotations.Nullable;

/**
 * One calculation as an output records it. A file may hold several, and a structure may have many:
 * its scf run, and a Berry step for each axis.
 *
 * @param source the output, with a suffix where it holds several structures
 * @param started in seconds, by the code's own clock
 * @param fault why it cannot be used, if that is so; its structure is known even then
 * @param states reads its wavefunctions without reading the output again, where the code can do
 *     that
 * @param densityEnergy in eV: the total energy of the run whose density it read, if it prints that
 */
public record Printout(
    Path source,
    OptionalLong started,
    Basis basis,
    Run run,
    @Nullable Finding fault,
    @Nullable Supplier<Run> states,
    OptionalDouble densityEnergy) {
  /** As a part of the energy, which ABINIT prints with nine digits for a density that it read. */
  private static final double SAME_ENERGY = 1e-8;

  public Printout(
      Path source,
      OptionalLong started,
      Basis basis,
      Run run,
      @Nullable Finding fault,
      @Nullable Supplier<Run> states) {
    this(source, started, basis, run, fault, states, OptionalDouble.empty());
  }

  /** What its states rest on. */
  public enum Basis {
    /** Its own self-consistent loop. */
    OWN_LOOP,
    /** The density or the states of an earlier run, which is still to be found. */
    EARLIER_RUN,
    /** The same, but the reader has already said all that can be said of that run. */
    SETTLED
  }

  public Structure structure() {
    return run.structure();
  }

  public boolean isOf(Structure other) {
    return structure().distanceTo(other) < RunEvidence.SAME_PLACE;
  }

  /** False if the energies show that the density which it read is not that of the other. */
  public boolean mayRestOn(Printout other) {
    OptionalDouble energy = other.run.energy();
    return densityEnergy.isEmpty()
        || energy.isEmpty()
        || Math.abs(densityEnergy.getAsDouble() / energy.getAsDouble() - 1) <= SAME_ENERGY;
  }

  /** Whether it printed a Berry phase, even one that cannot be used. */
  public boolean isBerryStep() {
    return !run.phases().isEmpty();
  }

  /** The run, unless it has a fault, which is thrown. */
  public Run sound() {
    if (fault != null) {
      throw new RunProblem(fault);
    }
    return run;
  }
}
