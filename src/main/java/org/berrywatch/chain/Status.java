package org.berrywatch.chain;

import java.util.Locale;

/** A chain's state, with the exit code that reports it. */
public enum Status {
  STABLE(0),
  UNSTABLE(3),
  REJECTED(4),
  WAITING(5);

  private final int exitCode;

  Status(int exitCode) {
    this.exitCode = exitCode;
  }

  public int exitCode() {
    return exitCode;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
