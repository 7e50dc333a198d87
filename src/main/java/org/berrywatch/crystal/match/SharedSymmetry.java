package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * The operations that two structures share, which depend on how their origins are laid over each
 * other.
 *
 * <p>Shifted by s, an operation (R, t) of the earlier structure has the translation t + (1 − R)s.
 * Asking that to equal the later structure's fixes s across the operation's axis or plane, up to a
 * few choices, and leaves it free along them. Each further operation fixes more of what is free.
 */
final class SharedSymmetry {
  /** In Å. Each of two structures may be off by the usual tolerance, at both ends of a move. */
  private static final double SLACK = 5 * PointGroup.TOLERANCE;

  /** In Å. An origin that is off by d puts an operation off by up to 2d. */
  private static final double REACH = 6;

  private static final int CHOICES = 3;

  private final Symmetry later;
  private final Lattice cell;

  /** The earlier structure's translations, in the later one's cell. */
  private final Lattice repeats;

  private final Map<Long, SymmetryOperation> earlierTurns = new HashMap<>();

  /** The later structure's operations whose rotation the earlier has too. */
  private final List<SymmetryOperation> possible = new ArrayList<>();

  /** Those of them that put different conditions on the origin, with the highest axes first. */
  private final List<SymmetryOperation> demanding = new ArrayList<>();

  SharedSymmetry(Symmetry earlier, Symmetry later) {
    this.later = later;
    cell = later.structure().lattice();
    repeats = new Lattice(earlier.primitive().basis().times(cell.vectors()));
    earlier.turns().forEach(turn -> earlierTurns.put(turn.rotation().code(), turn));
    for (SymmetryOperation turn : later.turns()) {
      if (earlierTurns.containsKey(turn.rotation().code())) {
        possible.addAll(later.like(turn));
        demanding.add(turn);
        later.like(turn).stream()
            .filter(other -> !repeatsAt(other.translation().minus(turn.translation())))
            .limit(CHOICES)
            .forEach(demanding::add);
      }
    }
    demanding.sort(Comparator.comparingDouble(operation -> rank(operation.rotation())));
  }

  /** A sixfold axis leaves fewer origins than a twofold one, and so has to choose first. */
  private static double rank(Matrix3 rotation) {
    return -rotation.trace() * rotation.determinant();
  }

  /** Whether the earlier structure is the same after this reduced translation. */
  boolean repeatsAt(Vector3 translation) {
    return repeats.minimumImage(cell.cartesian(translation)).norm() < SLACK;
  }

  /** The later structure's operations that the earlier has too, once it is shifted. */
  List<SymmetryOperation> at(Vector3 shift) {
    return possible.stream().filter(operation -> repeatsAt(miss(operation, shift))).toList();
  }

  private Vector3 miss(SymmetryOperation operation, Vector3 shift) {
    SymmetryOperation earlier =
        Objects.requireNonNull(earlierTurns.get(operation.rotation().code()));
    return operation.translation().minus(earlier.movedBy(shift).translation());
  }

  /** Shifts near this one at which symmetry elements of the two coincide. */
  List<Vector3> near(Vector3 shift) {
    var found = new ArrayList<Vector3>();
    narrow(0, shift, Matrix3.IDENTITY, found);
    return found;
  }

  /** {@code free} projects on the Cartesian directions in which the shift may still change. */
  private void narrow(int next, Vector3 shift, Matrix3 free, List<Vector3> found) {
    for (int i = next; i < demanding.size(); i++) {
      SymmetryOperation operation = demanding.get(i);
      Matrix3 effect = Matrix3.IDENTITY.minus(cell.cartesian(operation.rotation())).times(free);
      if (effect.distance(Matrix3.ZERO) < 1e-3) {
        continue;
      }
      // The least step that has a given effect; the small term stands in for a pseudo-inverse.
      Matrix3 solve =
          free.times(effect.transposed().times(effect).plus(Matrix3.IDENTITY.times(1e-6)).inverse())
              .times(effect.transposed());
      List<Vector3> steps =
          repeats.images(cell.cartesian(miss(operation, shift)), REACH).stream()
              .filter(miss -> effect.apply(solve.apply(miss)).minus(miss).norm() < SLACK)
              .limit(CHOICES)
              .map(solve::apply)
              .toList();
      for (Vector3 step : steps) {
        narrow(i + 1, shift.plus(cell.reduced(step)), free.minus(solve.times(effect)), found);
      }
      if (!steps.isEmpty()) {
        return;
      }
    }
    found.add(shift);
  }

  /** How many of the later structure's operations every structure along a path has. */
  int keptBy(Alignment way) {
    Predicate<SymmetryOperation> kept = operation -> keeps(way, operation);
    long rotations =
        later.turns().stream().filter(turn -> later.like(turn).stream().anyMatch(kept)).count();
    long translations = later.like(SymmetryOperation.IDENTITY).stream().filter(kept).count();
    return (int) (rotations * translations);
  }

  /** A path keeps an operation if equivalent atoms move equivalently, up to a rigid shift. */
  private boolean keeps(Alignment way, SymmetryOperation operation) {
    Vector3 common = Vector3.ZERO;
    for (int i = 0; i < way.moves().size(); i++) {
      Atom atom = later.structure().atoms().get(i);
      int image = later.sites().at(operation.apply(atom.position()), atom.label(), SLACK);
      if (image < 0) {
        return false;
      }
      Vector3 difference =
          way.moves().get(image).minus(operation.rotation().apply(way.moves().get(i)));
      common = i == 0 ? difference : common;
      if (cell.cartesian(difference.minus(common)).norm() > SLACK) {
        return false;
      }
    }
    return true;
  }
}
