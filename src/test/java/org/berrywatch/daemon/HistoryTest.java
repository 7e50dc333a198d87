package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.Status;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

/** A chain's numbers outlive whatever happens to it later. */
class HistoryTest extends DaemonScenario {
  private Path stable(String name) {
    Path chain = Fixtures.copy("aln-reduced", daemon.root.resolve(name));
    daemon.settle();
    return chain;
  }

  private String status(String name) {
    return Cli.run("status", "--results", daemon.results, name).out();
  }

  @Test
  void aFailureLeavesTheEarlierNumberInTheHistory() throws IOException {
    Path chain = stable("x");
    Fixtures.delete(chain.resolve("polar"));
    Fixtures.copy("aln-relax-cut/polar", chain.resolve("polar"));
    daemon.settle();
    assertThat(daemon.result("x").status()).isEqualTo(Status.REJECTED);
    assertThat(status("x"))
        .containsPattern("\\d{4}-.*stable, 132.525.*it became rejected, unconverged");
  }

  @Test
  void aResultWhoseFolderHoldsOtherRunsSaysSo() throws IOException {
    Path chain = stable("x");
    Fixtures.delete(chain.resolve("polar"));
    Fixtures.copy("demo/aln/polar", chain.resolve("polar"));
    Files.delete(Fixtures.save(chain.resolve("polar")).resolve("wfc2.dat"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x waiting");
    assertThat(Cli.codes(daemon.result("x").findings())).contains("outdated");
    assertThat(status("x")).contains("no longer matches the folder", "132.525");
  }

  @Test
  void aRerunWithAnotherEnergyIsNoPurge() throws IOException {
    Path chain = stable("x");
    Fixtures.delete(chain.resolve("polar/out"));
    Fixtures.edit(
        chain.resolve("polar/scf.out"),
        text -> text.replaceAll("(?<=!    total energy {14}= {5}-)\\d", "9"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x waiting");
    assertThat(Cli.codes(daemon.result("x").findings())).contains("outdated");
  }

  @Test
  void aPurgedChainThatIsCopiedAwayKeepsItsNumber() throws IOException {
    Path chain = stable("x");
    for (String run : List.of("nonpolar", "polar")) {
      Fixtures.delete(chain.resolve(run).resolve("out"));
    }
    daemon.settle();
    Fixtures.copy(chain, daemon.root.resolve("y"));
    Fixtures.delete(chain);
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(daemon.result("x").source().folder()).endsWith("y");
  }

  @Test
  void aSideCalculationAndALateOutputRefreshTheFindingsAndAlertNobody() throws IOException {
    Path chain = Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
    Path aside = Files.move(chain.resolve("polar/scf.out"), folder.resolve("scf.out"));
    daemon.settle();
    Files.move(aside, chain.resolve("polar/scf.out"));
    Fixtures.copy("aln-reduced/polar", chain.resolve("polar_phonon"));
    daemon.settle();
    assertThat(PlainText.of(daemon.result("x")))
        .contains("polar_phonon was left out")
        .doesNotContain("no text output");
    assertThat(daemon.result("x").status()).isEqualTo(Status.STABLE);
    assertThat(daemon.alerts()).isEmpty();
    assertThat(daemon.results.resolve("x/earlier-results")).doesNotExist();
  }

  @Test
  void aNameMeansTheFolderThatHasItNow() throws IOException {
    Files.move(stable("x"), daemon.root.resolve("x_coarse"));
    daemon.settle();
    Fixtures.copy("demo/aln", daemon.root.resolve("x"));
    daemon.settle();
    assertThat(status("x")).contains("133.050");
    assertThat(status("x_coarse")).contains("132.525");
  }

  @Test
  void retryComputesFromTheRunsThatAreLeft() throws IOException {
    drop("x", "nonpolar", "interp_1", "interp_2", "polar");
    Fixtures.delete(daemon.root.resolve("x/interp_1"));
    Fixtures.delete(daemon.root.resolve("x/interp_2"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(Cli.run("retry", "--results", daemon.results, "x").exitCode()).isZero();
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING);
    assertThat(status("x")).contains("307.567", "interp_1 was removed");
  }
}
