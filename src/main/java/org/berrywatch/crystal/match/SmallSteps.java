package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/**
 * Structures that differ by one small cause: like atoms that move together in a fixed cell, or a
 * strain at fixed reduced positions.
 *
 * @param direction from the first structure to the last, as a unit vector in the last one's frame:
 *     three components for a move, and Voigt's six for a strain
 * @param amplitudes of each structure along that direction, counted from the one in the middle
 * @param cell of that one, in the same frame
 * @param moved the atoms that move, as the first structure numbers them; none for a strain
 */
public record SmallSteps(
    List<Double> direction, List<Double> amplitudes, Lattice cell, List<Integer> moved) {
  /** In Å. A longer move is no small step. */
  private static final double LONGEST_MOVE = 0.05;

  private static final double LARGEST_STRAIN = 0.02;

  /** From −1 % to +1 % is a little over 2 % of the smaller cell. */
  private static final double LEEWAY = 1.03;

  /** In Å, and as a strain: what printing or symmetrizing a structure does to it. */
  private static final double STILL = 2e-4;

  private static final double UNSTRAINED = 2e-5;

  /** A structure is on the line if it misses by less than this part of the whole range. */
  private static final double OFF_LINE = 0.02;

  /**
   * {@code ways} leads from each structure to the next. Empty unless they lie on one line, and each
   * step is small.
   */
  public static Optional<SmallSteps> of(List<Structure> structures, List<Alignment> ways) {
    return onOneLine(structures, ways).filter(SmallSteps::areSmall);
  }

  /**
   * The order in which structures make small steps along one line, if there is one. In that order,
   * the largest component of the move or strain rises.
   */
  public static Optional<List<Integer>> order(List<Structure> structures) {
    SmallSteps line = onOneLine(structures, between(structures)).orElse(null);
    if (line == null) {
      return Optional.empty();
    }
    double sign = Collections.max(line.direction, Comparator.comparingDouble(Math::abs));
    Comparator<Integer> rising = Comparator.comparingDouble(i -> sign * line.amplitudes.get(i));
    List<Integer> order = IntStream.range(0, structures.size()).boxed().sorted(rising).toList();
    List<Structure> path = order.stream().map(structures::get).toList();
    return of(path, between(path)).map(steps -> order);
  }

  private static List<Alignment> between(List<Structure> path) {
    return IntStream.range(1, path.size())
        .mapToObj(i -> Alignment.best(path.get(i - 1), path.get(i)))
        .toList();
  }

  public boolean isStrain() {
    return moved.isEmpty();
  }

  private double limit() {
    return LEEWAY
        * (isStrain()
            ? LARGEST_STRAIN / direction.stream().mapToDouble(Math::abs).max().orElseThrow()
            : LONGEST_MOVE);
  }

  /**
   * Whether every structure is one small step from the middle one. A longer series may be a finely
   * sampled path.
   */
  public boolean isShort() {
    return amplitudes.stream().allMatch(amplitude -> Math.abs(amplitude) <= limit());
  }

  private boolean areSmall() {
    return IntStream.range(1, amplitudes.size())
        .allMatch(s -> Math.abs(amplitudes.get(s) - amplitudes.get(s - 1)) <= limit());
  }

  private static Optional<SmallSteps> onOneLine(List<Structure> structures, List<Alignment> ways) {
    Lattice frame = structures.get(structures.size() - 1).lattice();
    List<Lattice> cells = structures.stream().map(s -> s.lattice().turnedToward(frame)).toList();
    List<Vector3[]> moves = moves(ways, structures.get(0).size());
    Vector3[] farthest = Collections.max(moves, Comparator.comparingDouble(SmallSteps::spread));
    boolean strained = cells.stream().anyMatch(cell -> length(voigt(frame, cell)) > UNSTRAINED);
    if (strained == spread(farthest) > STILL) {
      return Optional.empty();
    }
    if (strained) {
      return line((from, to) -> voigt(cells.get(from), cells.get(to)), cells, List.of());
    }
    double slack = Math.max(STILL, OFF_LINE * spread(farthest));
    List<Integer> moved = sublattice(farthest, structures.get(0).elements(), slack);
    List<Integer> resting =
        IntStream.range(0, farthest.length).filter(atom -> !moved.contains(atom)).boxed().toList();
    if (moved.isEmpty()
        || resting.isEmpty()
        || !moves.stream()
            .allMatch(run -> together(run, moved, slack) && together(run, resting, slack))) {
      return Optional.empty();
    }
    List<Vector3> apart =
        moves.stream().map(run -> run[moved.get(0)].minus(run[resting.get(0)])).toList();
    return line((from, to) -> apart.get(to).minus(apart.get(from)).toList(), cells, moved);
  }

  /** For each structure, how far each atom of the first has come, in Å. */
  private static List<Vector3[]> moves(List<Alignment> ways, int atoms) {
    var all = new ArrayList<Vector3[]>();
    all.add(Collections.nCopies(atoms, Vector3.ZERO).toArray(Vector3[]::new));
    List<Integer> origins = IntStream.range(0, atoms).boxed().toList();
    for (Alignment way : ways) {
      origins = way.partner().stream().map(origins::get).toList();
      Vector3[] sums = all.get(all.size() - 1).clone();
      for (int atom = 0; atom < atoms; atom++) {
        Vector3 move = way.lattice().cartesian(way.moves().get(atom).plus(way.shift()));
        sums[origins.get(atom)] = sums[origins.get(atom)].plus(move);
      }
      all.add(sums);
    }
    return all;
  }

  private static double spread(Vector3[] moves) {
    return Arrays.stream(moves)
        .mapToDouble(move -> move.minus(moves[0]).norm())
        .max()
        .orElseThrow();
  }

  private static boolean together(Vector3[] moves, List<Integer> atoms, double slack) {
    return atoms.stream().allMatch(atom -> moves[atom].minus(moves[atoms.get(0)]).norm() <= slack);
  }

  /**
   * Two groups of atoms move against each other. The one of a single element is meant, or in a
   * binary crystal the one that the user moved.
   */
  private static List<Integer> sublattice(Vector3[] moves, List<String> elements, double slack) {
    return IntStream.range(0, moves.length)
        .boxed()
        .collect(Collectors.partitioningBy(atom -> moves[atom].minus(moves[0]).norm() <= slack))
        .values()
        .stream()
        .filter(group -> group.stream().map(elements::get).distinct().count() == 1)
        .max(Comparator.comparingDouble(group -> moves[group.get(0)].norm()))
        .orElse(List.of());
  }

  /** The linear strain from one cell to another, with the shears doubled. */
  private static List<Double> voigt(Lattice from, Lattice to) {
    Matrix3 e = from.vectors().inverse().times(to.vectors()).minus(Matrix3.IDENTITY);
    return List.of(
        e.get(0, 0),
        e.get(1, 1),
        e.get(2, 2),
        e.get(1, 2) + e.get(2, 1),
        e.get(0, 2) + e.get(2, 0),
        e.get(0, 1) + e.get(1, 0));
  }

  /** {@code step} gives the move or the strain from one structure to another. */
  private static Optional<SmallSteps> line(
      BiFunction<Integer, Integer, List<Double>> step, List<Lattice> cells, List<Integer> moved) {
    int count = cells.size();
    // The middle structure is the one from which the farthest other is nearest.
    double[] reach = new double[count];
    for (int from = 0; from < count; from++) {
      for (int to = 0; to < count; to++) {
        reach[from] = Math.max(reach[from], length(step.apply(from, to)));
      }
    }
    double least = Arrays.stream(reach).min().orElseThrow();
    int middle =
        IntStream.range(0, count)
            .filter(s -> reach[s] <= LEEWAY * LEEWAY * least)
            .findFirst()
            .orElseThrow();
    List<Double> first = step.apply(middle, 0);
    List<Double> whole = plus(step.apply(middle, count - 1), -1, first);
    if (length(whole) < OFF_LINE * least) {
      return Optional.empty();
    }
    List<Double> direction = whole.stream().map(part -> part / length(whole)).toList();
    var amplitudes = new ArrayList<Double>();
    for (int s = 0; s < count; s++) {
      List<Double> own = step.apply(middle, s);
      amplitudes.add(dot(own, direction));
      if (length(plus(own, -amplitudes.get(s), direction)) > 2 * OFF_LINE * least) {
        return Optional.empty();
      }
    }
    return Optional.of(new SmallSteps(direction, amplitudes, cells.get(middle), moved));
  }

  private static List<Double> plus(List<Double> a, double factor, List<Double> b) {
    return IntStream.range(0, a.size()).mapToObj(i -> a.get(i) + factor * b.get(i)).toList();
  }

  private static double dot(List<Double> a, List<Double> b) {
    return IntStream.range(0, a.size()).mapToDouble(i -> a.get(i) * b.get(i)).sum();
  }

  private static double length(List<Double> a) {
    return Math.sqrt(dot(a, a));
  }
}
