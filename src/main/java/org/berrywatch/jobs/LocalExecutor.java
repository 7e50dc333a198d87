package org.berrywatch.jobs;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs each job as a child process at low priority. */
final class LocalExecutor implements Executor {
  /**
   * A process that uses under a second of processor time in this long is waiting for something that
   * will not come.
   */
  static final Duration HUNG = Duration.ofMinutes(3);

  private static final class Child {
    private final Process process;
    private Instant checked;
    private Duration used = Duration.ZERO;
    private @Nullable JobEnd stopped;

    Child(Process process, Instant started) {
      this.process = process;
      checked = started;
    }
  }

  private final int capacity;
  private final Programs programs;
  private final Clock clock;
  private final Map<String, Child> children = new ConcurrentHashMap<>();
  private volatile boolean closed;

  LocalExecutor(int capacity, Programs programs, Clock clock) {
    this.capacity = capacity;
    this.programs = programs;
    this.clock = clock;
  }

  @Override
  public int capacity() {
    return closed ? 0 : capacity;
  }

  @Override
  public boolean outlivesDaemon() {
    return false;
  }

  @Override
  public void submit(Job job) throws IOException {
    var command = new ArrayList<>(List.of("nice", "-n", "10"));
    command.addAll(job.command());
    command.add("--until-input-closes");
    ProcessBuilder builder = programs.builder(command).redirectOutput(job.output().toFile());
    Process process = builder.redirectError(job.errors().toFile()).start();
    children.put(job.token(), new Child(process, clock.instant()));
  }

  @Override
  public Map<String, JobEnd> ended(Collection<Job> jobs) {
    children.keySet().retainAll(jobs.stream().map(Job::token).collect(Collectors.toSet()));
    var endings = new HashMap<String, JobEnd>();
    for (Job job : closed ? List.<Job>of() : jobs) {
      Child child = children.get(job.token());
      JobEnd ending = child == null ? null : ending(job, child);
      if (ending != null) {
        endings.put(job.token(), ending);
      }
    }
    return endings;
  }

  /** How a child ended, or null while it runs. One that is overdue or hangs is killed here. */
  private @Nullable JobEnd ending(Job job, Child child) {
    Instant now = clock.instant();
    if (child.stopped != null) {
      return child.stopped;
    } else if (!child.process.isAlive()) {
      return JobEnd.of(job, child.process.exitValue());
    } else if (now.isAfter(Instant.ofEpochMilli(job.submitted()).plusSeconds(job.seconds()))) {
      child.stopped = JobEnd.failed("it ran for longer than compute.timeout");
    } else if (now.isAfter(child.checked.plus(HUNG))) {
      Duration used = child.process.info().totalCpuDuration().orElse(child.used.plus(HUNG));
      if (used.minus(child.used).toSeconds() < 1) {
        child.stopped = JobEnd.failed("it hung, perhaps on a file system that does not answer");
      }
      child.used = used;
      child.checked = now;
    }
    if (child.stopped != null) {
      Programs.kill(child.process);
    }
    return child.stopped;
  }

  @Override
  public void close() {
    closed = true;
    children.values().forEach(child -> Programs.kill(child.process));
  }
}
