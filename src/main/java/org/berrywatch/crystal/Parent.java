package org.berrywatch.crystal;

/**
 * An exactly symmetric structure near a polar one, in its cell and atom order.
 *
 * @param way from this structure to the polar one
 */
public record Parent(Structure structure, String pointGroup, Alignment way) {
  public double strain() {
    return structure.lattice().strainTo(way.lattice());
  }
}
