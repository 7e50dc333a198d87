package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The lower band of a Rice–Mele chain along a, with two Gaussian orbitals in a cell. */
class RiceMeleTest {

  private static final int[] MILLER =
      IntStream.range(0, 31 * 7 * 7)
          .flatMap(i -> IntStream.of(i / 49 - 15, i / 7 % 7 - 3, i % 7 - 3))
          .toArray();

  /** The dimerization and the staggering are given for each k. */
  private record Model(KMesh mesh, ToDoubleFunction<Vector3> dimerization, double staggering)
      implements Wavefunctions {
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
      return new Band(this, mesh.point(kPoint));
    }

    MeshRun run() {
      return Models.run(mesh, this);
    }
  }

  private record Band(Model model, Vector3 k) implements Wavefunctions.Stored {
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
      double delta = model.dimerization.applyAsDouble(k);
      double x = 1 + delta + (1 - delta) * Math.cos(2 * Math.PI * k.x());
      double y = (1 - delta) * Math.sin(2 * Math.PI * k.x());
      double theta = Math.atan2(Math.hypot(x, y), model.staggering);
      double norm = 0;
      for (int i = 0; i < MILLER.length / 3; i++) {
        Vector3 q = k.plus(new Vector3(MILLER[3 * i], MILLER[3 * i + 1], MILLER[3 * i + 2]));
        double size = Math.exp(-q.x() * q.x() / 12 - (q.y() * q.y() + q.z() * q.z()) / 3);
        double phase = Math.atan2(y, x) - Math.PI * q.x();
        into[2 * i] = size * (Math.sin(theta / 2) - Math.cos(theta / 2) * Math.cos(phase));
        into[2 * i + 1] = -size * Math.cos(theta / 2) * Math.sin(phase);
        norm += into[2 * i] * into[2 * i] + into[2 * i + 1] * into[2 * i + 1];
      }
      for (int i = 0; i < 2 * MILLER.length / 3; i++) {
        into[i] /= Math.sqrt(norm);
      }
    }

    @Override
    public void close() {}
  }

  private static List<SegmentFlux> fluxes(List<Model> models) {
    List<MeshRun> runs = models.stream().map(Model::run).toList();
    return new BerryFlux(Kernel.best(), MemoryPlan.of(runs, 1, OptionalLong.empty()))
        .through(runs, Set.of(), Set.of(), (done, total) -> {})
        .segments();
  }

  private static List<Finding> findings(SegmentFlux flux) {
    return new Stability(
            flux,
            "from",
            "to",
            "both",
            Alignment.asGiven(Models.ATOM, Models.ATOM),
            Thresholds.DEFAULT)
        .findings();
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0.7, 0"})
  void aCyclePumpsOneQuantumIfItEnclosesTheGapClosing(double centre, int quanta) {
    var mesh = new KMesh(12, 1, 1, Vector3.ZERO);
    List<SegmentFlux> fluxes =
        fluxes(
            IntStream.rangeClosed(0, 12)
                .mapToObj(
                    s ->
                        new Model(
                            mesh,
                            k -> centre + 0.5 * Math.cos(s * Math.PI / 6),
                            Math.sin(s * Math.PI / 6)))
                .toList());
    assertThat(Math.abs(fluxes.stream().mapToDouble(flux -> flux.meanFlux().x()).sum()))
        .isCloseTo(quanta, within(1e-9));
    assertThat(fluxes).allSatisfy(flux -> assertThat(findings(flux)).isEmpty());
  }

  /** The Berry phase between two members of the family, as computed and extrapolated, in turns. */
  private static double[] phases(int points, long seed) {
    var mesh = new KMesh(points, 1, 1, Vector3.ZERO);
    double staggering = 1 + new Random(seed).nextDouble();
    List<MeshRun> runs =
        Stream.of(0.0, staggering).map(value -> new Model(mesh, k -> 0.6, value).run()).toList();
    BerryFlux.Fluxes fluxes =
        new BerryFlux(Kernel.best(), MemoryPlan.of(runs, 1, OptionalLong.empty()))
            .through(runs, Set.of(0, 1), Set.of(), (done, total) -> {});
    double plain = fluxes.segments().get(0).meanFlux().x();
    return new double[] {
      plain,
      plain
          + DenseStrings.of(fluxes.corrections(), Map.of(0, -1.0, 1, 1.0), 1, Thresholds.DEFAULT)
              .reduced()
              .x()
    };
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 4000, 900000})
  void thePlainErrorFallsAsTheSquareOfTheStepAndTheExtrapolatedAsItsFourthPower(long seed) {
    double limit = phases(256, seed)[1];
    double[] coarse = phases(16, seed);
    double[] fine = phases(32, seed);
    assertThat((coarse[0] - limit) / (fine[0] - limit)).isCloseTo(4, within(0.2));
    assertThat((coarse[1] - limit) / (fine[1] - limit)).isCloseTo(16, within(2.0));
  }

  /**
   * The staggering changes sign, and passes the gap closing on one side or the other according to k
   * along b.
   */
  @Test
  void aBranchThatDiffersAcrossTheZoneIsASlip() {
    var mesh = new KMesh(24, 2, 1, Vector3.ZERO);
    ToDoubleFunction<Vector3> dimerization = k -> 0.2 * Math.cos(2 * Math.PI * k.y());
    List<Finding> findings =
        findings(
            fluxes(List.of(new Model(mesh, dimerization, 1.5), new Model(mesh, dimerization, -1.5)))
                .get(0));
    assertThat(findings)
        .filteredOn(f -> f.code() == Finding.Code.STRING_SLIP)
        .anySatisfy(
            f -> assertThat(f.message()).contains("segment from → to", "axis a", "k-point ("));
  }

  /** Without staggering, opposite dimerizations have Berry phases half a turn apart. */
  @Test
  void aLaterRunsJumpFollowsFromTheFirstRunsPhasesAndTheFlux() {
    var mesh = new KMesh(12, 2, 1, Vector3.ZERO);
    List<MeshRun> runs =
        Stream.of(3.0, 1.0, 0.0)
            .map(value -> new Model(mesh, k -> 0.5 * Math.cos(2 * Math.PI * k.y()), value).run())
            .toList();
    var berryFlux = new BerryFlux(Kernel.best(), MemoryPlan.of(runs, 1, OptionalLong.empty()));
    BerryFlux.Fluxes all = berryFlux.through(runs, Set.of(), Set.of(0), (done, total) -> {});
    OwnPhase first = all.ownPhases().get(0);
    for (int s = 0; s < runs.size(); s++) {
      assertThat(first.largestJump(mesh, all.segments().subList(0, s)))
          .isCloseTo(berryFlux.ownPhase(runs.get(s)).largestJump(mesh, List.of()), within(1e-9));
    }
    assertThat(first.largestJump(mesh, List.of())).isLessThan(0.2);
    assertThat(first.largestJump(mesh, all.segments())).isCloseTo(0.5, within(0.02));
  }
}
