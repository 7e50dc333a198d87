package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.Status;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which differences and contradictions withhold a number, and why the others leave it right. */
class UnlikeSettingsTest {
  @TempDir Path folder;

  private static Path zincblende(String run) {
    return Fixtures.of("zincblende/" + run);
  }

  private static void assertHas(ChainResult result, Finding.Code code, Finding.Severity severity) {
    assertThat(result.findings())
        .filteredOn(finding -> finding.code() == code)
        .extracting(Finding::severity)
        .containsOnly(severity);
    assertThat(result.status())
        .isEqualTo(severity == Finding.Severity.ERROR ? Status.REJECTED : Status.STABLE);
  }

  /** Moves the phase of each string, and their sums, by 0.4 quanta. */
  private static String shifted(String output) {
    return output
        .replaceAll("-0\\.1(2326|1488|0564|1376)", "-0.5$1")
        .replace("-0.29946", "-0.69946");
  }

  private void useAnotherPotential(String... outputs) throws IOException {
    for (String output : outputs) {
      Fixtures.edit(folder.resolve(output), text -> text.replaceFirst("sum: \\w{4}", "sum: 0000"));
    }
  }

  @Test
  void aDifferenceBetweenRunsWithOtherSettingsIsRefusedOnce() throws IOException {
    ChainResult result = Cli.compute(zincblende("nudged"), zincblende("hubbard"));
    assertHas(result, Finding.Code.DIFFERENT_SETTINGS, Finding.Severity.ERROR);
    assertThat(result.errors()).singleElement().asString().contains("Hubbard_U", "Hubbard_J0");
  }

  /**
   * Whatever its settings, the start has a phase of zero or half a quantum, as its symmetry says.
   */
  @Test
  void aStartWithOtherSettingsAddsNothingToASpontaneousNumber() throws IOException {
    Fixtures.copy("aln-reduced", folder);
    Fixtures.edit(
        Fixtures.save(folder.resolve("nonpolar")).resolve("data-file-schema.xml"),
        text -> text.replace("<functional>PBE", "<functional>PZ"));
    ChainResult result = Cli.compute(folder);
    assertHas(result, Finding.Code.DIFFERENT_SETTINGS, Finding.Severity.NOTE);
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.SPONTANEOUS);
    assertThat(result.crystal().wellDepth()).isNull();
    assertThat(Math.IEEEremainder(result.runs().get(0).formal().get(2), 0.5))
        .isCloseTo(0, within(1e-4));
  }

  @Test
  void onlyTheEndsOfADifferenceMustSharePotentials() throws IOException {
    Fixtures.copy("phases-aln", folder);
    Object[] runs =
        List.of("interp_1", "interp_2", "polar").stream().map(folder::resolve).toArray();
    Vector3 alike = Cli.polarization(runs);
    useAnotherPotential("interp_2/scf.out", "interp_2/berry.out");
    assertHas(Cli.compute(runs), Finding.Code.DIFFERENT_SETTINGS, Finding.Severity.NOTE);
    assertThat(Cli.polarization(runs)).isEqualTo(alike);
    useAnotherPotential("polar/scf.out", "polar/berry.out");
    assertHas(Cli.compute(runs), Finding.Code.DIFFERENT_SETTINGS, Finding.Severity.ERROR);
  }

  @Test
  void aBerryStepMustHaveThePotentialsOfItsDensity() throws IOException {
    Fixtures.copy("phases-aln", folder);
    useAnotherPotential("polar/berry.out");
    Cli.assertRefused(folder, "different-settings", "berry.out", "scf.out", "pseudopotential");
  }

  @Test
  void aStepThatPrintedNoSumsIsKnownByItsPotentialsNames() throws IOException {
    Fixtures.copy("phases-aln", folder);
    Vector3 withSums = Cli.polarization(folder);
    Fixtures.edit(
        folder.resolve("polar/berry.out"),
        text -> text.replaceAll("sum: \\w{32}", "sum: Not computed, couldn't open file"));
    assertThat(Cli.polarization(folder)).isEqualTo(withSums);
  }

  @Test
  void anOccupationThatSmearingMovesLeavesTheNumber() throws IOException {
    Path start = zincblende("nonpolar");
    Path polar = Fixtures.copy("zincblende/polar", folder.resolve("polar"));
    // The density would no longer be that of the edited occupations.
    Files.delete(Fixtures.save(polar).resolve("charge-density.dat"));
    Vector3 sharp = Cli.polarization(start, polar);
    Fixtures.edit(
        Fixtures.save(polar).resolve("data-file-schema.xml"),
        text ->
            text.replaceFirst(
                "(<occupations size[^>]*>(\\s+\\S+){3})(\\s+\\S+){2}", "$1 0.98 0.02"));
    assertHas(Cli.compute(start, polar), Finding.Code.PARTIAL_OCCUPATION, Finding.Severity.NOTE);
    assertThat(Cli.polarization(start, polar)).isEqualTo(sharp);
  }

  @Test
  void aPrintedPhaseWithholdsStatesThatNothingConfirms() throws IOException {
    Fixtures.copy("aln-lberry", folder);
    Fixtures.edit(
        Fixtures.save(folder.resolve("polar")).resolve("data-file-schema.xml"),
        text -> text.replaceFirst("(?s)<BerryPhase>.*</BerryPhase>", ""));
    Fixtures.edit(folder.resolve("polar/nscf.out"), UnlikeSettingsTest::shifted);
    Cli.assertRefused(folder, "own-phase-differs", "disagree with the flux", "polar");
  }

  @Test
  void aPrintedPhaseThatCannotBeUsedLeavesTheFlux() throws IOException {
    Fixtures.copy("aln-lberry", folder);
    Vector3 sound = Cli.polarization(folder);
    Fixtures.edit(folder.resolve("polar/nscf.out"), UnlikeSettingsTest::shifted);
    assertHas(Cli.compute(folder), Finding.Code.OWN_PHASE_DIFFERS, Finding.Severity.WARNING);
    assertThat(Cli.polarization(folder)).isEqualTo(sound);
  }

  @Test
  void aPrintedPhaseLeavesStatesThatTheirDensityConfirms() throws IOException {
    Fixtures.copy("aln-full", folder);
    Vector3 alone = Cli.polarization(folder);
    for (String run : List.of("nonpolar", "polar")) {
      Files.createDirectory(folder.resolve(run + "/berry"));
      Files.copy(
          Fixtures.of("aln-lberry/" + run + "/nscf.out"), folder.resolve(run + "/berry/berry.out"));
    }
    Fixtures.edit(folder.resolve("polar/berry/berry.out"), UnlikeSettingsTest::shifted);
    assertHas(Cli.compute(folder), Finding.Code.OWN_PHASE_DIFFERS, Finding.Severity.WARNING);
    assertThat(Cli.polarization(folder)).isEqualTo(alone);
  }
}
