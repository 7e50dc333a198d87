package org.berrywatch.jobs.internal;

import java.io.IOException;

/** The scheduler did not answer a question, which is one trouble whoever asked it. */
public final class Silence extends IOException {
  private static final long serialVersionUID = 1;

  public Silence(IOException cause) {
    super(cause.getMessage());
  }
}
