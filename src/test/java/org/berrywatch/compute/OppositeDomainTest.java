package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OppositeDomainTest {
  @TempDir Path folder;

  /**
   * In the antiferromagnet, inversion swaps the two moments, so the image needs its spins reversed
   * too.
   */
  @ParameterizedTest
  @CsvSource({
    "aln-full, aln-full",
    "aln-reduced, aln-reduced",
    "aln-spinor, aln-spinor",
    "hydrogen-antiferro, hydrogen-antiferro",
    "hydrogen-antiferro-noncollinear, hydrogen-antiferro"
  })
  void thePolarRunAloneGivesTheValueOfTwoRuns(String alone, String chain) throws IOException {
    ChainResult one = Cli.compute("--from-opposite", Fixtures.of(alone + "/polar"));
    ChainResult.Polarization two = Cli.compute(Fixtures.of(chain)).polarization();
    assertThat(one.polarization().cartesian().get(2))
        .isCloseTo(two.cartesian().get(2), within(2e-3));
    assertThat(one.polarization().extrapolated().cartesian().get(2))
        .isCloseTo(two.extrapolated().cartesian().get(2), within(2e-3));
    assertThat(one.polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
    assertThat(Cli.codes(one.findings())).contains("halfway-unchecked");
    assertThat(ChainReport.html(one)).contains("halfway: 0.00 µC/cm²");
  }

  @Test
  void aLongStepIsUnstableUntilARunOnTheWayShortensIt() throws IOException {
    Path chain = Fixtures.of("demo/aln-switch");
    assertThat(Cli.compute("--from-opposite", chain.resolve("polar")).errors())
        .isNotEmpty()
        .allSatisfy(f -> assertThat(f.remedy()).contains("halfway structure"));
    assertThat(
            Cli.polarization("--from-opposite", chain.resolve("interp_2"), chain.resolve("polar"))
                .z())
        .isCloseTo(Cli.polarization(chain).z() / 2, within(2e-3));
  }

  @Test
  void aNonpolarRunIsRefusedByName() throws IOException {
    assertThat(Cli.compute("--from-opposite", Fixtures.of("demo/aln/nonpolar")).errors())
        .singleElement()
        .satisfies(f -> assertThat(f.message()).contains("Run nonpolar", "6/mmm"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "polar: polar", "runs: [polar]"})
  void aChainWithAMetalOrNothingAtItsStartNamesThisWayOut(String runs) throws IOException {
    Fixtures.copy("aln-reduced/polar", folder.resolve("polar"));
    assertThat(PlainText.of(Cli.compute(folder))).contains("waiting", "from-opposite: true");
    Fixtures.copy("magnesium", folder.resolve("nonpolar"));
    assertThat(PlainText.of(Cli.compute(folder))).contains("metallic", "from-opposite: true");
    Fixtures.write(folder.resolve("chain.yaml"), "from-opposite: true\n" + runs);
    assertThat(Cli.polarization(folder).z()).isCloseTo(Fixtures.ALN, within(2e-3));
  }
}
