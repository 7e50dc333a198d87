package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Fingerprint;

/**
 * Remembers what each run is of for as long as its files stay as they are, so that grouping reads a
 * run once.
 */
public final class Outlines {

  /** Runs that have gone are never asked for again, so the cache is emptied at this size. */
  private static final int MAX_RUNS = 20_000;

  private record Known(String stamps, Outline outline) {}

  private final boolean followsChanges;
  private final Map<Path, Known> known = new HashMap<>();

  public Outlines() {
    this(true);
  }

  private Outlines(boolean followsChanges) {
    this.followsChanges = followsChanges;
  }

  /** For a command that looks once, and so need not list a run's files each time that it asks. */
  public static Outlines forOneLook() {
    return new Outlines(false);
  }

  /** An unfinished run has the formula of its input, if that can be read, and no settings. */
  public Outline of(Member member) {
    var stamps = new Fingerprint();
    if (followsChanges) {
      member.stamps().forEach(stamp -> stamps.add(stamp.digestText()));
    } else {
      // A folder may stand for one of its steps at one time, and for another later.
      stamps.add(member.code() + " " + member.results());
    }
    Known entry = known.get(member.folder());
    if (entry == null || !entry.stamps.equals(stamps.hex())) {
      if (known.size() >= MAX_RUNS) {
        known.clear();
      }
      entry = new Known(stamps.hex(), read(member));
      known.put(member.folder(), entry);
    }
    return entry.outline;
  }

  private static Outline read(Member member) {
    Optional<Outline> finished =
        member.hasResults() && member.unready().isEmpty()
            ? RunProblem.ifReadable(() -> member.dftCode().outline(member.location()))
            : Optional.empty();
    return finished.orElseGet(() -> planned(member));
  }

  private static Outline planned(Member member) {
    String formula = Codes.plannedStructure(member.folder()).map(Structure::formula).orElse("");
    return new Outline(formula.contains("_") ? "" : formula, "", "", 0);
  }
}
