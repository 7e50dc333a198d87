package org.berrywatch.states;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * A run on its full mesh, as it takes part in a chain.
 *
 * @param origin the reduced translation that is applied to the whole crystal
 * @param normConserving whether the stored states are orthonormal as they are
 * @param metric what makes them so otherwise, if it is known
 */
public record MeshRun(
    String name,
    Run run,
    Unfolding unfolding,
    Vector3 origin,
    boolean normConserving,
    @Nullable AugmentedMetric metric) {
  /** The run must have been judged an insulator, so that its occupied bands are known. */
  public static MeshRun of(
      String name,
      Run run,
      Unfolding unfolding,
      Vector3 origin,
      Augmentation augmentation,
      Kernel kernel) {
    AugmentedMetric metric =
        augmentation instanceof Augmentation.Spheres spheres
            ? new AugmentedMetric(kernel, spheres, run.structure(), origin)
            : null;
    boolean normConserving = augmentation instanceof Augmentation.NormConserving;
    return new MeshRun(name, run, unfolding, origin, normConserving, metric);
  }

  public MeshRun withoutMetric() {
    return new MeshRun(name, run, unfolding, origin, normConserving, null);
  }

  /** The number of occupied bands in each spin channel. */
  public List<Integer> occupied() {
    return Objects.requireNonNull(run.filling()).occupied();
  }

  /** The spin channels that have electrons. */
  public int[] channels() {
    return IntStream.range(0, occupied().size()).filter(c -> occupied().get(c) > 0).toArray();
  }

  public Sampling sampling() {
    return run.states().sampling();
  }

  public Wavefunctions wavefunctions() {
    return run.states().wavefunctions();
  }

  public KMesh mesh() {
    return unfolding.mesh();
  }

  public int projectorCount() {
    return metric == null ? 0 : metric.projectorCount();
  }

  /** A k-point and spin channel as the run's files number them. */
  public record StoredPoint(int channel, int k) {}

  /** Where a node's states come from. */
  public StoredPoint source(int channel, int node) {
    Unfolding.Image image = unfolding.images().get(node);
    return new StoredPoint(image.otherChannel() ? 1 - channel : channel, image.stored());
  }

  /** The problem that names the run and the file in which a fault was found. */
  public RunProblem damaged(StoredPoint point, Exception cause) {
    Path file = wavefunctions().file(point.channel, point.k);
    return new RunProblem(RunProblem.of(file, cause).finding().about(name));
  }

  public Spin spin() {
    return run.states().spin();
  }
}
