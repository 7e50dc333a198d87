package org.berrywatch.crystal.parents;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellFit;
import org.berrywatch.crystal.match.Contacts;
import org.berrywatch.crystal.match.OrbitMatching;
import org.berrywatch.crystal.match.Pairing;
import org.berrywatch.crystal.match.Symmetrizer;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Sites;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * The structures halfway between a polar one and its opposite domains, on ways that give up some of
 * its own symmetry.
 *
 * <p>A nitrate ion reverses by turning 60°, which breaks the mirrors through its bonds. A bilayer
 * of BN reverses by sliding, which breaks its threefold axis. The halfway structure then has an
 * operation g = (R, t) of order two that swaps the two domains. So each such g is tried: every atom
 * is paired with the image of a like one, and the two meet in the middle.
 */
final class HalfwayStructures {
  /** The pairs of atoms that may be looked at, over all of the operations. */
  private static final int WORK = 400_000;

  private static final int MIN_TRIALS = 2;
  private static final int MAX_TRIALS = 150;

  /** The atoms that may be tried as the image of one atom, and the glides for each. */
  private static final int MAX_ANCHORS = 24;

  private static final int MAX_GLIDES = 7;

  /** In Å. Moves that differ by less are equally short. */
  private static final double TIE = 0.05;

  private static final int ROUNDS = 60;

  private record Trial(SymmetryOperation operation, Sites image, double misfit) {}

  private final Symmetry own;
  private final Structure unit;

  private HalfwayStructures(Symmetry own) {
    this.own = own;
    unit = own.structure();
  }

  /** The fits are the rotations that the lattice of the symmetrizer's primitive cell nearly has. */
  static List<Structure> of(Symmetrizer symmetrizer, List<CellFit> fits) {
    var search = new HalfwayStructures(symmetrizer.symmetry());
    int atoms = search.unit.size();
    return search.trials(fits).stream()
        .sorted(Comparator.comparingDouble(Trial::misfit))
        .limit(Math.max(MIN_TRIALS, Math.min(MAX_TRIALS, WORK / atoms / atoms)))
        .flatMap(
            trial ->
                search
                    .meetingPlaces(trial)
                    .map(places -> symmetrizer.withOnly(trial.operation.rotation(), places))
                    .stream())
        .toList();
  }

  private List<Trial> trials(List<CellFit> fits) {
    PointGroup group = PointGroup.of(own);
    Lattice cell = unit.lattice();
    var trials = new ArrayList<Trial>();
    var seen = new HashSet<Long>();
    for (CellFit fit : fits) {
      Matrix3 rotation = fit.basis().transposed();
      if (rotation.times(rotation).distance(Matrix3.IDENTITY) > 0
          || !(group.isReversedBy(cell.cartesian(rotation)) || turnsOver(cell.cartesian(rotation)))
          || !seen.add(rotation.code())) {
        continue;
      }
      for (SymmetryOperation turn : own.turns()) {
        seen.add(turn.rotation().times(rotation).times(turn.inverse().rotation()).code());
      }
      var image = new Sites(unit.turnedBy(rotation));
      for (Vector3 translation : translations(rotation)) {
        var operation = new SymmetryOperation(rotation, translation, false);
        trials.add(new Trial(operation, image, Pairing.misfit(image, unit, translation)));
      }
    }
    return trials;
  }

  private boolean turnsOver(Matrix3 rotation) {
    return Vacuum.across(unit).filter(height -> rotation.apply(height).dot(height) < 0).isPresent();
  }

  /**
   * Translations that bring the first atom of each element near one of its like. Applied twice, the
   * operation moves the crystal by (1 + R) t, which has to be a lattice vector.
   */
  private List<Vector3> translations(Matrix3 rotation) {
    Lattice cell = unit.lattice();
    var found = new ArrayList<Vector3>();
    for (List<Integer> like : Structure.sitesByKind(unit.labels()).values()) {
      for (int atom : like.subList(0, Math.min(MAX_ANCHORS, like.size()))) {
        Vector3 exact = unit.position(atom).minus(rotation.apply(unit.position(like.get(0))));
        Vector3 twice = cell.cartesian(exact.plus(rotation.apply(exact)));
        cell.images(twice, 4 * ParentFinder.LONGEST_MOVE).stream()
            .map(cell::reduced)
            .filter(miss -> rotation.apply(miss).minus(miss).norm() < 1e-6)
            .limit(MAX_GLIDES)
            .map(miss -> exact.minus(miss.times(0.5)))
            .filter(t -> found.stream().noneMatch(other -> cell.distance(t, other) < TIE))
            .forEachOrdered(found::add);
      }
    }
    return found;
  }

  /** Where the atoms meet their images; empty if the operation does not swap them in pairs. */
  private Optional<Vector3[]> meetingPlaces(Trial trial) {
    SymmetryOperation operation = trial.operation;
    Vector3 shift = operation.translation();
    List<Integer> partner =
        new OrbitMatching(trial.image, own.sites(), List.of(SymmetryOperation.IDENTITY), shift)
            .pair(shift, 1)
            .map(Alignment::partner)
            .orElse(List.of());
    if (partner.isEmpty()
        || IntStream.range(0, unit.size()).anyMatch(i -> partner.get(partner.get(i)) != i)) {
      return Optional.empty();
    }
    var moves = new LinkedHashMap<Integer, Vector3>();
    for (int i = 0; i < unit.size(); i++) {
      int other = partner.get(i);
      if (!moves.containsKey(i)) {
        Vector3 move = toward(operation.apply(unit.position(other)), i, moves);
        Vector3 back = operation.rotation().apply(move).times(-1);
        if (other == i && back.minus(move).norm() > 1e-6) {
          return Optional.empty();
        }
        moves.put(other, back);
        moves.put(i, move);
      }
    }
    var places = new Vector3[unit.size()];
    moves.forEach((atom, move) -> places[atom] = unit.position(atom).plus(move.times(0.5)));
    restoreBonds(places, partner, operation.rotation());
    return Optional.of(places);
  }

  /**
   * The atoms of a turning molecule move on arcs, so halfway along the chords its bonds are too
   * short. This lengthens them again in small steps, each of which keeps the operation.
   */
  private void restoreBonds(Vector3[] places, List<Integer> partner, Matrix3 rotation) {
    Lattice cell = unit.lattice();
    List<Contacts.Bond> bonds = Contacts.firmBonds(unit);
    for (int round = 0; round < ROUNDS && !bonds.isEmpty(); round++) {
      var pushes = new Vector3[places.length];
      Arrays.fill(pushes, Vector3.ZERO);
      for (Contacts.Bond bond : bonds) {
        Vector3 now = bond.at(places[bond.first()], places[bond.second()]);
        double lack = 1 - Math.min(1, cell.cartesian(now).norm() / bond.length());
        pushes[bond.second()] = pushes[bond.second()].plus(now.times(lack / 8));
        pushes[bond.first()] = pushes[bond.first()].minus(now.times(lack / 8));
      }
      Arrays.setAll(
          places, i -> places[i].plus(pushes[i]).plus(rotation.apply(pushes[partner.get(i)])));
    }
  }

  /**
   * An atom's shortest move to a place. Of equally short ones it takes that which is most like the
   * move of its nearest neighbour so far, so that a layer slides in one piece.
   */
  private Vector3 toward(Vector3 place, int atom, Map<Integer, Vector3> moves) {
    Lattice cell = unit.lattice();
    Vector3 shortest = cell.minimumImage(cell.cartesian(place.minus(unit.position(atom))));
    Vector3 beside =
        moves.entrySet().stream()
            .min(
                Comparator.comparingDouble(
                    other -> cell.distance(unit.position(other.getKey()), unit.position(atom))))
            .map(other -> cell.cartesian(other.getValue()))
            .orElse(shortest);
    return cell.reduced(
        Collections.min(
            cell.images(shortest, shortest.norm() + TIE),
            Comparator.comparingDouble(move -> move.minus(beside).norm())));
  }
}
