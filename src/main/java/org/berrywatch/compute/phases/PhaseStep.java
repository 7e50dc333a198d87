package org.berrywatch.compute.phases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Run;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;

/**
 * The change of polarization from one run to the next, from the Berry phases that their code
 * printed.
 *
 * <p>The difference of two phases is known only modulo 1 quantum, or 2 without spin, and the
 * nearest branch is not always the right one. But a move u of an atom changes the dipole by Z* u,
 * and Z* seldom passes 7. So the change lies within
 *
 * <pre>
 * reach = 7 e × (Σ |move − median move| + 0.2 Å × strain × atoms) + 0.02 e·Å,
 * </pre>
 *
 * <p>and the step is certain if exactly one branch lies within that reach where symmetry allows.
 * For example, from cubic to tetragonal BaTiO3 the reach is about 4 e·Å, and the branches along c
 * lie 8.4 e·Å apart. From one domain of AlN to the other it is 17 e·Å, and they lie 10 e·Å apart.
 */
final class PhaseStep {
  /** In e. The largest mean effective charge along 200 published paths is 6.5, that of KNbO3. */
  private static final double CHARGE = 7;

  /** In Å: the move of an atom that a strain of 1 is taken to be worth. */
  private static final double MOVE_PER_STRAIN = 0.2;

  /** In e·Å, for the noise of the phases. */
  private static final double NOISE = 0.02;

  /**
   * In e·Å: how far a mesh with less symmetry than the crystal can turn the dipole off its axis.
   */
  private static final double ASKEW = 0.25;

  /** Branches are sought this many to each side. A step that reaches farther is never certain. */
  private static final int WIDEST_SEARCH = 12;

  private final Lattice cell;
  private final KeptSymmetry symmetry;
  private final double[] printed = new double[3];

  /** 0 for an axis that one of the runs does not print. */
  private final int[] moduli = new int[3];

  private final double reach;
  private final List<Vector3> branches;

  /**
   * The way leads from the first run's atoms to the second's. A {@code small} step may measure a
   * Born charge, and those reach twice the mean charge of a long path.
   */
  PhaseStep(Run from, Run to, Alignment way, boolean small) {
    cell = to.structure().lattice();
    symmetry = new KeptSymmetry(from, to, way);
    List<Vector3> cellsCrossed = cellsCrossed(from.structure(), to.structure(), way);
    List<Double> valences =
        to.valences().isEmpty() && !from.valences().isEmpty()
            ? way.partner().stream().map(from.valences()::get).toList()
            : to.valences();
    for (int axis = 0; axis < 3; axis++) {
      PrintedPhase before = from.phase(axis).orElse(null);
      PrintedPhase after = to.phase(axis).orElse(null);
      if (before != null && after != null) {
        printed[axis] = after.quanta() - before.quanta();
        moduli[axis] = Math.min(before.modulus(), after.modulus());
        takeOutCrossings(axis, cellsCrossed, valences);
      }
    }
    double strained = MOVE_PER_STRAIN * strain(from.structure().lattice()) * way.moves().size();
    double usual = CHARGE * (spread(way) + strained) + NOISE;
    branches = allowedBranches(small ? 2 * usual : usual);
    reach = small && length(change()) > usual ? 2 * usual : usual;
  }

  /** By how many cells each atom is listed away from where its move brings it. */
  static List<Vector3> cellsCrossed(Structure from, Structure to, Alignment way) {
    var crossed = new ArrayList<Vector3>();
    for (int i = 0; i < to.size(); i++) {
      Vector3 listed = to.position(i).minus(from.position(way.partner().get(i)));
      crossed.add(listed.minus(way.shift()).minus(way.moves().get(i)).rounded());
    }
    return crossed;
  }

  /**
   * Each such cell has added the atom's valence to the phase. If that is unknown, it may be odd.
   */
  private void takeOutCrossings(int axis, List<Vector3> crossed, List<Double> valences) {
    for (int atom = 0; atom < crossed.size(); atom++) {
      if (!valences.isEmpty()) {
        printed[axis] -= valences.get(atom) * crossed.get(atom).get(axis);
      } else if (crossed.get(atom).minus(crossed.get(0)).get(axis) % 2 != 0) {
        moduli[axis] = 1;
      }
    }
  }

  /** Σ |move − median move|, in Å. A rigid shift of a neutral crystal changes nothing. */
  private double spread(Alignment way) {
    List<Vector3> moves = way.moves().stream().map(cell::cartesian).toList();
    Vector3 median =
        Vector3.of(
            i -> {
              double[] sorted = moves.stream().mapToDouble(move -> move.get(i)).sorted().toArray();
              return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
            });
    return moves.stream().mapToDouble(move -> move.minus(median).norm()).sum();
  }

  /** The largest principal strain. */
  private double strain(Lattice earlier) {
    Matrix3 green = KeptSymmetry.strain(earlier, cell);
    ComplexMatrix matrix = ComplexMatrix.zero(3, 3);
    IntStream.range(0, 9).forEach(i -> matrix.set(i / 3, i % 3, green.get(i / 3, i % 3), 0));
    return Arrays.stream(Kernel.portable().eigenvalues(matrix))
        .map(e -> Math.abs(1 / Math.sqrt(1 + 2 * e) - 1))
        .max()
        .orElseThrow();
  }

  /** How many branches to each side of the nearest can lie within reach; always at least one. */
  private int span(int axis, double within) {
    double quanta = within * cell.vectors().inverse().transposed().row(axis).norm();
    return moduli[axis] == 0
        ? 0
        : (int) Math.min(Integer.MAX_VALUE / 2.0, Math.ceil(quanta / moduli[axis])) + 1;
  }

  /** The shortest comes first. */
  private List<Vector3> allowedBranches(double within) {
    List<Vector3> found = List.of(nearest());
    for (int axis = 0; axis < 3; axis++) {
      Vector3 period = Vector3.unit(axis).times(moduli[axis]);
      int span = Math.min(WIDEST_SEARCH, span(axis, within));
      List<Vector3> shifts = IntStream.rangeClosed(-span, span).mapToObj(period::times).toList();
      found = found.stream().flatMap(branch -> shifts.stream().map(branch::plus)).toList();
    }
    return found.stream()
        .filter(branch -> length(symmetry.forbiddenPart(branch)) < ASKEW)
        .sorted(Comparator.comparingDouble(this::length))
        .toList();
  }

  private Vector3 nearest() {
    return Vector3.of(
        axis -> moduli[axis] == 0 ? 0 : Math.IEEEremainder(printed[axis], moduli[axis]));
  }

  private double length(Vector3 reduced) {
    return cell.cartesian(reduced).norm();
  }

  /** The axes that one of the runs does not print, although P can change along them. */
  List<Integer> missingAxes() {
    return IntStream.range(0, 3)
        .filter(axis -> moduli[axis] == 0 && !symmetry.forbids(axis))
        .boxed()
        .toList();
  }

  /** The changes within reach, in quanta, the shortest first. */
  List<Vector3> candidates() {
    return branches.stream().filter(branch -> length(branch) <= reach).toList();
  }

  boolean isCertain() {
    return candidates().size() == 1
        && IntStream.range(0, 3).allMatch(axis -> span(axis, reach) <= WIDEST_SEARCH);
  }

  /** The shortest change that symmetry allows, or else the shortest of all, in quanta. */
  Vector3 change() {
    return branches.isEmpty() ? nearest() : branches.get(0);
  }

  /** The structures to put between the two, so that no step reaches halfway to another branch. */
  int structuresToAdd() {
    Stream<Vector3> gaps =
        branches.size() > 1
            ? branches.stream().skip(1).map(other -> other.minus(change()))
            : IntStream.range(0, 3).mapToObj(Vector3::unit);
    double apart = gaps.mapToDouble(this::length).min().orElseThrow();
    return Math.max(1, (int) Math.ceil((reach - NOISE) / (apart / 2 - NOISE)) - 1);
  }
}
