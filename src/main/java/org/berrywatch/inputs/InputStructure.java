package org.berrywatch.inputs;

import java.util.ArrayList;
import java.util.List;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PrimitiveCell;

/**
 * A structure as a file gives it, before any DFT settings are applied.
 *
 * @param moments each atom's Cartesian moment in µB; empty if the file gives none
 * @param doubts what speaks against taking the file at its word
 * @param fromMagneticInput whether it came with DFT settings that have moments, which it does not
 *     carry
 */
public record InputStructure(
    Structure structure, List<Vector3> moments, List<String> doubts, boolean fromMagneticInput) {
  /** In µB. */
  private static final double SAME_MOMENT = 5e-3;

  /** A structure that came without DFT settings. */
  public InputStructure(Structure structure, List<Vector3> moments, List<String> doubts) {
    this(structure, moments, doubts, false);
  }

  public static InputStructure of(Structure structure) {
    return new InputStructure(structure, List.of(), List.of());
  }

  /** The smallest cell that holds its atoms, labels and moments. */
  public InputStructure primitive() {
    var kinds = new ArrayList<Integer>();
    var marked = new ArrayList<Atom>();
    for (int i = 0; i < structure.size(); i++) {
      int atom = i;
      int first = kinds.stream().filter(kind -> areAlike(kind, atom)).findFirst().orElse(atom);
      if (first == atom) {
        kinds.add(atom);
      }
      Atom given = structure.atoms().get(i);
      marked.add(new Atom(String.valueOf(first), given.element(), given.position()));
    }
    Structure unit = PrimitiveCell.smallest(new Structure(structure.lattice(), marked));
    List<Integer> origins = unit.labels().stream().map(Integer::valueOf).toList();
    var atoms = new ArrayList<Atom>();
    origins.forEach(atom -> atoms.add(structure.atoms().get(atom).at(unit.position(atoms.size()))));
    List<Vector3> kept = moments.isEmpty() ? moments : origins.stream().map(moments::get).toList();
    var smallest = new Structure(unit.lattice(), atoms);
    return new InputStructure(smallest, kept, doubts, fromMagneticInput);
  }

  private boolean areAlike(int first, int second) {
    return structure.atoms().get(first).label().equals(structure.atoms().get(second).label())
        && (moments.isEmpty()
            || moments.get(first).minus(moments.get(second)).norm() < SAME_MOMENT);
  }

  /** Whether all moments lie along one line. */
  boolean isCollinear() {
    Vector3 axis = axis();
    return moments.stream().allMatch(moment -> moment.cross(axis).norm() < 4 * SAME_MOMENT);
  }

  /** The direction of the first moment that is not zero. */
  Vector3 axis() {
    return moments.stream()
        .filter(moment -> moment.norm() > SAME_MOMENT)
        .map(moment -> moment.times(1 / moment.norm()))
        .findFirst()
        .orElse(Vector3.unit(2));
  }
}
