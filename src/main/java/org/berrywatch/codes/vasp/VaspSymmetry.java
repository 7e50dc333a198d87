package org.berrywatch.codes.vasp;

import java.util.HashMap;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.io.Numbers;

/**
 * The symmetry that a VASP run had. VASP does not record it, so it is found from the structure and
 * MAGMOM.
 */
final class VaspSymmetry {
  /** Stands for MAGMOM where no file gives it. */
  static final String UNKNOWN = "unknown";

  /** In eV; Kramers pairs are degenerate to the accuracy of the diagonalization. */
  private static final double KRAMERS = 2e-3;

  /** SYMPREC, in reduced coordinates. */
  private static final double DEFAULT_PRECISION = 1e-5;

  private static final double PRINTED_PRECISION = 1e-7;

  private VaspSymmetry() {}

  /** Whether spinors lack time reversal. Without MAGMOM, only Kramers pairs at Γ rule that out. */
  static boolean magnetic(VaspOutput output, List<Vector3> points, Bands bands) {
    List<String> given = output.tags().list("MAGMOM");
    if (given.stream().anyMatch(moment -> Numbers.parse(moment) != 0)) {
      return true;
    }
    boolean seen = !given.isEmpty();
    for (int k = 0; k < points.size(); k++) {
      if (points.get(k).times(2).wrapped().norm() < 1e-6) {
        seen = true;
        double[] levels = bands.energies()[0][k];
        for (int n = 0; n + 1 < Math.min(levels.length, bands.electrons()); n += 2) {
          if (levels[n + 1] - levels[n] > KRAMERS) {
            return true;
          }
        }
      }
    }
    return !seen;
  }

  /**
   * The operations that complete the mesh. An operation that is only nearly a symmetry spoils the
   * result, so those that a loose SYMPREC admits are used only if the mesh shows that VASP used
   * them.
   */
  static Sampling sampling(VaspOutput output, Spin spin, List<Vector3> points) {
    double own = Math.max(PRINTED_PRECISION, output.tags().number("SYMPREC", DEFAULT_PRECISION));
    DoubleFunction<Sampling> within =
        precision -> {
          List<SymmetryOperation> found = operations(output, spin, points, precision);
          return new Sampling(points, output.mesh(), found, output.bandPath(), "ISYM = -1");
        };
    Sampling exact = within.apply(Math.min(own, DEFAULT_PRECISION));
    return own == DEFAULT_PRECISION || Unfolding.attempt(exact, spin).isPresent()
        ? exact
        : within.apply(Math.max(own, DEFAULT_PRECISION));
  }

  private static List<SymmetryOperation> operations(
      VaspOutput output, Spin spin, List<Vector3> points, double precision) {
    VaspTags tags = output.tags();
    boolean needsMoments = spin.kind() == Spin.Kind.COLLINEAR || !spin.timeReversal();
    if (tags.number("ISYM", 2) <= 0 || (needsMoments && tags.text("MAGMOM").equals(UNKNOWN))) {
      return List.of();
    }
    Structure structure = output.structure();
    // The translation is taken from one atom, so that atom's own error comes on top.
    double tolerance = SpaceGroup.lengthOf(2 * precision, structure);
    List<SymmetryOperation> found =
        needsMoments
            ? SpaceGroup.magnetic(
                structure, moments(output, spin), spin.components() == 2, tolerance)
            : SpaceGroup.of(structure, tolerance);
    // Had VASP used an operation, it would not have stored two points that the operation relates.
    var stored = new HashMap<List<Long>, Integer>();
    IntStream.range(0, points.size()).forEach(k -> stored.put(key(points.get(k)), k));
    return SpaceGroup.within(found, structure, 2 * precision).stream()
        .filter(
            operation -> {
              int sign = operation.reversesMoments() && spin.components() == 2 ? -1 : 1;
              Matrix3 turn = operation.reciprocalRotation().times(sign);
              return IntStream.range(0, points.size())
                  .allMatch(k -> stored.getOrDefault(key(turn.apply(points.get(k))), k) == k);
            })
        .toList();
  }

  /** Equal for equivalent points, since 55,440 is a multiple of every usual mesh size. */
  private static List<Long> key(Vector3 k) {
    return k.toList().stream().map(x -> Math.floorMod(Math.round(x * 55_440), 55_440L)).toList();
  }

  /** The starting moments, which are 1 for every component that MAGMOM leaves out. */
  private static List<Vector3> moments(VaspOutput output, Spin spin) {
    List<String> given = output.tags().list("MAGMOM");
    IntFunction<Double> value = i -> i < given.size() ? Numbers.parse(given.get(i)) : 1;
    return IntStream.range(0, output.structure().size())
        .mapToObj(
            atom ->
                spin.components() == 2
                    ? spin.axes().combine(Vector3.of(i -> value.apply(3 * atom + i)))
                    : new Vector3(0, 0, value.apply(atom)))
        .toList();
  }
}
