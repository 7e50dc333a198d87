package org.berrywatch.crystal;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/**
 * Searches origins and pairings of like atoms for a short way between two structures.
 *
 * <p>Each trial origin puts an atom of the rarest kind on one of its like. Pairing and origin are
 * then improved in turn, first for the least sum of squares and then for a high power, which stands
 * in for the longest move. This finds a short way, without proof that it is the shortest.
 */
final class Pairing {
  private static final int ROUNDS = 6;
  private static final int WORK = 400_000;

  private final Structure from;
  private final Structure to;
  private final Map<String, List<Integer>> sources;
  private final Map<String, List<Integer>> targets;

  private Pairing(Structure from, Structure to, Function<Structure, List<String>> kinds) {
    this.from = from;
    this.to = to;
    sources = Structure.sitesByKind(kinds.apply(from));
    targets = Structure.sitesByKind(kinds.apply(to));
  }

  /** Empty if the two structures do not hold the same number of each kind. */
  static Optional<Alignment> shortest(
      Structure from, Structure to, Function<Structure, List<String>> kinds) {
    if (!kinds.apply(from).stream()
        .sorted()
        .toList()
        .equals(kinds.apply(to).stream().sorted().toList())) {
      return Optional.empty();
    }
    var search = new Pairing(from, to, kinds);
    List<Integer> starts = Structure.sitesOfRarestKind(kinds.apply(from));
    List<Integer> ends = Structure.sitesOfRarestKind(kinds.apply(to));
    int anchors = Math.max(1, Math.min(ends.size(), WORK / starts.size() / to.size() / to.size()));
    Alignment best = null;
    for (int end : ends.subList(0, anchors)) {
      for (int start : starts) {
        Alignment trial = search.refine(to.position(end).minus(from.position(start)));
        best = best == null || isBetter(trial, best) ? trial : best;
      }
    }
    return Optional.ofNullable(best);
  }

  private Alignment refine(Vector3 origin) {
    Alignment best = pair(origin, 1);
    for (int power : new int[] {1, 6}) {
      for (int round = 0; round < ROUNDS; round++) {
        Alignment trial = pair(power == 1 ? best.meanShift() : best.shift(), power);
        if (!isBetter(trial, best)) {
          break;
        }
        best = trial;
      }
    }
    return best;
  }

  private Alignment pair(Vector3 shift, int powerOfSquare) {
    Lattice lattice = to.lattice();
    Integer[] partner = new Integer[to.size()];
    Vector3[] moves = new Vector3[to.size()];
    targets.forEach(
        (kind, ends) -> {
          List<Integer> starts = Objects.requireNonNull(sources.get(kind));
          double[][] cost = new double[starts.size()][ends.size()];
          for (int i = 0; i < cost.length; i++) {
            for (int j = 0; j < cost.length; j++) {
              Vector3 move = move(starts.get(i), ends.get(j), shift);
              cost[i][j] = Math.pow(move.dot(move), powerOfSquare);
            }
          }
          int[] chosen = Assignment.solve(cost);
          for (int j = 0; j < chosen.length; j++) {
            partner[ends.get(j)] = starts.get(chosen[j]);
            moves[ends.get(j)] = move(starts.get(chosen[j]), ends.get(j), shift);
          }
        });
    Vector3 centre = lattice.reduced(Ball.around(List.of(moves)).centre());
    return Alignment.withShift(from, to, List.of(partner), shift.plus(centre));
  }

  private Vector3 move(int start, int end, Vector3 shift) {
    return to.lattice()
        .minimumImage(
            to.lattice().cartesian(to.position(end).minus(from.position(start)).minus(shift)));
  }

  private static boolean isBetter(Alignment trial, Alignment best) {
    double gain = best.longestMove() - trial.longestMove();
    return gain > 1e-5 || (gain > -1e-5 && trial.distance() < best.distance() - 1e-5);
  }
}
