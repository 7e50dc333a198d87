package org.berrywatch.crystal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.PrimitiveCell;
import org.berrywatch.crystal.symmetry.Symmetry;
import org.berrywatch.crystal.symmetry.SymmetryOperation;

/**
 * Moves a structure's atoms and strains its cell, by the least that makes some operations exact.
 *
 * <p>The mean of a structure and its image under an operation is closer to having that operation.
 * Repeating this over all of them converges on the mean over the group that they generate, which
 * need not be known. If they generate no space group, it does not converge.
 */
public final class Symmetrizer {
  private static final int ROUNDS = 300;

  /**
   * A sixfold operation converges by a factor of cos 30° in a round, and anything slower is given
   * up.
   */
  private static final double SLOWEST = 0.9;

  /** In reduced coordinates. */
  private static final double EXACT = 1e-12;

  /**
   * The demand that x_i = R x_source(i) + offset_i + t for some t. The offsets are lattice vectors.
   */
  private record Demand(Matrix3 rotation, int[] source, Vector3[] offsets) {}

  private final PrimitiveCell primitive;
  private final Structure whole;
  private final Symmetry symmetry;
  private final List<Demand> own = new ArrayList<>();

  public Symmetrizer(Structure whole) {
    this(whole, PointGroup.TOLERANCE);
  }

  /** Whatever symmetry the structure has within the tolerance, in Å, is made exact too. */
  public Symmetrizer(Structure whole, double tolerance) {
    this.whole = whole;
    primitive = PrimitiveCell.of(whole, tolerance);
    Structure unit = primitive.structure();
    symmetry = Symmetry.of(unit, tolerance);
    for (SymmetryOperation turn : symmetry.turns()) {
      int[] target = symmetry.sites().images(unit, turn, tolerance).orElseThrow();
      int[] source = new int[target.length];
      IntStream.range(0, target.length).forEach(i -> source[target[i]] = i);
      own.add(demand(turn.rotation(), source, i -> turn.translation()));
    }
  }

  /** The symmetry of the primitive cell, in whose coordinates new operations are given. */
  public Symmetry symmetry() {
    return symmetry;
  }

  private Demand demand(Matrix3 rotation, int[] source, IntFunction<Vector3> rest) {
    Structure unit = primitive.structure();
    var offsets = new Vector3[source.length];
    for (int i = 0; i < offsets.length; i++) {
      Vector3 image = rotation.apply(unit.position(source[i]));
      offsets[i] = unit.position(i).minus(image).minus(rest.apply(i)).rounded();
    }
    return new Demand(rotation, source, offsets);
  }

  /** The whole structure with its own symmetry exact. */
  public Structure exact() {
    return meet(own).orElse(whole);
  }

  /**
   * The whole structure with one more operation: a rotation, and the path from the cell's image
   * under it back to the cell.
   */
  public Optional<Structure> with(Matrix3 rotation, Alignment way) {
    var demands = new ArrayList<>(own);
    int[] source = way.partner().stream().mapToInt(i -> i).toArray();
    demands.add(demand(rotation, source, i -> way.shift().plus(way.moves().get(i))));
    return meet(demands);
  }

  /**
   * The whole structure with one operation and none of its own, given the primitive cell's atoms
   * where that operation wants them.
   */
  public Structure withOnly(Matrix3 twofold, Vector3[] positions) {
    Matrix3 cell = primitive.structure().lattice().vectors();
    Matrix3 metric = cell.times(cell.transposed());
    return expanded(
        positions, metric.plus(twofold.transposed().times(metric).times(twofold)).times(0.5));
  }

  private Optional<Structure> meet(List<Demand> demands) {
    Structure unit = primitive.structure();
    Vector3[] x = unit.atoms().stream().map(Atom::position).toArray(Vector3[]::new);
    Matrix3 metric = unit.lattice().vectors().times(unit.lattice().vectors().transposed());
    double hoped = 2;
    for (int round = 0; round < ROUNDS; round++) {
      double miss = 0;
      for (Demand demand : demands) {
        Matrix3 turned = demand.rotation.transposed().times(metric).times(demand.rotation);
        miss =
            Math.max(miss, Math.max(average(x, demand), turned.distance(metric) / metric.trace()));
        metric = metric.plus(turned).times(0.5);
      }
      if (miss < EXACT) {
        // If an operation is a shear, the averaging converges only by collapsing the cell.
        double change = metric.determinant() / Math.pow(unit.lattice().volume(), 2);
        return change > 0.5 && change < 2 ? Optional.of(expanded(x, metric)) : Optional.empty();
      }
      hoped *= SLOWEST;
      if (miss > hoped) {
        break;
      }
    }
    return Optional.empty();
  }

  /** Moves the atoms halfway to their images, and says how far off the worst was. */
  private static double average(Vector3[] x, Demand demand) {
    var gaps = new Vector3[x.length];
    Arrays.setAll(
        gaps, i -> demand.rotation.apply(x[demand.source[i]]).plus(demand.offsets[i]).minus(x[i]));
    Vector3 mean = Vector3.mean(Arrays.asList(gaps));
    double worst = 0;
    for (int i = 0; i < x.length; i++) {
      Vector3 gap = gaps[i].minus(mean);
      worst = Math.max(worst, gap.norm());
      x[i] = x[i].plus(gap.times(0.5));
    }
    return worst;
  }

  private Structure expanded(Vector3[] x, Matrix3 metric) {
    int count = primitive.translations().size();
    var atoms = new ArrayList<Atom>();
    for (int i = 0; i < whole.size(); i++) {
      int site = primitive.siteOf()[i];
      Vector3 original = whole.position(primitive.originals().get(site));
      Vector3 translation = whole.position(i).minus(original).roundedTo(count);
      atoms.add(whole.atoms().get(i).at(primitive.basis().combine(x[site]).plus(translation)));
    }
    // Cholesky's factor is one cell with this metric.
    var a = new Vector3(Math.sqrt(metric.get(0, 0)), 0, 0);
    double bx = metric.get(0, 1) / a.x();
    var b = new Vector3(bx, Math.sqrt(metric.get(1, 1) - bx * bx), 0);
    double cx = metric.get(0, 2) / a.x();
    double cy = (metric.get(1, 2) - bx * cx) / b.y();
    var c = new Vector3(cx, cy, Math.sqrt(metric.get(2, 2) - cx * cx - cy * cy));
    var cell = new Lattice(primitive.basis().inverse().times(new Matrix3(a, b, c)));
    return new Structure(cell.turnedToward(whole.lattice()), atoms);
  }
}
