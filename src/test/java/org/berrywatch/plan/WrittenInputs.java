package org.berrywatch.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import org.berrywatch.inputs.Deck;

/** Reads back the input in a file or a folder, or behind a finished run, as {@code plan} would. */
public final class WrittenInputs {
  private WrittenInputs() {}

  public static Deck at(Path path) {
    return GivenStructure.deck(path, new ArrayList<>());
  }
}
