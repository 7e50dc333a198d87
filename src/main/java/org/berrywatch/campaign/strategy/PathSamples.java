package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.berrywatch.dft.Finding;

/** The places on a path at which a chain has runs, and its mesh, as its remedies add to them. */
final class PathSamples {
  /** In Å. Structures that are nearer than this and still share no states will never do so. */
  private static final double SHORTEST = 0.02;

  /** In Å. From a structure this near to a parent, the nearest opposite domain lies beyond it. */
  private static final double NEAR = 0.15;

  private static final int MAX_IN_A_SEGMENT = 8;
  private static final int MAX_DOUBLINGS = 2;

  private final CrystalPlan.ParentPath path;
  private final int vacuum;
  private final NavigableSet<Double> fractions = new TreeSet<>();
  private final List<Integer> denser = new ArrayList<>();

  PathSamples(CrystalPlan.ParentPath path, int vacuum) {
    this.path = path;
    this.vacuum = vacuum;
    IntStream.rangeClosed(0, path.between() + 1).forEach(i -> add(i / (path.between() + 1.0)));
  }

  private boolean add(double fraction) {
    return fractions.add(Math.rint(1e9 * fraction) / 1e9);
  }

  /** From 0 at the parent to 1 at the polar crystal. */
  List<Double> fractions() {
    return List.copyOf(fractions);
  }

  List<Integer> denser() {
    return denser.stream().sorted().toList();
  }

  /**
   * Whether a chain from the opposite domain would pass through this path's parent. It passes
   * through the one that is nearest to its first run.
   */
  boolean reachesItsParent(List<Double> metals) {
    return path.number() == 1
        || fractions.stream()
            .anyMatch(place -> !metals.contains(place) && place * path.longest() < NEAR + 1e-6);
  }

  /** Adds a place near the parent, and says whether it is new. */
  boolean approach() {
    return add(Math.min(0.5, NEAR / path.longest()));
  }

  /** Adds what the weak places of a result ask for, and says whether that is anything. */
  boolean mend(List<Finding.Place> weak, List<Double> metals) {
    // A chain from the opposite domain has its first segment across the parent.
    List<Double> ends =
        fractions.stream().filter(place -> place == 0 || !metals.contains(place)).toList();
    var counts = new TreeMap<Integer, Integer>();
    var axes = new TreeSet<Integer>();
    for (Finding.Place place : weak) {
      if (place.addStructures() > 0) {
        counts.merge(place.segment(), Math.min(MAX_IN_A_SEGMENT, place.addStructures()), Math::max);
      } else if (place.axis() != null
          && place.axis() != vacuum
          && Collections.frequency(denser, place.axis()) < MAX_DOUBLINGS) {
        axes.add(place.axis());
      }
    }
    int before = fractions.size();
    counts.forEach(
        (segment, count) -> fill(ends.get(segment), ends.get(segment + 1), count, metals));
    // A long step can make the mesh look coarse, and structures cost less than a denser chain.
    return fractions.size() > before || denser.addAll(axes);
  }

  /** Where a segment holds metals, the new structures close in on them from both sides. */
  private void fill(double from, double to, int count, List<Double> metals) {
    List<Double> within = metals.stream().filter(place -> place >= from && place < to).toList();
    if (within.isEmpty()) {
      divide(from, to, count);
    } else {
      divide(from, within.get(0), 1);
      divide(within.get(within.size() - 1), to, 1);
    }
  }

  private void divide(double from, double to, int count) {
    if ((to - from) * path.longest() > 2 * SHORTEST) {
      IntStream.rangeClosed(1, count).forEach(i -> add(from + (to - from) * i / (count + 1)));
    }
  }
}
