package org.berrywatch.crystal.parents;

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
 * An exactly symmetric, nonpolar structure near a polar one, in its cell and atom order.
 *
 * @param number its place in the list, from 1 at the nearest
 * @param structure an alloy's has the elements that share sites as one
 * @param way from this structure to the polar one
 * @param wayNumber from 1. Parents with one number give the same P; those with another do not
 * @param harm how the way crushes or tears bonds; empty if it is sound
 */
public record Parent(
    int number,
    Structure structure,
    String pointGroup,
    Alignment way,
    int wayNumber,
    Optional<String> harm,
    Structure polar) {
  public GroupName spaceGroup() {
    return SpaceGroup.nameOf(structure, PointGroup.TOLERANCE);
  }

  public double strain() {
    return structure.lattice().strainTo(way.lattice());
  }

  /** P from point charges, in µC/cm². */
  public Optional<Vector3> estimate() {
    return PointCharges.along(way, polar);
  }

  public boolean isSound() {
    return harm.isEmpty();
  }

  /** Why this parent has some P of its own, if it does. */
  public Optional<String> caution() {
    if (Polarity.of(structure).isPolar()) {
      return Optional.of(
          "The parent has no P across the sheet, but is polar in its plane. The result is the part"
              + " of P that sliding reverses, and is called a difference.");
    }
    String message =
        "The parent is nonpolar only if %s count as one, as in an alloy. Their order leaves it a"
            + " small P of its own, so the result may be called a difference.";
    return Optional.of(String.join(", and ", alike()))
        .filter(all -> !all.isEmpty())
        .map(message::formatted);
  }

  /** The elements that share sites, if this is an alloy's parent. */
  List<String> alike() {
    var sharing = new TreeMap<String, Set<String>>();
    for (int i = 0; i < polar.size(); i++) {
      sharing
          .computeIfAbsent(structure.atoms().get(i).element(), site -> new TreeSet<>())
          .add(polar.atoms().get(i).element());
    }
    return sharing.values().stream()
        .filter(elements -> elements.size() > 1)
        .map(elements -> String.join(" and ", elements))
        .toList();
  }
}
