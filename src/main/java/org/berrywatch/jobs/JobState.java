package org.berrywatch.jobs;

/**
 * What a scheduler says of a job.
 *
 * @param word the scheduler's own, for messages
 */
public record JobState(Kind kind, String word) {
  /** The scheduler does not list it. It may have ended long ago, or never have arrived. */
  public static final JobState UNKNOWN = new JobState(Kind.UNKNOWN, "");

  public static final JobState ALIVE = new JobState(Kind.ALIVE, "");

  /** A job that has EXITED or FAILED ended by itself, and only its files tell how it went. */
  public enum Kind {
    ALIVE,
    UNKNOWN,
    EXITED,
    FAILED,
    OUT_OF_TIME,
    OUT_OF_MEMORY,
    CANCELLED,
    LOST
  }

  public boolean isAlive() {
    return kind == Kind.ALIVE;
  }

  /** Whether it was ended from outside, so that no more files of its own are to be waited for. */
  public boolean wasStopped() {
    return kind.compareTo(Kind.OUT_OF_TIME) >= 0;
  }

  /** This state, or the limit that the job's log says it has reached. */
  public JobState withLog(String log) {
    if (log.matches("(?s).*(DUE TO TIME LIMIT|walltime \\d+ exceeded|TERM_RUNLIMIT).*")) {
      return new JobState(Kind.OUT_OF_TIME, word);
    }
    return kind != Kind.OUT_OF_TIME
            && log.matches("(?is).*(oom[-_ ]kill|exceeded .*memory limit|TERM_MEMLIMIT).*")
        ? new JobState(Kind.OUT_OF_MEMORY, word)
        : this;
  }
}
