package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.report.PlainText;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Requests;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;

/** Every alert ends, and a chain stays itself wherever it goes. */
class MissingChainsTest extends DaemonScenario {
  private void watch(String root) throws IOException {
    Fixtures.edit(
        folder.resolve("b.yaml"),
        text -> text.replaceFirst("\\[\\w+, other]", "[" + root + ", other]"));
    restart();
  }

  private Cli ask(Object... command) {
    return Cli.run(
        Stream.concat(Stream.of(command), Stream.of("--results", daemon.results)).toArray());
  }

  @Test
  void aChainThatIsMovedKeepsItsNameAndItsAlert() throws IOException {
    drop("x", "nonpolar", "polar");
    Files.move(daemon.root.resolve("x"), folder.resolve("other/y"));
    daemon.settle();
    assertThat(daemon.result("x").source().folder()).endsWith("other/y");
    assertThat(ask("status", "y").exitCode()).isEqualTo(3);
    Files.move(folder.resolve("other/y"), daemon.root.resolve("z"));
    daemon.settle();
    Files.move(daemon.root, folder.resolve("renamed"));
    watch("renamed");
    assertThat(daemon.rows()).containsExactly("x unstable");
    assertThat(daemon.alerts()).containsExactly(FIRING);
    Stream.of("interp_1", "interp_2")
        .forEach(
            run -> Fixtures.copy("demo/aln-switch/" + run, folder.resolve("renamed/z/" + run)));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
  }

  @Test
  void aCopyThatArrivesDuringAMoveTakesNothingFromTheChain() throws IOException {
    drop("x", "nonpolar", "polar");
    Files.move(daemon.root.resolve("x"), daemon.root.resolve("z"));
    drop("a", "nonpolar", "polar");
    assertThat(daemon.rows()).containsExactly("a unstable", "x unstable");
    assertThat(daemon.result("x").source().folder()).endsWith("z");
  }

  @Test
  void aMoveToAnotherDiskIsACopyThatKeepsTheTimes() throws IOException {
    drop("x", "nonpolar", "polar");
    try (Stream<Path> files = Files.walk(daemon.root.resolve("x"))) {
      for (Path file : files.toList()) {
        Files.copy(
            file,
            daemon.root.resolve("y").resolve(daemon.root.resolve("x").relativize(file)),
            StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    Fixtures.delete(daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.rows()).containsExactly("x unstable");
    assertThat(daemon.alerts()).containsExactly(FIRING);
  }

  @Test
  void aChainThatGoesEndsItsAlertAndAlertsAgainIfItComesBack() throws IOException {
    drop("x", "nonpolar", "polar");
    Files.move(daemon.root.resolve("x"), folder.resolve("away"));
    daemon.settle();
    assertThat(daemon.rows()).isEmpty();
    Files.move(folder.resolve("away"), daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved", FIRING);
  }

  @Test
  void anAlertThatGivesWayToAnotherIsResolved() throws IOException {
    drop("x", "nonpolar", "polar");
    Fixtures.delete(daemon.root.resolve("x/polar"));
    Fixtures.copy("magnesium/polar", daemon.root.resolve("x/polar"));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved", "x firing metallic");
    assertThat(daemon.mailed()).hasSize(2);
  }

  @Test
  void aRootThatIsNoLongerWatchedLeavesTheStatusAndComesBackUncomputed() throws IOException {
    Fixtures.copy("water-gamma", daemon.root.resolve("w"));
    daemon.settle();
    watch("scrtch");
    assertThat(daemon.status()).contains("typing mistake").doesNotContain("stable");
    watch("root");
    assertThat(daemon.status()).doesNotContain("scrtch", "purged");
    assertThat(daemon.rows()).containsExactly("w stable");
    assertThat(daemon.submitted).hasSize(1);
    assertThat(daemon.alerts())
        .containsExactly(
            folder.resolve("scrtch") + " firing root-unavailable",
            folder.resolve("scrtch") + " resolved");
  }

  @Test
  void deletedResultsAreWrittenAgainAndSentToNobody() throws IOException {
    drop("x", "nonpolar", "polar");
    Fixtures.delete(daemon.results);
    IntStream.range(0, 2).forEach(i -> daemon.poll());
    assertThat(PlainText.of(daemon.result("x"))).contains("remedy-1");
    assertThat(daemon.rows()).containsExactly("x unstable");
    assertThat(daemon.mailed()).hasSize(1);
  }

  @Test
  void forgetEndsTheAlertAndRetryBringsItBack() throws IOException {
    drop("x", "nonpolar", "polar");
    assertThat(ask("retry", "--all").exitCode()).isZero();
    daemon.poll();
    assertThat(daemon.submitted).hasSize(2);
    assertThat(ask("forget", daemon.root.resolve("x")).exitCode()).isZero();
    restart();
    restart();
    assertThat(daemon.rows()).isEmpty();
    assertThat(ask("retry", "nothing").exitCode()).isEqualTo(2);
    assertThat(ask("retry", "x").exitCode()).isZero();
    daemon.poll();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved", FIRING);
  }

  @Test
  void aRequestToStopIsOnlyForTheDaemonThatItNames() throws IOException {
    for (String holder : List.of("host elsewhere, pid 1", DaemonLock.Holder.self().toString())) {
      assertThat(daemon.stopped).isFalse();
      new Requests(daemon.results)
          .add(new Requests.Request(Requests.Action.STOP, holder), daemon.clock.instant());
      daemon.poll();
    }
    assertThat(daemon.stopped).isTrue();
  }
}
