package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Random;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.PhaseRuns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Chains that have kept their text outputs, and no wavefunctions. */
class PrintedPhasesTest {
  @TempDir Path folder;

  /** Each value is the flux's through the same runs, before their wavefunctions were deleted. */
  @ParameterizedTest
  @CsvSource({
    "phases-aln, 0, 0, 134.730",
    "phases-aln-xml, 0, 0, 134.730",
    "phases-axes, 11.946, -0.047, -4.034",
    "phases-abinit, 4.419, 4.419, 4.419",
    "phases-datasets, 4.419, 4.419, 4.419"
  })
  void thePrintedPhasesGiveWhatTheFluxGave(String chain, double x, double y, double z)
      throws IOException {
    ChainResult result = Cli.compute(Fixtures.of(chain));
    assertThat(result.method()).isEqualTo(PolarizationMethod.PHASES);
    assertThat(result.segments()).isEmpty();
    assertThat(result.minSingularValue()).isNull();
    assertThat(Cli.polarization(Fixtures.of(chain)).minus(new Vector3(x, y, z)).norm())
        .isLessThan(0.01);
  }

  /** pw.x's own total is wrong for this magnet, and the flux gives 0.771. */
  @Test
  void theStringsOfAnAntiferromagnetAreAveragedAnew() throws IOException {
    assertThat(Cli.polarization(Fixtures.of("phases-antiferro")).norm())
        .isCloseTo(0.771, within(0.005));
  }

  @Test
  void stringsThatWereThinnedByASymmetryThatTheCrystalLacksAreRefused() throws IOException {
    assertThat(Cli.codes(Cli.compute(Fixtures.of("phases-thinned")).errors()))
        .contains("unsound-phase");
    assertThat(Cli.codes(Cli.compute(Fixtures.of("phases-axes")).findings()))
        .doesNotContain("unsound-phase");
  }

  @Test
  void aStepThatIsTooLongListsItsBranchesAndGivesNoNumber() throws IOException {
    Path chain = Fixtures.of("phases-aln");
    ChainResult result = Cli.compute(chain.resolve("nonpolar"), chain.resolve("polar"));
    assertThat(result.status()).isEqualTo(Status.UNSTABLE);
    assertThat(result.polarization()).isNull();
    assertThat(result.errors())
        .singleElement()
        .satisfies(
            f -> {
              assertThat(f.code()).isEqualTo(Finding.Code.UNCERTAIN_BRANCH);
              assertThat(f.message()).contains("(0.00, 0.00, 134.7");
              assertThat(f.where().addStructures()).isPositive();
            });
  }

  @Test
  void anAxisThatSymmetryAllowsIsWaitedFor() throws IOException {
    Fixtures.copy("phases-axes", folder);
    Files.delete(folder.resolve("polar/berry_2.out"));
    Cli.assertRefused(folder, "incomplete", "polar", "along b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s/berry_%d", "%s_berry_%d", "%s/gdir%d"})
  void eachAxisMayHaveAFolder(String layout) throws IOException {
    Fixtures.copy("phases-axes", folder);
    for (String run : List.of("nonpolar", "polar")) {
      for (int axis = 1; axis <= 3; axis++) {
        Path step = Files.createDirectories(folder.resolve(layout.formatted(run, axis)));
        for (String ending : List.of(".in", ".out")) {
          Files.move(
              folder.resolve(run).resolve("berry_" + axis + ending),
              step.resolve("berry" + ending));
        }
      }
    }
    assertThat(Cli.polarization(folder)).isEqualTo(Cli.polarization(Fixtures.of("phases-axes")));
    assertThat(Cli.run("scan", folder).out()).contains("1 chain");
  }

  @Test
  void allAxesMayShareASubfolder() throws IOException {
    Fixtures.copy("phases-axes", folder);
    Path berry = Files.createDirectory(folder.resolve("polar/berry"));
    for (String name : List.of("1.in", "1.out", "2.in", "2.out", "3.in", "3.out")) {
      Files.move(folder.resolve("polar/berry_" + name), berry.resolve("berry_" + name));
    }
    assertThat(Cli.polarization(folder)).isEqualTo(Cli.polarization(Fixtures.of("phases-axes")));
  }

  @Test
  void aBerryStepThatIsLeftFromAnotherStructureIsRefused() throws IOException {
    Fixtures.copy("phases-aln", folder);
    Files.copy(
        folder.resolve("interp_2/berry.out"),
        folder.resolve("polar/berry.out"),
        StandardCopyOption.REPLACE_EXISTING);
    Cli.assertRefused(folder, "unsound-phase", "another structure");
  }

  @Test
  void theSettingsOfEveryAxisAreCompared() throws IOException {
    Fixtures.copy("phases-axes", folder);
    Fixtures.edit(
        folder.resolve("polar/berry_3.out"), text -> text.replace("14.0000  Ry", "60.0000  Ry"));
    assertThat(Cli.codes(Cli.compute(folder).findings())).contains("different-settings");
  }

  @Test
  void twoLikeRunsOfOneEndStayAmbiguous() throws IOException {
    Fixtures.copy("phases-aln", folder);
    Fixtures.copy("phases-aln/polar", folder.resolve("polar_2"));
    Cli.assertRefused(folder, "ambiguous-chain", "polar_2");
  }

  @Test
  void theRunBehindABerryStepMustHaveConverged() throws IOException {
    Fixtures.copy("phases-aln", folder);
    Fixtures.edit(
        folder.resolve("polar/scf.out"),
        text ->
            text.replaceAll(
                "convergence has been achieved in +\\d+ iterations",
                "convergence NOT achieved after 100 iterations: stopping"));
    Cli.assertRefused(folder, "unconverged", "polar");
  }

  /** Whatever cells the atoms are listed in, and whatever branch each run prints. */
  @Test
  void anyCodeMayGiveItsPhaseOnAnyBranch() throws IOException {
    var random = new Random(5);
    for (int trial = 0; trial < 10; trial++) {
      for (int i = 0; i <= 6; i++) {
        PhaseRuns.write(
            folder.resolve("0" + i),
            4,
            4.2,
            0.5 + 0.03 * i + random.nextInt(3) - 1,
            0.5 - 0.11 * i + random.nextInt(7) - 3);
      }
      assertThat(Cli.compute(folder).polarization().reduced().get(2))
          .isCloseTo(-0.66, within(1e-9));
    }
  }

  @Test
  void theFluxHasThePrintedValueBesideIt() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("aln-lberry"));
    assertThat(result.method()).isEqualTo(PolarizationMethod.FLUX);
    assertThat(result.polarization().ownPhase().cartesian().get(2))
        .isCloseTo(result.polarization().asComputed().cartesian().get(2), within(0.01));
    assertThat(Cli.codes(result.findings())).doesNotContain("own-phase-differs");
  }

  @ParameterizedTest
  @ValueSource(strings = {"phases-aln", "demo/aln"})
  void eachRunHasItsFormalPolarizationOnTheChainsBranch(String chain) throws IOException {
    Path csv = folder.resolve("path.csv");
    ChainResult result = Cli.compute("--csv", csv, Fixtures.of(chain));
    double first = result.runs().get(0).formal().get(2);
    assertThat(Math.IEEEremainder(first, 0.5)).isCloseTo(0, within(1e-3));
    assertThat(result.runs().get(result.runs().size() - 1).formal().get(2) - first)
        .isCloseTo(result.polarization().asComputed().reduced().get(2), within(1e-9));
    assertThat(Files.readAllLines(csv)).hasSize(1 + result.runs().size());
  }

  @Test
  void aLoneRunNeedsAChainAndStillHasAFormalPolarization() throws IOException {
    ChainResult lone = Cli.compute(Fixtures.of("demo/aln/polar"));
    assertThat(lone.status()).isEqualTo(Status.WAITING);
    double inChain = Cli.compute(Fixtures.of("demo/aln")).runs().get(1).formal().get(2);
    assertThat(Math.IEEEremainder(lone.runs().get(0).formal().get(2) - inChain, 1))
        .isCloseTo(0, within(1e-6));
  }
}
