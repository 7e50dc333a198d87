package org.berrywatch.crystal.parents;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.PointCharges;
import org.berrywatch.crystal.symmetry.GroupName;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.crystal.symmetry.SpaceGroup;

/**
 * A nonpolar parent, with what is needed to choose among several.
 *
 * @param number its place in the list, from 1 at the nearest
 * @param way from 1. Parents on one way give the same P; those on another do not
 * @param harm how the way crushes or tears bonds; empty if it is sound
 * @param estimate P from point charges, in µC/cm²
 * @param alike the elements that count as one in it, if it is an alloy's
 */
public record Reference(
    int number,
    Parent parent,
    GroupName group,
    int way,
    Optional<String> harm,
    Optional<Vector3> estimate,
    List<String> alike) {
  /** In Å. Parents are exactly symmetric, so their ways differ by far more or not at all. */
  private static final double SAME_WAY = 3e-3;

  /** The parents of a polar structure, nearest first. */
  public static List<Reference> of(Structure polar) {
    var all = new ArrayList<Reference>();
    for (Parent parent : ParentFinder.of(polar)) {
      all.add(
          new Reference(
              all.size() + 1,
              parent,
              SpaceGroup.nameOf(parent.structure(), PointGroup.TOLERANCE),
              all.stream()
                  .filter(other -> onOneWay(other.parent.way(), parent.way(), polar))
                  .map(Reference::way)
                  .findFirst()
                  .orElseGet(() -> all.stream().mapToInt(Reference::way).max().orElse(0) + 1),
              parent.harmTo(polar),
              PointCharges.along(parent.way(), polar),
              alike(parent.structure(), polar)));
    }
    return all;
  }

  public boolean isSound() {
    return harm.isEmpty();
  }

  /** Why this parent has some P of its own, if it does. */
  public Optional<String> caution() {
    if (Polarity.of(parent.structure()).isPolar()) {
      return Optional.of(
          "The parent has no P across the sheet, but is polar in its plane. The result is the part"
              + " of P that sliding reverses, and is called a difference.");
    }
    return alike.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The parent is nonpolar only if "
                + String.join(", and ", alike)
                + " count as one, as in an alloy. Their order leaves it a small P of its own, so"
                + " the result may be called a difference.");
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

  private static List<String> alike(Structure sites, Structure polar) {
    var sharing = new TreeMap<String, Set<String>>();
    for (int i = 0; i < polar.size(); i++) {
      sharing
          .computeIfAbsent(sites.atoms().get(i).element(), site -> new TreeSet<>())
          .add(polar.atoms().get(i).element());
    }
    return sharing.values().stream()
        .filter(elements -> elements.size() > 1)
        .map(elements -> String.join(" and ", elements))
        .toList();
  }
}
