package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Sites;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * Pairs the atoms of two structures so that a group of operations is kept along the path.
 *
 * <p>The group sorts each structure's atoms into orbits. Once one atom of an orbit has a partner,
 * the operations give all the others theirs. So orbits are assigned to orbits, and an atom on an
 * axis or a mirror may only move within it. With no operation but the identity, each atom is an
 * orbit, and this is the plain assignment problem.
 */
public final class OrbitMatching {
  /** In Å. An operation may miss an atom by this much and still count as reaching it. */
  private static final double SLACK = 15 * PointGroup.TOLERANCE;

  /** In Å. Longer moves are looked at only where there is no other choice. */
  private static final double REACH = 4;

  /**
   * Equivalent atoms.
   *
   * @param members each with a rotation that takes the first to it
   * @param fixing the rotations of the operations that leave the first in its place
   */
  private record Orbit(int first, Map<Integer, Matrix3> members, List<Matrix3> fixing) {}

  private final Sites from;
  private final Structure to;
  private final Map<String, List<Orbit>> sources;
  private final Map<String, List<Orbit>> targets;

  /** For each atom of the earlier structure, the place of its orbit among those of its kind. */
  private final int[] column;

  /**
   * For the first atom of each orbit, its possible partners, as indices of the earlier structure.
   */
  private final int[][] nearby;

  /** The operations are those of {@code to}, which {@code from} has too after the shift. */
  public OrbitMatching(Sites from, Sites to, List<SymmetryOperation> group, Vector3 shift) {
    this.from = from;
    this.to = to.structure();
    sources =
        orbits(from, group.stream().map(operation -> operation.movedBy(shift.times(-1))).toList());
    targets = orbits(to, group);
    column = new int[this.to.size()];
    for (List<Orbit> orbits : sources.values()) {
      for (int i = 0; i < orbits.size(); i++) {
        for (int atom : orbits.get(i).members.keySet()) {
          column[atom] = i;
        }
      }
    }
    nearby = new int[this.to.size()][];
    targets.forEach(
        (label, ends) -> ends.forEach(end -> nearby[end.first] = nearby(end, label, shift)));
  }

  private int[] nearby(Orbit end, String label, Vector3 shift) {
    List<Orbit> starts = sources.getOrDefault(label, List.of());
    IntStream.Builder found = IntStream.builder();
    from.eachNear(
        to.position(end.first).minus(shift),
        REACH,
        start -> {
          if (from.structure().atoms().get(start).label().equals(label)
              && starts.get(column[start]).members.size() == end.members.size()
              && move(start, end, shift).norm() < REACH) {
            found.add(start);
          }
        });
    return found.build().toArray();
  }

  private static Map<String, List<Orbit>> orbits(Sites sites, List<SymmetryOperation> group) {
    var byLabel = new TreeMap<String, List<Orbit>>();
    var seen = new BitSet();
    for (int i = 0; i < sites.structure().size(); i = seen.nextClearBit(i)) {
      Atom atom = sites.structure().atoms().get(i);
      var orbit = new Orbit(i, new HashMap<>(Map.of(i, Matrix3.IDENTITY)), new ArrayList<>());
      for (SymmetryOperation operation : group) {
        // Two atoms may lie on one spot by mistake, and the identity must not merge them.
        int image =
            group.size() == 1 ? i : sites.at(operation.apply(atom.position()), atom.label(), SLACK);
        if (image == i) {
          orbit.fixing.add(operation.rotation());
        } else if (image >= 0) {
          orbit.members.putIfAbsent(image, operation.rotation());
        }
      }
      orbit.members.keySet().forEach(seen::set);
      byLabel.computeIfAbsent(atom.label(), label -> new ArrayList<>()).add(orbit);
    }
    return byLabel;
  }

  /**
   * Finds the pairing for which the squared moves, each raised to {@code power}, have the least
   * sum, and centres it. Empty if no pairing keeps the group.
   */
  public Optional<Alignment> pair(Vector3 shift, int power) {
    Integer[] partner = new Integer[to.size()];
    Vector3[] moves = new Vector3[to.size()];
    for (Map.Entry<String, List<Orbit>> kind : targets.entrySet()) {
      List<Orbit> ends = kind.getValue();
      List<Orbit> starts = sources.getOrDefault(kind.getKey(), List.of());
      if (starts.size() != ends.size()) {
        return Optional.empty();
      }
      int[] chosen =
          Assignment.solve(
              ends.stream().map(end -> costs(end, starts, shift, power)).toArray(double[][]::new));
      for (int i = 0; i < chosen.length; i++) {
        if (!join(starts.get(i), ends.get(chosen[i]), shift, partner, moves)) {
          return Optional.empty();
        }
      }
    }
    List<Integer> partners = List.of(partner);
    return new HashSet<>(partners).size() < to.size()
        ? Optional.empty()
        : Optional.of(new Alignment(to.lattice(), partners, shift, List.of(moves)).centred());
  }

  private double[] costs(Orbit end, List<Orbit> starts, Vector3 shift, int power) {
    double[] costs = new double[starts.size()];
    Arrays.fill(costs, end.members.size() * raised(4 * REACH * REACH, power));
    for (int start : nearby[end.first]) {
      Vector3 move = move(start, end, shift);
      double cost = end.members.size() * raised(move.dot(move), power);
      if (cost < costs[column[start]] && allows(end, move)) {
        costs[column[start]] = cost;
      }
    }
    return costs;
  }

  private static double raised(double value, int power) {
    return power == 1 ? value : value * raised(value, power - 1);
  }

  /**
   * Enters the shortest allowed moves from one orbit to another, and says whether there are any.
   */
  private boolean join(Orbit start, Orbit end, Vector3 shift, Integer[] partner, Vector3[] moves) {
    Optional<Vector3> shortest =
        start.members.keySet().stream()
            .map(atom -> move(atom, end, shift))
            .filter(move -> allows(end, move))
            .min(Comparator.comparingDouble(Vector3::norm));
    if (shortest.isEmpty()) {
      return false;
    }
    for (Map.Entry<Integer, Matrix3> member : end.members.entrySet()) {
      Atom atom = to.atoms().get(member.getKey());
      Vector3 move = member.getValue().apply(to.lattice().reduced(shortest.get()));
      Vector3 origin = atom.position().minus(shift).minus(move);
      int source = start.members.size() == 1 ? start.first : from.at(origin, atom.label(), SLACK);
      if (source < 0) {
        return false;
      }
      partner[member.getKey()] = source;
      moves[member.getKey()] = move.plus(origin.minus(from.structure().position(source)).wrapped());
    }
    return true;
  }

  private Vector3 move(int start, Orbit end, Vector3 shift) {
    Lattice cell = to.lattice();
    return cell.minimumImage(
        cell.cartesian(
            to.position(end.first).minus(from.structure().position(start)).minus(shift)));
  }

  /** An atom on an axis or a mirror may move only within it. */
  private boolean allows(Orbit end, Vector3 move) {
    for (int i = 0; end.fixing.size() > 1 && i < end.fixing.size(); i++) {
      Vector3 turned = to.lattice().cartesian(end.fixing.get(i).apply(to.lattice().reduced(move)));
      if (turned.minus(move).norm() > SLACK) {
        return false;
      }
    }
    return true;
  }
}
