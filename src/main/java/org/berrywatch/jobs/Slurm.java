package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;
import org.berrywatch.settings.Settings;

/**
 * Slurm's commands. Jobs are known by name, which is chosen before sbatch is called and so survives
 * a crash.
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
          "REVOKED",
          "TIMEOUT");

  public static boolean hasEnded(String state) {
    return ENDED.contains(state);
  }

  /**
   * The state of each of the user's jobs that the controller still knows, those that ended lately
   * included.
   */
  public Map<String, String> queue() throws IOException {
    return states(
        programs.run(
            List.of(
                "squeue",
                "--noheader",
                "--states=all",
                "--user=" + System.getProperty("user.name"),
                "--format=%T|%j")));
  }

  /** The same from the accounts, which many sites do not keep. */
  Map<String, String> history(List<String> names) {
    try {
      return states(
          programs.run(
              List.of(
                  "sacct",
                  "--noheader",
                  "--parsable2",
                  "--allocations",
                  "--starttime=now-14days",
                  "--format=State,JobName%100",
                  "--name=" + String.join(",", names))));
    } catch (IOException e) {
      return Map.of();
    }
  }

  private static Map<String, String> states(String listing) {
    var states = new HashMap<String, String>();
    listing
        .lines()
        .filter(line -> line.contains("|"))
        .forEach(
            line ->
                states.merge(
                    line.substring(line.indexOf('|') + 1).strip(),
                    line.replaceFirst("[ |].*", ""),
                    (a, b) -> hasEnded(a) ? b : a));
    return states;
  }

  /** Submits a script that starts in its own folder. */
  public void submit(String name, Path script, List<String> options) throws IOException {
    programs.run(
        Stream.of(
                List.of("sbatch", "--parsable"),
                options,
                List.of(
                    "--job-name=" + name, "--chdir=" + Listing.parentOf(script), script.toString()))
            .flatMap(List::stream)
            .toList());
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
    options.addAll(settings.options());
    return options;
  }
}
