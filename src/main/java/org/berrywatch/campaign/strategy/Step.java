package org.berrywatch.campaign.strategy;

import java.util.List;
import org.berrywatch.dft.Finding;
import org.berrywatch.inputs.Tuning;
import org.jspecify.annotations.Nullable;

/** What to do next for a crystal. */
public sealed interface Step {
  /** Read the structure, or take that which a relaxation reached, and find its parents. */
  record Plan(String key, @Nullable StoredStructure relaxed) implements Step {}

  record Run(RunSpec spec, List<Tuning.Mend> mends) implements Step {}

  /** A run is under way, and nothing else can be done before it ends. */
  record Await() implements Step {}

  /**
   * Compute the chain of these folders.
   *
   * @param opposite whether it starts at the opposite domain, as its parent is a metal
   * @param parent the space group of that parent
   * @param remarks all that was done to get there, for the result
   */
  record Compute(List<String> runs, boolean opposite, String parent, List<Finding> remarks)
      implements Step {
    public String key() {
      return (opposite ? "opposite " : "") + String.join(" ", runs);
    }
  }

  /**
   * Give the crystal its outcome.
   *
   * @param setup the digest of the campaign's settings, a change of which may reopen it
   */
  record Close(Outcome outcome, String reason, String setup) implements Step {}
}
