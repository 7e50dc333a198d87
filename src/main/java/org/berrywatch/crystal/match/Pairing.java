package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Sites;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * Searches origins and pairings of like atoms for short paths between two structures. {@link
 * Alignment} has a worked example.
 *
 * <p>Each trial origin puts an atom of the rarest kind on one of its like. It is tried as it is,
 * and moved to where the two structures share their symmetry, which the pairing then has to keep.
 * Pairing and origin are improved in turn, first for the least sum of squares and then for a high
 * power, which stands in for the longest move. This finds short paths, without proof that one is
 * the shortest. In a large cell only the origins that look best on a sample of the atoms are tried.
 */
public final class Pairing {
  private static final int ROUNDS = 6;

  /** The pairs of atoms that may be looked at in one round, over all origins. */
  private static final int MAX_PAIRS = 200_000;

  private static final int MIN_ORIGINS = 3;
  private static final int MAX_ORIGINS = 48;
  private static final int SAMPLE = 48;

  /** A start is not refined further once its path is this many times as long as the best. */
  private static final double HOPELESS = 1.3;

  /** In Å. An atom with no like atom this near adds only this distance to the misfit. */
  private static final double ASTRAY = 1.5;

  /** A path, with the number of operations that it keeps and its length in Å. */
  record Way(Alignment alignment, int kept, double length) {}

  private record Start(Vector3 shift, List<SymmetryOperation> group) {}

  private final Symmetry from;
  private final Symmetry to;
  private final SharedSymmetry shared;
  private final int budget;

  /**
   * Only atoms with the same label are paired, and both structures must have as many of each. The
   * work is divided by {@code rivals}, the number of such searches.
   */
  public Pairing(Symmetry from, Symmetry to, int rivals) {
    this.from = from;
    this.to = to;
    shared = new SharedSymmetry(from, to);
    int pairs =
        Structure.sitesByKind(to.structure().labels()).values().stream()
            .mapToInt(kind -> kind.size() * kind.size())
            .sum();
    budget = Math.max(MIN_ORIGINS, Math.min(MAX_ORIGINS, MAX_PAIRS / pairs / rivals));
  }

  static Pairing between(Structure from, Structure to) {
    return new Pairing(
        Symmetry.of(from, PointGroup.TOLERANCE), Symmetry.of(to, PointGroup.TOLERANCE), 1);
  }

  Way judged(Alignment alignment) {
    return new Way(alignment, shared.keptBy(alignment), alignment.longestMove());
  }

  /** The paths that were found, shortest first. There is at least one. */
  List<Way> ways() {
    List<Vector3> origins = origins();
    var starts = new ArrayList<>(symmetric(origins));
    origins.forEach(origin -> starts.add(new Start(origin, List.of(SymmetryOperation.IDENTITY))));
    return distinct(starts).stream().map(this::judged).toList();
  }

  /** The paths that keep the most symmetry that the two can share, shortest first; maybe none. */
  public List<Alignment> symmetricWays() {
    return distinct(symmetric(origins()));
  }

  /** How badly the two structures fit at the best origin, judged by a sample of the atoms. */
  public double leastMisfit() {
    return misfit(from.sites(), to.structure(), origins().get(0));
  }

  private List<Alignment> distinct(List<Start> starts) {
    var found = new ArrayList<Alignment>();
    double shortest = Double.POSITIVE_INFINITY;
    for (Start start : starts) {
      for (Alignment way : refined(start, shortest)) {
        shortest = Math.min(shortest, way.distance());
        if (found.stream()
            .noneMatch(other -> other.partner().equals(way.partner()) && !isBetter(way, other))) {
          found.add(way);
        }
      }
    }
    found.sort(
        Comparator.<Alignment>comparingLong(way -> Math.round(1e5 * way.longestMove()))
            .thenComparingDouble(Alignment::distance));
    return found;
  }

  private List<Vector3> origins() {
    var all = new ArrayList<>(List.of(Vector3.ZERO));
    for (int end : to.anchors()) {
      if (all.size() <= 2 * budget) {
        Vector3 place = to.structure().position(end);
        from.anchors().forEach(start -> all.add(place.minus(from.structure().position(start))));
      }
    }
    return best(all.stream().map(shift -> new Start(shift, List.of())).toList()).stream()
        .map(Start::shift)
        .toList();
  }

  private List<Start> symmetric(List<Vector3> origins) {
    List<Start> all =
        origins.stream()
            .flatMap(origin -> shared.near(origin).stream())
            .map(shift -> new Start(shift, shared.at(shift)))
            .toList();
    int most = all.stream().mapToInt(start -> start.group.size()).max().orElseThrow();
    return best(all.stream().filter(start -> start.group.size() == most).toList());
  }

  /** The starts that fit best, as many as the budget allows, without those that are equivalent. */
  private List<Start> best(List<Start> starts) {
    var misfits = new IdentityHashMap<Start, Double>();
    if (starts.size() > MIN_ORIGINS) {
      starts.forEach(s -> misfits.put(s, misfit(from.sites(), to.structure(), s.shift)));
    }
    Comparator<Start> byMisfit = Comparator.comparingDouble(s -> misfits.getOrDefault(s, 0.0));
    var kept = new ArrayList<Start>();
    for (Start start : starts.stream().sorted(byMisfit).toList()) {
      if (kept.size() < budget
          && kept.stream().noneMatch(other -> shared.repeatsAt(other.shift.minus(start.shift)))) {
        kept.add(start);
      }
    }
    return kept;
  }

  /** The sum of the squared distances from some of the atoms to the nearest of their like. */
  public static double misfit(Sites from, Structure later, Vector3 shift) {
    double sum = 0;
    for (int i = 0; i < later.size(); i += 1 + later.size() / SAMPLE) {
      String label = later.atoms().get(i).label();
      Vector3 place = later.position(i).minus(shift);
      double[] nearest = {ASTRAY};
      from.eachNear(
          place,
          ASTRAY,
          j -> {
            Atom atom = from.structure().atoms().get(j);
            if (atom.label().equals(label)) {
              nearest[0] = Math.min(nearest[0], later.lattice().distance(place, atom.position()));
            }
          });
      sum += nearest[0] * nearest[0];
    }
    return sum;
  }

  /**
   * Improves one start into two paths: that with the least sum of squared moves, and that in which
   * the farthest atom moves least. The second is skipped if the first is far worse than {@code
   * rival}.
   */
  private List<Alignment> refined(Start start, double rival) {
    var matching = new OrbitMatching(from.sites(), to.sites(), start.group, start.shift);
    Alignment best = matching.pair(start.shift, 1).orElse(null);
    var ways = new ArrayList<Alignment>();
    for (int power : new int[] {1, 6}) {
      for (int round = 0; best != null && round < ROUNDS; round++) {
        Alignment trial =
            matching.pair(power == 1 ? best.meanShift() : best.shift(), power).orElse(best);
        if (!isBetter(trial, best)) {
          break;
        }
        best = trial;
      }
      if (best == null) {
        break;
      }
      ways.add(best);
      if (best.distance() > HOPELESS * rival) {
        break;
      }
    }
    return ways;
  }

  private static boolean isBetter(Alignment trial, Alignment best) {
    double gain = best.longestMove() - trial.longestMove();
    return gain > 1e-5 || (gain > -1e-5 && trial.distance() < best.distance() - 1e-5);
  }
}
