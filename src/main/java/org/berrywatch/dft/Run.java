package org.berrywatch.dft;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.io.ZeroIfUnknown;
import org.jspecify.annotations.Nullable;

/**
 * A finished calculation, which offers states, printed Berry phases, or both.
 *
 * @param valences the pseudopotential's charge on each atom; empty if the outputs do not give them
 * @param spin null if the outputs do not say
 * @param filling null if the outputs list no bands, or if the states are not {@link #asInsulator
 *     yet} judged
 * @param energy the total energy in eV, where the output gives one
 * @param remarks what is doubtful about it, and what evidence was not there to check
 * @param keepsSymmetry false if turning moments may break the symmetry of its atoms
 * @param kpoints null if the outputs do not show them, or if it has states. Of several steps, these
 *     are the self-consistent one's
 * @param stored null if only its outputs were read
 */
public record Run(
    Setup setup,
    Structure structure,
    List<Double> valences,
    Spin.@Nullable Kind spin,
    @Nullable Filling filling,
    OptionalDouble energy,
    List<Finding> remarks,
    boolean keepsSymmetry,
    List<PrintedPhase> phases,
    @Nullable KPoints kpoints,
    @Nullable States stored) {

  /** A run that was read with its wavefunctions. */
  public static Run withStates(
      Setup setup,
      Structure structure,
      List<Double> valences,
      OptionalDouble energy,
      List<Finding> remarks,
      States states) {
    Spin spin = states.spin();
    return new Run(
        setup,
        structure,
        valences,
        spin.kind(),
        null,
        energy,
        remarks,
        spin.timeReversal(),
        List.of(),
        null,
        states);
  }

  /** Only for a run that was read with its wavefunctions. */
  public States states() {
    return Objects.requireNonNull(stored);
  }

  /**
   * The same run with its occupied bands. Throws a {@link RunProblem} for a metal or a charged
   * cell.
   */
  public Run asInsulator() {
    return with(Filling.of(this), phases, true, List.of());
  }

  /** The same run with what its other steps add. */
  public Run with(List<PrintedPhase> printed, boolean symmetric, List<Finding> more) {
    return with(filling, printed, symmetric, more);
  }

  private Run with(
      @Nullable Filling occupied,
      List<PrintedPhase> printed,
      boolean symmetric,
      List<Finding> more) {
    List<Finding> all = Stream.concat(remarks.stream(), more.stream()).toList();
    return new Run(
        setup,
        structure,
        valences,
        spin,
        occupied,
        energy,
        all,
        keepsSymmetry && symmetric,
        printed,
        kpoints,
        stored);
  }

  /** The same run, where other evidence has settled a remark. */
  public Run without(Finding remark) {
    List<Finding> left = remarks.stream().filter(other -> !other.equals(remark)).toList();
    return new Run(
        setup,
        structure,
        valences,
        spin,
        filling,
        energy,
        left,
        keepsSymmetry,
        phases,
        kpoints,
        stored);
  }

  public Optional<PrintedPhase> phase(int axis) {
    return phases.stream().filter(phase -> phase.axis() == axis).findFirst();
  }

  /**
   * The wavefunctions that a run stored, with what is needed to use them.
   *
   * @param augmentation read on demand, since it is large and often not needed
   * @param slabDipole in e·Å, where the code printed one for its dipole correction
   */
  public record States(
      Spin spin,
      Sampling sampling,
      Bands bands,
      Wavefunctions wavefunctions,
      Augmentation.Source augmentation,
      @Nullable Vector3 slabDipole) {}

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
