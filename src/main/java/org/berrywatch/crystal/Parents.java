package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Finds the nonpolar structures that a polar one may have come from.
 *
 * <p>A parent has operations that the polar structure has only roughly. So each rotation that the
 * lattice nearly has is tried, and the identity too, for a smaller cell: the structure is paired
 * with its image, and made symmetric under the operation that this gives. One such operation makes
 * most crystals nonpolar. Where the result is still polar the search goes on from it, nearest
 * first.
 */
public final class Parents {
  /** In Å. No atom of a parent is farther than this from its polar place. */
  public static final double LONGEST_MOVE = 1.6;

  /**
   * Between a cell and its image; the parent's is about half of that. The wider one is for a
   * structure that has no parent otherwise.
   */
  private static final double[] STRAINS = {0.32, 0.6};

  /** In Å. An operation that merges atoms is no symmetry of the crystal. */
  private static final double CLOSEST = 0.55;

  private static final int WAYS_FOR_A_ROTATION = 4;
  private static final int MOST_ROTATIONS = 48;
  private static final int MOST_STEPS = 8;
  private static final int MOST_LISTED = 10;

  private final Structure polar;
  private final List<Parent> seen = new ArrayList<>();
  private final List<Parent> nonpolar = new ArrayList<>();
  private final PriorityQueue<Parent> stillPolar =
      new PriorityQueue<>(Comparator.comparingDouble(Parents::move));

  private final double strain;

  private Parents(Structure polar, double strain) {
    this.strain = strain;
    this.polar = polar;
  }

  /**
   * The parents, nearest first. Atoms of one element count as alike, and have it as their label.
   */
  public static List<Parent> of(Structure polar) {
    return Arrays.stream(STRAINS)
        .mapToObj(strain -> new Parents(polar.byElement(), strain).search())
        .filter(found -> !found.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private List<Parent> search() {
    extend(polar);
    for (int step = 0; step < MOST_STEPS && !stillPolar.isEmpty(); step++) {
      Parent next = stillPolar.remove();
      if (nonpolar.stream().allMatch(parent -> move(next) < move(parent))) {
        extend(next.structure());
      }
    }
    return nonpolar.stream()
        .sorted(
            Comparator.<Parent>comparingLong(parent -> Math.round(1e6 * move(parent)))
                .thenComparingDouble(Parent::strain))
        .limit(MOST_LISTED)
        .toList();
  }

  private static double move(Parent parent) {
    return parent.way().longestMove();
  }

  private void extend(Structure structure) {
    var symmetrizer = new Symmetrizer(structure);
    Symmetry own = symmetrizer.symmetry();
    Structure unit = own.structure();
    List<CellFit> fits =
        CellFit.distinct(CellFit.all(unit.lattice(), unit.lattice(), 1, strain), own, own);
    for (CellFit fit : fits.subList(0, Math.min(MOST_ROTATIONS, fits.size()))) {
      Matrix3 rotation = fit.basis().transposed();
      List<Alignment> ways = new Pairing(own.turnedBy(rotation), own, fits.size()).symmetricWays();
      int taken = 0;
      for (Alignment way : ways) {
        if (taken < WAYS_FOR_A_ROTATION && way.longestMove() < 2 * LONGEST_MOVE) {
          taken += symmetrizer.with(rotation, way).map(this::consider).orElse(false) ? 1 : 0;
        }
      }
    }
  }

  /** Says whether the structure is new, near enough and sound. */
  private boolean consider(Structure rough) {
    if (wayFrom(rough).longestMove() > LONGEST_MOVE
        || Contacts.closest(rough, CLOSEST).isPresent()) {
      return false;
    }
    Structure structure = new Symmetrizer(rough).exact();
    Alignment way = wayFrom(structure);
    PointGroup group = PointGroup.of(structure, PointGroup.TOLERANCE);
    var found = new Parent(structure, group.name(), way);
    boolean unchanged =
        way.longestMove() < PointGroup.TOLERANCE && found.strain() < 1e-3 && group.isPolar();
    if (unchanged || seen.stream().anyMatch(other -> isSame(other, found))) {
      return false;
    }
    seen.add(found);
    (group.isPolar() ? stillPolar : nonpolar).add(found);
    return true;
  }

  private Alignment wayFrom(Structure parent) {
    List<Integer> atoms = IntStream.range(0, polar.size()).boxed().toList();
    return new Alignment(
            polar.lattice(),
            atoms,
            Vector3.ZERO,
            atoms.stream().map(i -> polar.position(i).minus(parent.position(i))).toList())
        .centred();
  }

  private static boolean isSame(Parent a, Parent b) {
    return a.pointGroup().equals(b.pointGroup())
        && Math.abs(move(a) - move(b)) < 1e-4
        && Math.abs(a.way().distance() - b.way().distance()) < 1e-4;
  }
}
