package org.berrywatch.campaign.strategy;

import java.util.Locale;

/** How a crystal ends. */
public enum Outcome {
  STABLE,
  UNSTABLE,
  METAL,
  NOT_POLAR,
  NO_PARENT,
  REFUSED,
  FAILED,
  OVER_BUDGET;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
