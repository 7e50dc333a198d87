package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.JobState.Kind;
import org.berrywatch.settings.Settings;

/**
 * Slurm's commands. A job's name is chosen before sbatch is called, and so survives a crash. Its id
 * and cluster are kept too, since a site may rename jobs or send them to another cluster.
 */
public record Slurm(Programs programs, Settings.Slurm settings) implements Scheduler {
  private static final Pattern RECEIPT = Pattern.compile("(?m)^\\d+(;[\\w.-]+)?\\s*$");
  private static final Pattern CLUSTER_OPTION =
      Pattern.compile("(?:^| )(?:--clusters?[= ]|-M ?)([\\w.,-]+)");

  /** One line of what squeue or sacct printed. */
  private record Row(JobState state, String name, String id) {
    boolean isOf(Ticket job) {
      return name.equals(job.name()) || (!id.isEmpty() && id.equals(job.id()));
    }
  }

  @Override
  public Ticket submit(String name, Path script, Needs needs) throws IOException {
    var command = new ArrayList<>(List.of("sbatch", "--parsable"));
    if (needs instanceof Needs.Computation job) {
      command.addAll(options(job.threads(), job.memory(), job.time()));
      command.add("--output=" + job.log());
    } else if (needs instanceof Needs.Longer longer) {
      command.add("--time=" + longer.time().plusSeconds(59).toMinutes());
    }
    Path folder = Listing.parentOf(script);
    command.addAll(List.of("--job-name=" + name, "--chdir=" + folder, script.toString()));
    Matcher receipt = RECEIPT.matcher(programs.submit(folder, command));
    return Ticket.of(name, receipt.find() ? receipt.group() : "");
  }

  /** The options of a computation. The user's own come last, and so win. */
  public List<String> options(int threads, long memory, Duration time) {
    var options = new ArrayList<>(List.of("--nodes=1", "--ntasks=1", "--cpus-per-task=" + threads));
    options.add("--time=" + Math.max(1, time.plusSeconds(59).toMinutes()));
    options.add("--no-requeue");
    if (settings.options().stream().noneMatch(option -> option.startsWith("--mem"))) {
      options.add("--mem=" + (memory >> 20) + "M");
    }
    if (!settings.partition().isEmpty()) {
      options.add("--partition=" + settings.partition());
    }
    if (!settings.account().isEmpty()) {
      options.add("--account=" + settings.account());
    }
    for (String omitted : settings.omit()) {
      String name = omitted.replaceFirst("^-*", "--");
      options.removeIf(option -> option.equals(name) || option.startsWith(name + "="));
    }
    options.addAll(settings.options());
    return options;
  }

  /**
   * A job is alive if squeue or sacct reports it as pending. Only squeue is believed when it says
   * that a job runs, since sacct may say so for ever.
   */
  @Override
  public Map<Ticket, JobState> states(Collection<Ticket> jobs) throws IOException {
    var states = new HashMap<Ticket, JobState>();
    for (var cluster : jobs.stream().collect(Collectors.groupingBy(this::clusterOf)).entrySet()) {
      merge(queue(cluster.getKey()), cluster.getValue(), states);
      var unsure = new ArrayList<>(cluster.getValue());
      unsure.removeIf(job -> states.getOrDefault(job, JobState.UNKNOWN).isAlive());
      if (!unsure.isEmpty()) {
        merge(accounts(cluster.getKey(), unsure), unsure, states);
      }
    }
    return states;
  }

  /** A job whose submission got no answer is looked for where sbatch would have sent it. */
  private String clusterOf(Ticket job) {
    if (!job.id().isEmpty()) {
      return job.cluster();
    }
    Matcher option = CLUSTER_OPTION.matcher(String.join(" ", settings.options()));
    return option.find()
        ? option.group(1)
        : programs.environment().getOrDefault("SBATCH_CLUSTERS", "");
  }

  /** Without --all, the jobs in hidden partitions are not shown. */
  private List<Row> queue(String cluster) throws SchedulerUnavailable {
    var command = new ArrayList<>(List.of("squeue", "--noheader", "--all", "--states=all"));
    command.addAll(List.of("--user=" + System.getProperty("user.name"), "--format=%T|%j|%i"));
    command.add(cluster.isEmpty() ? "--federation" : "--clusters=" + cluster);
    return rows(command);
  }

  private List<Row> accounts(String cluster, List<Ticket> jobs) {
    boolean byId = jobs.stream().noneMatch(job -> job.id().isEmpty());
    List<String> keys = jobs.stream().map(byId ? Ticket::id : Ticket::name).toList();
    var command = new ArrayList<>(List.of("sacct", "--noheader", "--parsable2", "--allocations"));
    command.addAll(List.of("--starttime=now-14days", "--format=State,JobName%100,JobID"));
    command.add((byId ? "--jobs=" : "--name=") + String.join(",", keys));
    try {
      return rows(on(cluster, command)).stream()
          .filter(row -> !row.state.word().equals("RUNNING"))
          .toList();
    } catch (SchedulerUnavailable e) {
      // Many sites keep no accounts.
      return List.of();
    }
  }

  private List<Row> rows(List<String> command) throws SchedulerUnavailable {
    var rows = new ArrayList<Row>();
    for (String line : programs.query(command).lines().toList()) {
      String[] cells = line.strip().split("\\|", -1);
      if (cells.length > 1) {
        String id = cells.length > 2 ? cells[cells.length - 1].strip() : "";
        rows.add(new Row(state(cells[0].replaceFirst(" .*", "")), cells[1].strip(), id));
      }
    }
    return rows;
  }

  /** Any other word means that the job is alive. A REVOKED one runs elsewhere in a federation. */
  private static JobState state(String word) {
    Kind kind =
        switch (word) {
          case "COMPLETED" -> Kind.EXITED;
          case "FAILED" -> Kind.FAILED;
          case "TIMEOUT" -> Kind.OUT_OF_TIME;
          case "OUT_OF_MEMORY" -> Kind.OUT_OF_MEMORY;
          case "CANCELLED", "DEADLINE" -> Kind.CANCELLED;
          case "BOOT_FAIL", "NODE_FAIL", "PREEMPTED" -> Kind.LOST;
          default -> Kind.ALIVE;
        };
    return new JobState(kind, word);
  }

  /** A job's first row counts, unless it says that the job has ended and a later one denies it. */
  private static void merge(List<Row> rows, List<Ticket> jobs, Map<Ticket, JobState> states) {
    for (Ticket job : jobs) {
      for (Row row : rows) {
        if (row.isOf(job)) {
          states.merge(
              job, row.state, (old, next) -> !old.isAlive() && next.isAlive() ? next : old);
        }
      }
    }
  }

  @Override
  public void cancel(Ticket job) throws IOException {
    String which = job.id().isEmpty() ? "--name=" + job.name() : job.id();
    programs.run(on(job.cluster(), List.of("scancel", which)));
  }

  private static List<String> on(String cluster, List<String> command) {
    String option = "--clusters=" + cluster;
    return cluster.isEmpty()
        ? command
        : Stream.concat(command.stream(), Stream.of(option)).toList();
  }
}
