package org.berrywatch.inputs;

import java.util.Map;
import org.berrywatch.crystal.Vector3;

/**
 * All that an input sets for one atom.
 *
 * @param moment where its moment starts, in the code's own unit; along z if spins are collinear
 * @param settings anything else that is listed atom by atom
 */
public record Site(Species species, Vector3 moment, Map<String, String> settings) {
  public static Site of(Species species) {
    return new Site(species, Vector3.ZERO, Map.of());
  }

  /** Whether the two differ in nothing but their species' labels. */
  boolean isLike(Site other) {
    return moment.minus(other.moment).norm() == 0
        && settings.equals(other.settings)
        && hasLikeSpecies(other);
  }

  boolean hasLikeSpecies(Site other) {
    return species.element().equals(other.species.element())
        && species.potentialName().equals(other.species.potentialName())
        && species.settings().equals(other.species.settings());
  }
}
