package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * A path from one structure to the next: which atom becomes which, and how each moves once a rigid
 * shift is taken out. Lists follow the atoms of the later structure; lengths are measured in its
 * cell. The length of a path is the move of the atom that goes farthest.
 *
 * <p>Take a chain with a period of 4 Å, in which Ti, O, O lie at 0, 1.0, 3.0 Å in the earlier
 * structure and at 1.2, 0.0, 2.0 Å in the later. Kept in order, Ti moves by 1.2 Å and each O by
 * −1.0 Å, which is also 3.0 Å; the best shift, 2.1 Å, still leaves moves of 0.9 Å. {@link Pairing}
 * instead lays Ti on Ti, with a shift of 1.2 Å. Each O then lies 0.2 Å from the later place of the
 * other, so the partners are (0, 2, 1) and the moves 0, −0.2, −0.2 Å. {@link #centred} makes the
 * shift 1.1 Å, and no atom moves more than 0.1 Å.
 *
 * @param partner the atom of the earlier structure that each atom comes from
 * @param shift the reduced translation that lays the earlier structure over the later
 * @param moves reduced moves that remain after the shift
 */
public record Alignment(
    Lattice lattice, List<Integer> partner, Vector3 shift, List<Vector3> moves) {
  /** The longest move, in Å, that one segment should span (Poteshman, Ricci and Neaton). */
  public static final double STEP_LIMIT = 0.3;

  /** Another path replaces the user's only if it is shorter by this much, in Å. */
  public static final double WORTHWHILE = 0.05;

  /** A path that keeps more symmetry is preferred while it is at most this many times as long. */
  private static final double DETOUR_FOR_SYMMETRY = 2;

  /** In reduced coordinates: what typing a structure with few digits can do to the best shift. */
  private static final double ROUNDING = 1e-5;

  /** Pairs the atoms in the order in which they are listed, and takes out no shift. */
  public static Alignment asGiven(Structure from, Structure to) {
    return withShift(from, to, inOrder(to), Vector3.ZERO);
  }

  /** Pairs the atoms in their order, and takes out the shift that makes the path shortest. */
  public static Alignment keepingOrder(Structure from, Structure to) {
    return shifted(from, to, inOrder(to), Double.POSITIVE_INFINITY);
  }

  /**
   * Keeps the given order of the atoms if its moves are short. Otherwise it takes the shortest path
   * found among those that keep the most symmetry, unless the given order is one of them and nearly
   * as short. Both structures must have the same formula.
   */
  public static Alignment best(Structure from, Structure to) {
    boolean sameOrder = from.elements().equals(to.elements());
    if (sameOrder) {
      Alignment given = shifted(from, to, inOrder(to), STEP_LIMIT + 1e-3);
      if (given.longestMove() <= STEP_LIMIT) {
        return given;
      }
    }
    Pairing search = Pairing.between(from.byElement(), to.byElement());
    Pairing.Way found = preferred(search.ways());
    if (!to.labels().equals(to.elements()) && sorted(from.labels()).equals(sorted(to.labels()))) {
      // Among equally short paths, one that keeps Fe1 and Fe2 apart keeps the magnetic order.
      Alignment labelled = preferred(Pairing.between(from, to).ways()).alignment();
      found =
          labelled.longestMove() <= Math.max(found.length() + 1e-3, STEP_LIMIT)
              ? search.judged(labelled)
              : found;
    }
    if (sameOrder) {
      // The best shift may take some atoms to other images than the user's origin does.
      for (Alignment given :
          List.of(
              shifted(from, to, inOrder(to), found.length() + WORTHWHILE),
              asGiven(from, to).centred())) {
        int kept = search.judged(given).kept();
        double limit =
            kept > found.kept()
                ? DETOUR_FOR_SYMMETRY * found.length()
                : found.length() + WORTHWHILE;
        if (kept >= found.kept() && given.longestMove() <= limit) {
          return given;
        }
      }
    }
    return found.alignment();
  }

  static List<String> sorted(List<String> names) {
    return names.stream().sorted().toList();
  }

  /**
   * Accepts a detour for more symmetry, since a path that breaks an operation of both ends can move
   * P off the polar axis by whole quanta.
   */
  static Pairing.Way preferred(List<Pairing.Way> shortestFirst) {
    Pairing.Way best = shortestFirst.get(0);
    double limit = DETOUR_FOR_SYMMETRY * best.length();
    for (Pairing.Way way : shortestFirst) {
      best = way.kept() > best.kept() && way.length() <= limit ? way : best;
    }
    return best;
  }

  /** The same pairing, shifted so that the atom that moves farthest moves least. */
  public Alignment centred() {
    Vector3 centre =
        lattice.reduced(Ball.around(moves.stream().map(lattice::cartesian).toList()).centre());
    return new Alignment(lattice, partner, shift.plus(centre).wrapped(), movesLess(centre));
  }

  private List<Vector3> movesLess(Vector3 common) {
    return moves.stream().map(move -> move.minus(common)).toList();
  }

  /**
   * The elements whose atoms, all taken together, end up a lattice vector from where the given
   * order would bring them. P then differs by whole quanta between the two paths.
   */
  public List<String> carriedRound(Structure from, Structure to) {
    if (!rePaired() || !from.elements().equals(to.elements())) {
      return List.of();
    }
    Alignment given = shifted(from, to, inOrder(to), longestMove() + WORTHWHILE);
    var drifts = new TreeMap<String, Vector3>();
    IntFunction<Vector3> drift = atom -> moves.get(atom).minus(given.moves.get(atom));
    Structure.sitesByKind(to.elements())
        .forEach(
            (element, atoms) ->
                drifts.put(element, Vector3.mean(atoms.stream().map(drift::apply).toList())));
    // A drift that all elements share is a rigid shift, so the commonest one counts as none.
    Function<Vector3, List<String>> unlike =
        common ->
            drifts.entrySet().stream()
                .filter(each -> each.getValue().minus(common).norm() > 1e-6)
                .map(Map.Entry::getKey)
                .toList();
    return drifts.values().stream()
        .map(unlike)
        .min(Comparator.comparingInt(List::size))
        .orElseThrow();
  }

  private static Alignment shifted(
      Structure from, Structure to, List<Integer> partner, double bound) {
    Lattice lattice = to.lattice();
    List<Vector3> moves =
        withShift(from, to, partner, Vector3.ZERO).moves.stream().map(lattice::cartesian).toList();
    return withShift(from, to, partner, lattice.reduced(RigidShift.best(lattice, moves, bound)));
  }

  static Alignment withShift(Structure from, Structure to, List<Integer> partner, Vector3 shift) {
    Lattice lattice = to.lattice();
    var moves = new ArrayList<Vector3>();
    for (int i = 0; i < to.size(); i++) {
      Vector3 move = to.position(i).minus(from.position(partner.get(i))).minus(shift);
      moves.add(lattice.reduced(lattice.minimumImage(lattice.cartesian(move))));
    }
    return new Alignment(lattice, partner, shift.wrapped(), List.copyOf(moves));
  }

  static List<Integer> inOrder(Structure structure) {
    return IntStream.range(0, structure.size()).boxed().toList();
  }

  /**
   * This path with the rounding taken out of its shift, so that the symmetry elements that the two
   * structures share coincide exactly. Each is off by (1 − R)δ, whose mean over the group is the
   * part of δ that matters.
   */
  public Alignment symmetrized(List<SymmetryOperation> earlier, List<SymmetryOperation> later) {
    List<Vector3> offsets =
        earlier.stream()
            .flatMap(operation -> operation.movedBy(shift).offsetTo(later, ROUNDING).stream())
            .toList();
    Vector3 nudge = Vector3.mean(offsets);
    return new Alignment(lattice, partner, shift.plus(nudge), movesLess(nudge));
  }

  public boolean rePaired() {
    return IntStream.range(0, partner.size()).anyMatch(i -> partner.get(i) != i);
  }

  public double longestMove() {
    double longest = 0;
    for (Vector3 move : moves) {
      longest = Math.max(longest, lattice.cartesian(move).norm());
    }
    return longest;
  }

  /** The root sum of squares of the moves about their mean, in Å. */
  public double distance() {
    Vector3 mean = meanShift().minus(shift);
    double sum = 0;
    for (Vector3 move : moves) {
      sum += Math.pow(lattice.cartesian(move.minus(mean)).norm(), 2);
    }
    return Math.sqrt(sum);
  }

  Vector3 meanShift() {
    return shift.plus(Vector3.mean(moves));
  }

  /** ceil(d / step) − 1: the structures to put between the two so that no move exceeds the step. */
  public int intermediatesFor(double step) {
    return Math.max(0, (int) Math.ceil(longestMove() / step - 1e-9) - 1);
  }

  /**
   * The structure a fraction of the way along, with the atom order, origin and orientation of the
   * later structure {@code to}.
   */
  public Structure interpolate(Structure from, Structure to, double fraction) {
    Matrix3 start = from.lattice().turnedToward(lattice).vectors();
    var atoms = new ArrayList<Atom>();
    for (int i = 0; i < to.size(); i++) {
      atoms.add(to.atoms().get(i).at(to.position(i).minus(moves.get(i).times(1 - fraction))));
    }
    return new Structure(
        new Lattice(start.times(1 - fraction).plus(lattice.vectors().times(fraction))), atoms);
  }
}
