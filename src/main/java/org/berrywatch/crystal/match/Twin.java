package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * The opposite domain of a polar structure, laid over it.
 *
 * @param operation takes the structure to this image
 * @param sources for each atom of the image, the structure's atom that it is the image of
 * @param image with each atom in the place of the one that it becomes
 * @param way from the image to the structure
 */
public record Twin(
    SymmetryOperation operation, List<Integer> sources, Structure image, Alignment way) {
  /** In Å. The image is given the structure's own cell, so the rotation has to fit that. */
  private static final double SAME_CELL = 1e-3;

  private static final int MAX_TRANSLATIONS = 16;

  /**
   * Finds the image with the shortest path, under the rotations that are usable. Inversion fits
   * every lattice, and is taken unless another rotation shortens the path by a worthwhile amount.
   */
  public static Twin nearest(Structure polar, Predicate<Matrix3> usable) {
    Structure plain = polar.byElement();
    Polarity polarity = Polarity.of(plain);
    PointGroup group = polarity.atoms();
    List<SymmetryOperation> own = Symmetry.of(plain, polarity.tolerance()).turns();
    Matrix3 inversion = Matrix3.IDENTITY.times(-1);
    Twin best = of(polar, inversion);
    var tried =
        own.stream()
            .map(turn -> inversion.times(turn.rotation()).code())
            .collect(Collectors.toCollection(HashSet::new));
    for (Matrix3 rotation : polar.lattice().rotations(SAME_CELL)) {
      if (!tried.contains(rotation.code())
          && group.isReversedBy(polar.lattice().cartesian(rotation))
          && usable.test(rotation)) {
        own.forEach(turn -> tried.add(rotation.times(turn.rotation()).code()));
        Twin other = of(polar, rotation);
        best =
            other.way.longestMove() < best.way.longestMove() - Alignment.WORTHWHILE ? other : best;
      }
    }
    return best;
  }

  private static Twin of(Structure polar, Matrix3 rotation) {
    Structure plain = polar.byElement();
    Alignment way = Alignment.best(plain.turnedBy(rotation), plain);
    return laid(polar, new SymmetryOperation(rotation, way.shift()), way.partner(), way.moves());
  }

  private static Twin laid(
      Structure polar, SymmetryOperation operation, List<Integer> sources, List<Vector3> moves) {
    var atoms = new ArrayList<Atom>();
    var exact = new ArrayList<Vector3>();
    for (int i = 0; i < polar.size(); i++) {
      Atom source = polar.atoms().get(sources.get(i));
      Vector3 start = polar.position(i).minus(moves.get(i));
      exact.add(moves.get(i).plus(start.minus(operation.apply(source.position())).wrapped()));
      atoms.add(source.at(polar.position(i).minus(exact.get(i))));
    }
    var way = new Alignment(polar.lattice(), Alignment.inOrder(polar), Vector3.ZERO, exact);
    return new Twin(operation, sources, new Structure(polar.lattice(), atoms), way);
  }

  /**
   * This twin, and those that differ from it in their magnetic order alone, by a translation that
   * the atoms have.
   */
  public List<Twin> translated(Structure polar) {
    Structure plain = polar.byElement();
    var twins = new ArrayList<Twin>();
    List<Vector3> steps = PrimitiveCell.of(plain, PointGroup.TOLERANCE).translations();
    for (Vector3 step : steps.stream().limit(MAX_TRANSLATIONS).toList()) {
      var translation = new SymmetryOperation(Matrix3.IDENTITY, step);
      var undo = new SymmetryOperation(Matrix3.IDENTITY, step.times(-1));
      undo.permutation(plain, 5 * PointGroup.TOLERANCE)
          .map(back -> sources.stream().map(atom -> back[atom]).toList())
          .ifPresent(
              moved -> twins.add(laid(polar, operation.after(translation), moved, way.moves())));
    }
    return twins;
  }
}
