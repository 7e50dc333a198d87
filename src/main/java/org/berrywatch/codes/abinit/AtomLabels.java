package org.berrywatch.codes.abinit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/** Names ABINIT's atoms, whose types are only numbered. */
final class AtomLabels {
  private AtomLabels() {}

  /**
   * Two types of one element become Fe1 and Fe2. A moment that starts downward is marked, so that
   * pairing keeps the sublattices apart.
   */
  static Structure structure(
      Lattice lattice,
      List<Vector3> positions,
      List<Integer> types,
      List<Integer> numbers,
      double[] moments) {
    var atoms = new ArrayList<Atom>();
    for (int i = 0; i < positions.size(); i++) {
      int type = types.get(i);
      Integer number = numbers.get(type);
      String element = Elements.ofNumber(number);
      String rank =
          Collections.frequency(numbers, number) > 1
              ? String.valueOf(Collections.frequency(numbers.subList(0, type + 1), number))
              : "";
      boolean down = 3 * i + 2 < moments.length && moments[3 * i + 2] < 0;
      atoms.add(new Atom(element + rank + (down ? "↓" : ""), element, positions.get(i)));
    }
    return new Structure(lattice, atoms);
  }
}
