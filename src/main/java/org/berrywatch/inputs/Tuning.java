package org.berrywatch.inputs;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one run differs from a plain static run with a deck's settings.
 *
 * @param phases whether the code is to print its own Berry phase too
 * @param relaxes whether the relaxation that the deck asks for stays in
 * @param sharp whether the smearing is narrowed to {@link #SHARP}
 * @param mends in the order in which they were tried
 * @param stopAfter when the code is to stop by itself, if it can be told to
 * @param resumes whether it goes on from the {@link Deck#restartFolder} of a run that stopped so
 */
public record Tuning(
    boolean phases,
    boolean relaxes,
    boolean sharp,
    List<Mend> mends,
    @Nullable Duration stopAfter,
    boolean resumes) {
  /**
   * In eV: narrow enough to leave any gap open that a flux can cross, and still fit for a metal.
   */
  public static final double SHARP = 0.0136;

  /** An unmended static run, with or without the code's own Berry phase. */
  public static Tuning plain(boolean phases) {
    return new Tuning(phases, false, false, List.of(), null, false);
  }

  /** A change to a run that leaves its physics alone. */
  public enum Mend {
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
  public enum Symptom {
    METAL,
    SOLVER,
    STOPPED_IN_TIME,
    ERROR,
    UNCONVERGED,
    STILL_MOVING
  }
}
