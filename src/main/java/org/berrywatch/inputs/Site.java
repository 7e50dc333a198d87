package org.berrywatch.inputs;

import java.util.Map;
import java.util.Optional;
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

  /** A site of which a template says nothing. */
  public static Site plain(String label) {
    return of(Species.of(label, "", Optional.empty(), Map.of()));
  }

  boolean hasMoment() {
    return moment.norm() > 0;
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
