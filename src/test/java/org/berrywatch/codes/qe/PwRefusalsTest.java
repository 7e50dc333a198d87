package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.OptionalLong;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.compute.Computation;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.Progress;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PwRefusalsTest {
  @TempDir Path folder;
  private Path polar;
  private Path xml;

  @BeforeEach
  void copyChain() {
    polar = Fixtures.copy("aln-reduced", folder).resolve("polar");
    xml = Fixtures.save(polar).resolve(PwXml.NAME);
  }

  private void assertRefused(String code, String... words) throws IOException {
    Cli.assertRefused(folder, code, words);
  }

  @ParameterizedTest
  @CsvSource({
    "magnesium/polar, metallic, k-point",
    "aln-relax-cut/polar, unconverged, still moving",
    "water-gamma/polar, incompatible, atoms",
    "aln-spinor/polar, incompatible, spin"
  })
  void aRunWithoutAPolarizationIsNamed(String run, String code, String word) throws IOException {
    Fixtures.delete(polar);
    Fixtures.copy(run, polar);
    assertRefused(code, "polar", word);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<convergence_achieved>true|<convergence_achieved>false|unconverged|self-consistent",
        "<wf_collected>true|<wf_collected>false|no-wavefunctions|did not save",
        "<disk_io>low|<disk_io>nowf|no-wavefunctions|did not save",
        "(?s)<max_nstep>100(.*<scf_error>)[^<]*|<max_nstep>2$11e-3|unconverged|self-consistent",
        "<nelec>1.6|<nelec>1.5|incompatible|charged",
        "nk1=\"3\"|nk1=\"6\"|incompatible|do not lead to k-point",
        ">crystal_symmetry|>lattice_symmetry|incompatible|do not lead to k-point",
        "</output>[\\s\\S]*|<cut|incomplete|ends early",
        "<nelec>|<nelec><|unreadable|well-formed",
        "<qes:espresso |<!DOCTYPE x [<!ENTITY e SYSTEM 'scf.in'>]><qes:espresso"
            + " |unreadable|DOCTYPE",
        "\\S+(\\s*</eigenvalues>)|-1$1|metallic|overlap"
      })
  void theXmlDecides(String pattern, String replacement, String code, String word)
      throws IOException {
    Fixtures.edit(xml, text -> text.replaceAll(pattern, replacement));
    assertRefused(code, word);
  }

  @Test
  void aBandPathIsNoMesh() throws IOException {
    Fixtures.edit(
        xml,
        text ->
            text.replace("<calculation>scf", "<calculation>bands")
                .replaceAll("<monkhorst_pack.*", "")
                .replaceAll("(<k_point [^>]*>)\\S+ \\S+", "$10 0"));
    Fixtures.edit(
        xml,
        text -> text.replaceAll("(?s)(</ks_energies>.*?</ks_energies>).*</ks_energies>", "$1"));
    assertRefused("incompatible", "band-structure path");
  }

  @Test
  void aListOfPointsAndAnNscfRunAreTaken() throws IOException {
    Fixtures.edit(
        xml,
        text ->
            text.replace("<calculation>scf", "<calculation>nscf")
                .replace("achieved>true", "achieved>false")
                .replaceAll("<monkhorst_pack.*", ""));
    assertThat(Cli.polarization(folder).z()).isCloseTo(Fixtures.ALN, within(1e-3));
  }

  @Test
  void anNscfRunOnAnUnconvergedDensityIsRefused() throws IOException {
    Fixtures.edit(xml, text -> text.replace("<calculation>scf", "<calculation>nscf"));
    Fixtures.edit(
        polar.resolve("scf.out"),
        text -> text.replace("convergence has been achieved", "convergence NOT achieved"));
    assertRefused("unconverged", "its density");
  }

  @Test
  void anotherPrefixThatWasKilledHoldsNothingUp() throws IOException {
    Files.writeString(polar.resolve("test.in"), "&control prefix='test' /\n&system /");
    Files.writeString(polar.resolve("test.out"), "Program PWSCF");
    assertThat(Cli.polarization(folder).z()).isCloseTo(Fixtures.ALN, within(1e-3));
  }

  @Test
  void oldResultsBesideARunningJobAreNotUsed() throws IOException {
    Fixtures.edit(polar.resolve("scf.out"), text -> text.substring(0, 3000));
    assertRefused("incomplete", "JOB DONE");
  }

  @Test
  void aShortMissingOrForeignWavefunctionFileIsAwaited() throws IOException {
    Path file = Fixtures.save(polar).resolve("wfc3.dat");
    Fixtures.edit(file, text -> text.substring(0, text.length() - 1));
    assertRefused("incomplete", "wfc3.dat", "bytes");
    Files.delete(file);
    assertRefused("incomplete", "wfc3.dat", "missing");
    Files.copy(file.resolveSibling("wfc2.dat"), file);
    assertRefused("incomplete", "wfc3.dat", "another run");
  }

  @Test
  void everyFileOfAFullMeshIsCheckedEvenIfTimeReversalSparesIt() throws IOException {
    for (int k = 1; k <= 18; k++) {
      Fixtures.delete(polar);
      Fixtures.edit(
          Fixtures.save(Fixtures.copy("aln-full/polar", polar)).resolve("wfc" + k + ".dat"),
          text -> text.substring(0, 9000) + "\0".repeat(8000) + text.substring(17_000));
      assertRefused("unreadable", "wfc" + k + ".dat", "damaged");
    }
  }

  @Test
  void valencesComeFromEitherUpfVersionBeforeTheTextOutput() throws IOException {
    Files.delete(polar.resolve("scf.out"));
    assertRefused("incomplete", "valence of Al");
    Files.writeString(
        xml.resolveSibling("Al.dojo.upf"),
        "<UPF version=\"2.0.1\"><PP_INFO>&input a<b</PP_INFO>\n"
            + "<PP_HEADER comment=\"a > b\" element=\"Al\"\n"
            + " z_valence=\"  3.0D0\"/></UPF>");
    Files.writeString(
        xml.resolveSibling("N.dojo.upf"),
        "<PP_HEADER>\n"
            + " 0 Version\n"
            + " N Element\n"
            + " NC\n"
            + " F\n"
            + " PBE\n"
            + " 5.0 Z valence\n"
            + "</PP_HEADER>\n"
            + "<PP_RHOATOM>\n"
            + "</PP_RHOATOM>");
    assertThat(Cli.polarization(folder).z()).isCloseTo(Fixtures.ALN, within(1e-3));
  }

  @Test
  void aMissingPseudopotentialFileIsNoDifferenceAndHidesNone() throws IOException {
    Path other = Fixtures.copy("aln-reduced/polar", folder.resolve("other"));
    Fixtures.edit(other.resolve("scf.out"), text -> text.replaceFirst("sum: \\w{4}", "sum: 0000"));
    assertThat(Cli.compute(folder.resolve("nonpolar"), polar).findings()).isEmpty();
    assertThat(Cli.codes(Cli.compute(folder.resolve("nonpolar"), other, polar).findings()))
        .containsExactly("different-settings");
  }

  @Test
  void differentSettingsAndMissingAugmentationComeWithTheResult() throws IOException {
    Fixtures.edit(
        xml,
        text ->
            text.replace("<functional>PBE", "<functional>PZ").replace("<uspp>false", "<uspp>true"));
    ChainResult result = Cli.compute(folder);
    assertThat(Cli.codes(result.findings()))
        .containsExactly("no-augmentation", "unverified", "different-settings");
    assertThat(result.polarization().asComputed().magnitude())
        .isCloseTo(Fixtures.ALN, within(1e-3));
  }

  @Test
  void noNumberComesFromFilesThatChangeWhileTheyAreRead() {
    Progress touch = (done, total) -> xml.toFile().setLastModified(done);
    ChainResult result =
        new Computation(
                true,
                true,
                Thresholds.DEFAULT,
                1,
                OptionalLong.empty(),
                Kernel::best,
                touch,
                Clock.systemUTC(),
                true)
            .of("aln", GivenPaths.ofFolder(folder));
    assertThat(result.status()).isEqualTo(Status.WAITING);
    assertThat(result.errors().get(0).message()).contains("changed while");
  }
}
