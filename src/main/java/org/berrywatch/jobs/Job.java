package org.berrywatch.jobs;

import java.nio.file.Path;
import java.util.List;

/**
 * A computation in a folder of its own, where it leaves its standard output and error.
 *
 * @param token unique, and the last part of its name under Slurm
 * @param memory in bytes
 */
public record Job(
    String token,
    Path folder,
    List<String> command,
    int threads,
    long memory,
    long seconds,
    long submitted) {
  public Path output() {
    return folder.resolve("result.json");
  }

  public Path errors() {
    return folder.resolve("stderr");
  }
}
