package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
   * The image with the shortest way, under the rotations that are usable. Inversion fits every
   * lattice, and stands unless another saves enough.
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
    return laid(
        polar, new SymmetryOperation(rotation, way.shift(), false), way.partner(), way.moves());
  }

  private static Twin laid(
      Structure polar, SymmetryOperation operation, List<Integer> sources, List<Vector3> moves) {
    var atoms = new ArrayList<Atom>();
    var exact = new ArrayList<Vector3>();
    for (int i = 0; i < polar.size(); i++) {
      Atom source = polar.atoms().get(sources.get(i));
      exact.add(
          moves
              .get(i)
              .plus(
                  polar
                      .position(i)
                      .minus(moves.get(i))
                      .minus(operation.apply(source.position()))
                      .wrapped()));
      atoms.add(source.at(polar.position(i).minus(exact.get(i))));
    }
    List<Integer> inOrder = IntStream.range(0, polar.size()).boxed().toList();
    return new Twin(
        operation,
        sources,
        new Structure(polar.lattice(), atoms),
        new Alignment(polar.lattice(), inOrder, Vector3.ZERO, exact));
  }

  /**
   * This twin, and those that differ from it in their magnetic order alone, by a translation that
   * the atoms have.
   */
  public List<Twin> translated(Structure polar) {
    Structure plain = polar.byElement();
    var twins = new ArrayList<Twin>();
    for (Vector3 step :
        PrimitiveCell.of(plain, PointGroup.TOLERANCE).translations().stream()
            .limit(MAX_TRANSLATIONS)
            .toList()) {
      var moved =
          new SymmetryOperation(
              operation.rotation(),
              operation.translation().plus(operation.rotation().apply(step)),
              false);
      new SymmetryOperation(Matrix3.IDENTITY, step.times(-1), false)
          .permutation(plain, 5 * PointGroup.TOLERANCE)
          .ifPresent(
              back ->
                  twins.add(
                      laid(
                          polar,
                          moved,
                          sources.stream().map(atom -> back[atom]).toList(),
                          way.moves())));
    }
    return twins;
  }
}
