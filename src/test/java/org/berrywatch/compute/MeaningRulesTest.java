package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.OptionalLong;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.PhaseRuns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A number is called spontaneous, or a sheet's own, only on evidence. */
class MeaningRulesTest {
  @TempDir Path folder;

  private static void assertOnlyADifference(ChainResult result, String code, String words) {
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.DIFFERENCE);
    assertThat(result.polarization().spontaneous()).isNull();
    assertThat(PlainText.of(result)).contains("µC/cm² (difference)", code, words);
  }

  @Test
  void aStartWhoseBerryPhaseIsNotThatOfItsAtomsIsPolar() throws IOException {
    PhaseRuns.write(folder.resolve("polar"), 4, 4, 0.53, 0.6);
    PhaseRuns.write(folder.resolve("nonpolar"), 4, 4, 0.5, 0.5001);
    assertThat(Cli.compute(folder).polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
    PhaseRuns.write(folder.resolve("nonpolar"), 4, 4, 0.5, 0.52);
    assertOnlyADifference(Cli.compute(folder), "not-spontaneous", "its states are polar");
  }

  @Test
  void aFieldLeavesNothingSpontaneous() throws IOException {
    Fixtures.copy("abinit-alas", folder);
    for (String run : new String[] {"nonpolar", "polar"}) {
      Fixtures.edit(
          folder.resolve(run + "/scf.abo"),
          text -> text.replaceAll("(?m)^(?= +prtden)", "  efield 1.0E-04 0.0 0.0\n"));
    }
    assertOnlyADifference(Cli.compute(folder), "not-spontaneous", "electric field");
  }

  @Test
  void anEndThatNobodyCallsPolarIsNotTakenForIt() throws IOException {
    Path start = Fixtures.copy("demo/aln/nonpolar", folder.resolve("a"));
    Path end = Fixtures.copy("demo/aln/polar", folder.resolve("b"));
    assertOnlyADifference(Cli.compute(folder), "not-spontaneous", "Nothing says that b");
    assertThat(Cli.compute(start, end).polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
    assertOnlyADifference(
        Cli.compute(start, Files.move(end, folder.resolve("interp_3"))),
        "not-spontaneous",
        "named as an intermediate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"interp_1", "image_02", "01"})
  void aChainFromTheOppositeDomainWaitsForItsPolarRun(String first) throws IOException {
    Fixtures.copy("demo/aln/polar", folder.resolve(first));
    assertThat(Cli.compute("--from-opposite", folder).status()).isEqualTo(Status.WAITING);
    Fixtures.write(folder.resolve("chain.yaml"), "from-opposite: true\n");
    Cli.assertRefused(folder, "incomplete", "polar run is missing");
  }

  @Test
  void aLoneRunWithAnyOtherNameIsComputedAndNotCalledPolar() throws IOException {
    Fixtures.copy("aln-reduced/polar", folder.resolve("halfway"));
    Fixtures.write(folder.resolve("chain.yaml"), "from-opposite: true\n");
    assertOnlyADifference(Cli.compute(folder), "not-spontaneous", "Nothing says that halfway");
  }

  @Test
  void aListedNonpolarRunIsNotWaitedForFromTheOppositeDomain() throws IOException {
    Fixtures.copy("aln-reduced/polar", folder.resolve("polar"));
    Fixtures.write(folder.resolve("chain.yaml"), "runs: [nonpolar, polar]\n");
    assertThat(Cli.compute("--from-opposite", folder).runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly("polar");
  }

  @Test
  void aSheetKeepsItsSignAndItsPhaseFileIsTakenAsItStands() throws IOException {
    PhaseRuns.write(folder.resolve("nonpolar"), 4, 20, 0, 0);
    PhaseRuns.write(folder.resolve("polar"), 4, 20, 0.005, -0.001);
    ChainResult result = Cli.compute(folder);
    assertThat(result.polarization().sheetVector().get(2))
        .isCloseTo(-0.001 * 1602.176634 * 20 / 16, within(1e-6));
    assertThat(PlainText.of(result)).contains("taken as it stands");
  }

  @Test
  void aRunWithAllItsSpinsReversedGivesTheSameNumber() {
    try (var readings = new RunCache(PolarizationMethod.FLUX)) {
      List<NamedRun> runs =
          GivenPaths.ofFolder(Fixtures.of("hydrogen-antiferro")).fixed().stream()
              .map(readings::read)
              .toList();
      NamedRun polar = runs.get(1);
      var reversed =
          new NamedRun(
              polar.member(),
              polar.run(),
              polar
                  .unfolding()
                  .moved(
                      new SymmetryOperation(Matrix3.IDENTITY, Vector3.ZERO, true),
                      polar.run().states().spin())
                  .orElseThrow(),
              polar.datasets());
      var method =
          new FluxMethod(
              new Computation(
                  true,
                  true,
                  Thresholds.DEFAULT,
                  1,
                  OptionalLong.empty(),
                  Kernel::portable,
                  (done, total) -> {},
                  Clock.systemUTC(),
                  true));
      Measurement plain = method.measure(AtomPath.of(runs, true), false);
      Measurement turned = method.measure(AtomPath.of(List.of(runs.get(0), reversed), true), false);
      assertThat(turned.flux().segments().get(0).minSingularValueAcross())
          .isCloseTo(plain.flux().segments().get(0).minSingularValueAcross(), within(1e-9));
      assertThat(turned.best().minus(plain.best()).norm()).isLessThan(1e-6);
    }
  }

  @Test
  void theSameAtomsInAnotherStateAreNoCaseForMoreStructures() throws IOException {
    PhaseRuns.write(folder.resolve("pol_down"), 4, 4, 0.5, 0.45);
    PhaseRuns.write(folder.resolve("pol_up"), 4, 4, 0.5, 0.55);
    Cli.assertRefused(folder, "incompatible", "same atoms", "order");
  }
}
