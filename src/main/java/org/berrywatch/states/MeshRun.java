package org.berrywatch.states;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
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
    List<Integer> occupied,
    Vector3 origin,
    boolean normConserving,
    @Nullable AugmentedMetric metric) {
  public static MeshRun of(
      String name,
      Run run,
      Unfolding unfolding,
      List<Integer> occupied,
      Vector3 origin,
      Augmentation augmentation,
      Kernel kernel) {
    AugmentedMetric metric =
        augmentation instanceof Augmentation.Spheres spheres
            ? new AugmentedMetric(kernel, spheres, run.structure(), origin, unfolding.mesh())
            : null;
    return new MeshRun(
        name,
        run,
        unfolding,
        occupied,
        origin,
        augmentation instanceof Augmentation.NormConserving,
        metric);
  }

  public MeshRun withoutMetric() {
    return new MeshRun(name, run, unfolding, occupied, origin, normConserving, null);
  }

  public KMesh mesh() {
    return unfolding.mesh();
  }

  public int projectorCount() {
    return metric == null ? 0 : metric.projectorCount();
  }

  /** The channel of the file that a node's states come from. */
  public int storedChannel(int channel, int node) {
    return unfolding.images().get(node).otherChannel() ? 1 - channel : channel;
  }

  public RunProblem damaged(int channel, int node, Exception cause) {
    Path file =
        run.states()
            .wavefunctions()
            .file(storedChannel(channel, node), unfolding.images().get(node).stored());
    return new RunProblem(RunProblem.of(file, cause).finding().about(name));
  }

  public Spin spin() {
    return run.states().spin();
  }
}
