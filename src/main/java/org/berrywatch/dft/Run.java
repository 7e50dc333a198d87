package org.berrywatch.dft;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.io.ZeroIfUnknown;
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
   * @param checksums the SHA-256 of each species' file, where that is at hand
   * @param settings the same as {@code hamiltonian}, typed and with their units
   */
  public record Setup(
      String code,
      String version,
      String functional,
      @ZeroIfUnknown double cutoff,
      Map<String, String> pseudopotentials,
      Map<String, String> hamiltonian,
      Map<String, String> checksums,
      List<Setting> settings) {
    /** With no potential's file at hand. */
    public Setup(
        String code,
        String version,
        String functional,
        double cutoff,
        Map<String, String> pseudopotentials,
        Map<String, String> hamiltonian) {
      this(
          code,
          version,
          functional,
          cutoff,
          pseudopotentials,
          hamiltonian,
          Map.of(),
          Setting.all(Objects.requireNonNullElse(hamiltonian, Map.of())));
    }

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
      // Those of release 0.2 lack these.
      checksums = Objects.requireNonNullElse(checksums, Map.of());
      settings = settings == null ? Setting.ofEarlierRelease(code, version, hamiltonian) : settings;
    }

    public Setup withChecksums(Map<String, String> sums) {
      return new Setup(
          code,
          version,
          functional,
          cutoff,
          pseudopotentials,
          hamiltonian,
          new TreeMap<>(sums),
          settings);
    }

    /** Its settings on one topic. */
    public List<Setting> about(Setting.Topic topic) {
      return settings.stream().filter(setting -> setting.topic() == topic).toList();
    }
  }
}
