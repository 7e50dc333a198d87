package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The three claims, on real pw.x 6.7 runs of zincblende AlN with the nitrogen moved along [111].
 */
class PwEvidenceTest {
  /** In µC/cm², as release 0.1 and the NumPy implementation give it for the plain pair. */
  private static final double ZINCBLENDE = 13.112;

  @TempDir Path folder;
  private Path polar;

  private void chainTo(String run) {
    Fixtures.copy("zincblende/nonpolar", folder.resolve("nonpolar"));
    polar = Fixtures.copy("zincblende/" + run, folder.resolve("polar"));
  }

  private Path xml() {
    return Fixtures.save(polar).resolve(PwXml.NAME);
  }

  private List<String> assertTaken() throws IOException {
    assertThat(Cli.polarization(folder).norm()).isCloseTo(ZINCBLENDE, within(2e-3));
    return Cli.codes(Cli.compute("--no-extrapolate", folder).findings());
  }

  private List<String> differences() throws IOException {
    return Cli.compute("--no-extrapolate", folder).findings().stream()
        .filter(f -> f.code() == Finding.Code.DIFFERENT_SETTINGS)
        .map(Finding::message)
        .toList();
  }

  @Test
  void aHybridMustFinishItsExchangeLoop() throws IOException {
    chainTo("hybrid-cut");
    Cli.assertRefused(folder, "unconverged", "exchange loop");
    Fixtures.copy("zincblende/hybrid", polar);
    assertThat(differences()).anyMatch(text -> text.contains("exx_fraction: none against 1"));
  }

  @Test
  void hubbardTermsAndFieldsAreCompared() throws IOException {
    chainTo("hubbard");
    Fixtures.edit(
        polar.resolve("scf.in"),
        text -> text.replace("lda_plus_u=", "Hubbard_V(1,2,1)=0.7, lda_plus_u="));
    Fixtures.edit(
        xml(),
        text ->
            text.replace(
                "</input>",
                "<electric_field><electric_field_amplitude>2e-2</electric_field_amplitude></electric_field></input>"));
    assertThat(String.join("\n", differences()))
        .contains(
            "Hubbard_U of N 2p",
            "Hubbard_J0 of N 2p",
            "Hubbard_V of Al-N: none against 0.7",
            "electric_field_amplitude: none against 0.02");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "convergence has been achieved.*|Maximum CPU time exceeded|ran out of time",
        "(estimated scf accuracy +<).*|$1 0.00100000 Ry|self-consistent loop",
        "JOB DONE|ATOMIC_POSITIONS (crystal)|still moving",
        "(tau\\(   2\\) = \\(  -0.)26|$125|another structure"
      })
  void theRunBehindAFixedDensityMustBeSound(String pattern, String replacement, String words)
      throws IOException {
    chainTo("bands");
    assertThat(assertTaken()).containsExactly("unverified");
    Fixtures.edit(
        polar.resolve("scf.out"), text -> text.replaceAll(pattern, replacement) + "JOB DONE");
    Files.setLastModifiedTime(polar.resolve("scf.out"), FileTime.fromMillis(0));
    Cli.assertRefused(folder, "unconverged", "its density", words);
  }

  @ParameterizedTest
  @CsvSource({"<status>0</status>, <exit_status>255</exit_status>", "<status>0, <status>2"})
  void anExitStatusOtherThanZeroIsRefused(String zero, String other) throws IOException {
    chainTo("polar");
    Fixtures.edit(xml(), text -> text.replace(zero, other));
    Cli.assertRefused(folder, "unconverged", "exit status");
  }

  @Test
  void version64IsJudgedByItsError() throws IOException {
    chainTo("polar");
    Fixtures.edit(
        xml(),
        text ->
            text.replaceFirst("VERSION=\"6.7[^\"]*", "VERSION=\"6.4.1")
                .replace("achieved>true", "achieved>false"));
    assertTaken();
    Fixtures.edit(xml(), text -> text.replaceFirst("<scf_error>[^<]*", "<scf_error>1e-5"));
    Cli.assertRefused(folder, "unconverged", "self-consistent loop");
  }

  @Test
  void anImageOfAPathIsNoUnfinishedRelaxation() throws IOException {
    chainTo("polar");
    Fixtures.edit(
        xml(),
        text ->
            text.replace("<calculation>scf", "<calculation>relax")
                .replace(
                    "</scf_conv>",
                    "</scf_conv><opt_conv><convergence_achieved>false</convergence_achieved><n_opt_steps>0</n_opt_steps></opt_conv>"));
    assertTaken();
  }

  /** The nudged run's nitrogen is 0.0008 Å from the polar run's. */
  @ParameterizedTest
  @CsvSource({
    "nudged, wfc1.dat",
    "nudged, wfc4.dat",
    "opposite, wfc2.dat",
    "opposite, charge-density.dat"
  })
  void oneFileOfAnotherStructureIsCaughtWhateverItsAge(String run, String file) throws IOException {
    chainTo("polar");
    Files.write(
        Fixtures.save(polar).resolve(file),
        Files.readAllBytes(Fixtures.save(Fixtures.of("zincblende/" + run)).resolve(file)));
    Cli.assertRefused(folder, "no-wavefunctions", "do not add up to its charge-density.dat");
  }

  @Test
  void whatCannotBeCheckedIsNoted() throws IOException {
    chainTo("polar");
    assertThat(assertTaken()).isEmpty();
    Files.delete(Fixtures.save(polar).resolve("charge-density.dat"));
    assertThat(assertTaken()).containsExactly("unverified");
  }

  @Test
  void resultsOfAnotherRunAreRefusedHoweverTheyCameThere() throws IOException {
    chainTo("opposite");
    Fixtures.copy("zincblende/polar/out", polar.resolve("out"));
    Cli.assertRefused(folder, "no-wavefunctions", "scf.out", "atoms");
    Files.write(
        polar.resolve("scf.out"), Files.readAllBytes(Fixtures.of("zincblende/hubbard/scf.out")));
    Cli.assertRefused(folder, "no-wavefunctions", "scf.out", "total energy");
  }

  @Test
  void anInputThatWasNeverRunIsWaitedFor() throws IOException {
    chainTo("polar");
    Fixtures.edit(polar.resolve("scf.in"), text -> text.replace("0.26", "0.27"));
    Cli.assertRefused(folder, "newer-input", "scf.in");

    // A script that rewrites one input for each run leaves that of another run's results.
    Fixtures.edit(polar.resolve("scf.in"), text -> text.replace("outdir='out'", "outdir='.next'"));
    Cli.assertRefused(folder, "newer-input", "scf.in");
    Files.createDirectories(polar.resolve(".next/scf.save"));
    assertThat(assertTaken()).isEmpty();
  }

  @Test
  void noiseScratchAndAnUnescapedTitleChangeNothing() throws IOException {
    chainTo("polar");
    Fixtures.copy(Fixtures.save(polar), polar.resolve("out/_ph0/scf.save"));
    Fixtures.edit(xml(), text -> text.replace("<title>", "<title>strain < 2 % & <b>"));
    Fixtures.edit(
        polar.resolve("scf.out"),
        text ->
            "rank 7: no network card found\n".repeat(2000)
                + text
                + "Note: IEEE_DENORMAL is signalling\n".repeat(9000));
    assertThat(assertTaken()).isEmpty();
  }

  @Test
  void aRelaxedCellKeepsItsFirstPlaneWaves() throws IOException {
    chainTo("damped");
    assertThat(Cli.polarization(folder).norm()).isCloseTo(3.538, within(1e-2));
  }

  /** The run's own lberry prints 0.00000 and −0.29946, modulo 1. */
  @Test
  void theStringsOfAnLberryRunAreTheMesh() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("aln-lberry"));
    assertThat(result.mesh().divisions()).containsExactly(3, 3, 3);
    assertThat(result.polarization().asComputed().reduced().get(2))
        .isCloseTo(0.70054, within(2e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"<output>", "<timing_info>"})
  void deepNestingIsRefused(String place) throws IOException {
    chainTo("polar");
    Fixtures.edit(
        xml(), text -> text.replace(place, place + "<a>".repeat(100_000) + "</a>".repeat(100_000)));
    Cli.assertRefused(folder, "unreadable", "nested more than 40");
    Files.writeString(folder.resolve("chain.yaml"), "runs: " + "[".repeat(100_000));
    Cli.assertRefused(folder, "unreadable", "chain.yaml");
  }
}
