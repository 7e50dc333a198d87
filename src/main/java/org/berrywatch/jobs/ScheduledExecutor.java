package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.JobEnd.Kind;
import org.berrywatch.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands each job to a scheduler. A job is done only when it has left its exit code in its folder:
 * absence from the queue is not success. One query serves all jobs.
 */
public final class ScheduledExecutor implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduledExecutor.class);
  private static final String LOG_FILE = "slurm.out";
  private static final String RECEIPT = "slurm-id";

  private final Scheduler scheduler;
  private final Settings.Slurm settings;
  private final Duration interval;
  private final Clock clock;
  private final Map<String, Instant> goneSince = new HashMap<>();
  private Instant nextQuery = Instant.MIN;
  private long questions;
  private Optional<String> silence = Optional.empty();

  /** The queue is asked once in each {@code interval} at most. */
  public ScheduledExecutor(
      Scheduler scheduler, Settings.Slurm settings, Duration interval, Clock clock) {
    this.scheduler = scheduler;
    this.settings = settings;
    this.interval = interval;
    this.clock = clock;
  }

  @Override
  public int capacity() {
    return settings.jobs();
  }

  @Override
  public boolean outlivesDaemon() {
    return true;
  }

  /** A scheduler needs both limits, and more can be asked of it after a job has hit one. */
  @Override
  public Limits limits(
      Limits configured, LongSupplier needed, int memoryDoublings, int timeDoublings) {
    return new Limits(
        (configured.memory() > 0 ? configured.memory() : needed.getAsLong()) << memoryDoublings,
        settings.time().multipliedBy(1L << timeDoublings));
  }

  private static String name(Job job) {
    return "berrywatch-" + job.token();
  }

  @Override
  public void submit(Job job) throws IOException {
    Path script = Files.writeString(job.folder().resolve("job.sh"), script(job));
    Duration time = Duration.ofSeconds(job.seconds());
    var needs = new Scheduler.Needs.Computation(job.threads(), job.memory(), time, LOG_FILE);
    Ticket ticket = scheduler.submit(name(job), script, needs);
    try {
      Files.writeString(job.folder().resolve(RECEIPT), ticket.receipt());
    } catch (IOException e) {
      LOG.warn("Job {} is followed by its name alone: {}", ticket.id(), ErrorText.describe(e));
    }
  }

  private static String script(Job job) {
    String javaHome = Programs.quoted(System.getProperty("java.home"));
    String command = job.command().stream().map(Programs::quoted).collect(Collectors.joining(" "));
    return """
    #!/bin/sh
    export JAVA_HOME=%s
    umask 077
    cd %s || exit
    %s >result.json 2>stderr
    echo $? >exit.part && mv exit.part exit
    """
        .formatted(javaHome, Programs.quoted(job.folder().toString()), command);
  }

  private static Ticket ticket(Job job) {
    return Ticket.of(name(job), OutputTail.tail(job.folder().resolve(RECEIPT)));
  }

  @Override
  public Map<String, JobEnd> ended(Collection<Job> jobs) {
    var endings = new HashMap<String, JobEnd>();
    if (!jobs.isEmpty() && clock.instant().isBefore(nextQuery)) {
      return endings;
    }
    silence = Optional.empty();
    if (jobs.isEmpty()) {
      return endings;
    }
    nextQuery = clock.instant().plus(interval);
    questions++;
    goneSince.keySet().retainAll(jobs.stream().map(Job::token).collect(Collectors.toSet()));
    for (Job job : jobs) {
      exit(job)
          .filter(end -> end.kind() == Kind.DONE)
          .ifPresent(end -> endings.put(job.token(), end));
    }
    List<Job> open = jobs.stream().filter(job -> !endings.containsKey(job.token())).toList();
    try {
      Map<Ticket, JobState> states =
          scheduler.states(open.stream().map(ScheduledExecutor::ticket).toList());
      for (Job job : open) {
        judge(job, states.getOrDefault(ticket(job), JobState.UNKNOWN))
            .ifPresent(ending -> endings.put(job.token(), ending));
      }
    } catch (IOException e) {
      silence = Optional.of(ErrorText.describe(e));
      LOG.warn(
          "The scheduler does not answer, so its jobs are taken to be alive: {}", silence.get());
    }
    return endings;
  }

  @Override
  public Optional<String> lastQueryFailure() {
    return silence;
  }

  @Override
  public long queryCount() {
    return questions;
  }

  private Optional<JobEnd> judge(Job job, JobState listed) {
    if (listed.isAlive()) {
      goneSince.remove(job.token());
      return Optional.empty();
    }
    String log = OutputTail.tail(job.folder().resolve(LOG_FILE));
    JobState state = listed.withLog(log);
    if (state.kind() == JobState.Kind.OUT_OF_TIME) {
      return Optional.of(new JobEnd(Kind.OUT_OF_TIME, "it reached its time limit"));
    } else if (state.kind() == JobState.Kind.OUT_OF_MEMORY) {
      return Optional.of(new JobEnd(Kind.OUT_OF_MEMORY, "it reached its memory limit"));
    } else if (state.wasStopped()) {
      return Optional.of(JobEnd.failed("the scheduler ended it as " + state.word()));
    }
    // A network file system can show the job's files late, so they are waited for.
    Instant gone = goneSince.computeIfAbsent(job.token(), token -> firstMissed(job));
    Optional<JobEnd> exit = exit(job);
    if (exit.isPresent() || clock.instant().isBefore(gone.plus(settings.grace()))) {
      return exit;
    }
    String lastLine = log.strip().lines().reduce("", (earlier, line) -> ": " + line);
    return Optional.of(JobEnd.failed("it left the queue without a result" + lastLine));
  }

  /** The time is kept in a file, because under cron each look is by a new process. */
  private Instant firstMissed(Job job) {
    Path note = job.folder().resolve("missed");
    try {
      if (Files.notExists(note)) {
        AtomicFile.write(note, clock.instant().toString());
      }
      return Instant.parse(Files.readString(note));
    } catch (IOException e) {
      return clock.instant();
    }
  }

  private static Optional<JobEnd> exit(Job job) {
    String code = OutputTail.tail(job.folder().resolve("exit")).strip();
    return code.matches("\\d{1,3}")
        ? Optional.of(JobEnd.of(job, Integer.parseInt(code)))
        : Optional.empty();
  }
}
