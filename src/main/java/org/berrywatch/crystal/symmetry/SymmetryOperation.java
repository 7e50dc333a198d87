package org.berrywatch.crystal.symmetry;

import java.util.List;
import java.util.Optional;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/**
 * The map x → R x + t on reduced coordinates.
 *
 * @param reversesMoments whether it is a symmetry only together with a reversal of all spins
 */
public record SymmetryOperation(Matrix3 rotation, Vector3 translation, boolean reversesMoments) {
  public static final SymmetryOperation IDENTITY =
      new SymmetryOperation(Matrix3.IDENTITY, Vector3.ZERO);

  /** An operation that leaves the spins alone. */
  public SymmetryOperation(Matrix3 rotation, Vector3 translation) {
    this(rotation, translation, false);
  }

  public Vector3 apply(Vector3 position) {
    return rotation.apply(position).plus(translation);
  }

  /** This operation after another. */
  public SymmetryOperation after(SymmetryOperation first) {
    return new SymmetryOperation(
        rotation.times(first.rotation),
        apply(first.translation),
        reversesMoments != first.reversesMoments);
  }

  public SymmetryOperation inverse() {
    Matrix3 back = rotation.inverse().rounded();
    return new SymmetryOperation(back, back.apply(translation).times(-1), reversesMoments);
  }

  /** The same operation once the crystal is moved by o: t becomes t + o − R o. */
  public SymmetryOperation movedBy(Vector3 o) {
    return new SymmetryOperation(
        rotation, translation.plus(o).minus(rotation.apply(o)), reversesMoments);
  }

  /**
   * What has to be added to this translation to give that of the same rotation among others, if it
   * is below the tolerance.
   */
  public Optional<Vector3> offsetTo(List<SymmetryOperation> others, double tolerance) {
    for (SymmetryOperation other : others) {
      Vector3 offset = other.translation.minus(translation).wrapped();
      if (offset.norm() < tolerance
          && other.reversesMoments == reversesMoments
          && other.rotation.distance(rotation) == 0) {
        return Optional.of(offset);
      }
    }
    return Optional.empty();
  }

  /** R⁻ᵀ, which acts on reduced wave vectors. */
  public Matrix3 reciprocalRotation() {
    return rotation.inverse().transposed().rounded();
  }

  /** How spins and magnetic moments turn: the Cartesian rotation less any inversion. */
  public Matrix3 axialRotation(Lattice lattice) {
    return lattice.cartesian(rotation).times(Math.signum(rotation.determinant()));
  }

  /**
   * The atom that each atom lands on, if all land within {@code tolerance} Å of one of their
   * species.
   */
  public Optional<int[]> permutation(Structure structure, double tolerance) {
    return new Sites(structure).images(structure, this, tolerance);
  }
}
