package org.berrywatch.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each scheduler, with scripts in place of its commands. */
class SchedulersTest {
  private static final Scheduler.Needs AS_SCRIPTED = new Scheduler.Needs.AsScripted();

  @TempDir Path folder;

  private Programs programs() {
    return new Programs(Map.of("PATH", folder + ":/usr/bin:/bin"));
  }

  /** The program also notes its arguments, for {@link #calls}. */
  private void program(String name, String script) throws IOException {
    String text = "#!/bin/sh\necho \"$*\" >>\"$0.calls\"\n" + script + "\n";
    assertThat(Files.writeString(folder.resolve(name), text).toFile().setExecutable(true)).isTrue();
  }

  private List<String> calls(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name + ".calls"));
  }

  private Scheduler scheduler(Settings.ExecutorKind kind, String yaml) throws IOException {
    Path file = Files.writeString(folder.resolve("b.yaml"), yaml);
    var read = Configuration.read(Optional.of(file), Configuration.Overrides.NONE, Map.of());
    return Scheduler.of(kind, read.settings(), programs().environment());
  }

  private Scheduler slurm() throws IOException {
    return scheduler(Settings.ExecutorKind.SLURM, "slurm: {options: [--clusters=far]}");
  }

  @Test
  void aSlurmJobIsCancelledByItsIdOnItsClusterOrElseByItsName() throws IOException {
    program("sbatch", "echo 'a warning'; echo '77;far'");
    program("scancel", "");
    var longer = new Scheduler.Needs.Longer(Duration.ofSeconds(61));
    Ticket job = slurm().submit("n", folder.resolve("s.sh"), longer);
    assertThat(job).isEqualTo(new Ticket("n", "77", "far"));
    assertThat(calls("sbatch"))
        .containsExactly("--parsable --time=2 --job-name=n --chdir=%s %<s/s.sh".formatted(folder));
    slurm().cancel(job);
    slurm().cancel(Ticket.of("n", ""));
    assertThat(calls("scancel")).containsExactly("77 --clusters=far", "--name=n");
  }

  @Test
  void aSubmissionThatTimedOutIsFollowedByItsNameWhereItWouldHaveGone() throws IOException {
    program("sbatch", "echo 'sbatch: error: Socket timed out on send/recv operation'; exit 1");
    program("squeue", "echo 'PENDING|n|78'");
    Ticket job = slurm().submit("n", folder.resolve("s.sh"), AS_SCRIPTED);
    assertThat(job.id()).isEmpty();
    assertThat(slurm().states(List.of(job)).get(job).isAlive()).isTrue();
    assertThat(calls("squeue")).singleElement().asString().endsWith("--clusters=far");
  }

  @Test
  void aFoldersNameDoesNotTurnARefusalIntoSilence() throws IOException {
    program("sbatch", "echo 1");
    Path script = folder.resolve("timed out/s.sh");
    assertThatThrownBy(() -> slurm().submit("n", script, AS_SCRIPTED))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "QOSMaxSubmitJobPerUserLimit, true",
    "Invalid account, false",
    "Unable to open file /scratch/temporarily/s.sh, false"
  })
  void onlyAFullQueueWillPass(String words, boolean passes) throws IOException {
    program("sbatch", "echo 'sbatch: error:'; echo '" + words + "'; exit 1");
    assertThatThrownBy(() -> slurm().submit("n", folder.resolve("s.sh"), AS_SCRIPTED))
        .isInstanceOfSatisfying(
            Programs.Failure.class, e -> assertThat(Scheduler.willPass(e)).isEqualTo(passes));
  }

  @Test
  void aCommandThatCannotBeStartedWillPassOnlyAtTheLimitOnProcesses() throws IOException {
    program("sbatch", "echo 1");
    Path script = folder.resolve("too many jobs/s.sh");
    assertThatThrownBy(() -> slurm().submit("n", script, AS_SCRIPTED))
        .isInstanceOfSatisfying(
            IOException.class, e -> assertThat(Scheduler.willPass(e)).isFalse());
    String atLimit = "Cannot run program \"sbatch\": error=11, Resource temporarily unavailable";
    assertThat(Scheduler.willPass(new IOException(atLimit))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "COMPLETED, RUNNING, EXITED",
    "FAILED, PENDING, ALIVE",
    "REVOKED, FAILED, ALIVE",
    "DEADLINE, FAILED, CANCELLED"
  })
  void theAccountsCanOnlyKeepAJobAliveAsPending(String queue, String accounts, JobState.Kind kind)
      throws IOException {
    program("squeue", "echo '" + queue + "|renamed|7'");
    program("sacct", "echo '" + accounts + "|renamed|7'");
    var job = new Ticket("n", "7", "");
    assertThat(slurm().states(List.of(job)).get(job).kind()).isEqualTo(kind);
  }

  @Test
  void anotherSchedulerIsAskedAboutEachJobAndMayBeUnavailable() throws IOException {
    Scheduler scheduler =
        scheduler(
            Settings.ExecutorKind.COMMANDS,
            "commands: {submit: [put], states: [list, '{{id}}'], cancel: [end, '{{id}}']}");
    List<Ticket> jobs = List.of(Ticket.of("a", "1"), Ticket.of("b", "2"), Ticket.of("c", ""));
    program("list", "echo; echo 5 2");
    program("end", "");
    assertThat(scheduler.states(jobs)).containsOnlyKeys(jobs.get(1));
    for (Ticket job : jobs) {
      scheduler.cancel(job);
    }
    assertThat(calls("end")).isEqualTo(calls("list")).containsExactly("1", "2");
    program("list", "exit 1");
    assertThatThrownBy(() -> scheduler.states(jobs)).isInstanceOf(SchedulerUnavailable.class);
  }

  @Test
  void aLocalJobLivesUntilItIsCancelledAndOnlyThisHostKnowsIt() throws IOException {
    Scheduler local = scheduler(Settings.ExecutorKind.LOCAL, "");
    Path script = Files.writeString(folder.resolve("s.sh"), "touch started; exec sleep 60");
    Ticket job = local.submit("n", script, AS_SCRIPTED);
    try {
      await()
          .until(
              () ->
                  Files.exists(folder.resolve("started"))
                      && local.states(List.of(job)).get(job).isAlive());
      assertThat(local.states(List.of(new Ticket("n", job.id(), "elsewhere")))).isEmpty();
    } finally {
      local.cancel(job);
    }
    await().until(() -> local.states(List.of(job)).get(job).kind() == JobState.Kind.EXITED);
  }

  @Test
  void anInterruptEndsACommandAndStaysSet() throws IOException {
    program("slow", "exec sleep 60");
    Thread.currentThread().interrupt();
    Throwable failure = catchThrowable(() -> programs().run(List.of("slow")));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(failure)
        .isInstanceOf(InterruptedIOException.class)
        .hasMessage("slow was interrupted");
  }

  @Test
  void aRemedyWhoseSubmissionNeverArrivedIsSubmittedAgainAfterItsGrace() throws IOException {
    program("squeue", "");
    program("sacct", "");
    program("sbatch", "echo 'Socket timed out'; exit 1");
    var jobs = new RemedyJobs(slurm(), 5, Files.writeString(folder.resolve("template"), "run"));
    List<Path> runs = List.of(Files.createDirectory(folder.resolve("run")));
    Instant afterGrace = new TestClock().instant().plus(Duration.ofHours(1));
    jobs.submit(runs, Instant.EPOCH);
    program("sbatch", "echo 9");
    jobs.submit(runs, Instant.EPOCH);
    assertThat(calls("sbatch")).hasSize(1);
    jobs.submit(runs, afterGrace);
    assertThat(jobs.submit(runs, afterGrace)).containsValue("it has left the queue.");
    assertThat(calls("sbatch")).hasSize(2);
  }
}
