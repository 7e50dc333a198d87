package org.berrywatch.crystal.symmetry;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;

/**
 * A structure's space group in a form that stays small for a supercell: every operation is one of
 * the turns, followed by one of the primitive cell's translations.
 *
 * @param turns one operation for each rotation
 */
public record Symmetry(Sites sites, PrimitiveCell primitive, List<SymmetryOperation> turns) {
  /** Atoms with different labels are different. The tolerance is in Å. */
  public static Symmetry of(Structure structure, double tolerance) {
    var sites = new Sites(structure);
    PrimitiveCell primitive = PrimitiveCell.of(structure, tolerance);
    List<Integer> anchors = anchors(primitive);
    for (double within = tolerance; ; within /= 2) {
      var turns = new ArrayList<SymmetryOperation>();
      for (Matrix3 rotation : structure.lattice().rotations(within)) {
        sites.fits(structure, rotation, anchors, within).findFirst().ifPresent(turns::add);
      }
      // Operations that only just fit need not form a group, and then less is tolerated.
      if (isGroup(turns)) {
        return new Symmetry(sites, primitive, turns);
      }
    }
  }

  private static List<Integer> anchors(PrimitiveCell primitive) {
    return Structure.sitesOfRarestKind(primitive.structure().labels()).stream()
        .map(primitive.originals()::get)
        .toList();
  }

  private static boolean isGroup(List<SymmetryOperation> turns) {
    Set<Long> codes =
        turns.stream().map(turn -> turn.rotation().code()).collect(Collectors.toSet());
    for (SymmetryOperation a : turns) {
      for (SymmetryOperation b : turns) {
        if (!codes.contains(a.rotation().times(b.rotation()).code())) {
          return false;
        }
      }
    }
    return true;
  }

  public Structure structure() {
    return sites.structure();
  }

  /** The atoms of the rarest kind, less those that a translation repeats. */
  public List<Integer> anchors() {
    return anchors(primitive);
  }

  /**
   * The symmetry of the structure's image under a rotation of its coordinates, which its cell need
   * not have.
   */
  public Symmetry turnedBy(Matrix3 rotation) {
    Structure image = structure().turnedBy(rotation);
    Matrix3 back = rotation.inverse().rounded();
    var turned = new ArrayList<SymmetryOperation>();
    for (SymmetryOperation turn : turns) {
      Matrix3 conjugate = rotation.times(turn.rotation()).times(back);
      turned.add(new SymmetryOperation(conjugate, rotation.apply(turn.translation())));
    }
    return new Symmetry(new Sites(image), PrimitiveCell.of(image, PointGroup.TOLERANCE), turned);
  }

  /** Every operation that has the rotation of this turn. */
  public List<SymmetryOperation> like(SymmetryOperation turn) {
    return primitive.translations().stream()
        .map(step -> new SymmetryOperation(turn.rotation(), turn.translation().plus(step)))
        .toList();
  }
}
