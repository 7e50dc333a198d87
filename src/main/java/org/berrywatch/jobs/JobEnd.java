package org.berrywatch.jobs;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.berrywatch.chain.Status;

/** How a job ended. */
public record JobEnd(Kind kind, String detail) {
  /** The exit code with which a computation asks for more memory. */
  public static final int NEEDS_MEMORY = 6;

  /**
   * The exit code after SIGKILL, with which the system ends a process that takes too much memory.
   */
  private static final int KILLED = 137;

  /** What a retry should change, if there has to be one. */
  public enum Kind {
    DONE,
    OUT_OF_MEMORY,
    OUT_OF_TIME,
    FAILED
  }

  /** The ending that an exit code and the job's standard error show. */
  public static JobEnd of(Job job, int exitCode) {
    if (Arrays.stream(Status.values()).anyMatch(status -> status.exitCode() == exitCode)) {
      return new JobEnd(Kind.DONE, "");
    }
    String said =
        OutputTail.tail(job.errors())
            .lines()
            .filter(line -> !line.isBlank() && !line.startsWith("\t"))
            .limit(2)
            .collect(Collectors.joining(" "));
    if (exitCode == NEEDS_MEMORY || exitCode == KILLED) {
      return new JobEnd(
          Kind.OUT_OF_MEMORY, said.isEmpty() ? "it was killed, perhaps for its memory" : said);
    }
    String how =
        exitCode > 128
            ? "it was killed by signal " + (exitCode - 128)
            : "it ended with code " + exitCode;
    return failed(said.isEmpty() ? how : how + ": " + said);
  }

  static JobEnd failed(String detail) {
    return new JobEnd(Kind.FAILED, detail);
  }
}
