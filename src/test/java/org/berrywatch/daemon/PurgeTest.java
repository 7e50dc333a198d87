package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.io.Json;
import org.berrywatch.report.StatusFile;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A number stands while its chain has only lost something, and says so once it has other runs. */
class PurgeTest extends DaemonScenario {
  private static final double SWITCH = 307.567;

  private Path chain() {
    return daemon.root.resolve("x");
  }

  private void guess() {
    Fixtures.copy("aln-reduced/nonpolar", chain().resolve("a"));
    Fixtures.copy("aln-reduced/polar", chain().resolve("b"));
    daemon.settle();
  }

  private void remove(String... paths) throws IOException {
    for (String path : paths) {
      Fixtures.delete(chain().resolve(path));
    }
  }

  /** As pw.x leaves it: an output without a final energy, and no wavefunctions. */
  private void unconverged(String name) throws IOException {
    Path run = Fixtures.copy("aln-reduced/polar", chain().resolve(name));
    Fixtures.delete(run.resolve("out"));
    Fixtures.edit(
        run.resolve("scf.out"),
        text ->
            text.substring(0, text.indexOf("     End of self-consistent calculation"))
                + "     convergence NOT achieved after   2 iterations: stopping\n   JOB DONE.\n");
  }

  private void passDays() {
    daemon.settle();
    daemon.clock.advance(Duration.ofDays(2));
    daemon.settle();
  }

  private void assertShown(double number, boolean outdated) throws IOException {
    assertThat(daemon.rows()).containsExactly("x stable");
    StatusFile.Chain row =
        Json.read(daemon.results.resolve(StatusFile.FILE), StatusFile.class).chains().get(0);
    assertThat(row.magnitude()).isCloseTo(number, within(1e-3));
    assertThat(row.codes().contains("outdated")).as(row.codes()).isEqualTo(outdated);
    assertThat(Cli.codes(daemon.result("x").findings()).contains("outdated")).isEqualTo(outdated);
    assertThat(daemon.alerts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"move", "touch", "comment"})
  void aPurgedChainWithAManifestKeepsItsNumber(String loss) throws IOException {
    String ends = "nonpolar: nonpolar\npolar: polar\n";
    Path manifest = Fixtures.write(chain().resolve("chain.yaml"), ends);
    drop("x", "nonpolar", "interp_1", "interp_2", "polar");
    remove("interp_1", "interp_2");
    daemon.settle();
    switch (loss) {
      case "move" -> Files.move(chain(), daemon.root.resolve("y"));
      case "touch" -> Files.setLastModifiedTime(manifest, FileTime.fromMillis(0));
      default -> Files.writeString(manifest, "# Published.\n" + ends);
    }
    passDays();
    assertShown(SWITCH, false);
  }

  @Test
  void aManifestThatDropsRunsAsksForAnotherResult() throws IOException {
    drop("x", "nonpolar", "interp_1", "interp_2", "polar");
    Fixtures.write(chain().resolve("chain.yaml"), "runs: [nonpolar, polar]\n");
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING);
  }

  @Test
  void aManifestThatNamesAQueuedRunIsNoPurge() throws IOException {
    Fixtures.copy("aln-reduced", chain());
    Path manifest = Fixtures.write(chain().resolve("chain.yaml"), "runs: [nonpolar, polar]\n");
    daemon.settle();
    Fixtures.copy("aln-reduced/polar/scf.in", chain().resolve("polar_strained/scf.in"));
    Files.writeString(manifest, "runs: [nonpolar, polar_strained]\n");
    passDays();
    assertThat(daemon.rows()).containsExactly("x waiting");
    assertThat(Cli.codes(daemon.result("x").findings())).contains("outdated");
    assertThat(daemon.alerts()).containsExactly("x firing stalled");

    remove("nonpolar/out", "polar/out");
    Files.writeString(manifest, "runs: [nonpolar, polar]\n");
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(Cli.codes(daemon.result("x").findings())).doesNotContain("outdated");
    assertThat(daemon.alerts()).containsExactly("x firing stalled", "x resolved");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aChainThatIsPurgedAndMovedBetweenTwoLooksStaysItself(boolean purgedBefore)
      throws IOException {
    drop("x", "nonpolar", "interp_1", "interp_2", "polar");
    remove("interp_1");
    if (purgedBefore) {
      daemon.settle();
    }
    remove("interp_2", "nonpolar/out", "polar/out");
    Files.move(chain(), daemon.root.resolve("y"));
    passDays();
    assertShown(SWITCH, false);
    assertThat(daemon.result("x").source().folder()).endsWith("y");
  }

  @Test
  void aGuessKeepsItsNumberWhenOneRunIsLeft() throws IOException {
    guess();
    remove("b");
    Files.delete(Fixtures.save(chain().resolve("a")).resolve("wfc1.dat"));
    passDays();
    restart();
    assertShown(Fixtures.ALN_QUOTED, false);
  }

  @Test
  void aGuessKeepsItsNumberBesideARunThatFailed() throws IOException {
    guess();
    Fixtures.copy("aln-relax-cut/polar", chain().resolve("c"));
    passDays();
    assertThat(daemon.rows()).containsExactly("x stable");
    remove("c");
    daemon.settle();
    assertShown(Fixtures.ALN_QUOTED, false);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aGuessWhoseRerunFailedIsOutdated(boolean withResults) throws IOException {
    guess();
    remove("b");
    if (withResults) {
      Fixtures.copy("aln-relax-cut/polar", chain().resolve("b"));
    } else {
      unconverged("b");
    }
    passDays();
    assertShown(Fixtures.ALN_QUOTED, true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "b"})
  void aGuessLeavesTheStatusWhenItIsIgnored(String marked) throws IOException {
    guess();
    Fixtures.write(chain().resolve(marked).resolve(IgnoredFolders.MARKER), "");
    passDays();
    assertThat(daemon.rows()).isEmpty();
  }

  @Test
  void aChainLeavesTheStatusWhenAnotherHasItsRuns() throws IOException {
    for (String run : List.of("nonpolar", "polar")) {
      Fixtures.copy("aln-reduced/" + run, chain().resolve("inner").resolve(run));
    }
    daemon.settle();
    Fixtures.write(chain().resolve("chain.yaml"), "runs: [inner/nonpolar, inner/polar]\n");
    passDays();
    assertThat(daemon.rows()).containsExactly("x stable");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void wavefunctionsThatAreEmptiedOrLinkedToNothingHaveGone(boolean emptied) throws IOException {
    var crystal = new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1);
    new SyntheticRuns(crystal, SyntheticRuns.Format.WAVECAR).writeTo(chain());
    daemon.settle();
    for (String file : List.of("nonpolar/WAVECAR", "polar/WAVECAR")) {
      remove(file);
      if (emptied) {
        Files.createFile(chain().resolve(file));
      } else {
        Files.createSymbolicLink(chain().resolve(file), folder.resolve("archive"));
      }
    }
    passDays();
    assertShown(Math.abs(daemon.result("x").polarization().cartesian().get(2)), false);
  }

  @Test
  void anOldOutputBesideANewRunDoesNotHideIt() throws IOException {
    Fixtures.copy("aln-reduced", chain());
    daemon.settle();
    Path polar = chain().resolve("polar");
    Path kept = Files.move(polar.resolve("scf.out"), folder.resolve("scf_first.out"));
    remove("polar");
    Fixtures.copy("demo/aln-switch/interp_1", polar);
    Files.move(kept, polar.resolve("scf_first.out"));
    Files.delete(Fixtures.save(polar).resolve("wfc1.dat"));
    Files.delete(Fixtures.save(polar).resolve("wfc2.dat"));
    daemon.settle();
    assertThat(Cli.codes(daemon.result("x").findings())).contains("outdated");
  }

  @Test
  void aPurgedNumberOutlastsATypingMistakeAndNewNamesInItsManifest() throws IOException {
    Fixtures.copy("aln-reduced", chain());
    daemon.settle();
    remove("nonpolar/out", "polar/out");
    daemon.settle();
    Files.move(chain().resolve("polar"), chain().resolve("final"));
    Fixtures.write(chain().resolve("chain.yaml"), "runs: [nonpolar, final\n");
    daemon.settle();
    assertThat(daemon.status()).contains("chain.yaml");
    Fixtures.write(chain().resolve("chain.yaml"), "runs: [nonpolar, final]\n");
    passDays();
    assertShown(Fixtures.ALN_QUOTED, false);
  }
}
