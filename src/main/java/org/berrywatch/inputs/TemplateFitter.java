package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Fits a template to crystals, in the same way for every code.
 *
 * @param library where the potentials are, in place of those that the template names
 */
public record TemplateFitter(Template template, Optional<PotentialLibrary> library, Use use) {
  /** What the template serves for. Except in a remedy, each warning is a refusal. */
  public enum Use {
    /** For more structures of a chain that has been run with these very settings. */
    REMEDY,
    /** For one crystal that the user has chosen. */
    PLAN,
    /** For every crystal of a campaign. */
    CAMPAIGN,
    /** For those of a campaign that need other physics, which their results then warn of. */
    FALLBACK
  }

  /** The deck for one crystal. Its inputs carry the advice on how it was made. */
  public Deck to(InputStructure crystal) {
    return template.dialect().deck(fit(crystal));
  }

  public FittedSettings fit(InputStructure crystal) {
    return new Fitting(this, crystal).settings();
  }

  /** The files of the potentials that a crystal would get, as far as they are at hand. */
  public List<Path> potentials(InputStructure crystal) {
    return new Fitting(this, crystal).potentialFiles();
  }
}
