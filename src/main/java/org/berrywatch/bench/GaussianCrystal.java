package org.berrywatch.bench;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.berrywatch.codes.ModelChain;
import org.berrywatch.codes.vasp.PlaneWaveSphere;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Wavefunctions;

/**
 * A synthetic insulator: a cubic grid of doubly charged ions, each with one Gaussian Wannier
 * function of two electrons. Along the chain every function moves off its ion along z, by a seeded
 * amount, so the polarization is known exactly.
 */
public record GaussianCrystal(
    @Override int bands, int planeWaves, @Override KMesh mesh, int structures, long seed)
    implements ModelChain {
  /** With fewer plane waves for each site, the Gaussians are not orthonormal to 1e-4. */
  private static final int WAVES_PER_SITE = 160;

  private static final double SPACING = 3;

  public GaussianCrystal {
    long least = WAVES_PER_SITE * (long) Math.pow(side(bands), 3);
    if (bands < 1
        || bands > Structure.MAX_ATOMS
        || structures < 2
        || planeWaves < least
        || planeWaves > Wavefunctions.MAX_PLANE_WAVES) {
      throw new IllegalArgumentException(
          """
          It takes 1 to %s bands, two or more structures, and for %s bands at least %s plane \
          waves.\
          """
              .formatted(Structure.MAX_ATOMS, bands, least));
    }
  }

  private static int side(int bands) {
    return (int) Math.ceil(Math.cbrt(bands) - 1e-9);
  }

  @Override
  public double edge() {
    return SPACING * side(bands);
  }

  public Lattice lattice() {
    return new Lattice(Matrix3.IDENTITY.times(edge()));
  }

  private double largestQ() {
    return Math.cbrt(6 * Math.PI * Math.PI * planeWaves) / edge();
  }

  /** In eV. */
  @Override
  public double cutoff() {
    return Units.KINETIC * largestQ() * largestQ();
  }

  /** Balances the overlap of neighbours against the weight beyond the cutoff. */
  private double width() {
    return Math.sqrt(SPACING / 2 / largestQ());
  }

  /** The reduced position of an ion. */
  @Override
  public Vector3 site(int band) {
    int side = side(bands);
    int[] index = {band % side, band / side % side, band / side / side};
    return Vector3.of(axis -> (double) index[axis] / side);
  }

  /** How far, in Å, a function has moved in the polar structure. */
  private double move(int band) {
    return 0.1 * width() * (1 + 0.2 * new SplittableRandom(seed + band).nextDouble());
  }

  /** Along z, in µC/cm². */
  public double polarization() {
    return -2
        * IntStream.range(0, bands).mapToDouble(this::move).sum()
        / lattice().volume()
        * Units.MICROCOULOMB_PER_CM2;
  }

  @Override
  public int[] miller(int node) {
    return new PlaneWaveSphere(lattice(), cutoff(), mesh.point(node)).whole();
  }

  /** c(q) = exp(−σ²q²/2 − i q·τ), normalized, with a seeded phase as a DFT code would leave. */
  @Override
  public double[] state(int structure, int node, int band, int[] miller) {
    int reach = (int) (largestQ() * edge() / (2 * Math.PI)) + 3;
    Vector3 centre =
        site(band).plus(Vector3.unit(2).times(move(band) / edge() * structure / (structures - 1)));
    double gauge =
        2 * Math.PI * new SplittableRandom(Objects.hash(seed, structure, node, band)).nextDouble();
    double[][] factors = new double[3][4 * reach + 2];
    for (int axis = 0; axis < 3; axis++) {
      for (int g = -reach; g <= reach; g++) {
        double q = 2 * Math.PI * (mesh.point(node).get(axis) + g);
        double size = Math.exp(-Math.pow(width() * q / edge(), 2) / 2);
        factors[axis][2 * (g + reach)] = size * Math.cos(gauge - q * centre.get(axis));
        factors[axis][2 * (g + reach) + 1] = size * Math.sin(gauge - q * centre.get(axis));
      }
    }
    double[] c = new double[2 * (miller.length / 3)];
    for (int wave = 0; wave < c.length / 2; wave++) {
      double real = 1;
      double imaginary = 0;
      for (int axis = 0; axis < 3; axis++) {
        int at = 2 * (miller[3 * wave + axis] + reach);
        double product = real * factors[axis][at] - imaginary * factors[axis][at + 1];
        imaginary = real * factors[axis][at + 1] + imaginary * factors[axis][at];
        real = product;
      }
      c[2 * wave] = real;
      c[2 * wave + 1] = imaginary;
    }
    double scale = 1 / Math.sqrt(Harmonics.dot(c, c));
    Arrays.setAll(c, i -> c[i] * scale);
    return c;
  }
}
