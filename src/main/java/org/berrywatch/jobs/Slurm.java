package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;
import org.berrywatch.settings.Settings;

/**
 * Slurm's commands. A job's name is chosen before sbatch is called, and so survives a crash. Its id
 * and cluster are kept too, since a site may rename jobs or send them to another cluster.
 */
public record Slurm(Programs programs, Settings.Slurm settings) {
  private static final Set<String> ENDED =
      Set.of(
          "BOOT_FAIL",
          "CANCELLED",
          "COMPLETED",
          "DEADLINE",
          "FAILED",
          "NODE_FAIL",
          "OUT_OF_MEMORY",
          "PREEMPTED",
          "TIMEOUT");
  private static final Pattern RECEIPT = Pattern.compile("(?m)^(\\d+)(?:;([\\w.-]+))?\\s*$");
  private static final Pattern CLUSTER_OPTION =
      Pattern.compile("(?:^| )(?:--clusters?[= ]|-M ?)([\\w.,-]+)");

  /** A job. The id and the cluster are empty where they are not known. */
  public record Handle(String name, String id, String cluster) {
    /** From what sbatch printed. */
    public static Handle of(String name, String printed) {
      Matcher receipt = RECEIPT.matcher(printed);
      return receipt.find()
          ? new Handle(name, receipt.group(1), Objects.requireNonNullElse(receipt.group(2), ""))
          : new Handle(name, "", "");
    }
  }

  private record Row(String state, String name, String id) {
    boolean isOf(Handle job) {
      return name.equals(job.name) || (!id.isEmpty() && id.equals(job.id));
    }
  }

  public static boolean hasEnded(String state) {
    return ENDED.contains(state);
  }

  /**
   * The state of each of these jobs that the queue or the accounts know. A job that either calls
   * pending is alive. Only the queue can say that one runs, since the accounts may say so for ever.
   * One that is REVOKED runs on another cluster of a federation.
   *
   * @throws IOException if the queue does not answer
   */
  public Map<Handle, String> states(Collection<Handle> jobs) throws IOException {
    var states = new HashMap<Handle, String>();
    for (Map.Entry<String, List<Handle>> cluster :
        jobs.stream().collect(Collectors.groupingBy(this::clusterOf)).entrySet()) {
      List<String> where =
          cluster.getKey().isEmpty() ? List.of() : List.of("--clusters=" + cluster.getKey());
      // Without --all, the jobs in hidden partitions are not shown.
      merge(
          queue(
              List.of(
                  "squeue",
                  "--noheader",
                  "--all",
                  "--states=all",
                  "--user=" + System.getProperty("user.name"),
                  "--format=%T|%j|%i"),
              where.isEmpty() ? List.of("--federation") : where),
          cluster.getValue(),
          states);
      List<Handle> unsure =
          cluster.getValue().stream()
              .filter(job -> !states.containsKey(job) || hasEnded(states.get(job)))
              .toList();
      if (!unsure.isEmpty()) {
        merge(
            accounts(unsure, where).stream().filter(row -> !row.state.equals("RUNNING")).toList(),
            unsure,
            states);
      }
    }
    return states;
  }

  private String clusterOf(Handle job) {
    if (!job.id.isEmpty()) {
      return job.cluster;
    }
    Matcher option = CLUSTER_OPTION.matcher(String.join(" ", settings.options()));
    return option.find()
        ? option.group(1)
        : programs.environment().getOrDefault("SBATCH_CLUSTERS", "");
  }

  /** Many sites keep no accounts. */
  private List<Row> accounts(List<Handle> jobs, List<String> where) {
    boolean byId = jobs.stream().noneMatch(job -> job.id.isEmpty());
    String which =
        jobs.stream()
            .map(byId ? Handle::id : Handle::name)
            .collect(Collectors.joining(",", byId ? "--jobs=" : "--name=", ""));
    try {
      return rows(
          List.of(
              "sacct",
              "--noheader",
              "--parsable2",
              "--allocations",
              "--starttime=now-14days",
              "--format=State,JobName%100,JobID",
              which),
          where);
    } catch (IOException e) {
      return List.of();
    }
  }

  private List<Row> queue(List<String> command, List<String> where) throws SchedulerUnavailable {
    try {
      return rows(command, where);
    } catch (IOException e) {
      throw new SchedulerUnavailable(e);
    }
  }

  private List<Row> rows(List<String> command, List<String> where) throws IOException {
    return programs
        .run(Stream.concat(command.stream(), where.stream()).toList())
        .lines()
        .map(line -> line.strip().split("\\|", -1))
        .filter(cells -> cells.length > 1)
        .map(
            cells ->
                new Row(
                    cells[0].replaceFirst(" .*", ""),
                    cells[1].strip(),
                    cells.length > 2 ? cells[cells.length - 1].strip() : ""))
        .toList();
  }

  private static void merge(List<Row> rows, List<Handle> jobs, Map<Handle, String> states) {
    for (Handle job : jobs) {
      rows.stream()
          .filter(row -> row.isOf(job))
          .forEach(
              row ->
                  states.merge(
                      job,
                      row.state,
                      (known, other) -> hasEnded(known) && !hasEnded(other) ? other : known));
    }
  }

  /**
   * Submits a script that starts in its own folder. If sbatch got no answer, the job may exist, and
   * is followed by its name.
   */
  public Handle submit(String name, Path script, List<String> options) throws IOException {
    try {
      return Handle.of(
          name,
          programs.runIn(
              Listing.parentOf(script),
              Stream.of(
                      List.of("sbatch", "--parsable"),
                      options,
                      List.of(
                          "--job-name=" + name,
                          "--chdir=" + Listing.parentOf(script),
                          script.toString()))
                  .flatMap(List::stream)
                  .toList()));
    } catch (IOException e) {
      if (!Programs.wasUnanswered(e)) {
        throw e;
      }
      return new Handle(name, "", "");
    }
  }

  /** The options of a computation. The user's own come last, and so win. */
  public List<String> options(int threads, long memory, Duration time) {
    var options =
        new ArrayList<>(
            List.of(
                "--nodes=1",
                "--ntasks=1",
                "--cpus-per-task=" + threads,
                "--time=" + Math.max(1, time.plusSeconds(59).toMinutes()),
                "--no-requeue"));
    if (settings.options().stream().noneMatch(option -> option.startsWith("--mem"))) {
      options.add("--mem=" + (memory >> 20) + "M");
    }
    if (!settings.partition().isEmpty()) {
      options.add("--partition=" + settings.partition());
    }
    if (!settings.account().isEmpty()) {
      options.add("--account=" + settings.account());
    }
    options.removeIf(
        option ->
            settings.omit().stream()
                .anyMatch(
                    name ->
                        option.matches(
                            "--" + Pattern.quote(name.replaceFirst("^-+", "")) + "(=.*)?")));
    options.addAll(settings.options());
    return options;
  }
}
