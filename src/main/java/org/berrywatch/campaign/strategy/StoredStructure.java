package org.berrywatch.campaign.strategy;

import java.util.List;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;

/** A structure in the form that is stored. */
public record StoredStructure(Matrix3 cell, List<Atom> atoms) {
  public static StoredStructure of(Structure structure) {
    return new StoredStructure(structure.lattice().vectors(), structure.atoms());
  }

  public Structure structure() {
    return new Structure(new Lattice(cell), atoms);
  }
}
