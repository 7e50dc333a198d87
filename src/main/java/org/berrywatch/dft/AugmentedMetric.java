package org.berrywatch.dft;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TallMatrix;

/**
 * The term Σ_a exp(−i b·τ_a) P_a(k)† Q_a(b) P_a(k + b) of an overlap within one structure, where
 * P_a = Ω^(−½) Σ_G c(G) f(|q|) Y_lm(q̂) exp(i q·τ_a) and q = k + G.
 */
public final class AugmentedMetric {
  /** Stands for b = 0 where an axis is expected. */
  public static final int SAME_POINT = 3;

  private final Kernel kernel;
  private final KMesh mesh;
  private final Lattice lattice;
  private final double tolerance;
  private final List<Species> species = new ArrayList<>();
  private final int projectorCount;

  /** A data set, where its atoms are, and Q for each step b that has been asked for. */
  private record Species(
      Augmentation.Dataset dataset,
      int size,
      List<Vector3> sites,
      Map<Vector3, ComplexMatrix> charges) {}

  AugmentedMetric(
      Kernel kernel,
      Augmentation.Spheres spheres,
      Structure structure,
      Vector3 origin,
      KMesh mesh) {
    this.kernel = kernel;
    this.mesh = mesh;
    lattice = structure.lattice();
    tolerance = spheres.tolerance();
    new TreeMap<>(spheres.byLabel())
        .forEach(
            (label, dataset) -> {
              List<Vector3> sites =
                  structure.atoms().stream()
                      .filter(a -> a.label().equals(label))
                      .map(a -> a.position().plus(origin))
                      .toList();
              species.add(new Species(dataset, dataset.size(), sites, new ConcurrentHashMap<>()));
            });
    projectorCount = species.stream().mapToInt(s -> s.size * s.sites.size()).sum();
  }

  public double tolerance() {
    return tolerance;
  }

  public int projectorCount() {
    return projectorCount;
  }

  /**
   * P, with a row for each projector and a column for each spinor component and band.
   *
   * @param scratch room for {@link BlochStates#PANEL} rows of all projectors
   */
  public ComplexMatrix project(BlochStates states, DoubleBuffer scratch) {
    PlaneWaves waves = states.waves();
    var coefficients =
        new TallMatrix(
            waves.size(), states.components() * states.bands(), states.coefficients().data());
    ComplexMatrix projections = ComplexMatrix.zero(projectorCount, coefficients.columns());
    var rows = new ProjectorRows(states.k(), waves);
    for (int first = 0; first < waves.size(); first += BlochStates.PANEL) {
      int count = Math.min(BlochStates.PANEL, waves.size() - first);
      for (int i = 0; i < count; i++) {
        scratch.put(2 * i * projectorCount, rows.of(first + i));
      }
      kernel.addOverlap(
          new TallMatrix(count, projectorCount, scratch),
          coefficients.rowRange(first, count),
          projections);
    }
    return projections;
  }

  /** The term for the step to the next node on an axis, or for {@link #SAME_POINT}. */
  public ComplexMatrix term(ComplexMatrix left, ComplexMatrix right, int axis, int bands) {
    return term(left, right, axis, 1, bands);
  }

  /** The term for a link that spans so many steps. */
  public ComplexMatrix term(
      ComplexMatrix left, ComplexMatrix right, int axis, int span, int bands) {
    Vector3 step =
        axis == SAME_POINT
            ? Vector3.ZERO
            : Vector3.unit(axis).times((double) span / mesh.divisions(axis));
    ComplexMatrix charged = ComplexMatrix.zero(right.rows(), right.columns());
    int row = 0;
    for (Species kind : species) {
      ComplexMatrix charge =
          kind.charges.computeIfAbsent(
              step, b -> AugmentationCharge.of(kind.dataset, lattice.reciprocal().combine(b)));
      for (Vector3 site : kind.sites) {
        double angle = -2 * Math.PI * step.dot(site);
        double[] block =
            kernel
                .multiply(
                    charge.times(Math.cos(angle), Math.sin(angle)), right.rowRange(row, kind.size))
                .data();
        System.arraycopy(block, 0, charged.data(), 2 * row * right.columns(), block.length);
        row += kind.size;
      }
    }
    return kernel.multiplyAdjoint(left.reshaped(bands), charged.reshaped(bands));
  }

  /** The values ⟨k + G|p⟩ of all projectors, one plane wave at a time. */
  private final class ProjectorRows {
    private final Vector3 k;
    private final PlaneWaves waves;
    private final Matrix3 reciprocal = lattice.reciprocal();
    private final double norm = 1 / Math.sqrt(lattice.volume());
    private final List<PhaseFactors> phases = new ArrayList<>();
    private final double[] row = new double[2 * projectorCount];
    private final double[] shape = new double[projectorCount];
    private final double[] harmonics = new double[16];
    private final double[] phase = new double[2];

    ProjectorRows(Vector3 k, PlaneWaves waves) {
      this.k = k;
      this.waves = waves;
      species.forEach(
          kind -> kind.sites.forEach(site -> phases.add(new PhaseFactors(waves, k, site))));
    }

    double[] of(int wave) {
      Vector3 q =
          reciprocal.combine(
              k.plus(
                  new Vector3(
                      waves.miller(wave, 0), waves.miller(wave, 1), waves.miller(wave, 2))));
      double length = q.norm();
      double scale = length < 1e-9 ? 0 : 1 / length;
      Harmonics.real(q.x() * scale, q.y() * scale, q.z() * scale, harmonics);
      int at = 0;
      int atom = 0;
      for (Species kind : species) {
        int index = 0;
        for (Augmentation.Projector projector : kind.dataset.projectors()) {
          double radial = norm * projector.at(length);
          for (int lm = projector.l() * projector.l();
              lm < (projector.l() + 1) * (projector.l() + 1);
              lm++) {
            shape[index++] = radial * harmonics[lm];
          }
        }
        for (int site = 0; site < kind.sites.size(); site++) {
          phases.get(atom++).of(wave, phase, 0);
          for (int i = 0; i < kind.size; i++) {
            row[at++] = shape[i] * phase[0];
            row[at++] = shape[i] * phase[1];
          }
        }
      }
      return row;
    }
  }
}
