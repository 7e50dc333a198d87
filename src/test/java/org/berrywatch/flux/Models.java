package org.berrywatch.flux;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;
import org.berrywatch.testing.Crystals;

/** Makes runs of model states: one band, on a whole mesh, in a cube with one atom. */
final class Models {
  static final Structure ATOM = Crystals.of(Crystals.box(4, 4, 4), "H 0 0 0");

  private Models() {}

  static MeshRun run(KMesh mesh, Wavefunctions states) {
    var sampling =
        new Sampling(
            IntStream.range(0, mesh.size()).mapToObj(mesh::point).toList(),
            mesh,
            List.of(),
            false,
            "");
    var run =
        new Run(
            null,
            ATOM,
            List.of(2.0),
            Spin.Kind.NONE,
            new Filling(List.of(1), null, 0),
            OptionalDouble.empty(),
            List.of(),
            true,
            List.of(),
            null,
            new Run.States(Spin.NONE, sampling, null, states, null, null));
    return MeshRun.of(
        "model",
        run,
        Unfolding.of(sampling, Spin.NONE),
        Vector3.ZERO,
        Augmentation.NONE,
        Kernel.best());
  }
}
