package org.berrywatch.campaign.strategy;

import java.util.List;
import org.berrywatch.io.Fingerprint;
import org.jspecify.annotations.Nullable;

/**
 * What {@link Strategy} has to know of a campaign's settings. Files are known by their digests.
 *
 * @param plan of all that planning depends on
 * @param physics the template, and then its fallbacks
 */
public record StrategySettings(
    String plan, List<Physics> physics, @Nullable Physics relax, String script, int budget) {
  /**
   * One template.
   *
   * @param smeared whether its smearing is wide enough to close a gap
   */
  public record Physics(String digest, String name, boolean smeared) {}

  public String digest() {
    return new Fingerprint().add(plan + script + budget).hex();
  }
}
