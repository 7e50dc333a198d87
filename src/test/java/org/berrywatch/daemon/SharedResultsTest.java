package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.report.StatusFile;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

/** Several lines of a crontab, each with a root of its own, share one results folder. */
class SharedResultsTest extends DaemonScenario {
  private void put(String chain, String... runs) {
    Stream.of(runs)
        .forEach(
            run -> Fixtures.copy("demo/aln-switch/" + run, folder.resolve(chain).resolve(run)));
  }

  private void calls(String... roots) throws IOException {
    for (String root : roots) {
      daemon.callFor(root);
    }
  }

  @Test
  void eachLeavesTheOthersChainsAndAlertsAsTheyAre() throws IOException {
    put("root/x", "nonpolar", "polar");
    put("root/w", "nonpolar");
    Fixtures.copy("water-gamma", folder.resolve("other/w"));
    calls("root", "other");
    List<String> rows = daemon.rows();
    assertThat(rows)
        .hasSize(3)
        .contains("x unstable", "w waiting")
        .anyMatch(row -> row.matches("w-\\w+ stable"));
    for (String root : List.of("root", "other", "other")) {
      daemon.callFor(root);
      assertThat(daemon.rows()).isEqualTo(rows);
    }
    assertThat(daemon.alerts()).containsExactly(FIRING);
    assertThat(daemon.submitted).hasSize(2);
  }

  @Test
  void aDaemonRetiresARootAndNoLaterCallBringsItBack() throws IOException {
    put("third/x", "nonpolar", "polar");
    Fixtures.copy("water-gamma", folder.resolve("third/w"));
    calls("third");
    restart();
    calls("root");
    assertThat(daemon.rows()).isEmpty();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
  }

  @Test
  void theAlertOfALostRootStandsAndThatOfAMistypedOneEnds() throws IOException {
    calls("other");
    Files.delete(folder.resolve("other"));
    calls("other", "root", "other", "scrtch", "root", "scrtch", "root");
    assertThat(daemon.alerts())
        .containsExactly(
            folder.resolve("other") + " firing root-unavailable",
            folder.resolve("scrtch") + " firing root-unavailable",
            folder.resolve("scrtch") + " resolved");
  }

  @Test
  void aLinkToAnotherRootsChainIsNoMove() throws IOException {
    put("root/x", "nonpolar", "polar");
    Files.createSymbolicLink(folder.resolve("other/link"), folder.resolve("root/x"));
    calls("root", "other", "root", "other");
    assertThat(daemon.submitted).hasSize(2);
  }

  @Test
  void aChainThatMovesToAnotherRootIsFollowed() throws IOException {
    put("root/x", "nonpolar", "polar");
    calls("root");
    Files.createDirectory(folder.resolve("third"));
    Files.move(folder.resolve("root/x"), folder.resolve("third/y"));
    calls("third", "root");
    assertThat(daemon.result("x").source().folder()).endsWith("third/y");
    assertThat(daemon.rows()).containsExactly("x unstable");
    assertThat(daemon.alerts()).containsExactly(FIRING);
  }

  @Test
  void aRequestHoldsWhicheverCallComesNext() throws IOException {
    put("root/x", "nonpolar", "polar");
    put("root/w", "nonpolar");
    calls("root");
    Cli.run("retry", "x", "--results", daemon.results);
    calls("other", "root");
    assertThat(daemon.submitted).hasSize(2);
    Stream.of("x", "w").forEach(chain -> Cli.run("forget", chain, "--results", daemon.results));
    calls("other");
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
    calls("root", "other", "root");
    assertThat(daemon.rows()).isEmpty();
    assertThat(daemon.submitted).hasSize(2);
  }

  @Test
  void aLostStatusGetsTheOthersResultsBack() throws IOException {
    put("root/x", "nonpolar", "polar");
    calls("root");
    Files.delete(daemon.results.resolve(StatusFile.FILE));
    calls("other");
    assertThat(daemon.rows()).containsExactly("x unstable");
  }

  @Test
  void aStatusWithBrokenRowsStopsNoCall() throws IOException {
    put("root/x", "nonpolar", "polar");
    calls("root");
    Path status = daemon.results.resolve(StatusFile.FILE);
    String whole = Files.readString(status);
    for (String broken : List.of("null, \"was\": [", "[null,", "[{},")) {
      Files.writeString(status, whole.replaceFirst("(?<=\"chains\") ?: ?\\[", ": " + broken));
      assertThat(status).content().isNotEqualTo(whole);
      calls("other");
      assertThat(daemon.rows()).containsExactly("x unstable");
    }
  }

  @Test
  void aRootInsideAFolderThatAnotherRootSkipsIsLeftAlone() throws IOException {
    put("root/old/inner/x", "nonpolar", "polar");
    Files.createFile(folder.resolve("root/old/.berrywatchignore"));
    calls("root/old/inner", "root", "root/old/inner", "root");
    assertThat(daemon.alerts()).containsExactly(FIRING);
    assertThat(daemon.rows()).containsExactly("x unstable");
  }

  @Test
  void anotherNameOfARootMakesNoSecondChain() throws IOException {
    put("root/x", "nonpolar", "polar");
    Files.createSymbolicLink(folder.resolve("alias"), folder.resolve("root"));
    calls("alias", "root");
    assertThat(daemon.alerts()).containsExactly(FIRING);
    assertThat(daemon.rows()).containsExactly("x unstable");
  }

  @Test
  void aTroubleEndsOnlyInACallForTheRootThatHadIt() throws IOException {
    Fixtures.copy("water-gamma", folder.resolve("root/refused"));
    Fixtures.copy("water-gamma", folder.resolve("other/taken"));
    daemon.refused = job -> job.command().contains("--job=refused");
    calls("root", "other", "root", "other");
    assertThat(daemon.alerts()).singleElement().asString().endsWith("firing computation-failed");
    daemon.refused = job -> false;
    calls("root");
    assertThat(daemon.alerts()).hasSize(2).last().asString().endsWith("resolved");
  }

  @Test
  void forgettingARootEndsAllOfIt() throws IOException {
    put("third/x", "nonpolar", "polar");
    put("third/w", "nonpolar");
    calls("third");
    Fixtures.delete(folder.resolve("third"));
    calls("third", "third");
    assertThat(Cli.run("forget", folder.resolve("third"), "--results", daemon.results).exitCode())
        .isZero();
    calls("root", "root");
    assertThat(daemon.rows()).isEmpty();
    assertThat(daemon.alerts())
        .hasSize(4)
        .contains("x resolved", folder.resolve("third") + " resolved");
  }
}
