package org.berrywatch.plan;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.berrywatch.dft.Deck;
import org.berrywatch.discovery.Codes;
import org.berrywatch.plan.internal.Decks;

/**
 * Turns what the user names as the ends of a plan into decks: a DFT input, a run, or a CIF with
 * settings from elsewhere.
 */
public record Sources(Codes codes, Optional<Path> template) {
  /**
   * One deck for each path. A CIF takes the template's settings, else those of the other end, else
   * plain ones.
   */
  public List<Deck> decks(List<Path> paths) {
    return new Decks(codes, template, Optional.empty(), false).of(paths);
  }
}
