package org.berrywatch.campaign.internal;

import java.util.List;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;

/** A structure in the form that is stored. */
record Shape(Matrix3 cell, List<Atom> atoms) {
  static Shape of(Structure structure) {
    return new Shape(structure.lattice().vectors(), structure.atoms());
  }

  Structure structure() {
    return new Structure(new Lattice(cell), atoms);
  }
}
