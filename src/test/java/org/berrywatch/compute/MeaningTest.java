package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.compute.meaning.Interpretation;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.notify.Notice;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a number is said to be, under the names that people give such paths. */
class MeaningTest {
  @TempDir Path folder;

  private void putSwitchingPath(String names) {
    List<String> runs = List.of("nonpolar", "interp_1", "interp_2", "polar");
    for (int i = 0; i < runs.size(); i++) {
      Fixtures.copy("demo/aln-switch/" + runs.get(i), folder.resolve(names.split(" ")[i]));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "down b a up, ''",
    "pol_down interp_2 interp_1 pol_up, ''",
    "P_dn interp_1 interp_2 P_up, ''",
    "00 01 02 03, guessed-chain",
    "lambda_-1 lambda_-0.33 lambda_0.33 lambda_1, guessed-chain",
    "x_m1p0 x_m0p3 x_0p3 x_1p0, guessed-chain",
    "nonpolar phi_10 phi_9 polar, not-spontaneous"
  })
  void aSwitchingPathGivesItsChangeAndHalfOfIt(String names, String warning) throws IOException {
    putSwitchingPath(names);
    ChainResult result = Cli.compute(folder);
    assertThat(result.runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly(names.split(" "));
    ChainResult.Polarization p = result.polarization();
    assertThat(p.meaning()).isEqualTo(Meaning.SWITCHING);
    assertThat(p.cartesian().get(2)).isCloseTo(307.567, within(1e-3));
    assertThat(p.spontaneous()).isEqualTo(p.magnitude() / 2);
    assertThat(
            PlainText.codes(
                result.findings().stream()
                    .filter(f -> f.severity() == Finding.Severity.WARNING)
                    .toList()))
        .isEqualTo(warning);
    assertThat(PlainText.of(result)).contains("AlN, 6mm → 6mm", "154.048");
  }

  @Test
  void aPathBetweenOtherPolarStructuresIsADifferenceAndIsNotGuessed() throws IOException {
    putSwitchingPath("00 01 02 03");
    Fixtures.delete(folder.resolve("03"));
    assertThat(Cli.compute(folder).errors())
        .singleElement()
        .satisfies(f -> assertThat(f.remedy()).endsWith(Manifest.text(List.of("00", "01", "02"))));
    Fixtures.write(folder.resolve("chain.yaml"), "nonpolar: '00'\npolar: '02'\n");
    ChainResult result = Cli.compute(folder);
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.DIFFERENCE);
    assertThat(result.polarization().spontaneous()).isNull();
    assertThat(Cli.codes(result.findings())).contains("not-spontaneous");
  }

  @Test
  void theReportOpensWithTheCrystalAndBothValues() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("demo/aln"));
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
    assertThat(result.polarization().sheet()).isNull();
    assertThat(result.crystal().wellDepth())
        .isCloseTo(
            500 * (result.runs().get(0).energy() - result.runs().get(1).energy()), within(1e-6));
    String limit = PlainText.fixed(result.polarization().extrapolated().magnitude(), 2);
    assertThat(ChainReport.html(result))
        .containsSubsequence(
            "AlN, 6/mmm → 6mm",
            limit,
            "133.23 as computed",
            "distortion, Å",
            "meV per formula unit",
            "Singular values");
    assertThat(Notice.of(result).headline())
        .contains("133.050 µC/cm² (spontaneous), as computed 133.225");
  }

  @Test
  void onePointOnAStringIsCoarse() throws IOException {
    assertThat(Cli.codes(Cli.compute(Fixtures.of("water-gamma")).findings()))
        .contains("coarse-strings");
  }

  /** The way is given a move by a whole lattice vector across the polar axis. */
  @Test
  void aQuantumAcrossThePolarAxisIsNoticed() {
    try (var readings = new RunCache(PolarizationMethod.FLUX)) {
      AtomPath path =
          AtomPath.of(
              GivenPaths.ofFolder(Fixtures.of("demo/aln")).fixed().stream()
                  .map(readings::read)
                  .toList(),
              true);
      for (int quanta = 0; quanta < 2; quanta++) {
        var reduced = new Vector3(quanta, 0, 0.7);
        var change =
            new PolarizationChange(
                path.last().structure().lattice(),
                Vector3.ZERO,
                reduced,
                List.of(Vector3.ZERO, reduced));
        var interpretation =
            new Interpretation(
                new Measurement(path, change, List.of(), List.of(), Vector3.ZERO, true, null));
        assertThat(PlainText.codes(interpretation.findings(true)))
            .isEqualTo(quanta == 0 ? "" : "off-polar-axis");
        // The charge that this way carries is real, so it stays in the number.
        ChainResult.Polarization p = interpretation.polarization(null);
        assertThat(p.reduced().get(0)).isCloseTo(quanta, within(1e-9));
        assertThat(p.meaning()).isEqualTo(quanta == 0 ? Meaning.SPONTANEOUS : Meaning.DIFFERENCE);
      }
    }
  }
}
