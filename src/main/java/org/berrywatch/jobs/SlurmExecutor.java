package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.Faults;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs each job by sbatch. A job is done only when it has left its exit code in its folder: absence
 * from the queue is not success. One query serves all jobs.
 */
public final class SlurmExecutor implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(SlurmExecutor.class);
  private static final String LOG_FILE = "slurm.out";
  private static final String RECEIPT = "slurm-id";

  private final Slurm slurm;
  private final Duration interval;
  private final Clock clock;
  private final Map<String, Instant> goneSince = new HashMap<>();
  private Instant nextQuery = Instant.MIN;
  private long questions;
  private Optional<String> silence = Optional.empty();

  /** The queue is asked once in each {@code interval} at most. */
  public SlurmExecutor(Slurm slurm, Duration interval, Clock clock) {
    this.slurm = slurm;
    this.interval = interval;
    this.clock = clock;
  }

  @Override
  public int capacity() {
    return slurm.settings().jobs();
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
        slurm.settings().time().multipliedBy(1L << timeDoublings));
  }

  private static String name(Job job) {
    return "berrywatch-" + job.token();
  }

  @Override
  public void submit(Job job) throws IOException {
    Path script = job.folder().resolve("job.sh");
    Files.writeString(
        script,
        "#!/bin/sh\nexport JAVA_HOME="
            + Programs.quoted(System.getProperty("java.home"))
            + "\numask 077\n"
            + job.command().stream().map(Programs::quoted).collect(Collectors.joining(" "))
            + " >result.json 2>stderr\necho $? >exit.part && mv exit.part exit\n");
    var options =
        new ArrayList<>(
            slurm.options(job.threads(), job.memory(), Duration.ofSeconds(job.seconds())));
    options.add("--output=" + LOG_FILE);
    Slurm.Handle handle = slurm.submit(name(job), script, options);
    try {
      Files.writeString(job.folder().resolve(RECEIPT), handle.receipt());
    } catch (IOException e) {
      LOG.warn("Job {} is followed by its name alone: {}", handle.id(), Faults.describe(e));
    }
  }

  private static Slurm.Handle handle(Job job) {
    return Slurm.Handle.of(name(job), Ending.tail(job.folder().resolve(RECEIPT)));
  }

  @Override
  public Map<String, Ending> ended(Collection<Job> jobs) {
    var endings = new HashMap<String, Ending>();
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
    jobs.forEach(
        job ->
            exit(job)
                .filter(ending -> ending.kind() == Ending.Kind.DONE)
                .ifPresent(ending -> endings.put(job.token(), ending)));
    List<Job> open = jobs.stream().filter(job -> !endings.containsKey(job.token())).toList();
    try {
      Map<Slurm.Handle, String> states =
          slurm.states(open.stream().map(SlurmExecutor::handle).toList());
      for (Job job : open) {
        judge(job, states.getOrDefault(handle(job), ""))
            .ifPresent(ending -> endings.put(job.token(), ending));
      }
    } catch (IOException e) {
      LOG.warn("Slurm does not answer, so its jobs are taken to be alive: {}", Faults.describe(e));
      silence = Optional.of(Faults.describe(e));
    }
    return endings;
  }

  @Override
  public Optional<String> silence() {
    return silence;
  }

  @Override
  public long questions() {
    return questions;
  }

  private Optional<Ending> judge(Job job, String state) {
    if (!state.isEmpty() && !Slurm.hasEnded(state)) {
      goneSince.remove(job.token());
      return Optional.empty();
    }
    String log = Ending.tail(job.folder().resolve(LOG_FILE));
    if (state.equals("TIMEOUT") || log.contains("DUE TO TIME LIMIT")) {
      return Optional.of(new Ending(Ending.Kind.OUT_OF_TIME, "it reached its time limit"));
    } else if (state.equals("OUT_OF_MEMORY")
        || log.matches("(?is).*(oom[-_ ]kill|exceeded .*memory limit).*")) {
      return Optional.of(new Ending(Ending.Kind.OUT_OF_MEMORY, "it reached its memory limit"));
    } else if (!Set.of("", "COMPLETED", "FAILED").contains(state)) {
      return Optional.of(new Ending(Ending.Kind.FAILED, "Slurm ended it as " + state));
    }
    // A network file system can show the job's files late. Under cron, each look is by a new
    // process.
    Instant gone = goneSince.computeIfAbsent(job.token(), token -> firstMissed(job));
    return exit(job)
        .or(
            () ->
                clock.instant().isBefore(gone.plus(slurm.settings().grace()))
                    ? Optional.empty()
                    : Optional.of(
                        new Ending(
                            Ending.Kind.FAILED,
                            "it left Slurm's queue without a result"
                                + (log.isBlank()
                                    ? ""
                                    : ": " + log.strip().lines().reduce((a, b) -> b).orElse("")))));
  }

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

  private static Optional<Ending> exit(Job job) {
    String code = Ending.tail(job.folder().resolve("exit")).strip();
    return code.matches("\\d{1,3}")
        ? Optional.of(Ending.of(job, Integer.parseInt(code)))
        : Optional.empty();
  }
}
