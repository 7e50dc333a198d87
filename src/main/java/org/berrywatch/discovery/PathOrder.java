package org.berrywatch.discovery;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.Alignment;

/**
 * Orders structures of one formula along a path, by geometry. Structures are known by their index.
 */
public final class PathOrder {
  /** A structure is on the way between two others if going by it is at most this much longer. */
  private static final double DETOUR = 1.2;

  /** In Å; closer structures are the same one. */
  private static final double SAME = 2e-3;

  private final List<Structure> structures;
  private final Map<List<Integer>, Double> distances = new HashMap<>();

  public PathOrder(List<Structure> structures) {
    this.structures = structures;
  }

  /**
   * In the given atom order, which may encode a path that re-pairing would cut short; else by the
   * best pairing.
   */
  private double distance(int i, int j, boolean givenOrder) {
    return distances.computeIfAbsent(
        List.of(Math.min(i, j), Math.max(i, j), givenOrder ? 1 : 0),
        key -> measure(structures.get(key.get(0)), structures.get(key.get(1)), givenOrder));
  }

  private static double measure(Structure a, Structure b, boolean givenOrder) {
    if (givenOrder && !a.elements().equals(b.elements())) {
      return Double.NaN;
    }
    Alignment pairing = givenOrder ? Alignment.keepingOrder(a, b) : Alignment.best(a, b);
    return Math.hypot(pairing.distance(), a.lattice().deformation(b.lattice()) / 2);
  }

  private boolean between(int start, int i, int end, boolean givenOrder) {
    double first = distance(start, i, givenOrder);
    double second = distance(i, end, givenOrder);
    double direct = distance(start, end, givenOrder);
    return goesOn(start, i, end, givenOrder) && first + second <= DETOUR * direct;
  }

  /** In Å: how far these structures lie from the first of them, at most. */
  double span(List<Integer> some) {
    return some.stream().skip(1).mapToDouble(i -> distance(some.get(0), i, false)).max().orElse(0);
  }

  public boolean between(int start, int i, int end) {
    return between(start, i, end, true) || between(start, i, end, false);
  }

  /**
   * Whether each step of a path is short: shorter than the way that would skip the structure before
   * or after it.
   */
  boolean goesOn(List<Integer> path) {
    for (int i = 2; i < path.size(); i++) {
      if (!goesOn(path.get(i - 2), path.get(i - 1), path.get(i), true)
          && !goesOn(path.get(i - 2), path.get(i - 1), path.get(i), false)) {
        return false;
      }
    }
    return true;
  }

  private boolean goesOn(int before, int i, int after, boolean givenOrder) {
    double first = distance(before, i, givenOrder);
    double second = distance(i, after, givenOrder);
    return Math.min(first, second) > SAME
        && Math.max(first, second) + SAME / 2 < distance(before, after, givenOrder);
  }

  /** The structure that all the others lie on the way to, if there is one. */
  OptionalInt farEnd(int start, List<Integer> others) {
    for (boolean givenOrder : List.of(true, false)) {
      int end =
          others.stream()
              .max(Comparator.comparingDouble(i -> distance(start, i, givenOrder)))
              .orElse(-1);
      if (end >= 0
          && others.stream().allMatch(i -> i == end || between(start, i, end, givenOrder))) {
        return OptionalInt.of(end);
      }
    }
    return OptionalInt.empty();
  }

  /**
   * The fixed structures with all others where they fit, if that path goes on without turning back.
   * Otherwise empty.
   */
  List<Integer> checked(List<Integer> fixed) {
    List<Integer> others =
        IntStream.range(0, structures.size()).boxed().filter(i -> !fixed.contains(i)).toList();
    List<Integer> path = order(fixed, others);
    return goesOn(path) ? path : List.of();
  }

  int farthestFrom(int start) {
    return IntStream.range(0, structures.size())
        .filter(i -> i != start)
        .boxed()
        .max(Comparator.comparingDouble(i -> distance(start, i, false)))
        .orElseThrow();
  }

  /** The fixed structures in their order, with the floating ones where they fit. */
  public List<Integer> order(List<Integer> fixed, List<Integer> floating) {
    var path = new ArrayList<>(fixed);
    int start = fixed.get(0);
    int end = fixed.get(fixed.size() - 1);
    if (fixed.size() == 2 && floating.stream().allMatch(i -> between(start, i, end, true))) {
      path.addAll(1, floating);
      path.subList(1, path.size() - 1)
          .sort(Comparator.comparingDouble(i -> distance(start, i, true) - distance(i, end, true)));
      return path;
    }
    // On a curved path an early choice can be wrong, so each is taken out and placed again.
    for (int pass = 0; pass < 3; pass++) {
      for (Integer i : floating) {
        path.remove(i);
        Comparator<Integer> byCost =
            Comparator.comparingDouble(at -> detour(path.get(at - 1), i, path.get(at)));
        path.add(IntStream.range(1, path.size()).boxed().min(byCost).orElseThrow(), i);
      }
    }
    return path;
  }

  /**
   * What a structure adds to the sum of a path's squared steps, if it is put between two others.
   */
  private double detour(int before, int i, int after) {
    return Math.pow(distance(before, i, false), 2)
        + Math.pow(distance(i, after, false), 2)
        - Math.pow(distance(before, after, false), 2);
  }
}
