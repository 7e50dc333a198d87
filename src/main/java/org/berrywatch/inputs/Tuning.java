package org.berrywatch.inputs;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** What a campaign has to know of a code to relax with it, and to mend its runs. */
public interface Tuning {
  /**
   * In eV: narrow enough to leave any gap open that a flux can cross, and still fit for a metal.
   */
  double SHARP = 0.0136;

  /** A change to a run that leaves its physics alone. */
  enum Mend {
    LESS_MIXING("less mixing and more steps"),
    OTHER_MIXING("another kind of mixing and more steps"),
    SECOND_SOLVER("another eigensolver"),
    THIRD_SOLVER("the safest eigensolver"),
    LONGER("twice the time"),
    RESUMED("a restart from where it had stopped"),
    CONTINUED("more steps from its last structure"),
    AGAIN("the same input");

    private final String words;

    Mend(String words) {
      this.words = words;
    }

    public String words() {
      return words;
    }
  }

  /** What the end of an output can show. Earlier ones outrank later ones. */
  enum Symptom {
    METAL,
    SOLVER,
    STOPPED_IN_TIME,
    ERROR,
    UNCONVERGED,
    STILL_MOVING
  }

  /** The words by which the code shows each symptom, as regular expressions. */
  Map<Symptom, String> symptoms();

  /** The width of the template's smearing in eV; 0 for fixed occupations. */
  double smearing();

  /** Static inputs with a smearing of {@link #SHARP}. */
  Deck.Inputs sharpened(Deck.Inputs inputs);

  /** Whether the template asks for a relaxation. */
  boolean relaxes();

  /** Static inputs, with the template's relaxation put back. */
  Deck.Inputs relaxing(Deck.Inputs inputs);

  Deck.Inputs mended(Deck.Inputs inputs, Mend mend);

  /** Inputs with which the code stops by itself after this long, if it can be told to. */
  default Deck.Inputs stoppingAfter(Deck.Inputs inputs, Duration time) {
    return inputs;
  }

  /** The folder, within a run's, from which it restarts after such a stop. */
  default Optional<String> restartFolder(Deck.Inputs inputs) {
    return Optional.empty();
  }

  /** Whether the template would give no empty band, without which a metal goes unnoticed. */
  default boolean lacksEmptyBands() {
    return false;
  }
}
