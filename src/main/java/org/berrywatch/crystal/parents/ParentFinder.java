package org.berrywatch.crystal.parents;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.CellFit;
import org.berrywatch.crystal.match.Contacts;
import org.berrywatch.crystal.match.Pairing;
import org.berrywatch.crystal.match.Symmetrizer;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Symmetry;

/**
 * Finds the nonpolar structures that a polar one may have come from.
 *
 * <p>A parent has operations that the polar structure has only roughly. So each rotation that the
 * lattice nearly has is tried, and the identity too, for a smaller cell: the structure is paired
 * with its image, and made symmetric under the operation that this gives. One such operation makes
 * most crystals nonpolar. Where the result is still polar the search goes on from it, nearest
 * first.
 *
 * <p>For example, tetragonal BaTiO₃ is paired with its inverse. Each atom lies 0.2 Å or less from
 * the image of a like one, and moving it halfway there gives the parent P4/mmm.
 *
 * <p>These parents keep the polar structure's own operations. If none of them is sound, {@link
 * HalfwayStructures} is asked too, and if none is near, {@link Alloy}. Their parents count only if
 * they are sound and far nearer.
 */
public final class ParentFinder {
  /** In Å. No atom of a parent is farther than this from its polar place. */
  public static final double LONGEST_MOVE = 1.6;

  /**
   * The strain that is allowed between a cell and its image; the parent's is about half of that.
   * The wider limit is for a structure that has no parent otherwise.
   */
  private static final double[] STRAINS = {0.32, 0.6};

  /** In Å. An operation that merges atoms is no symmetry of the crystal. */
  private static final double CLOSEST = 0.55;

  /** In Å. In an alloy's large cell, some shuffling of the atoms always gives a parent this far. */
  private static final double FAR = 0.6;

  /**
   * The pairs of atoms that one search may look at. Only a cell of hundreds of atoms needs more.
   */
  private static final long WORK = 2L * Structure.MAX_ATOMS * Structure.MAX_ATOMS;

  /** In Å. Parents are exactly symmetric, so their ways differ by far more or not at all. */
  private static final double SAME_WAY = 3e-3;

  private static final int WAYS_FOR_A_ROTATION = 4;
  private static final int MAX_ROTATIONS = 48;
  private static final int MAX_STEPS = 8;
  private static final int MAX_LISTED = 10;

  private static final Comparator<Trial> NEAREST_FIRST =
      Comparator.<Trial>comparingLong(parent -> Math.round(1e6 * parent.move()))
          .thenComparingDouble(Trial::strain);

  /** A symmetric structure that the search has come upon, which may still be polar. */
  private record Trial(Structure structure, String pointGroup, Alignment way) {
    double move() {
      return way.longestMove();
    }

    double strain() {
      return structure.lattice().strainTo(way.lattice());
    }

    Optional<String> harmTo(Structure polar) {
      return Contacts.harm(structure, polar, way);
    }
  }

  private final Structure polar;
  private final List<Trial> seen = new ArrayList<>();
  private final List<Trial> nonpolar = new ArrayList<>();
  private final PriorityQueue<Trial> stillPolar =
      new PriorityQueue<>(Comparator.comparingDouble(Trial::move));

  private final double strain;
  private long work = WORK;

  private ParentFinder(Structure polar, double strain) {
    this.strain = strain;
    this.polar = polar;
  }

  /**
   * The parents, nearest first. Atoms of one element count as alike, and have it as their label.
   */
  public static List<Parent> of(Structure polar) {
    var parents = new ArrayList<Parent>();
    int ways = 0;
    for (Trial trial : find(polar.byElement())) {
      Optional<Parent> like =
          parents.stream().filter(other -> onOneWay(other.way(), trial.way, polar)).findFirst();
      int way = like.isPresent() ? like.get().wayNumber() : ++ways;
      int number = parents.size() + 1;
      parents.add(
          new Parent(
              number,
              trial.structure,
              trial.pointGroup,
              trial.way,
              way,
              trial.harmTo(polar),
              polar));
    }
    return parents;
  }

  /** Whether each element's moves add up to the same vector, but for a rigid shift. */
  private static boolean onOneWay(Alignment first, Alignment second, Structure polar) {
    List<String> elements = polar.elements();
    var drifts = new LinkedHashMap<String, Vector3>();
    for (int i = 0; i < polar.size(); i++) {
      Vector3 apart = polar.lattice().cartesian(first.moves().get(i).minus(second.moves().get(i)));
      drifts.merge(
          elements.get(i),
          apart.times(1.0 / Collections.frequency(elements, elements.get(i))),
          Vector3::plus);
    }
    Vector3 shift = drifts.values().iterator().next();
    return drifts.values().stream().allMatch(drift -> drift.minus(shift).norm() < SAME_WAY);
  }

  private static List<Trial> find(Structure plain) {
    var found = new ArrayList<Trial>();
    for (double strain : STRAINS) {
      if (found.isEmpty()) {
        found.addAll(new ParentFinder(plain, strain).from(plain));
      }
    }
    double sound =
        found.stream()
            .filter(parent -> parent.harmTo(plain).isEmpty())
            .mapToDouble(Trial::move)
            .findFirst()
            .orElse(Double.POSITIVE_INFINITY);
    var further = new ArrayList<Trial>();
    if (Double.isInfinite(sound) || (sound > FAR && Vacuum.across(plain).isPresent())) {
      further.addAll(new ParentFinder(plain, STRAINS[0]).halfway());
    }
    if (sound > FAR) {
      Alloy.sitesOf(plain)
          .ifPresent(sites -> further.addAll(new ParentFinder(plain, STRAINS[0]).from(sites)));
    }
    for (Trial parent : nearest(further)) {
      if (parent.move() < sound / 2
          && found.stream().noneMatch(other -> isSame(other, parent))
          && parent.harmTo(plain).isEmpty()) {
        found.add(parent);
      }
    }
    return found.stream().sorted(NEAREST_FIRST).toList();
  }

  private static List<Trial> nearest(List<Trial> parents) {
    return parents.stream().sorted(NEAREST_FIRST).limit(MAX_LISTED).toList();
  }

  /**
   * The start is the polar structure, or the sites of an alloy, which may be a parent themselves.
   */
  private List<Trial> from(Structure start) {
    if (!start.elements().equals(polar.elements())) {
      consider(start);
    }
    if (nonpolar.isEmpty()) {
      extend(start);
    }
    return search();
  }

  private List<Trial> halfway() {
    var symmetrizer = new Symmetrizer(polar);
    for (Structure rough :
        HalfwayStructures.of(symmetrizer, fits(symmetrizer.symmetry().structure()))) {
      Alignment way = wayFrom(rough);
      if (way.longestMove() <= LONGEST_MOVE && Contacts.harm(rough, polar, way).isEmpty()) {
        consider(rough);
      }
    }
    PointGroup own = PointGroup.of(polar, PointGroup.TOLERANCE);
    // A bilayer of WTe₂ is polar in its plane however it is stacked. Only P across it can switch.
    List<Trial> flat =
        Vacuum.across(polar).stream()
            .flatMap(height -> stillPolar.stream().filter(parent -> losesOnly(height, own, parent)))
            .toList();
    return Stream.concat(search().stream(), flat.stream())
        .filter(parent -> keepsPolarAxis(parent.way(), own))
        .toList();
  }

  /** Whether a parent has no P along a direction, and none where the crystal has none. */
  private static boolean losesOnly(Vector3 direction, PointGroup own, Trial parent) {
    Matrix3 left = PointGroup.of(parent.structure(), PointGroup.TOLERANCE).allowed();
    return own.allowed().apply(direction).norm() > 0.9 * direction.norm()
        && left.apply(direction).norm() < 0.1 * direction.norm()
        && own.allowed().times(left).distance(left) < 0.1;
  }

  /**
   * A way on which one element moves against another off the polar axis gives P where none can be.
   */
  private boolean keepsPolarAxis(Alignment way, PointGroup own) {
    var means = new ArrayList<Vector3>();
    for (List<Integer> atoms : Structure.sitesByKind(polar.elements()).values()) {
      Vector3 sum = atoms.stream().map(way.moves()::get).reduce(Vector3.ZERO, Vector3::plus);
      means.add(polar.lattice().cartesian(sum.times(1.0 / atoms.size())));
    }
    return means.stream()
        .allMatch(
            mean -> own.forbiddenPart(mean.minus(means.get(0))).norm() < 2 * PointGroup.TOLERANCE);
  }

  private List<CellFit> fits(Structure unit) {
    return CellFit.all(unit.lattice(), unit.lattice(), 1, strain).stream()
        .filter(CellFit.keepingVacuum(unit, unit))
        .toList();
  }

  private List<Trial> search() {
    for (int step = 0; step < MAX_STEPS && !stillPolar.isEmpty(); step++) {
      Trial next = stillPolar.remove();
      if (nonpolar.stream().allMatch(parent -> next.move() < parent.move())) {
        extend(next.structure());
      }
    }
    return nearest(nonpolar);
  }

  private void extend(Structure structure) {
    var symmetrizer = new Symmetrizer(structure);
    Symmetry own = symmetrizer.symmetry();
    List<CellFit> fits = CellFit.distinct(fits(own.structure()), own, own);
    var pairings = new LinkedHashMap<Matrix3, Pairing>();
    for (CellFit fit : fits.subList(0, Math.min(MAX_ROTATIONS, fits.size()))) {
      Matrix3 rotation = fit.basis().transposed();
      pairings.put(rotation, new Pairing(own.turnedBy(rotation), own, fits.size()));
    }
    long pairs = (long) own.structure().size() * own.structure().size();
    long affordable = Math.max(0, Math.min(work, WORK / 2) / pairs);
    if (affordable < pairings.size()) {
      keepBest(pairings, affordable);
    }
    work -= pairs * pairings.size();
    for (Map.Entry<Matrix3, Pairing> pairing : pairings.entrySet()) {
      Matrix3 rotation = pairing.getKey();
      int taken = 0;
      for (Alignment way : pairing.getValue().symmetricWays()) {
        if (taken < WAYS_FOR_A_ROTATION && way.longestMove() < 2 * LONGEST_MOVE) {
          taken += symmetrizer.with(rotation, way).map(this::consider).orElse(false) ? 1 : 0;
        }
      }
    }
  }

  /** Keeps the rotations under which a sample of the atoms lands nearest to their like. */
  private static void keepBest(Map<Matrix3, Pairing> pairings, long count) {
    // The identity always fits perfectly, so its misfit says nothing of what it would find.
    pairings.keySet().removeIf(rotation -> count == 0 || rotation.distance(Matrix3.IDENTITY) == 0);
    var misfits = new HashMap<Matrix3, Double>();
    pairings.forEach((rotation, pairing) -> misfits.put(rotation, pairing.leastMisfit()));
    Comparator<Matrix3> byMisfit =
        Comparator.comparingDouble(turn -> misfits.getOrDefault(turn, 0.0));
    pairings.keySet().retainAll(pairings.keySet().stream().sorted(byMisfit).limit(count).toList());
  }

  /** Keeps a structure if it is new, is near enough and has its atoms apart, and says if so. */
  private boolean consider(Structure rough) {
    if (wayFrom(rough).longestMove() > LONGEST_MOVE
        || Contacts.closest(rough, CLOSEST).isPresent()
        || Vacuum.isSplit(polar, rough)) {
      return false;
    }
    Structure structure = new Symmetrizer(rough).exact();
    Alignment way = wayFrom(structure);
    PointGroup group = PointGroup.of(structure, PointGroup.TOLERANCE);
    var found = new Trial(structure, group.name(), way);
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
    List<Vector3> moves =
        atoms.stream().map(i -> polar.position(i).minus(parent.position(i))).toList();
    return new Alignment(polar.lattice(), atoms, Vector3.ZERO, moves).centred();
  }

  private static boolean isSame(Trial a, Trial b) {
    return a.pointGroup().equals(b.pointGroup())
        && Math.abs(a.move() - b.move()) < 1e-4
        && Math.abs(a.way().distance() - b.way().distance()) < 1e-4;
  }
}
