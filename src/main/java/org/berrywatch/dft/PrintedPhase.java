package org.berrywatch.dft;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The formal polarization along one lattice vector, from the Berry phase that a code printed.
 *
 * @param quanta the electronic part plus Σ Z x, with the physical sign, and with each atom where
 *     the run's structure has it
 * @param modulus the electronic part is known only up to multiples of this: 2 if each band holds
 *     two electrons, else 1
 * @param points on each string; 0 if that is unknown, or if the code does not take plain
 *     differences along it
 * @param kpoints those of the step that printed it, once a run has several steps; null if unknown
 */
public record PrintedPhase(
    int axis, double quanta, int modulus, int points, @Nullable KPoints kpoints) {
  /** In turns. Spin channels whose phases are this close are alike by symmetry. */
  private static final double ALIKE = 1e-3;

  public PrintedPhase(int axis, double quanta, int modulus, int points) {
    this(axis, quanta, modulus, points, null);
  }

  /** Σ Z x, in quanta. */
  public static Vector3 ionic(Structure structure, List<Double> valences) {
    Vector3 sum = Vector3.ZERO;
    for (int atom = 0; atom < structure.size(); atom++) {
      sum = sum.plus(structure.position(atom).times(valences.get(atom)));
    }
    return sum;
  }

  /**
   * From the phases of two spin channels, in turns. Each is known modulo 1. But channels that are
   * alike change together, so their sum is known modulo 2 once both are on one branch.
   */
  public static PrintedPhase ofChannels(
      int axis, double up, double down, double ionic, int points) {
    double apart = Math.IEEEremainder(down - up, 1);
    return new PrintedPhase(axis, 2 * up + apart + ionic, Math.abs(apart) < ALIKE ? 2 : 1, points);
  }

  /** The same for the same crystal with its atoms in other cells, which adds to Σ Z x. */
  public PrintedPhase plus(double ionic) {
    return new PrintedPhase(axis, quanta + ionic, modulus, points, kpoints);
  }

  public PrintedPhase on(@Nullable KPoints sampled) {
    return new PrintedPhase(axis, quanta, modulus, points, sampled);
  }

  /** The refusal of a printed phase that cannot be right. */
  public static RunProblem unsound(Path output, String cause, String remedy) {
    return new RunProblem(
        Finding.Code.UNSOUND_PHASE,
        "the Berry phase in " + output + " cannot be used: " + cause + ".",
        remedy);
  }
}
