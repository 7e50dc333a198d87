package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Chains on a file system that is away are unseen, and have not gone. */
class MountsTest extends DaemonScenario {
  private static final List<String> FIRED =
      List.of("p/x firing low-overlap-across", "q/x firing low-overlap-across");

  private Path mount() {
    return folder.resolve("mnt");
  }

  private void linkTwoProjects() throws IOException {
    for (String project : List.of("p", "q")) {
      Files.createSymbolicLink(
          daemon.root.resolve(project), Files.createDirectories(mount().resolve(project)));
      drop(project + "/x", "nonpolar", "polar");
    }
  }

  private void assertAlertedSince(String... states) throws IOException {
    List<String> alerts = daemon.alerts();
    assertThat(alerts.subList(0, 2)).isEqualTo(FIRED);
    assertThat(alerts.subList(2, alerts.size()))
        .map(alert -> alert.replace(daemon.root.toString(), "root"))
        .containsExactlyInAnyOrder(states);
  }

  @Test
  void linksIntoAFileSystemThatIsAwayAreOneTroubleAtTheSecondCall() throws IOException {
    linkTwoProjects();
    for (int calls = 1; calls <= 2; calls++) {
      Path away = Files.move(mount(), folder.resolve("away"));
      for (int call = 0; call < calls; call++) {
        assertAlertedSince();
        daemon.callFor("root");
      }
      assertThat(daemon.rows()).containsExactly("p/x unstable", "q/x unstable");
      Files.move(away, mount());
      daemon.callFor("root");
    }
    assertAlertedSince("root firing root-unavailable", "root resolved");
    assertThat(daemon.submitted).hasSize(2);
  }

  @Test
  void aDaemonThatStartsDuringAnOutageFindsTheChainsAfterIt() throws IOException {
    linkTwoProjects();
    Path away = Files.move(mount(), folder.resolve("away"));
    restart();
    Files.move(away, mount());
    daemon.settle();
    assertAlertedSince("root firing root-unavailable", "root resolved");
    assertThat(daemon.rows()).containsExactly("p/x unstable", "q/x unstable");
  }

  @Test
  void aTargetThatHasGoneForGoodEndsWithItsLinkOrItsChains() throws IOException {
    linkTwoProjects();
    Fixtures.delete(mount());
    daemon.settle();
    assertThat(daemon.status()).contains("link whose target does not exist");
    Files.delete(daemon.root.resolve("p"));
    assertThat(Cli.run("forget", "--results", daemon.results, "q/x").exitCode()).isZero();
    daemon.settle();
    assertAlertedSince(
        "root firing root-unavailable", "p/x resolved", "q/x resolved", "root resolved");
    assertThat(daemon.rows()).isEmpty();
  }

  /** A link to an empty folder in memory stands in for the bare mount point. */
  @ParameterizedTest
  @ValueSource(strings = {"root", "root/p"})
  void aBareMountPointIsKnownAcrossCalls(String name) throws IOException {
    Path memory = Path.of("/dev/shm");
    assumeTrue(
        Files.isWritable(memory) && !Files.getFileStore(memory).equals(Files.getFileStore(folder)));
    Path point = folder.resolve(name);
    Path mounted = Files.createTempDirectory(memory, "berrywatch");
    try {
      Files.deleteIfExists(point);
      Files.createSymbolicLink(point, mounted);
      drop("p/x", "nonpolar", "polar");
      Files.delete(point);
      Files.createDirectory(point);
      daemon.callFor("root");
      assertThat(daemon.alerts()).containsExactly(FIRED.get(0));
      daemon.callFor("root");
      Files.delete(point);
      Files.createSymbolicLink(point, mounted);
      daemon.callFor("root");
    } finally {
      Fixtures.delete(mounted);
    }
    assertThat(daemon.alerts())
        .containsExactly(
            FIRED.get(0), daemon.root + " firing root-unavailable", daemon.root + " resolved");
  }

  @Test
  void runsThatAreThemselvesLinksAreUnseenToo() throws IOException {
    Path chain = Files.createDirectories(daemon.root.resolve("x"));
    for (String run : List.of("nonpolar", "polar")) {
      Files.createSymbolicLink(
          chain.resolve(run), Fixtures.copy("demo/aln-switch/" + run, mount().resolve(run)));
    }
    daemon.settle();
    Path away = Files.move(mount(), folder.resolve("away"));
    daemon.settle();
    daemon.clock.advance(Duration.ofHours(1));
    daemon.settle();
    Files.move(away, mount());
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(
            "x firing low-overlap-across",
            daemon.root + " firing root-unavailable",
            daemon.root + " resolved");
    assertThat(daemon.submitted).hasSize(1);
  }
}
