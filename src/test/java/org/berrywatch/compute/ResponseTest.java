package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Random;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.dft.Finding;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.PhaseRuns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Small steps of a model whose Born charge and piezoelectric constant are known exactly. */
class ResponseTest {
  @TempDir Path folder;

  private Path moved(String name, double move, double charge) throws IOException {
    return PhaseRuns.write(folder.resolve(name), 4, 4, 0.5 + move / 4, 0.5 + charge * move / 4);
  }

  /** A quantum along c is 1.001 C/m², since the base has 16 Å². */
  private Path strained(String name, double strain, double phase) throws IOException {
    return PhaseRuns.write(folder.resolve(name), 4, 4.4 * (1 + strain), 0.4, 0.3 + phase);
  }

  @Test
  void aMovedAtomGivesItsChargeEitherWayAndHoweverLargeThatIs() throws IOException {
    var random = new Random(3);
    for (int trial = 0; trial < 12; trial++) {
      double charge = 26 * random.nextDouble() - 13;
      double move = (0.005 + 0.045 * random.nextDouble()) * (trial % 2 == 0 ? 1 : -1);
      ChainResult.Polarization p =
          Cli.compute(moved("rest", 0, charge), moved("moved", move, charge)).polarization();
      assertThat(p.meaning()).isEqualTo(Meaning.DIFFERENCE);
      assertThat(p.response().element()).isEqualTo("Cl");
      assertThat(p.response().bornCharge().get(2) * p.response().direction().get(2))
          .isCloseTo(charge, within(1e-6));
    }
  }

  @Test
  void aSmallStepIsSpontaneousOnlyIfItsEndIsSaidToBePolar() throws IOException {
    moved("a", 0, 2);
    moved("b", 0.02, 2);
    Fixtures.write(folder.resolve("chain.yaml"), "runs: [a, b]\n");
    assertThat(Cli.compute(folder).polarization().spontaneous()).isNull();
    Fixtures.write(folder.resolve("chain.yaml"), "nonpolar: a\npolar: b\n");
    assertThat(Cli.compute(folder).polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
  }

  @Test
  void aLongMoveOrAMoveWithAStrainIsNoResponse() throws IOException {
    assertThat(Cli.compute(moved("rest", 0, 2), moved("far", 0.06, 2)).polarization().response())
        .isNull();
    Path both = PhaseRuns.write(folder.resolve("both"), 4, 4.02, 0.505, 0.51);
    assertThat(Cli.compute(folder.resolve("rest"), both).polarization().response()).isNull();
  }

  @Test
  void aFolderOfStrainsIsFittedAboutItsMiddle() throws IOException {
    strained("squeezed", -0.01, 0.004 + 0.0001);
    strained("plain", 0, 0);
    strained("pulled", 0.01, -0.004 + 0.0001);
    ChainResult result = Cli.compute(folder);
    assertThat(result.runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly("squeezed", "plain", "pulled");
    assertThat(result.polarization().response().piezoelectric().get(2))
        .isCloseTo(-0.4 * 16.02176634 / 16, within(1e-6));
    assertThat(result.findings()).allMatch(finding -> finding.severity() == Finding.Severity.NOTE);
    assertThat(ChainReport.html(result)).contains("piezoelectric constant e33", "strain, %");
  }

  @Test
  void theHeadlineHasTheTensorsSignWhicheverWayTheRunsGo() throws IOException {
    assertThat(PlainText.of(Cli.compute(moved("rest", 0, 3), moved("back", -0.01, 3))))
        .containsPattern("along its move, e +3.000");
    assertThat(PlainText.of(Cli.compute(strained("a", 0, 0), strained("b", -0.01, 0.004))))
        .containsPattern("e33, C/m² +-0.401");
  }

  @Test
  void aFinelySampledPathKeepsItsName() throws IOException {
    var runs = new ArrayList<Path>();
    for (int i = 0; i <= 5; i++) {
      runs.add(moved("r" + i, 0.04 * i, 4));
    }
    ChainResult.Polarization p = Cli.compute(runs.toArray()).polarization();
    assertThat(p.meaning()).isEqualTo(Meaning.SPONTANEOUS);
    assertThat(p.response()).isNull();
  }

  @Test
  void aBentSeriesGivesItsChangeButNoSlope() throws IOException {
    ChainResult result =
        Cli.compute(strained("a", -0.01, 0.002), strained("b", 0, 0), strained("c", 0.01, -0.006));
    assertThat(PlainText.of(result)).contains("warning not-linear");
    assertThat(result.polarization().response()).isNull();
    assertThat(result.polarization().reduced().get(2)).isCloseTo(-0.008, within(1e-9));
  }
}
