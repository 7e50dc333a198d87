package org.berrywatch.states;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.jspecify.annotations.Nullable;

/**
 * The few Fourier components at which {@link DensityCheck} compares two densities.
 *
 * <p>The run averaged its density over its symmetry, ρ(G) = ⟨exp(−2πi G·t) ρ(RᵀG)⟩, so each probe
 * costs the whole star of its G. Strong components with small stars are taken until they span all
 * three directions; then no move of the atoms, nor a reflection, leaves them all unchanged.
 */
public final class DensityProbes {
  private static final int CANDIDATES = 24;

  /** One of each pair ±G in the probes' stars, since ρ(−G) = conj ρ(G). */
  private final List<Vector3> vectors = new ArrayList<>();

  private final List<Probe> probes = new ArrayList<>();
  private final List<SymmetryOperation> operations;
  private double slack;

  private record Probe(Vector3 g, double real, double imaginary) {
    double distanceTo(double x, double y) {
      return Math.hypot(x - real, y - imaginary);
    }
  }

  /**
   * Chooses among the lowest components of a stored density.
   *
   * @param miller three indices for each component, G = 0 first
   * @param density the real and imaginary part of each
   */
  public DensityProbes(int[] miller, double[] density, List<SymmetryOperation> symmetry) {
    operations = symmetry.isEmpty() ? List.of(SymmetryOperation.IDENTITY) : symmetry;
    var stored = new ArrayList<Probe>();
    for (int i = 1; i < miller.length / 3; i++) {
      var g = new Vector3(miller[3 * i], miller[3 * i + 1], miller[3 * i + 2]);
      stored.add(new Probe(g, density[2 * i] / density[0], density[2 * i + 1] / density[0]));
    }
    stored.sort(
        Comparator.comparingDouble(
            probe -> -(probe.real * probe.real + probe.imaginary * probe.imaginary)));
    for (int rank = 0; rank < 3; rank = rank(vectors)) {
      Probe next = cheapest(stored, rank);
      if (next == null) {
        break;
      }
      probes.add(next);
      vectors.addAll(star(next.g));
      slack = Math.max(slack, 4 * asymmetry(next, stored));
    }
  }

  /** Of the strongest components that add a direction, the strongest for the size of its star. */
  private @Nullable Probe cheapest(List<Probe> stored, int rank) {
    Probe best = null;
    double bestWorth = 0;
    int tried = 0;
    for (int i = 0; i < stored.size() && tried < CANDIDATES; i++) {
      Probe probe = stored.get(i);
      if (rank(Stream.concat(vectors.stream(), Stream.of(probe.g)).toList()) > rank) {
        tried++;
        double worth = Math.hypot(probe.real, probe.imaginary) / star(probe.g).size();
        if (worth > bestWorth) {
          best = probe;
          bestWorth = worth;
        }
      }
    }
    return best;
  }

  private static int rank(List<Vector3> vectors) {
    Vector3 normal = Vector3.ZERO;
    for (Vector3 v : vectors) {
      if (normal.dot(v) != 0) {
        return 3;
      }
      normal = normal.norm() == 0 ? vectors.get(0).cross(v) : normal;
    }
    return normal.norm() > 0 ? 2 : Math.min(1, vectors.size());
  }

  private List<Vector3> star(Vector3 g) {
    var star = new ArrayList<Vector3>();
    for (SymmetryOperation operation : operations) {
      Vector3 image = operation.rotation().combine(g);
      if (star.stream().allMatch(member -> sign(member, image) == 0)) {
        star.add(image);
      }
    }
    return star;
  }

  /** 1 for equal vectors, −1 for opposite ones, and otherwise 0. */
  private static int sign(Vector3 a, Vector3 b) {
    return a.minus(b).norm() == 0 ? 1 : a.plus(b).norm() == 0 ? -1 : 0;
  }

  /**
   * Atoms typed with few digits make the operations a group only nearly, and the stored density
   * shows how nearly.
   */
  private double asymmetry(Probe probe, List<Probe> stored) {
    double most = 0;
    for (SymmetryOperation operation : operations) {
      Vector3 image = operation.rotation().combine(probe.g);
      for (Probe other : stored) {
        int sign = sign(other.g, image);
        if (sign != 0) {
          Probe turned = turned(probe.g, operation, other.real, sign * other.imaginary);
          most = Math.max(most, probe.distanceTo(turned.real, turned.imaginary));
          break;
        }
      }
    }
    return most;
  }

  private static Probe turned(
      Vector3 g, SymmetryOperation operation, double real, double imaginary) {
    double angle = -2 * Math.PI * g.dot(operation.translation());
    return new Probe(
        g,
        real * Math.cos(angle) - imaginary * Math.sin(angle),
        real * Math.sin(angle) + imaginary * Math.cos(angle));
  }

  List<Vector3> vectors() {
    return vectors;
  }

  /** How much the run's inexact symmetry can add to the mismatch. */
  double slack() {
    return slack;
  }

  /**
   * Compares the stored density with one that is given at {@link #vectors} and not yet averaged.
   */
  double mismatch(double[] density, double electrons) {
    double most = 0;
    for (Probe probe : probes) {
      double real = 0;
      double imaginary = 0;
      for (SymmetryOperation operation : operations) {
        Vector3 image = operation.rotation().combine(probe.g);
        int i = 0;
        while (sign(vectors.get(i), image) == 0) {
          i++;
        }
        int sign = sign(vectors.get(i), image);
        Probe turned = turned(probe.g, operation, density[2 * i], sign * density[2 * i + 1]);
        real += turned.real / operations.size() / electrons;
        imaginary += turned.imaginary / operations.size() / electrons;
      }
      most = Math.max(most, probe.distanceTo(real, imaginary));
    }
    return most;
  }
}
