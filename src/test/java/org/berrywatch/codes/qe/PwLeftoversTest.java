package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.Listing;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that are whole, and belong to another run than the one whose folder they serve. */
class PwLeftoversTest {
  @TempDir Path folder;
  private Path chain;
  private Path polar;

  @BeforeEach
  void copyChain() {
    chain = Fixtures.copy("aln-reduced", folder.resolve("aln"));
    polar = chain.resolve("polar");
  }

  private void assertOutcome(String code, String words) throws IOException {
    if (code.equals("stable")) {
      assertThat(Cli.polarization(chain).z()).isCloseTo(Fixtures.ALN, within(1e-3));
    } else {
      Cli.assertRefused(chain, code, words);
    }
  }

  /** The times are seconds after the one printed in the XML. */
  @ParameterizedTest
  @CsvSource({
    "7200, 7201, stable",
    "7200, 7190, incomplete",
    "7300, 7190, stable",
    "900000, 890000, stable",
    "900000, -60000, incomplete",
    "-900000, -900100, stable"
  })
  void ageDecidesOnlyWhereThereIsNoChargeDensity(long xml, long wfc, String code)
      throws IOException {
    Path save = Fixtures.save(polar);
    Files.delete(save.resolve("charge-density.dat"));
    Instant printed = Instant.ofEpochSecond(new PwXml(save.resolve(PwXml.NAME)).writtenAt());
    for (String name : Listing.names(save)) {
      Files.setLastModifiedTime(
          save.resolve(name),
          FileTime.from(printed.plusSeconds(name.equals("wfc3.dat") ? wfc : xml)));
    }
    Files.setLastModifiedTime(polar.resolve("scf.out"), FileTime.from(printed.plusSeconds(xml)));
    assertOutcome(code, "wfc3.dat is from another run");
    Fixtures.write(
        save.resolve("charge-density.dat"),
        Files.readAllBytes(
            Fixtures.save(Fixtures.of("aln-reduced/polar")).resolve("charge-density.dat")));
    assertOutcome("stable", "");
  }

  @ParameterizedTest
  @CsvSource({
    "true, false, no-wavefunctions, saved nothing",
    "true, true, incomplete, from an earlier run",
    "false, false, no-wavefunctions, saved nothing",
    "false, true, stable, ''"
  })
  void aLaterOutputDisownsTheResults(boolean moved, boolean saved, String code, String words)
      throws IOException {
    Fixtures.edit(
        polar.resolve("scf.out"),
        text ->
            text.replaceAll("(\\d[A-Z][a-z]{2})\\d{4}", "$12099")
                .replaceFirst("(! +total energy += +-)", moved ? "$11" : "$1")
                .replace("Writing", saved ? "Writing" : ""));
    assertOutcome(code, words);
  }

  @Test
  void aFirstRunThatCrashedIsNoWait() throws IOException {
    Fixtures.delete(polar.resolve("out"));
    Files.writeString(
        polar.resolve("scf.out"), "Program PWSCF v.6.7\n Error in routine readpp (1):\n");
    assertOutcome("unconverged", "stopped with an error");
  }

  private void moveAway(String run, String outdir, String prefix) throws IOException {
    Path save = Fixtures.save(chain.resolve(run));
    Fixtures.copy(save, chain.resolve(run).resolve(outdir).resolve(prefix + ".save").normalize());
    Fixtures.delete(save.getParent());
    Fixtures.edit(
        chain.resolve(run + "/scf.in"),
        text ->
            text.replaceFirst("outdir *= *'[^']*'", "outdir='" + outdir + "'")
                .replaceFirst("prefix *= *'[^']*'", "prefix='" + prefix + "'"));
  }

  @Test
  void anOutdirOutsideTheRunIsFollowed() throws IOException {
    moveAway("nonpolar", "../tmp", "aln_nonpolar");
    moveAway("polar", folder.resolve("scratch").toString(), "x");
    Files.writeString(polar.resolve("old.in"), "&control outdir='/elsewhere' /\n&system /");
    assertOutcome("stable", "");
    Files.delete(polar.resolve("old.in"));
    assertThat(Cli.compute(folder).runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly("nonpolar", "polar");
    assertThat(
            Cli.run("plan", chain.resolve("nonpolar"), polar, "--out", folder.resolve("plan"))
                .exitCode())
        .isZero();
    Fixtures.delete(folder.resolve("scratch"));
    assertOutcome("incomplete", "scratch/x.save");
  }

  @Test
  void theSameEnergyWithOtherAtomsIsAnotherRun() throws IOException {
    moveAway("polar", "../../scratch", "scf");
    Fixtures.edit(
        polar.resolve("scf.out"),
        text -> text.replaceFirst("(tau\\(   3\\) = \\( +\\S+ +\\S+ +)", "$1-"));
    assertOutcome("no-wavefunctions", "written by another run");
  }

  @Test
  void runsThatOverwroteEachOtherAreRefused() throws IOException {
    for (String run : List.of("nonpolar", "polar")) {
      moveAway(run, folder.resolve("scratch").toString(), "scf");
    }
    assertOutcome("no-wavefunctions", "written by another run than " + chain.resolve("nonpolar"));
  }
}
