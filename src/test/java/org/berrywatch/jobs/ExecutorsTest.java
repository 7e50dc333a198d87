package org.berrywatch.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExecutorsTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();

  private Programs programs() {
    return new Programs(Map.of("PATH", folder + ":/usr/bin:/bin"));
  }

  private Job job(String script) {
    return new Job("t", folder, List.of("sh", "-c", script), 1, 1 << 30, 3600, clock.millis());
  }

  private void program(String name, String script) throws IOException {
    assertThat(
            Files.writeString(folder.resolve(name), "#!/bin/sh\n" + script + "\n")
                .toFile()
                .setExecutable(true))
        .isTrue();
  }

  private Executor slurm() {
    var settings =
        new Settings.Slurm(
            "short",
            "",
            Duration.ofMinutes(30),
            5,
            List.of("--qos=x"),
            Duration.ofMinutes(2),
            List.of("nodes"));
    return new ScheduledExecutor(new Slurm(programs(), settings), settings, Duration.ZERO, clock);
  }

  @Test
  void aHungChildIsKilled() throws IOException {
    try (var executor = new LocalExecutor(1, programs(), clock)) {
      Job job = job("read forever");
      executor.submit(job);
      assertThat(executor.ended(List.of(job))).isEmpty();
      clock.advance(LocalExecutor.HUNG.plusSeconds(1));
      assertThat(executor.ended(List.of(job)).get("t").detail()).contains("hung");
    }
  }

  @Test
  void aKilledChildIsAFailure() throws IOException {
    try (var executor = new LocalExecutor(1, programs(), clock)) {
      Job job = job("kill -TERM $$");
      executor.submit(job);
      assertThat(
              await()
                  .until(() -> executor.ended(List.of(job)), endings -> !endings.isEmpty())
                  .get("t")
                  .detail())
          .contains("signal 15");
    }
  }

  @Test
  void theJobScriptKeepsTextAsText() throws IOException {
    program("sbatch", "cd \"$(dirname \"$0\")\"; echo \"$@\" >options; sh job.sh");
    String name = "a'b $(touch pwned) `x`\n;";
    var job = new Job("t", folder, List.of("printf", "%s", name), 2, 1 << 30, 90, 0);
    slurm().submit(job);
    assertThat(job.output()).hasContent(name);
    assertThat(folder.resolve("options"))
        .content()
        .contains(
            "--cpus-per-task=2",
            "--time=2",
            "--mem=1024M",
            "--partition=short",
            "--qos=x",
            "--job-name=berrywatch-t")
        .doesNotContain("--nodes");
    assertThat(slurm().ended(List.of(job)).get("t").kind()).isEqualTo(JobEnd.Kind.DONE);
  }

  @ParameterizedTest
  @CsvSource({
    "squeue, TIMEOUT, OUT_OF_TIME",
    "squeue, OUT_OF_MEMORY, OUT_OF_MEMORY",
    "squeue, NODE_FAIL, FAILED",
    "sacct, PREEMPTED, FAILED",
    "sacct, CANCELLED by 0, FAILED"
  })
  void slurmSaysWhyAJobEnded(String source, String state, JobEnd.Kind kind) throws IOException {
    program("squeue", "");
    program(source, "echo '" + state + "|berrywatch-t'");
    assertThat(slurm().ended(List.of(job(""))).get("t").kind()).isEqualTo(kind);
  }

  @Test
  void absenceFromTheQueueIsNotSuccessAndSilenceIsNotAbsence() throws IOException {
    List<Job> jobs = List.of(job(""));
    program("sacct", "exit 1");
    program("squeue", "exit 1");
    slurm().ended(jobs);
    clock.advance(Duration.ofHours(1));
    assertThat(slurm().ended(jobs)).isEmpty();
    program("squeue", "");
    assertThat(slurm().ended(jobs)).isEmpty();
    clock.advance(Duration.ofMinutes(3));
    assertThat(slurm().ended(jobs).get("t").detail()).contains("without a result");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "4711.server.site|4711.serv* x|4711.server.site",
        "Job <4711> is submitted to queue <q>.|4711|4711",
        "4711|job-ID prior;-----;  4711 0.5 start.sh|4711"
      })
  void anySchedulersIdIsFoundAndAFoldersNameIsNeverCode(String answer, String listing, String id)
      throws IOException {
    Path run = Files.createDirectory(folder.resolve("a'b \"$(touch pwned)"));
    program("put", "cat >got; printf %s \"$1\" >named; echo '" + answer + "'");
    program("list", "echo '" + listing.replace(';', '\n') + "'");
    Files.writeString(
        folder.resolve("b.yaml"),
        "commands: {submit: [sh, -c, 'put \"{{folder}}\"'], states: [list]}");
    Scheduler scheduler =
        Scheduler.of(
            Settings.ExecutorKind.COMMANDS,
            Configuration.read(
                    Optional.of(folder.resolve("b.yaml")), Configuration.Overrides.NONE, Map.of())
                .settings(),
            programs().environment());
    Ticket job =
        scheduler.submit(
            "name",
            Files.writeString(run.resolve("s.sh"), "text"),
            new Scheduler.Needs.AsScripted());
    assertThat(job.id()).isEqualTo(id);
    assertThat(run.resolve("got")).hasContent("text");
    assertThat(run.resolve("named")).hasContent(run.toString());
    assertThat(scheduler.states(List.of(job, new Ticket("other", "471", ""))))
        .containsOnlyKeys(job);
  }

  @Test
  void aJobScriptOfTheUsersIsNotOverwritten() throws IOException {
    program("squeue", "");
    program("sbatch", "exit 1");
    Path template = Files.writeString(folder.resolve("template"), "first");
    Path run = Files.createDirectory(folder.resolve("run"));
    var submitter =
        new RemedyJobs(
            new Slurm(
                programs(),
                new Settings.Slurm(
                    "", "", Duration.ofMinutes(1), 5, List.of(), Duration.ZERO, List.of())),
            5,
            template);
    assertThatThrownBy(() -> submitter.submit(List.of(run), clock.instant()))
        .hasMessageContaining("sbatch failed");
    Files.writeString(template, "mended");
    assertThatThrownBy(() -> submitter.submit(List.of(run), clock.instant()))
        .hasMessageContaining("sbatch failed");
    assertThat(run.resolve("job.sh")).content().startsWith("mended");
    Fixtures.edit(run.resolve("job.sh"), text -> text.replace("mended", "edited"));
    assertThatThrownBy(() -> submitter.submit(List.of(run), clock.instant()))
        .hasMessageContaining("sbatch failed");
    assertThat(run.resolve("job.sh")).content().startsWith("edited");
  }
}
