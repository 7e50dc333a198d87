package org.berrywatch.jobs;

import java.io.IOException;
import java.util.Collection;
import java.util.Map;

/** Runs jobs. It is called from one thread at a time. */
public interface Executor extends AutoCloseable {
  /** The most jobs in flight. */
  int capacity();

  /** Whether jobs go on when the daemon stops, so that the next one should adopt them. */
  boolean outlivesDaemon();

  void submit(Job job) throws IOException;

  /**
   * Those of the jobs that have ended, by token. A job is reported until it is no longer asked
   * about.
   */
  Map<String, Ending> ended(Collection<Job> jobs);

  @Override
  default void close() {}
}
