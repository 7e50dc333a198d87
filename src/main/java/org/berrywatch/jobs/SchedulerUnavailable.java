package org.berrywatch.jobs;

import java.io.IOException;

/** The scheduler did not say how its jobs are. That raises one alert, whoever asked. */
public final class SchedulerUnavailable extends IOException {
  private static final long serialVersionUID = 1;

  SchedulerUnavailable(IOException cause) {
    super(cause.getMessage());
  }
}
