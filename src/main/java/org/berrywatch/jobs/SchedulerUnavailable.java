package org.berrywatch.jobs;

import java.io.IOException;

/** The scheduler did not answer a question, which is one trouble whoever asked it. */
public final class SchedulerUnavailable extends IOException {
  private static final long serialVersionUID = 1;

  public SchedulerUnavailable(IOException cause) {
    super(cause.getMessage());
  }
}
