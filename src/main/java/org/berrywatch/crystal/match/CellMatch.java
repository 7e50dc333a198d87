package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.Symmetry;

/**
 * A structure brought into the cell of another, and the path between them.
 *
 * @param structure with the other's choice of axes and number of atoms
 * @param transformation its lattice vectors as rows, in terms of those that it came with
 * @param originals for each of its atoms, the one that it is a copy of
 */
public record CellMatch(
    Structure structure, Matrix3 transformation, List<Integer> originals, Alignment way) {
  /** In Å. A strain is multiplied by this length, so that it can be added to the longest move. */
  private static final double STRAIN_LENGTH = 1.5;

  /** The search widens in these steps, since a wide one is slow in a large cell. */
  private static final double[] STRAINS = {0.03, 0.08, 0.16, 0.3, 0.45, 0.6};

  /** The search stops trying further cells once it has paired this many atoms in all. */
  private static final int MAX_PAIRED_ATOMS = 2000;

  /** The structure as it came. */
  public static CellMatch asGiven(Structure from, Alignment way) {
    return new CellMatch(from, Matrix3.IDENTITY, Alignment.inOrder(from), way);
  }

  /**
   * Picks the cell of {@code from} for which the strain and the longest move together are least.
   * Empty if none has the shape and the atoms of {@code to}.
   */
  public static Optional<CellMatch> best(Structure from, Structure to) {
    if (!from.formula().equals(to.formula())
        || from.lattice().settingMismatch(to.lattice()).isPresent()) {
      return search(from.byElement(), to, Double.POSITIVE_INFINITY);
    }
    CellMatch given = asGiven(from, Alignment.best(from, to));
    // A polar start is never rotated: it could become the end itself, and no path would be left.
    if (given.cost() <= Alignment.STEP_LIMIT || Polarity.of(from, given.cost()).isPolar()) {
      return Optional.of(given);
    }
    Pairing judge = Pairing.between(from.byElement(), to.byElement());
    return search(from.byElement(), to, given.cost() - Alignment.WORTHWHILE)
        .filter(
            other -> other.way.longestMove() < given.way.longestMove() + Alignment.WORTHWHILE / 2)
        .filter(other -> judge.judged(other.way).kept() >= judge.judged(given.way).kept())
        .or(() -> Optional.of(given));
  }

  /**
   * The same, for a structure whose labels mark an order, such as that of its spins. Empty also if
   * the cell of {@code to} holds no whole number of that order's cells.
   */
  public static Optional<CellMatch> keepingLabels(Structure from, Structure to) {
    if (from.elements().equals(to.elements())
        && from.lattice().settingMismatch(to.lattice()).isEmpty()) {
      Alignment given = Alignment.asGiven(from, to);
      if (given.longestMove() < 2 * Alignment.STEP_LIMIT) {
        return Optional.of(asGiven(from, given));
      }
    }
    return search(from, to, Double.POSITIVE_INFINITY);
  }

  public boolean transformed() {
    return transformation.distance(Matrix3.IDENTITY) > 0;
  }

  public double strain() {
    return structure.lattice().strainTo(way.lattice());
  }

  private double cost() {
    return way.longestMove() + STRAIN_LENGTH * strain();
  }

  private static Optional<CellMatch> search(Structure from, Structure to, double bound) {
    PrimitiveCell primitive = PrimitiveCell.of(from, PointGroup.TOLERANCE);
    Structure unit = primitive.structure();
    int multiple = to.size() / unit.size();
    List<String> repeated =
        Collections.nCopies(multiple, unit.elements()).stream().flatMap(List::stream).toList();
    if (!Alignment.sorted(repeated).equals(Alignment.sorted(to.elements()))) {
      return Optional.empty();
    }
    Symmetry source = Symmetry.of(unit, PointGroup.TOLERANCE);
    Symmetry target = Symmetry.of(to.byElement(), PointGroup.TOLERANCE);
    var found = new ArrayList<CellMatch>();
    var ranks = new ArrayList<Pairing.Way>();
    double least = bound;
    int budget = Math.max(4, MAX_PAIRED_ATOMS / to.size());
    // Each step tries the cells whose strain lies between the previous limit and its own.
    double covered = Double.NEGATIVE_INFINITY;
    for (double limit : STRAINS) {
      if (found.size() >= budget || STRAIN_LENGTH * covered >= least) {
        break;
      }
      List<CellFit> distinct = CellFit.distinct(fits(unit, to, multiple, limit), source, target);
      for (CellFit fit : distinct) {
        if (fit.strain() > covered
            && found.size() < budget
            && STRAIN_LENGTH * fit.strain() < least) {
          Structure cell = supercell(unit, fit.basis()).byElement();
          var pairing =
              new Pairing(Symmetry.of(cell, PointGroup.TOLERANCE), target, distinct.size());
          Pairing.Way way = Alignment.preferred(pairing.ways());
          List<Integer> originals =
              IntStream.range(0, cell.size())
                  .mapToObj(i -> primitive.originals().get(i / multiple))
                  .toList();
          var match =
              new CellMatch(cell, fit.basis().times(primitive.basis()), originals, way.alignment());
          found.add(match);
          ranks.add(new Pairing.Way(match.way, way.kept(), match.cost()));
          least = Math.min(least, match.cost());
        }
      }
      covered = limit;
    }
    List<Pairing.Way> ranked =
        ranks.stream()
            .filter(way -> way.length() < bound)
            .sorted(Comparator.comparingDouble(Pairing.Way::length))
            .toList();
    return ranked.isEmpty()
        ? Optional.empty()
        : Optional.of(found.get(ranks.indexOf(Alignment.preferred(ranked))));
  }

  /** The cells of the unit that fit, least strained first. Among equals, mirror images go last. */
  private static List<CellFit> fits(Structure unit, Structure to, int multiple, double limit) {
    double hand = unit.lattice().vectors().determinant() * to.lattice().vectors().determinant();
    return CellFit.all(unit.lattice(), to.lattice(), multiple, limit).stream()
        .filter(CellFit.keepingVacuum(unit, to))
        .sorted(
            Comparator.<CellFit>comparingLong(fit -> Math.round(1e3 * fit.strain()))
                .thenComparing(fit -> hand * fit.basis().determinant() < 0))
        .toList();
  }

  /** Repeats the unit to fill a larger cell. The copies of each atom follow one another. */
  private static Structure supercell(Structure unit, Matrix3 basis) {
    int count = (int) Math.round(Math.abs(basis.determinant()));
    Matrix3 inverse = basis.inverse();
    // These are the unit's lattice points in the larger cell, in steps of 1 / count.
    var points = new ArrayList<>(List.of(List.of(0, 0, 0)));
    var seen = new HashSet<>(points);
    for (int i = 0; i < points.size(); i++) {
      List<Integer> point = points.get(i);
      for (int axis = 0; axis < 3; axis++) {
        Vector3 step = inverse.row(axis).times(count);
        List<Integer> next =
            IntStream.range(0, 3)
                .mapToObj(j -> Math.floorMod(point.get(j) + Math.round(step.get(j)), count))
                .toList();
        if (seen.add(next)) {
          points.add(next);
        }
      }
    }
    var atoms = new ArrayList<Atom>();
    for (Atom atom : unit.atoms()) {
      Vector3 first = inverse.combine(atom.position());
      for (List<Integer> point : points) {
        atoms.add(atom.at(first.plus(Vector3.of(point::get).times(1.0 / count))));
      }
    }
    return new Structure(new Lattice(basis.times(unit.lattice().vectors())), atoms);
  }
}
