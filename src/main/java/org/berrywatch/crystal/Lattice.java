package org.berrywatch.crystal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Three lattice vectors in Å, as rows.
 *
 * <p>Rounding reduced coordinates does not find the nearest image in a skewed cell. Images are
 * therefore sought in a Minkowski-reduced basis, where the 26 neighbours of the origin include
 * every face of the Wigner–Seitz cell.
 */
public final class Lattice {
  private static final double LONGEST_VECTOR = 1e4;
  private static final double SHORTEST_VECTOR = 0.3;
  private static final double SETTING_LENGTH_RATIO = 1.9;
  private static final double SETTING_ANGLE_DEGREES = 25;

  private final Matrix3 vectors;
  private final Matrix3 inverse;
  private final Matrix3 shortBasis;
  private final Matrix3 shortInverse;
  private final List<Vector3> neighbours = new ArrayList<>();

  /** Holds x, y, z and half the squared length for one neighbour of each opposite pair. */
  private final double[] faces = new double[4 * 13];

  public Lattice(Matrix3 vectors) {
    double longest = Math.max(vectors.a().norm(), Math.max(vectors.b().norm(), vectors.c().norm()));
    if (!(longest < LONGEST_VECTOR && Math.abs(vectors.determinant()) > 0.1)) {
      throw notACell(vectors);
    }
    this.vectors = vectors;
    inverse = vectors.inverse();
    shortBasis = minkowski(vectors);
    if (shortBasis.a().norm() < SHORTEST_VECTOR) {
      throw notACell(vectors);
    }
    shortInverse = shortBasis.inverse();
    for (int i = 0; i < 27; i++) {
      int first = i / 9;
      int second = i / 3 % 3;
      if (i != 13) {
        neighbours.add(shortBasis.combine(new Vector3(first - 1, second - 1, i % 3 - 1)));
      }
    }
    for (int i = 0; i < 13; i++) {
      Vector3 step = neighbours.get(i);
      System.arraycopy(
          new double[] {step.x(), step.y(), step.z(), step.dot(step) / 2}, 0, faces, 4 * i, 4);
    }
  }

  /**
   * Unit vectors with these cosines of α, β and γ between them: the first along x, and the second
   * in the xy plane.
   */
  public static Matrix3 unitVectors(Vector3 cos) {
    double sin = Math.sqrt(1 - cos.z() * cos.z());
    double y = (cos.x() - cos.y() * cos.z()) / sin;
    return new Matrix3(
        Vector3.unit(0),
        new Vector3(cos.z(), sin, 0),
        new Vector3(cos.y(), y, Math.sqrt(1 - cos.y() * cos.y() - y * y)));
  }

  private static IllegalArgumentException notACell(Matrix3 m) {
    return new IllegalArgumentException(
        "the vectors " + m.a() + ", " + m.b() + ", " + m.c() + " Å do not span a crystal's cell");
  }

  public Matrix3 vectors() {
    return vectors;
  }

  public double volume() {
    return Math.abs(vectors.determinant());
  }

  /** Rows b with b_i · a_j = 2π δ_ij. */
  public Matrix3 reciprocal() {
    return inverse.transposed().times(2 * Math.PI);
  }

  public Vector3 cartesian(Vector3 reduced) {
    return vectors.combine(reduced);
  }

  public Vector3 reduced(Vector3 cartesian) {
    return inverse.combine(cartesian);
  }

  /** The Cartesian form of a rotation that acts on reduced coordinates. */
  public Matrix3 cartesian(Matrix3 rotation) {
    return vectors.transposed().times(rotation).times(inverse.transposed());
  }

  /** The shortest Cartesian vector that differs from {@code v} by a lattice vector. */
  public Vector3 minimumImage(Vector3 v) {
    // Pairing spends its time here, so the loop works on plain numbers.
    Vector3 start = shortBasis.combine(shortInverse.combine(v).wrapped());
    double x = start.x();
    double y = start.y();
    double z = start.z();
    boolean shortened = 4 * start.dot(start) > shortBasis.a().dot(shortBasis.a());
    while (shortened) {
      shortened = false;
      for (int i = 0; i < faces.length; i += 4) {
        double along = x * faces[i] + y * faces[i + 1] + z * faces[i + 2];
        if (Math.abs(along) > faces[i + 3] + 1e-10) {
          double sign = Math.signum(along);
          x -= sign * faces[i];
          y -= sign * faces[i + 1];
          z -= sign * faces[i + 2];
          shortened = true;
        }
      }
    }
    return new Vector3(x, y, z);
  }

  /** The distance in Å between the nearest images of two reduced positions. */
  public double distance(Vector3 a, Vector3 b) {
    return minimumImage(cartesian(a.minus(b))).norm();
  }

  /** The same lattice in its shortest basis, with the same handedness. */
  public Lattice shortened() {
    return new Lattice(
        shortBasis.times(Math.signum(shortBasis.determinant() * vectors.determinant())));
  }

  /** The same lattice and handedness, with one vector kept and the others as short as can be. */
  public Lattice shortenedBeside(int kept) {
    Vector3[] rows = {vectors.row(0), vectors.row(1), vectors.row(2)};
    int first = (kept + 1) % 3;
    int second = (kept + 2) % 3;
    while (true) {
      int longer = rows[first].norm() > rows[second].norm() ? first : second;
      Vector3 shorter = rows[first + second - longer];
      double along = rows[longer].dot(shorter) / shorter.dot(shorter);
      // A hexagonal net has exactly a half, where rounding errors would never let this end.
      if (Math.abs(along) < 0.5 + 1e-6) {
        return new Lattice(Matrix3.ofRows(i -> rows[i]));
      }
      rows[longer] = rows[longer].minus(shorter.times(Math.rint(along)));
    }
  }

  /**
   * Every image of the Cartesian vector {@code v} no longer than {@code radius}, shortest first.
   */
  public List<Vector3> images(Vector3 v, double radius) {
    Vector3 place = shortInverse.combine(v);
    Matrix3 normals = shortInverse.transposed();
    int[] low = new int[3];
    int[] high = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      double reach = radius * normals.row(axis).norm();
      low[axis] = (int) Math.ceil(-reach - place.get(axis));
      high[axis] = (int) Math.floor(reach - place.get(axis));
    }
    var found = new ArrayList<Vector3>();
    for (int i = low[0]; i <= high[0]; i++) {
      for (int j = low[1]; j <= high[1]; j++) {
        for (int k = low[2]; k <= high[2]; k++) {
          Vector3 image = v.plus(shortBasis.combine(new Vector3(i, j, k)));
          if (image.norm() <= radius) {
            found.add(image);
          }
        }
      }
    }
    found.sort(Comparator.comparingDouble(Vector3::norm));
    return found;
  }

  /** The lattice's point group, acting on reduced coordinates; the tolerance is in Å. */
  public List<Matrix3> rotations(double tolerance) {
    var found = new ArrayList<Matrix3>();
    for (Vector3 a : neighbours) {
      for (Vector3 b : neighbours) {
        if (!congruent(a, 0, b, 1, tolerance)) {
          continue;
        }
        for (Vector3 c : neighbours) {
          if (congruent(a, 0, c, 2, tolerance) && congruent(b, 1, c, 2, tolerance)) {
            Matrix3 turned = vectors.times(shortInverse).times(new Matrix3(a, b, c));
            found.add(turned.times(inverse).transposed().rounded());
          }
        }
      }
    }
    return found;
  }

  private boolean congruent(Vector3 u, int i, Vector3 v, int j, double tolerance) {
    Vector3 p = shortBasis.row(i);
    Vector3 q = shortBasis.row(j);
    return Math.abs(u.norm() - p.norm()) < tolerance
        && Math.abs(v.norm() - q.norm()) < tolerance
        && Math.abs(u.dot(v) - p.dot(q)) < tolerance * (p.norm() + q.norm());
  }

  /** Why {@code other} is another setting or size of cell, and not this one strained. */
  public Optional<String> settingMismatch(Lattice other) {
    if (vectors.determinant() * other.vectors.determinant() < 0) {
      return Optional.of("one cell is left-handed and the other right-handed");
    }
    for (int i = 0; i < 3; i++) {
      double mine = vectors.row(i).norm();
      double theirs = other.vectors.row(i).norm();
      if (Math.max(mine, theirs) > SETTING_LENGTH_RATIO * Math.min(mine, theirs)) {
        return Optional.of(otherLength(i, mine, theirs));
      }
      if (Math.abs(angle(i) - other.angle(i)) > SETTING_ANGLE_DEGREES) {
        return Optional.of(otherAngle(i, angle(i), other.angle(i)));
      }
    }
    return Optional.empty();
  }

  /** The root sum of squares of the changes in the cell's edges and face diagonals, in Å. */
  public double deformation(Lattice other) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
      Vector3 edge = Vector3.unit(i);
      for (Vector3 v : List.of(edge, edge.plus(Vector3.unit((i + 1) % 3)))) {
        sum += Math.pow(cartesian(v).norm() - other.cartesian(v).norm(), 2);
      }
    }
    return Math.sqrt(sum);
  }

  /**
   * How much this cell has to be deformed to become the other: about the root sum of squares of the
   * principal strains.
   */
  public double strainTo(Lattice other) {
    return strain(inverse.times(other.vectors));
  }

  public static double strain(Matrix3 deformation) {
    // A stretch λ counts as (λ² − λ⁻²)/4, which is close to ln λ, and the same both ways.
    Matrix3 squared = deformation.times(deformation.transposed());
    Matrix3 strain = squared.minus(squared.inverse()).times(0.25);
    return Math.sqrt(Math.max(0, strain.times(strain).trace()));
  }

  /** This cell turned rigidly to lie as close to {@code other} as it can. */
  public Lattice turnedToward(Lattice other) {
    // Newton's iteration for the orthogonal factor of the deformation.
    Matrix3 rotation = inverse.times(other.vectors);
    for (int i = 0; i < 30; i++) {
      rotation = rotation.plus(rotation.inverse().transposed()).times(0.5);
    }
    return new Lattice(vectors.times(rotation));
  }

  public static String axisName(int axis) {
    return "abc".substring(axis, axis + 1);
  }

  private double angle(int opposite) {
    Vector3 u = vectors.row((opposite + 1) % 3);
    Vector3 v = vectors.row((opposite + 2) % 3);
    return Math.toDegrees(Math.acos(u.dot(v) / u.norm() / v.norm()));
  }

  private static Matrix3 minkowski(Matrix3 vectors) {
    Vector3[] v = {vectors.a(), vectors.b(), vectors.c()};
    while (true) {
      Arrays.sort(v, Comparator.comparingDouble(Vector3::norm));
      double before = v[1].norm() + v[2].norm();
      v[1] = shortenedBy(v[1], v[0]);
      for (Vector3 step : List.of(v[1], v[0], v[0].plus(v[1]), v[0].minus(v[1]))) {
        v[2] = shortenedBy(v[2], step);
      }
      if (v[1].norm() + v[2].norm() > before - 1e-9) {
        return new Matrix3(v[0], v[1], v[2]);
      }
    }
  }

  private static Vector3 shortenedBy(Vector3 v, Vector3 step) {
    return v.minus(step.times(Math.rint(v.dot(step) / step.dot(step))));
  }

  private static String otherLength(int axis, double mine, double theirs) {
    return String.format(
        Locale.ROOT, "lattice vector %s is %.3f Å against %.3f Å", axisName(axis), mine, theirs);
  }

  private static String otherAngle(int opposite, double mine, double theirs) {
    String between = axisName((opposite + 1) % 3) + " and " + axisName((opposite + 2) % 3);
    return String.format(
        Locale.ROOT, "the angle between %s is %.1f° against %.1f°", between, mine, theirs);
  }
}
