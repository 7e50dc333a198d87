package org.berrywatch.dft;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.internal.ZeroIfUnknown;
import org.jspecify.annotations.Nullable;

/**
 * A finished calculation with its states.
 *
 * @param valences the pseudopotential's charge on each atom
 * @param augmentation read on demand, since it is large and often not needed
 * @param energy the total energy in eV, where the output gives one
 * @param remarks what is doubtful about it, and what evidence was not there to check
 * @param slabDipole in e·Å, where the code printed one for its dipole correction
 */
public record Run(
    Setup setup,
    Structure structure,
    List<Double> valences,
    Spin spin,
    Sampling sampling,
    Bands bands,
    Wavefunctions wavefunctions,
    Augmentation.Source augmentation,
    OptionalDouble energy,
    List<Finding> remarks,
    @Nullable Vector3 slabDipole) {
  public Run(
      Setup setup,
      Structure structure,
      List<Double> valences,
      Spin spin,
      Sampling sampling,
      Bands bands,
      Wavefunctions wavefunctions,
      Augmentation.Source augmentation,
      OptionalDouble energy,
      List<Finding> remarks) {
    this(
        setup,
        structure,
        valences,
        spin,
        sampling,
        bands,
        wavefunctions,
        augmentation,
        energy,
        remarks,
        null);
  }

  /** A run with no known energy and nothing to remark on. */
  public Run(
      Setup setup,
      Structure structure,
      List<Double> valences,
      Spin spin,
      Sampling sampling,
      Bands bands,
      Wavefunctions wavefunctions,
      Augmentation.Source augmentation) {
    this(
        setup,
        structure,
        valences,
        spin,
        sampling,
        bands,
        wavefunctions,
        augmentation,
        OptionalDouble.empty(),
        List.of());
  }

  /**
   * How the run was made.
   *
   * @param functional a short label for people
   * @param cutoff of the plane waves, in eV
   * @param pseudopotentials the file name or title for each species
   * @param hamiltonian every other setting that enters the Hamiltonian and is switched on, by name
   */
  public record Setup(
      String code,
      String version,
      String functional,
      @ZeroIfUnknown double cutoff,
      Map<String, String> pseudopotentials,
      Map<String, String> hamiltonian) {
    public Setup(
        String code,
        String version,
        String functional,
        double cutoff,
        Map<String, String> pseudopotentials) {
      this(code, version, functional, cutoff, pseudopotentials, Map.of("functional", functional));
    }

    public Setup {
      // Results of release 0.1 lack this field.
      hamiltonian = Objects.requireNonNullElse(hamiltonian, Map.of());
    }
  }
}
