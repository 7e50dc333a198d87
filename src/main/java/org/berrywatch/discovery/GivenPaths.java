package org.berrywatch.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/** The chain that a user names on the command line. */
public final class GivenPaths {
  private GivenPaths() {}

  /**
   * The chain in one folder, or of several runs in order.
   *
   * @throws IllegalArgumentException if there is no path, or one is neither a folder nor a run
   */
  public static Candidate chain(List<Path> paths, boolean fromOpposite) {
    if (paths.isEmpty()) {
      throw new IllegalArgumentException("Give the folder of a chain, or its runs in order.");
    }
    for (Path path : paths) {
      if (Files.notExists(path)) {
        throw new IllegalArgumentException(path + " does not exist. Check the path.");
      }
      if (Files.isRegularFile(path) && runsInFile(path).isEmpty()) {
        throw new IllegalArgumentException(
            path + " is a file. Give the folder of the chain or of the run.");
      }
    }
    if (fromOpposite) {
      return fromOpposite(paths);
    }
    return paths.size() == 1 ? ofFolder(paths.get(0)) : ofRuns(paths);
  }

  /** What the result of such a chain is called. */
  public static String nameOf(List<Path> paths, Candidate chain) {
    return Listing.nameOf(
        paths.size() == 1 ? paths.get(0).toAbsolutePath().normalize() : chain.folder());
  }

  /** The chain that one folder holds. */
  public static Candidate ofFolder(Path path) {
    Folder root = Folder.scanned(path);
    List<Candidate> all = new ChainFinder(root, new Outlines()).chains();
    List<Candidate> whole = all.stream().filter(chain -> chain.members().size() > 1).toList();
    List<Candidate> here =
        whole.stream().filter(chain -> chain.folder().equals(root.path())).toList();
    for (List<Candidate> choice : List.of(all, whole, here)) {
      if (choice.size() == 1) {
        return choice.get(0);
      }
    }
    return DraftChain.refused(noSingleChain(root.path(), all, whole)).in(root.path(), true);
  }

  /**
   * The chain from the opposite domain to these runs, or to the polar run of one chain's folder.
   */
  private static Candidate fromOpposite(List<Path> paths) {
    Candidate runs = ofRuns(paths, DraftChain.Start.OPPOSITE);
    if (paths.size() > 1 || !Files.isDirectory(paths.get(0))) {
      return runs;
    }
    Folder root = Folder.scanned(paths.get(0));
    Candidate plain = ofFolder(root.path());
    boolean oneRun =
        runs.findings().isEmpty()
            && root.contents().manifest() == null
            && plain.members().stream()
                .allMatch(run -> run.role() == Role.UNKNOWN || run.folder().equals(root.path()));
    return oneRun
        ? runs
        : new ChainFinder(root, new Outlines(), true)
            .chains().stream()
                .filter(chain -> chain.key().equals(plain.key()))
                .findFirst()
                .orElse(plain);
  }

  /** The chain of these runs, in this order. */
  public static Candidate ofRuns(List<Path> paths) {
    return ofRuns(paths, DraftChain.Start.DECLARED);
  }

  private static Candidate ofRuns(List<Path> paths, DraftChain.Start start) {
    Path common = Listing.parentOf(paths.get(0));
    for (Path path : paths) {
      while (!Listing.parentOf(path).startsWith(common)) {
        common = Listing.parentOf(common);
      }
    }
    var findings = new ArrayList<Finding>();
    var members = new ArrayList<Member>();
    for (Path path : paths) {
      members.add(
          run(path, common.relativize(path.toAbsolutePath().normalize()).toString(), findings));
    }
    List<Boolean> ends =
        members.stream().map(member -> Role.ofPath(member.name()).isEnd()).toList();
    int last = ends.size() - 1;
    // The order of a shell's glob puts the intermediates first.
    if (last > 1 && !(ends.get(0) && ends.get(last)) && ends.subList(1, last).contains(true)) {
      findings.add(endInTheMiddle(members, common));
    }
    return new DraftChain("", start, members, List.of()).with(findings).in(common, true);
  }

  /**
   * The one run at a path that the user named. A doubt about which that is goes to {@code
   * findings}.
   */
  static Member run(Path given, String name, List<Finding> findings) {
    Path path = given.toAbsolutePath().normalize();
    List<Member> runs = List.of();
    if (Files.isRegularFile(path)) {
      runs = runsInFile(path);
    } else if (!Files.notExists(path)) {
      runs = ChainFinder.everyRun(Folder.scanned(path));
    }
    List<Member> started = runs.stream().filter(run -> run.results() != null).toList();
    if (started.size() > 1) {
      findings.add(severalRuns(path, started));
    }
    return Stream.concat(started.stream(), runs.stream())
        .findFirst()
        .orElse(new Member(name, Role.UNKNOWN, path, null, null, null))
        .as(name, Role.INTERMEDIATE);
  }

  private static List<Member> runsInFile(Path file) {
    Set<String> name = Set.of(Listing.nameOf(file));
    List<Member> states = Codes.runFiles(Listing.parentOf(file), name);
    return states.isEmpty() ? Codes.outputRuns(Listing.parentOf(file), name) : states;
  }

  private static Finding noSingleChain(Path folder, List<Candidate> all, List<Candidate> whole) {
    if (all.isEmpty()) {
      return RunProblem.incomplete(folder + " holds no " + Codes.names() + " run.").finding();
    } else if (whole.isEmpty()) {
      return Finding.error(
          Finding.Code.INCOMPLETE,
          "No two runs in %s make a chain, by their names and crystals.".formatted(folder),
          "Add the other end, name the runs in order, or list them in " + Manifest.NAME + ".");
    }
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        folder + " holds " + whole.size() + " chains.",
        """
        Name one chain's folder, such as %s, or its runs in order. 'berrywatch compare' computes \
        them all, and sets them side by side.\
        """
            .formatted(whole.get(0).folder()));
  }

  private static Finding endInTheMiddle(List<Member> runs, Path folder) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        "In the order given, a run with an end's name lies in the middle: %s."
            .formatted(Member.names(runs)),
        """
        Give the runs from the nonpolar end to the polar, or give their folder, %s. A %s may \
        have any order.\
        """
            .formatted(folder, Manifest.NAME));
  }

  private static Finding severalRuns(Path path, List<Member> runs) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        "%s holds several runs: %s.".formatted(path, Member.names(runs)),
        "Name one of them, such as %s. To set whole chains side by side, use 'berrywatch compare'."
            .formatted(runs.get(0).results()));
  }
}
