package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.berrywatch.chain.Status;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.io.Json;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.jobs.Programs;
import org.berrywatch.jobs.ScheduledExecutor;
import org.berrywatch.jobs.Slurm;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The daemon with scripts in place of Slurm's commands, so that it needs no root. */
class SlurmTest extends DaemonScenario {
  private void script(String name, String text) throws IOException {
    assertThat(
            Fixtures.write(
                    folder.resolve("bin").resolve(name),
                    "#!/bin/sh\ncd '" + folder + "'\n" + text + "\n")
                .toFile()
                .setExecutable(true))
        .isTrue();
  }

  /** Every job that was submitted has the state that {@link #report} gave last. */
  private void useSlurm(String settings) throws IOException {
    script(
        "sbatch",
        "echo \"$*\" >>submitted; for a; do case $a in --job-name=*) echo \"${a#*=}\" >>names;;"
            + " esac; done; wc -l <names");
    report("PENDING");
    Files.createFile(folder.resolve("names"));
    Files.writeString(folder.resolve("b.yaml"), settings, StandardOpenOption.APPEND);
    daemon.environment = Map.of("PATH", folder.resolve("bin") + ":/usr/bin:/bin");
    restart();
  }

  private void computeUnderSlurm() throws IOException {
    var settings =
        new Settings.Slurm(
            "", "", Duration.ofMinutes(30), 5, List.of(), Duration.ofMinutes(2), List.of());
    daemon.executor =
        new ScheduledExecutor(
            new Slurm(
                new Programs(Map.of("PATH", folder.resolve("bin") + ":/usr/bin:/bin")), settings),
            settings,
            Duration.ZERO,
            daemon.clock);
    useSlurm("compute: {memory: 300m}\n");
    Fixtures.copy("water-gamma", daemon.root.resolve("x"));
    daemon.settle();
  }

  private void report(String state) throws IOException {
    script("squeue", "sed 's/^/" + state + "|/' names");
  }

  private List<String> submitted() throws IOException {
    return Files.readAllLines(folder.resolve("submitted"));
  }

  @Test
  void aRestartedDaemonAdoptsItsJob() throws IOException {
    computeUnderSlurm();
    restart();
    endTheJob();
    daemon.poll();
    assertRecorded();
  }

  @Test
  void workBeforeTheFirstPollDropsNoJob() throws IOException {
    computeUnderSlurm();
    endTheJob();
    daemon.stop();
    daemon.start();
    daemon.call("work");
    daemon.poll();
    assertRecorded();
  }

  @Test
  void aCallForAnotherRootLeavesAJobToItsOwnCall() throws IOException {
    computeUnderSlurm();
    endTheJob();
    daemon.callFor("other");
    daemon.callFor("root");
    assertRecorded();
  }

  @Test
  void forgetEndsTheAlertOfAHeldJobForGood() throws IOException {
    computeUnderSlurm();
    daemon.clock.advance(Duration.ofDays(2));
    daemon.poll();
    assertThat(Cli.run("forget", "--results", daemon.results, "x").exitCode()).isZero();
    daemon.settle();
    restart();
    assertThat(daemon.alerts()).containsExactly("x firing stalled", "x resolved");
  }

  @Test
  void aPurgeLeavesTheAlertOfAHeldJobUntilTheJobEnds() throws IOException {
    computeUnderSlurm();
    endTheJob();
    daemon.poll();
    assertThat(Cli.run("retry", "--results", daemon.results, "x").exitCode()).isZero();
    daemon.poll();
    daemon.clock.advance(Duration.ofDays(2));
    daemon.poll();
    Fixtures.delete(daemon.root.resolve("x/polar"));
    daemon.settle();
    assertThat(daemon.status()).contains("purged");
    assertThat(daemon.alerts()).containsExactly("x firing stalled");
    report("CANCELLED");
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly("x firing stalled", "x resolved");
  }

  private void endTheJob() throws IOException {
    var jobs = new JobFolders(folder.resolve("state/jobs"));
    String token = jobs.tokens().get(0);
    Files.writeString(
        jobs.of(token).resolve("result.json"),
        Cli.run("compute", "--json", "--job=x", jobs.chainFile(token)).out());
    Files.writeString(jobs.of(token).resolve("exit"), "0\n");
  }

  private void assertRecorded() throws IOException {
    assertThat(daemon.result("x").status()).isEqualTo(Status.STABLE);
    assertThat(submitted()).hasSize(1);
    assertThat(folder.resolve("state/jobs")).isEmptyDirectory();
  }

  @Test
  void onlyTheLimitThatWasHitIsDoubled() throws IOException {
    computeUnderSlurm();
    for (String state : List.of("TIMEOUT", "OUT_OF_MEMORY")) {
      report(state);
      daemon.poll();
      report("PENDING");
      daemon.settle();
    }
    assertThat(submitted())
        .map(line -> line.replaceAll(".*--time=(\\d+).*--mem=(\\w+).*", "$1 $2"))
        .containsExactly("30 300M", "60 300M", "60 600M");
  }

  @Test
  void aJobWithTooLittleMemorySaysSoByItsExitCode() throws IOException {
    Path chain =
        Fixtures.write(
            folder.resolve("chain.json"),
            Json.line(GivenPaths.ofFolder(Fixtures.of("water-gamma"))));
    assertThat(Cli.run("compute", "--job=x", "--memory=10m", chain).exitCode())
        .isEqualTo(JobEnd.NEEDS_MEMORY);
  }

  @ParameterizedTest
  @CsvSource({"1, 0, exceed remedy.budget", "2, 2, is submitting them"})
  void aRemedyIsSubmittedOnceAndOnlyWithinTheBudget(int budget, int jobs, String words)
      throws IOException {
    Files.writeString(folder.resolve("job.sh"), "#!/bin/sh\n");
    useSlurm("remedy: {template: job.sh, work: work, budget: " + budget + "}\n");
    drop("x", "nonpolar", "polar");
    restart();
    assertThat(folder.resolve("names")).content().hasLineCount(jobs);
    assertThat(PlainText.of(daemon.result("x"))).contains(words);
  }

  @Test
  void aJobIsFollowedByItsIdOnItsClusterAndWhileAnySourceCallsItAlive() throws IOException {
    computeUnderSlurm();
    var jobs = new JobFolders(folder.resolve("state/jobs"));
    Files.writeString(jobs.of(jobs.tokens().get(0)).resolve("slurm-id"), "77;other\n");
    script("squeue", "case \"$*\" in *--all*--clusters=other*) echo 'RUNNING|renamed|77';; esac");
    IntStream.range(0, 2).forEach(i -> daemon.settle());
    report("FAILED");
    script("sacct", "case \"$*\" in *--jobs=77*) echo 'PENDING|renamed|77';; esac");
    IntStream.range(0, 2).forEach(i -> daemon.settle());
    assertThat(submitted()).hasSize(1);
  }

  @Test
  void aRemedyJobThatFailsAlertsWithTheEndOfItsOutput() throws IOException {
    Files.writeString(folder.resolve("job.sh"), "#!/bin/sh\n");
    useSlurm("remedy: {template: job.sh, work: work}\n");
    drop("x", "nonpolar", "polar");
    Path remedy = folder.resolve("work/x/remedy-1");
    Files.writeString(remedy.resolve("interp_added_1/slurm-1.out"), "module: command not found\n");
    report("FAILED");
    restart();
    assertThat(daemon.status()).contains("FAILED", "module: command not found");
    for (int i = 1; i <= 2; i++) {
      Fixtures.copy("demo/aln-switch/interp_" + i, remedy.resolve("interp_added_" + i));
    }
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactly(
            FIRING, remedy + " firing remedy-failed", remedy + " resolved", "x resolved");
  }

  @Test
  void aCallSubmitsNoRemedyOfAnotherRoot() throws IOException {
    drop("x", "nonpolar", "polar");
    Fixtures.copy(daemon.results.resolve("x/remedy-1"), folder.resolve("work/x/remedy-1"));
    Files.writeString(folder.resolve("job.sh"), "#!/bin/sh\n");
    useSlurm("");
    Files.writeString(
        folder.resolve("b.yaml"),
        "remedy: {template: job.sh, work: work}\n",
        StandardOpenOption.APPEND);
    daemon.callFor("other");
    assertThat(folder.resolve("names")).isEmptyFile();
    daemon.callFor("root");
    assertThat(folder.resolve("names")).content().hasLineCount(2);
  }
}
