package org.berrywatch.codes.vasp;

import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;

/** The plane waves of a k-point, which VASP does not store, in VASP's order. */
public record PlaneWaveSphere(Lattice lattice, double cutoff, Vector3 k) {
  /** ħ²/2m in eV Å², in VASP's own constants. */
  private static final double KINETIC = 13.605826 * 0.529177249 * 0.529177249;

  /** How near the cutoff, relatively, a vector may lie on the other side of it in VASP. */
  private static final double ON_THE_SPHERE = 3e-5;

  /** Which plane waves a file holds. */
  enum Part {
    WHOLE,
    X_HALF,
    Z_HALF;

    boolean holds(int g1, int g2, int g3) {
      int lead = this == X_HALF ? g1 : g3;
      int last = this == X_HALF ? g3 : g1;
      return this == WHOLE || lead > 0 || (lead == 0 && (g2 > 0 || (g2 == 0 && last >= 0)));
    }
  }

  /** About how many the whole sphere holds, from its volume. */
  double estimate() {
    return lattice.volume() * Math.pow(cutoff / KINETIC, 1.5) / (6 * Math.PI * Math.PI);
  }

  /** The Miller indices of the whole sphere. */
  public int[] whole() {
    return within(cutoff, Part.WHOLE);
  }

  /** The Miller indices of a part of the sphere that is known to hold {@code stored} of them. */
  int[] miller(Part part, int stored) {
    int[] miller = within(cutoff, part);
    if (miller.length == 3 * stored) {
      return miller;
    }
    int[] wider = within(cutoff * (1 + ON_THE_SPHERE), part);
    double[] energies =
        IntStream.range(0, wider.length / 3).mapToDouble(i -> energy(wider, i)).sorted().toArray();
    if (stored >= 1 && stored <= energies.length) {
      double outside = stored < energies.length ? energies[stored] : cutoff * (1 + ON_THE_SPHERE);
      // Vectors of equal energy that straddle the count cannot be told apart.
      if (outside > cutoff * (1 - ON_THE_SPHERE)
          && outside - energies[stored - 1] > 1e-11 * cutoff) {
        return within((energies[stored - 1] + outside) / 2, part);
      }
    }
    throw new IllegalArgumentException(
        "it stores %s plane waves at k-point %s, where its cell and ENCUT give %s"
            .formatted(stored, k, miller.length / 3));
  }

  double energy(int[] miller, int wave) {
    Vector3 q = lattice.reciprocal().combine(k.plus(Vector3.of(axis -> miller[3 * wave + axis])));
    return KINETIC * q.dot(q);
  }

  private int[] within(double limit, Part part) {
    int[] reach = new int[3];
    for (int i = 0; i < 3; i++) {
      double steps = lattice.vectors().row(i).norm() * Math.sqrt(limit / KINETIC) / (2 * Math.PI);
      reach[i] = (int) (steps + Math.abs(k.get(i))) + 1;
    }
    if (8.0 * reach[0] * reach[1] * reach[2] > 50 * estimate() + 1e6) {
      throw new IllegalArgumentException(
          "its k-point " + k + " or its cell is out of all proportion");
    }
    Matrix3 b = lattice.reciprocal();
    IntStream.Builder miller = IntStream.builder();
    for (int i3 = 0; i3 <= 2 * reach[2]; i3++) {
      for (int i2 = 0; i2 <= 2 * reach[1]; i2++) {
        int g2 = signed(i2, reach[1]);
        int g3 = signed(i3, reach[2]);
        addLine(miller, b, g2, g3, reach[0], limit / KINETIC, part);
      }
    }
    return miller.build().toArray();
  }

  private void addLine(
      IntStream.Builder miller, Matrix3 b, int g2, int g3, int reach, double limit, Part part) {
    Vector3 start = b.combine(k.plus(new Vector3(0, g2, g3)));
    Vector3 step = b.a();
    for (int i = 0; i <= 2 * reach; i++) {
      int g1 = signed(i, reach);
      double x = start.x() + g1 * step.x();
      double y = start.y() + g1 * step.y();
      double z = start.z() + g1 * step.z();
      if (x * x + y * y + z * z < limit && part.holds(g1, g2, g3)) {
        miller.add(g1).add(g2).add(g3);
      }
    }
  }

  /** VASP counts 0, 1, …, m, −m, …, −1. */
  private static int signed(int index, int reach) {
    return index <= reach ? index : index - 2 * reach - 1;
  }
}
