package org.berrywatch.discovery;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Outline;

/**
 * Decides whether finished runs that nothing declares to be a chain certainly are one. Most of a
 * scratch folder is other kinds of calculation, so any doubt leaves them alone.
 */
public final class ChainGuess {
  /** More runs of one crystal than this are a survey of some kind. */
  private static final int MAX_RUNS = 100;

  private ChainGuess() {}

  /** Why the runs are not taken; empty if they are. */
  public static Optional<String> doubt(Candidate chain, Outlines outlines) {
    if (!chain.guessed()) {
      return Optional.empty();
    }
    for (Finding finding : chain.findings()) {
      if (finding.severity() == Finding.Severity.ERROR) {
        return Optional.of(finding.message());
      }
    }
    List<Member> runs = chain.origin();
    if (runs.size() > MAX_RUNS) {
      return Optional.of("There are more than " + MAX_RUNS + " runs of this crystal.");
    }
    if (runs.stream().anyMatch(Member::buried)) {
      return Optional.of("The runs of this crystal are not side by side.");
    }
    List<Outline> known = runs.stream().map(outlines::of).toList();
    List<Structure> structures =
        known.stream().map(Outline::structure).filter(Objects::nonNull).toList();
    if (structures.size() < runs.size()) {
      return Optional.of("Not every run beside it has finished and can be read.");
    }
    if (known.stream().map(Outline::settings).distinct().count() > 1) {
      return Optional.of(
          "The runs of this crystal differ in their settings, as in a convergence test.");
    }
    PathEnds ends =
        PathEnds.of(
            structures, runs.stream().map(Member::name).toList(), new PathOrder(structures));
    return ends instanceof PathEnds.Doubtful doubtful
        ? Optional.of("The names of the runs do not tell the ends, and " + doubtful.reason() + ".")
        : Optional.empty();
  }

  /** An order in which runs that are left out would make a chain; empty if none fits. */
  public static List<String> likelyOrder(Candidate chain, Outlines outlines) {
    List<Member> runs = chain.origin();
    List<Structure> structures =
        runs.stream().map(run -> outlines.of(run).structure()).filter(Objects::nonNull).toList();
    if (runs.size() < 2
        || runs.size() > MAX_RUNS
        || structures.size() < runs.size()
        || structures.stream().map(Structure::formula).distinct().count() > 1) {
      return List.of();
    }
    List<String> names = runs.stream().map(Member::name).toList();
    var geometry = new PathOrder(structures);
    PathEnds ends = PathEnds.of(structures, names, geometry);
    List<Integer> order =
        ends instanceof PathEnds.Doubtful doubt
            ? doubt.likely()
            : geometry.checked(((PathEnds.Certain) ends).fixed());
    // Two runs have only one order, but for its sign.
    return order.isEmpty() && runs.size() == 2 ? names : order.stream().map(names::get).toList();
  }
}
