package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * A cell of one lattice that has nearly the shape of another's.
 *
 * @param basis its vectors as rows of integers, in the first lattice's own basis
 * @param strain as in {@link Lattice#strainTo}
 */
public record CellFit(Matrix3 basis, double strain) {
  /**
   * The most lattice vectors that are tried for one axis. Only a cell of many hundred atoms has
   * more.
   */
  private static final int MAX_VECTORS = 1500;

  /**
   * Every cell of {@code multiple} times the volume that fits within a strain, of either
   * handedness, the best first.
   */
  public static List<CellFit> all(Lattice source, Lattice target, int multiple, double limit) {
    Matrix3 shape = target.shortened().vectors();
    Matrix3 toTarget = target.vectors().times(shape.inverse()).rounded();
    double cosine = shape.a().dot(shape.b()) / shape.a().norm() / shape.b().norm();
    Vector3 normal = shape.a().cross(shape.b());
    Vector3 third = new Matrix3(shape.a(), shape.b(), normal).inverse().combine(shape.c());
    double volume = multiple * source.volume();
    // In a very long cell, the nearest dozen ends of the third vector are enough.
    double reach = Math.min(1.5 * limit * shape.c().norm(), 2.5 * shape.b().norm());
    List<Vector3> seconds = ofLength(source, shape.b().norm(), limit);
    var fits = new ArrayList<CellFit>();
    for (Vector3 a : ofLength(source, shape.a().norm(), limit)) {
      for (Vector3 b : seconds) {
        Vector3 area = a.cross(b);
        if (Math.abs(a.dot(b) / a.norm() / b.norm() - cosine) > 1.5 * limit
            || Math.abs(Math.log(area.norm() / normal.norm())) > 1.5 * limit) {
          continue;
        }
        // Two vectors and the volume fix the end of the third, on one side of them or the other.
        for (int side : new int[] {1, -1}) {
          Vector3 ideal =
              a.times(third.x())
                  .plus(b.times(third.y()))
                  .plus(area.times(side * volume / area.dot(area)));
          for (Vector3 miss : source.images(ideal, reach)) {
            Vector3 c = ideal.minus(miss);
            if (Math.abs(area.dot(c) - side * volume) < source.volume() / 2) {
              var cell = new Matrix3(a, b, c);
              double strain = Lattice.strain(cell.inverse().times(shape));
              if (strain <= limit) {
                Matrix3 basis = Matrix3.ofRows(i -> source.reduced(cell.row(i)).rounded());
                fits.add(new CellFit(toTarget.times(basis), strain));
              }
            }
          }
        }
      }
    }
    fits.sort(Comparator.comparingDouble(CellFit::strain));
    return fits;
  }

  private static List<Vector3> ofLength(Lattice lattice, double length, double limit) {
    ToDoubleFunction<Vector3> mismatch = v -> Math.abs(Math.log(v.norm() / length));
    return lattice.images(Vector3.ZERO, length * Math.exp(limit)).stream()
        .filter(v -> mismatch.applyAsDouble(v) <= limit)
        .sorted(Comparator.comparingDouble(mismatch))
        .limit(MAX_VECTORS)
        .toList();
  }

  /** Leaves out each fit that a symmetry of either structure turns into an earlier one. */
  public static List<CellFit> distinct(List<CellFit> fits, Symmetry source, Symmetry target) {
    var seen = new HashSet<Long>();
    var kept = new ArrayList<CellFit>();
    for (CellFit fit : fits) {
      if (!seen.contains(fit.basis.code())) {
        kept.add(fit);
        for (SymmetryOperation left : target.turns()) {
          Matrix3 turned = left.rotation().transposed().times(fit.basis);
          for (SymmetryOperation right : source.turns()) {
            seen.add(turned.times(right.rotation().transposed()).code());
          }
        }
      }
    }
    return kept;
  }

  /**
   * Between two sheets, a fit passes only if it puts the source's layer and vacuum along the same
   * axes as the target's. For a solid, every fit passes.
   */
  public static Predicate<CellFit> keepingVacuum(Structure source, Structure target) {
    Vector3 from = Vacuum.across(source).orElse(null);
    Vector3 to = Vacuum.across(target).orElse(null);
    if (from == null || to == null) {
      return fit -> true;
    }
    return fit -> {
      Vector3 levels = fit.basis().apply(Vacuum.levels(source.lattice(), from));
      Vector3 axis = fit.basis().combine(target.lattice().reduced(to));
      return IntStream.of(1, -1)
          .anyMatch(
              sign ->
                  levels.times(sign).minus(Vacuum.levels(target.lattice(), to)).norm() == 0
                      && axis.times(sign).minus(source.lattice().reduced(from)).norm() < 0.75);
    };
  }
}
