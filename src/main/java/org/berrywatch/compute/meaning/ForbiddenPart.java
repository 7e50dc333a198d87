package org.berrywatch.compute.meaning;

import java.util.ArrayList;
import java.util.function.UnaryOperator;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.flux.PolarizationChange;

/**
 * In a direction in which neither end may have a polarization, their difference is zero or a simple
 * fraction of a quantum. Strings have less symmetry than the crystal, and leave a little there.
 */
final class ForbiddenPart {
  /**
   * In quanta. A mesh alone turns P by less, and a way that breaks a symmetry by a simple fraction.
   */
  private static final double MESH_ERROR = 0.02;

  private ForbiddenPart() {}

  /** In quanta; zero unless symmetry shows the part to be an error. */
  static Vector3 ofMesh(Measurement measured, Polarity start, Polarity end) {
    var projections = new ArrayList<UnaryOperator<Vector3>>();
    if (start.isPolar()) {
      projections.add(forbiddenIn(start, measured.path().first()));
    }
    if (end.isPolar()) {
      projections.add(forbiddenIn(end, measured.path().last()));
    }
    if (projections.isEmpty()) {
      return Vector3.ZERO;
    }
    UnaryOperator<Vector3> first = projections.get(0);
    Vector3 part =
        projections.get(projections.size() - 1).apply(first.apply(measured.bestReduced()));
    // With two polar axes at an angle, the second projection leads out of what the first forbids.
    boolean byBoth = first.apply(part).minus(part).norm() <= 1e-6 * part.norm();
    return byBoth && part.norm() < MESH_ERROR ? part : Vector3.ZERO;
  }

  /**
   * Takes a reduced vector to its part that a polar end forbids. A field or a magnetic order can
   * allow what the atoms alone would forbid.
   */
  private static UnaryOperator<Vector3> forbiddenIn(Polarity end, NamedRun run) {
    if (end.inField() || end.brokenBy() > 0 || !run.run().keepsSymmetry()) {
      return reduced -> Vector3.ZERO;
    }
    Structure structure = end.structure();
    PointGroup group =
        structure.labels().equals(structure.elements())
            ? end.atoms()
            : PointGroup.of(
                Symmetry.of(
                    PrimitiveCell.of(structure, end.tolerance()).structure(), end.tolerance()));
    Matrix3 quanta = PolarizationChange.quanta(structure.lattice());
    return reduced -> quanta.inverse().combine(group.forbiddenPart(quanta.combine(reduced)));
  }
}
