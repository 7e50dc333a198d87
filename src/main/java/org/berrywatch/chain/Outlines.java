package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.RunProblem;

/** Remembers what each run is of, so that grouping reads a run once. */
public final class Outlines {
  private static final Outline UNKNOWN = new Outline("", "", "", 0);

  private final Codes codes;
  private final Map<Path, Outline> known = new HashMap<>();

  public Outlines(Codes codes) {
    this.codes = codes;
  }

  /** An unfinished run has the formula of its input, if that can be read, and no settings. */
  public Outline of(Member member) {
    return known.computeIfAbsent(member.folder(), folder -> read(member));
  }

  /** Says whether anything was known. */
  public boolean forget(Member member) {
    return known.remove(member.folder()) != null;
  }

  private Outline read(Member member) {
    try {
      if (member.results() != null && member.code() != null && member.unready(codes).isEmpty()) {
        return codes.named(member.code()).outline(member.results());
      }
    } catch (RunProblem e) {
      return fromInput(member);
    }
    return fromInput(member);
  }

  private Outline fromInput(Member member) {
    try {
      return codes
          .deck(member.folder())
          .map(deck -> deck.structure().formula())
          .filter(formula -> !formula.contains("_"))
          .map(formula -> new Outline(formula, "", "", 0))
          .orElse(UNKNOWN);
    } catch (RunProblem e) {
      return UNKNOWN;
    }
  }
}
