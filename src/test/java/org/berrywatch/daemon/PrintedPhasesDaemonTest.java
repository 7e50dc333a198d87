package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

/** The daemon on chains that have printed Berry phases. */
class PrintedPhasesDaemonTest extends DaemonScenario {
  @Test
  void anUncertainBranchAlertsAndItsRemedyResolvesIt() throws IOException {
    Path chain = daemon.root.resolve("x");
    Stream.of("nonpolar", "polar")
        .forEach(run -> Fixtures.copy("phases-aln/" + run, chain.resolve(run)));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly("x firing uncertain-branch");
    try (Stream<Path> files = Files.walk(daemon.results.resolve("x/remedy-1"))) {
      assertThat(files.map(file -> file.getFileName().toString())).contains("scf.in", "berry_3.in");
    }

    Stream.of("interp_1", "interp_2")
        .forEach(run -> Fixtures.copy("phases-aln/" + run, chain.resolve(run)));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly("x firing uncertain-branch", "x resolved");
    assertThat(daemon.result("x").polarization().magnitude()).isCloseTo(134.73, within(0.01));
  }

  @Test
  void aChainThatLosesItsWavefunctionsKeepsItsFluxResult() throws IOException {
    Path chain = Fixtures.copy("aln-lberry", daemon.root.resolve("x"));
    daemon.settle();
    ChainResult before = daemon.result("x");
    try (Stream<Path> files = Files.walk(chain)) {
      for (Path file : files.filter(f -> f.getFileName().toString().startsWith("wfc")).toList()) {
        Files.delete(file);
      }
    }
    daemon.settle();
    Files.setLastModifiedTime(
        chain.resolve("polar/nscf.out"), FileTime.from(Instant.now().plusSeconds(5)));
    daemon.settle();
    Files.move(chain, chain.resolveSibling("y"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x stable");
    assertThat(daemon.result("x").from(before.source())).isEqualTo(before);
    assertThat(daemon.result("x").source().folder()).endsWith("y");
    assertThat(before.method()).isEqualTo(PolarizationMethod.FLUX);
    assertThat(daemon.alerts()).isEmpty();
  }

  @Test
  void aGuessWithAnUncertainBranchRaisesNoAlert() throws IOException {
    Fixtures.copy("phases-aln/nonpolar", daemon.root.resolve("x/a"));
    Fixtures.copy("phases-aln/polar", daemon.root.resolve("x/b"));
    daemon.settle();
    assertThat(daemon.alerts()).isEmpty();
    assertThat(daemon.rows()).isEmpty();
  }
}
