package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;

/**
 * Runs that have been sorted into a chain, while chain.yaml and the command line have their say.
 */
final class DraftChain {
  /** How a chain starts, which decides the runs that it has and those that it still lacks. */
  enum Start {
    /** At its first run, which names or a list put there. */
    DECLARED,
    /** At the reversed image of its first run, so that only the polar end is needed. */
    OPPOSITE,
    /** Nothing says that these runs are a chain, and geometry has to find its ends. */
    GUESSED
  }

  private final String group;
  private Start start;
  private List<Member> fixed;
  private List<Member> floating;
  private List<Role> missingEnds = List.of();

  /** What the runs' names and folders show, however the chain starts. */
  private final List<Finding> remarks = new ArrayList<>();

  /** The parameters are those of a {@link Candidate}. */
  DraftChain(String group, Start start, List<Member> fixed, List<Member> floating) {
    this.group = group;
    this.start = start;
    this.fixed = fixed;
    this.floating = floating;
  }

  /** No chain, for this reason. */
  static DraftChain refused(Finding reason) {
    return new DraftChain("", Start.DECLARED, List.of(), List.of()).with(List.of(reason));
  }

  DraftChain with(List<Finding> more) {
    remarks.addAll(more);
    return this;
  }

  DraftChain awaiting(List<Role> ends) {
    missingEnds = ends;
    return this;
  }

  boolean contains(Member run) {
    return fixed.contains(run) || floating.contains(run);
  }

  /** Notes that the runs are a chain. A chain.yaml that lists nothing leaves them all floating. */
  void declare() {
    if (start == Start.GUESSED) {
      start = Start.DECLARED;
      missingEnds = isLoneRun() ? Role.ENDS : missingEnds;
    }
  }

  private boolean isLoneRun() {
    return fixed.isEmpty() && floating.size() == 1 && missingEnds.isEmpty();
  }

  /**
   * Drops the nonpolar end. A lone run is computed unless its name puts it between the ends, but is
   * not called the polar crystal.
   */
  void startFromOpposite() {
    start = Start.OPPOSITE;
    if (fixed.isEmpty() && floating.size() == 1 && floating.get(0).role() == Role.UNKNOWN) {
      fixed = floating;
      floating = List.of();
    } else {
      fixed = fixed.stream().dropWhile(Member::isNamedNonpolar).toList();
    }
  }

  Candidate in(Path folder, boolean align) {
    boolean opposite = start == Start.OPPOSITE;
    // Runs that are refused wait for nothing.
    boolean refused = remarks.stream().anyMatch(f -> f.severity() == Finding.Severity.ERROR);
    List<Finding> findings =
        refused ? List.copyOf(remarks) : Stream.concat(lacks(folder), remarks.stream()).toList();
    List<Member> origin =
        fixed.isEmpty()
            ? floating
            : opposite ? fixed : List.of(fixed.get(0), fixed.get(fixed.size() - 1));
    boolean guessed = start == Start.GUESSED;
    return new Candidate(
        folder, group, fixed, floating, findings, align, 0, origin, guessed, opposite);
  }

  /** What the chain in this folder waits for, or has to be told. */
  private Stream<Finding> lacks(Path folder) {
    Path manifest = folder.resolve(Manifest.NAME);
    if (start == Start.GUESSED && isLoneRun()) {
      return Stream.of(onlyRun(floating.get(0)));
    } else if (start != Start.OPPOSITE) {
      return missingEnds.stream().map(end -> missing(end, manifest));
    } else if (!fixed.isEmpty()) {
      return Stream.empty();
    }
    boolean polarIsToCome =
        floating.size() < 2 || floating.stream().allMatch(run -> run.role() == Role.INTERMEDIATE);
    return Stream.of(polarIsToCome ? missing(Role.POLAR, manifest) : whichIsPolar(manifest));
  }

  private static Finding onlyRun(Member run) {
    return Finding.error(
        Finding.Code.INCOMPLETE,
        run.name() + " is the only run of its crystal and settings.",
        "Add the other end of its chain beside it. A polar run with its wavefunctions is enough for"
            + " 'compute --from-opposite'.");
  }

  private static Finding whichIsPolar(Path manifest) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        "The names of the runs do not tell which is the polar one.",
        "Name it in %s, as in 'polar: NAME'.".formatted(manifest));
  }

  private static Finding missing(Role end, Path manifest) {
    String hint =
        " With 'from-opposite: true' in a chain.yaml, or --from-opposite, none is needed.";
    return Finding.error(
        Finding.Code.INCOMPLETE,
        "The %s run is missing.%s".formatted(end.word(), end == Role.NONPOLAR ? hint : ""),
        "Add it in a folder with '%s' in its name, or list the runs in %s."
            .formatted(end.word(), manifest));
  }
}
