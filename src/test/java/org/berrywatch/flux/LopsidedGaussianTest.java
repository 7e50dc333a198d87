package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;
import org.junit.jupiter.api.Test;

/**
 * One Wannier function in a cell: a Gaussian with a smaller one beside it. A plain Gaussian has no
 * error in b² at all, and this one has, while its centre is still known exactly.
 */
class LopsidedGaussianTest {

  private static final int[] MILLER =
      IntStream.range(0, 61).flatMap(i -> IntStream.of(i - 30, 0, 0)).toArray();
  private static final double WIDTH = 0.04;
  private static final double APART = 0.1;

  private record Model(KMesh mesh, double smaller, double origin) implements Wavefunctions {
    @Override
    public int mostPlaneWaves() {
      return MILLER.length / 3;
    }

    @Override
    public Path file(int channel, int kPoint) {
      return Path.of("model");
    }

    @Override
    public Stored open(int channel, int kPoint) {
      return new Band(this, mesh.point(kPoint).x(), new Random(kPoint).nextDouble() * 1000);
    }

    /** The mean of x over the square of the function. */
    double centre() {
      double mixed = 2 * smaller * Math.exp(-APART * APART / (4 * WIDTH * WIDTH));
      return APART * (smaller * smaller + mixed / 2) / (1 + smaller * smaller + mixed);
    }

    MeshRun run() {
      return Models.run(mesh, this);
    }
  }

  private record Band(Model model, double k, double gauge) implements Wavefunctions.Stored {
    @Override
    public int[] miller() {
      return MILLER;
    }

    @Override
    public boolean halfSphere() {
      return false;
    }

    @Override
    public void read(int band, double[] into) {
      double norm = 0;
      for (int i = 0; i < MILLER.length / 3; i++) {
        double q = 2 * Math.PI * (k + MILLER[3 * i]);
        double size = Math.exp(-q * q * WIDTH * WIDTH / 2);
        double phase = gauge - q * model.origin;
        into[2 * i] = size * (Math.cos(phase) + model.smaller * Math.cos(phase - q * APART));
        into[2 * i + 1] = size * (Math.sin(phase) + model.smaller * Math.sin(phase - q * APART));
        norm += into[2 * i] * into[2 * i] + into[2 * i + 1] * into[2 * i + 1];
      }
      for (int i = 0; i < 2 * MILLER.length / 3; i++) {
        into[i] /= Math.sqrt(norm);
      }
    }

    @Override
    public void close() {}
  }

  private static double extrapolatedError(int points, double origin) {
    var mesh = new KMesh(points, 1, 1, Vector3.ZERO);
    var polar = new Model(mesh, 0.4, origin);
    List<MeshRun> runs = List.of(new Model(mesh, 0, origin).run(), polar.run());
    BerryFlux.Fluxes fluxes =
        new BerryFlux(Kernel.best(), MemoryPlan.of(runs, 1, OptionalLong.empty()))
            .through(runs, Set.of(0, 1), Set.of(), (done, total) -> {});
    DenseStrings dense =
        DenseStrings.of(fluxes.corrections(), Map.of(0, -1.0, 1, 1.0), 1, Thresholds.DEFAULT);
    // These states have no extent along b and c, so the links there have no overlap.
    assertThat(dense.unstableAxes()).containsExactly(1, 2);
    return fluxes.segments().get(0).meanFlux().x() + dense.reduced().x() + polar.centre();
  }

  @Test
  void theErrorFallsAsTheFourthPowerOfTheStepWhateverTheOrigin() {
    assertThat(extrapolatedError(4, 0) / extrapolatedError(8, 0)).isCloseTo(16, within(0.5));
    assertThat(extrapolatedError(4, 0.37)).isCloseTo(extrapolatedError(4, 0), within(1e-12));
  }
}
