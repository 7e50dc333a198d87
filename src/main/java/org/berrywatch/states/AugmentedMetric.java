package org.berrywatch.states;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Harmonics;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.SplitMatrix;
import org.berrywatch.linalg.TallProduct;

/**
 * The term Σ_a exp(−i b·τ_a) P_a(k)† Q_a(b) P_a(k + b) of an overlap within one structure, where
 * P_a = Ω^(−½) Σ_G c(G) f(|q|) Y_lm(q̂) exp(i q·τ_a) and q = k + G.
 */
public final class AugmentedMetric {

  private final Kernel kernel;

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
      Kernel kernel, Augmentation.Spheres spheres, Structure structure, Vector3 origin) {
    this.kernel = kernel;

    lattice = structure.lattice();
    tolerance = spheres.tolerance();
    for (var entry : new TreeMap<>(spheres.byLabel()).entrySet()) {
      List<Vector3> sites =
          structure.atoms().stream()
              .filter(atom -> atom.label().equals(entry.getKey()))
              .map(atom -> atom.position().plus(origin))
              .toList();
      Augmentation.Dataset dataset = entry.getValue();
      if (!sites.isEmpty()) {
        species.add(new Species(dataset, dataset.size(), sites, new ConcurrentHashMap<>()));
      }
    }
    projectorCount = species.stream().mapToInt(s -> s.size * s.sites.size()).sum();
  }

  public double tolerance() {
    return tolerance;
  }

  int projectorCount() {
    return projectorCount;
  }

  /**
   * P, with a row for each projector and a column for each spinor component and band.
   *
   * @param scratch room for a panel of all projectors, in the precision of the states
   */
  public ComplexMatrix project(BlochStates states, TallProduct product, SplitMatrix scratch) {
    int waves = states.waves().size();
    SplitMatrix coefficients =
        states.coefficients().shaped(waves, states.components() * states.bands());
    var projectors = new ProjectorRows(states.k(), states.waves());
    return product.of(
        waves,
        projectorCount,
        coefficients.columns(),
        (first, count) -> projectors.panel(first, scratch.shaped(count, projectorCount)),
        coefficients::rowRange);
  }

  /** The term between the projections at k and at k + b, for a reduced step b. */
  public ComplexMatrix term(ComplexMatrix left, ComplexMatrix right, Vector3 step, int bands) {
    ComplexMatrix charged = ComplexMatrix.zero(right.rows(), right.columns());
    int row = 0;
    for (Species kind : species) {
      ComplexMatrix charge =
          kind.charges.computeIfAbsent(
              step, b -> AugmentationCharge.of(kind.dataset, lattice.reciprocal().combine(b)));
      for (Vector3 site : kind.sites) {
        double angle = -2 * Math.PI * step.dot(site);
        ComplexMatrix phased = charge.times(Math.cos(angle), Math.sin(angle));
        double[] block = kernel.multiply(phased, right.rowRange(row, kind.size)).data();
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
    private final double[] real = new double[TallProduct.PANEL * projectorCount];
    private final double[] imaginary = new double[real.length];
    private final double[] shape = new double[projectorCount];
    private final double[] harmonics = new double[16];
    private final double[] phase = new double[2];

    ProjectorRows(Vector3 k, PlaneWaves waves) {
      this.k = k;
      this.waves = waves;
      species.forEach(
          kind -> kind.sites.forEach(site -> phases.add(new PhaseFactors(waves, k, site))));
    }

    SplitMatrix panel(int first, SplitMatrix rows) {
      for (int i = 0; i < rows.rows(); i++) {
        fill(first + i, i * projectorCount);
      }
      rows.real().put(0, real, rows.real().size());
      rows.imaginary().put(0, imaginary, rows.real().size());
      return rows;
    }

    private void fill(int wave, int start) {
      var g = new Vector3(waves.miller(wave, 0), waves.miller(wave, 1), waves.miller(wave, 2));
      Vector3 q = reciprocal.combine(k.plus(g));
      double length = q.norm();
      double scale = length < 1e-9 ? 0 : 1 / length;
      Harmonics.real(q.x() * scale, q.y() * scale, q.z() * scale, harmonics);
      int at = start;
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
            real[at] = shape[i] * phase[0];
            imaginary[at++] = shape[i] * phase[1];
          }
        }
      }
    }
  }
}
