package org.berrywatch.codes.abinit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Run;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Real ABINIT 9.6.2 runs of AlAs with its As moved along [111], and of an antiferromagnet of
 * hydrogen.
 */
class AbinitRunsTest {
  /** ABINIT's berryopt −1 on the whole mesh gives −0.7684803365 and −0.7460916837 along c. */
  private static final double BERRYOPT = -0.0223887;

  @TempDir Path folder;

  private static void assertBerryopt(ChainResult result) {
    assertThat(result.status()).as(PlainText.of(result)).isEqualTo(Status.STABLE);
    assertThat(result.polarization().asComputed().reduced())
        .allSatisfy(value -> assertThat(value).isCloseTo(BERRYOPT, within(3e-6)));
  }

  private Path polar(String file) {
    return Fixtures.copy("abinit-alas", folder).resolve("polar").resolve(file);
  }

  @Test
  void fortranAndClassicFilesWithHalfSpheresGiveAbinitsOwnPhase() throws IOException {
    ChainResult result = Cli.compute("--no-extrapolate", Fixtures.of("abinit-alas"));
    assertBerryopt(result);
    assertThat(result.findings()).isEmpty();
  }

  /** The file is the classic one after nccopy -k nc4 -d 1, so it is chunked and compressed. */
  @Test
  void aCompressedHdf5FileIsRead() throws IOException {
    Fixtures.copy("abinit-alas-hdf5", polar(""));
    assertBerryopt(Cli.compute(folder));
  }

  /**
   * The datasets are a relaxation of the cell, its static run, the moved structure, and two steps
   * at its density.
   */
  @Test
  void ofTheStepsOnEachStructureTheLastOnAMeshIsTaken() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("abinit-steps"));
    assertBerryopt(result);
    assertThat(result.runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly("chaino_DS2_WFK", "chaino_DS4_WFK");
  }

  @Test
  void aRelaxedCellIsTakenFromTheOutput() {
    Function<Integer, Structure> structure =
        dataset ->
            new Abinit().read(Fixtures.of("abinit-steps/chaino_DS" + dataset + "_WFK")).structure();
    assertThat(structure.apply(1).distanceTo(structure.apply(2))).isLessThan(1e-8);
    assertThat(structure.apply(1).lattice().vectors().get(0, 1))
        .isNotCloseTo(5.25 * Units.BOHR, within(1e-3));
  }

  @Test
  void anAntiferromagnetIsTheSameWithOneChannelOrTwoAndFromItsOpposite() throws IOException {
    IntFunction<Path> dataset = number -> Fixtures.of("abinit-antiferro/scfo_DS" + number + "_WFK");
    Vector3 two = Cli.polarization(dataset.apply(3), dataset.apply(4));
    assertThat(two.x()).isGreaterThan(0.2);
    assertThat(Cli.polarization(dataset.apply(1), dataset.apply(2)).minus(two).norm())
        .isLessThan(1e-4);
    assertThat(Cli.polarization("--from-opposite", dataset.apply(2)).minus(two).norm())
        .isLessThan(1e-3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        " At SCF step.*|  nstep=   50 was not enough SCF cycles to converge;|unconverged|did not"
            + " converge",
        " At SCF step.*||unconverged|did not converge",
        "(?= At SCF step)|--- Iteration: (1/2) Internal Cycle: (1/1)~|unconverged|still moving",
        "(?m)^(?= +prtden)|- prtwf 0~|no-wavefunctions|told to write no",
        "(?<= etotal     -)8|9|no-wavefunctions|total energy",
        "2.6000000000E-01|2.7000000000E-01|no-wavefunctions|cell or atoms",
        "Calculation completed||incomplete|still at work"
      })
  void anOutputThatDoesNotBearOutItsFileIsRefused(String from, String to, String code, String words)
      throws IOException {
    Fixtures.edit(
        polar("scf.abo"), text -> text.replaceAll(from, to == null ? "" : to.replace('~', '\n')));
    Cli.assertRefused(folder, code, "Run polar", words);
  }

  @Test
  void theRunBehindAFixedDensityMustHaveConverged() throws IOException {
    Fixtures.edit(
        Fixtures.copy("abinit-steps", folder).resolve("chain.abo"),
        text -> text.replaceFirst("(?s)(== DATASET  3 .*?) At SCF step[^\n]*", "$1"));
    Cli.assertRefused(folder, "unconverged", "chaino_DS4_WFK", "behind its fixed density");
  }

  @Test
  void anErrorInTheLogIsQuotedAndAMovedAsideOutputIsNotRead() throws IOException {
    Path output = polar("scf.abo");
    Files.copy(output, output.resolveSibling("scf.abo0001"));
    Fixtures.edit(output, text -> text.substring(0, 3000));
    Files.writeString(
        output.resolveSibling("log"),
        "--- !ERROR\nmessage: |\n    ecut is " + "very ".repeat(100) + "low\n...\n");
    Cli.assertRefused(folder, "unconverged", "stopped with an error: ecut is very");
  }

  @Test
  void anotherHubbardTermIsNamed() throws IOException {
    Fixtures.copy("abinit-alas", folder);
    Fixtures.edit(
        folder.resolve("polar/scf.abo"),
        text ->
            text.replaceAll(
                "(?m)^(?= +xangst)", "            upawu      0.0E+00  1.0E-01 Hartree\n"));
    assertThat(PlainText.of(Cli.compute(folder)))
        .contains("differ in upawu of As: none against 2.7211 eV");
  }

  @Test
  void aRelaxationWaitsForItsEditedInputToo() throws IOException {
    Fixtures.edit(
        Fixtures.copy("abinit-steps", folder).resolve("chain.abi"),
        text -> text.replace("10.5", "10.7"));
    assertThatThrownBy(() -> new Abinit().read(folder.resolve("chaino_DS1_WFK")))
        .hasMessageContaining("chain.abi describes another structure");
  }

  @Test
  void aWorkflowsFoldersAreFollowed() throws IOException {
    Path states = polar("scfo_WFK.nc");
    Files.move(
        states, Files.createDirectory(states.resolveSibling("outdata")).resolve("out_WFK.nc"));
    Fixtures.write(
        states.resolveSibling("indata/in_WFK"),
        Files.readAllBytes(folder.resolve("nonpolar/scfo_WFK")));
    Fixtures.edit(
        states.resolveSibling("scf.abo"),
        text -> text.replace("-> scfo", "-> /elsewhere/outdata/out"));
    ChainResult result = Cli.compute("--no-extrapolate", folder);
    assertBerryopt(result);
    assertThat(result.findings()).isEmpty();
  }

  /** Version 8 has six characters for its name where later ones have eight. */
  @Test
  void theHeaderOfVersionEightIsRead() throws IOException {
    Path file = Fixtures.copy("abinit-alas", folder).resolve("nonpolar/scfo_WFK");
    byte[] bytes = Files.readAllBytes(file);
    Files.write(
        file,
        ByteBuffer.allocate(bytes.length - 2)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(14)
            .put("8.10.3".getBytes(StandardCharsets.US_ASCII))
            .put(bytes, 12, 8)
            .putInt(14)
            .put(bytes, 24, bytes.length - 24)
            .array());
    assertBerryopt(Cli.compute(folder));
    assertThat(Cli.compute(folder).runs().get(0).setup().version()).isEqualTo("8.10.3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Outer loop step  3 - inner step  1 - etot converged :|STABLE",
        "Outer loop step  3 - inner step  4 - frozen Fock etot converged :|REJECTED",
        "At SCF step 9, etot is converged :~ ETOT 10  -8.33 1.0E-03|REJECTED",
        "At SCF step 9, etot is converged :~--- Iteration: (1/2)~ At Broyd/MD step 4, energy is"
            + " converged :|STABLE"
      })
  void eachOfAbinitsVerdictsIsUnderstood(String verdict, Status status) throws IOException {
    Fixtures.edit(
        polar("scf.abo"), text -> text.replaceAll("At SCF step.*", verdict.replace('~', '\n')));
    assertThat(Cli.compute(folder).status()).isEqualTo(status);
  }

  @Test
  void anErrorWithAClassOfItsOwnIsQuoted() throws IOException {
    Fixtures.edit(polar("scf.abo"), text -> text.replace("Calculation completed", ""));
    Fixtures.write(
        folder.resolve("polar/__ABI_MPIABORTFILE__"),
        "--- !DilatmxError\nmessage: |\n    Dilatmx has been exceeded.\n...\n");
    Cli.assertRefused(folder, "unconverged", "Dilatmx has been exceeded");
  }

  @ParameterizedTest
  @ValueSource(strings = {"guess_WFK", "scfo_DS2_WFK"})
  void aFileThatTheOutputDidNotWriteIsPassedOver(String leftover) throws IOException {
    Files.copy(Fixtures.of("abinit-steps/chaino_DS2_WFK"), polar(leftover));
    assertBerryopt(Cli.compute(folder));
  }

  @Test
  void aNuclearMomentIsASettingAndEndsTimeReversal() throws IOException {
    Fixtures.edit(
        polar("scf.abo"),
        text ->
            text.replace(
                "             nsym           6\n",
                "             nsym           6\n        nucdipmom      0.0 0.0 0.0 0.0 0.0 1.0\n"));
    assertThat(PlainText.of(Cli.compute(folder)))
        .contains("differ in nucdipmom: none against 0 0 1");
    Run run = new Abinit().read(folder.resolve("polar/scfo_WFK.nc"));
    run.states().wavefunctions().close();
    assertThat(run.states().spin().timeReversal()).isFalse();
  }
}
