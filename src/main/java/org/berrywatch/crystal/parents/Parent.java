package org.berrywatch.crystal.parents;

import java.util.Optional;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.match.Contacts;

/**
 * An exactly symmetric structure near a polar one, in its cell and atom order.
 *
 * @param structure an alloy's has the elements that share sites as one
 * @param way from this structure to the polar one
 */
public record Parent(Structure structure, String pointGroup, Alignment way) {
  public double strain() {
    return structure.lattice().strainTo(way.lattice());
  }

  /** How the way to the polar structure crushes or tears its bonds; empty if it is sound. */
  public Optional<String> harmTo(Structure polar) {
    return Contacts.harm(structure, polar, way);
  }
}
