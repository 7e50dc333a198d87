package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.io.Host;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;

/**
 * Runs scripts on this host, each in a session of its own, so that it is no child of berrywatch and
 * outlives it. A job's id is its pid and start time, and its cluster is the host.
 */
record LocalScheduler(Programs programs) implements Scheduler {
  private static final String DETACH =
      "if command -v setsid >/dev/null; then own=setsid; else own=nohup; fi;"
          + " $own sh \"$1\" >>local.log 2>&1 </dev/null & echo $!";

  @Override
  public Ticket submit(String name, Path script, Needs needs) throws IOException {
    List<String> command = List.of("sh", "-c", DETACH, "sh", script.toString());
    String pid = programs.submit(Listing.parentOf(script), command).strip();
    if (!pid.matches("\\d+")) {
      throw new IOException("sh could not start " + script + ": " + pid);
    }
    long started = ProcessHandle.of(Long.parseLong(pid)).map(LocalScheduler::startOf).orElse(0L);
    return new Ticket(name, pid + "@" + started, Host.name());
  }

  /** Linux counts the start in ticks since the boot, which no change of the clock moves. */
  private static long startOf(ProcessHandle process) {
    try {
      String status = Files.readString(Path.of("/proc/" + process.pid() + "/stat"));
      return Long.parseLong(Numbers.words(status.substring(status.lastIndexOf(')') + 1)).get(19));
    } catch (IOException e) {
      return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
    }
  }

  private static Optional<ProcessHandle> process(Ticket job) {
    String[] parts = job.id().split("@", -1);
    return ProcessHandle.of(Long.parseLong(parts[0]))
        .filter(process -> startOf(process) == Long.parseLong(parts[1]))
        // A zombie has no command any more.
        .filter(process -> process.info().command().isPresent());
  }

  private static boolean isHere(Ticket job) {
    return job.id().matches("\\d+@\\d+") && job.cluster().equals(Host.name());
  }

  @Override
  public Map<Ticket, JobState> states(Collection<Ticket> jobs) {
    var exited = new JobState(JobState.Kind.EXITED, "a process");
    var states = new HashMap<Ticket, JobState>();
    for (Ticket job : jobs) {
      if (isHere(job)) {
        states.put(job, process(job).isPresent() ? JobState.ALIVE : exited);
      }
    }
    return states;
  }

  @Override
  public void cancel(Ticket job) {
    ProcessHandle process = isHere(job) ? process(job).orElse(null) : null;
    if (process != null) {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
  }
}
