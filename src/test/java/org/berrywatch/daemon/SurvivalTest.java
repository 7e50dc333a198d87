package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.Status;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.store.Database;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.watch.scan.Health;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the daemon does when something around it fails. */
class SurvivalTest extends DaemonScenario {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLostOrDamagedDatabaseIsRebuiltWithoutWorkOrAlerts(boolean lost) throws IOException {
    drop("x", "nonpolar", "polar");
    daemon.stop();
    Path file = folder.resolve("state/berrywatch.mv.db");
    Files.delete(file);
    if (!lost) {
      Files.writeString(file, "rubbish".repeat(5000));
    }
    daemon.start();
    daemon.settle();
    assertThat(daemon.submitted).hasSize(1);
    drop("x", "interp_1", "interp_2");
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
  }

  @Test
  void aSchedulerThatRefusesAlertsOnceAndRejectsNoChain() throws IOException {
    daemon.refused = job -> true;
    Stream.of("a", "b").forEach(name -> Fixtures.copy("water-gamma", daemon.root.resolve(name)));
    IntStream.range(0, 40).forEach(i -> daemon.poll());
    daemon.refused = job -> false;
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(
            folder.resolve("state/jobs") + " firing computation-failed",
            folder.resolve("state/jobs") + " resolved");
    assertThat(daemon.result("b").status()).isEqualTo(Status.STABLE);
  }

  @Test
  void oneRefusedChainAlertsOnceAndHoldsUpNoOther() throws IOException {
    daemon.refused = job -> job.command().contains("--job=a");
    for (String name : List.of("a", "b", "c")) {
      Fixtures.copy("water-gamma", daemon.root.resolve(name));
      IntStream.range(0, 12).forEach(i -> daemon.poll());
    }
    assertThat(daemon.result("c").status()).isEqualTo(Status.STABLE);
    assertThat(daemon.alerts())
        .containsExactly(folder.resolve("state/jobs") + " firing computation-failed");
    daemon.refused = job -> false;
    daemon.settle();
    assertThat(daemon.alerts()).hasSize(2).endsWith(folder.resolve("state/jobs") + " resolved");
  }

  @Test
  void anEmptyFolderOnAnotherDeviceIsAnUnmountedRoot() throws IOException {
    Path memory = Path.of("/dev/shm");
    assumeTrue(
        Files.isWritable(memory) && !Files.getFileStore(memory).equals(Files.getFileStore(folder)));
    drop("a", "polar");
    Path bare = Files.createTempDirectory(memory, "berrywatch");
    try {
      Files.move(daemon.root, folder.resolve("away"));
      Files.createSymbolicLink(daemon.root, bare);
      daemon.settle();
    } finally {
      Files.delete(bare);
    }
    Files.delete(daemon.root);
    Files.move(folder.resolve("away"), daemon.root);
    daemon.poll();
    Fixtures.delete(daemon.root.resolve("a"));
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(daemon.root + " firing root-unavailable", daemon.root + " resolved");
  }

  @Test
  void aVanishedRootAlertsOnce() throws IOException {
    drop("a", "polar");
    drop("b", "polar");
    Files.move(daemon.root, folder.resolve("away"));
    daemon.settle();
    restart();
    assertThat(daemon.root).doesNotExist();
    Files.move(folder.resolve("away"), daemon.root);
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(daemon.root + " firing root-unavailable", daemon.root + " resolved");
  }

  @Test
  void aStalledRunAlertsAndAMissingEndDoesNot() throws IOException {
    drop("lone", "polar");
    Fixtures.edit(
        Fixtures.copy("aln-reduced", daemon.root.resolve("x")).resolve("polar/scf.out"),
        text -> text.substring(0, 3000));
    daemon.settle();
    assertThat(daemon.alerts()).isEmpty();
    daemon.clock.advance(Duration.ofDays(1));
    daemon.settle();
    restart();
    Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly("x firing stalled", "x resolved");
  }

  @Test
  void aFailingComputationBacksOffAlertsAndRecoversWithoutHoldingUpOthers() throws IOException {
    daemon.worker =
        job ->
            job.command().contains("--job=a")
                ? new JobEnd(JobEnd.Kind.FAILED, "killed")
                : TestDaemon.compute(job);
    Stream.of("a", "b").forEach(name -> Fixtures.copy("water-gamma", daemon.root.resolve(name)));
    IntStream.range(0, 100).forEach(i -> daemon.poll());
    assertThat(daemon.result("b").status()).isEqualTo(Status.STABLE);
    assertThat(daemon.submitted).hasSizeBetween(5, 9);
    daemon.worker = TestDaemon::compute;
    daemon.clock.advance(Duration.ofDays(1));
    daemon.poll();
    assertThat(daemon.alerts()).containsExactly("a firing computation-failed", "a resolved");
  }

  @Test
  void aNumberFromFilesThatChangedIsDropped() throws IOException {
    daemon.worker =
        job -> {
          JobEnd ending = TestDaemon.compute(job);
          if (daemon.submitted.size() == 1) {
            Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
          }
          return ending;
        };
    drop("x", "nonpolar", "polar");
    daemon.settle();
    assertThat(daemon.alerts()).isEmpty();
    assertThat(daemon.result("x").polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
  }

  @Test
  void aChannelThatIsDownHoldsUpNoOtherAndLosesNothing() throws IOException {
    daemon.mailDown = true;
    drop("x", "nonpolar", "polar");
    IntStream.range(0, 60).forEach(i -> daemon.poll());
    assertThat(daemon.alerts()).containsExactly(FIRING);
    assertThat(daemon.status())
        .contains("Channel mail is down, with 1 notice waiting: connection refused");
    assertThat(daemon.mailAttempts).isLessThan(20);
    daemon.mailDown = false;
    restart();
    assertThat(daemon.mail)
        .singleElement()
        .satisfies(
            batch ->
                assertThat(batch.notices().get(0).id())
                    .isEqualTo(new ResultFiles(daemon.results).alerts().get(0).id()));
    new ResultFiles(daemon.results).write(daemon.mail.get(0));
    assertThat(daemon.alerts()).containsExactly(FIRING);
  }

  @Test
  void resultsThatCannotBeWrittenAreAnnouncedAndKeptAndHoldUpNoOthers() throws IOException {
    for (String name : List.of("a", "b", "c", "d", "x")) {
      Fixtures.copy("water-gamma", daemon.root.resolve(name));
      if (!name.equals("x")) {
        Fixtures.write(daemon.results.resolve(name), "in the way");
      }
    }
    daemon.settle();
    assertThat(daemon.result("x").status()).isEqualTo(Status.STABLE);
    assertThat(daemon.alerts()).containsExactly(daemon.results + " firing unwritable");
    Fixtures.delete(daemon.root.resolve("a"));
    Fixtures.copy("aln-reduced", daemon.root.resolve("a"));
    daemon.settle();
    for (String name : List.of("a", "b", "c", "d")) {
      Files.delete(daemon.results.resolve(name));
    }
    daemon.settle();
    assertThat(daemon.result("a").polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(daemon.alerts()).endsWith(daemon.results + " resolved");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "index.html"})
  void aPathWithQuotaInItIsNoFullDisk(String obstacle) throws IOException {
    daemon.stop();
    daemon = new TestDaemon(folder.resolve("quota"), "");
    Fixtures.write(daemon.results.resolve(obstacle), "in the way");
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(daemon.results + " firing unwritable");
  }

  @Test
  void aFullDiskUnderTheResultsIsCalledSo() throws IOException {
    daemon.diskFull = true;
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
    daemon.diskFull = false;
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(daemon.results + " firing disk-full", daemon.results + " resolved");
  }

  @Test
  void aFolderThatCannotBeListedIsNoFullDiskAndHidesNone() throws IOException {
    Health health = daemon.pipeline.health;
    health.stepFailed(new UncheckedIOException(new AccessDeniedException("/work/quota")));
    health.stepFailed(new Database.CannotStore(new SQLException("The database has been closed")));
    drop("x", "nonpolar", "interp_1", "interp_2", "polar");
    Path state = folder.resolve("state");
    assertThat(daemon.alerts())
        .containsExactly(
            state + " firing unreadable",
            state + " firing disk-full",
            state + " resolved",
            state + " resolved");
  }

  @Test
  void aNoticeThatIsAlwaysRefusedHoldsUpNoOther() throws IOException {
    daemon.unwelcome = notice -> notice.chain().equals("a");
    for (String name : List.of("a", "b", "c")) {
      Fixtures.write(daemon.root.resolve(name + "/chain.yaml"), "runs: [");
    }
    daemon.settle();
    Fixtures.write(daemon.root.resolve("d/chain.yaml"), "runs: [");
    restart();
    assertThat(daemon.mailed())
        .containsSubsequence("b", "c", "d")
        .doesNotContain("a")
        .doesNotHaveDuplicates();
    daemon.unwelcome = notice -> false;
    daemon.settle();
    assertThat(daemon.mailed()).containsOnlyOnce("a");
  }

  @Test
  void aBugInOneChainsResultIsNoFullDiskAndHoldsUpNoOther() throws IOException {
    daemon.worker =
        job -> {
          JobEnd ending = TestDaemon.compute(job);
          if (job.command().contains("--job=a")) {
            assertThatCode(
                    () ->
                        Files.writeString(
                            job.output(), "{\"status\": \"stable\", \"findings\": []}"))
                .doesNotThrowAnyException();
          }
          return ending;
        };
    Stream.of("a", "b").forEach(name -> Fixtures.copy("water-gamma", daemon.root.resolve(name)));
    IntStream.range(0, 30).forEach(i -> daemon.poll());
    assertThat(daemon.result("b").status()).isEqualTo(Status.STABLE);
    assertThat(daemon.alerts()).containsExactly("a firing computation-failed");
  }

  @Test
  void aRootThatHangsAlertsOnceAndResolvesWhenItAnswers() throws IOException {
    Health health = daemon.pipeline.health;
    List<Integer> pending =
        health.visiting(
            daemon.root,
            () ->
                Stream.generate(
                        () -> {
                          daemon.clock.advance(Duration.ofMinutes(6));
                          health.checkForHang();
                          return daemon.pipeline.couriers.states().get(0).pending();
                        })
                    .limit(3)
                    .toList());
    assertThat(pending).containsExactly(0, 1, 1);
    daemon.poll();
    assertThat(daemon.alerts())
        .containsExactly(daemon.root + " firing root-unavailable", daemon.root + " resolved");
  }
}
