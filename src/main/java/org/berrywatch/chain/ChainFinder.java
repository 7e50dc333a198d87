package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/** Finds the chains in a tree of folders, by handing runs up it as {@link Nesting} says. */
public final class ChainFinder {
  private final Codes codes;
  private final Grouping grouping;
  private final List<Candidate> found = new ArrayList<>();
  private final Set<Path> claimed = new HashSet<>();

  private ChainFinder(Codes codes, Outlines outlines) {
    this.codes = codes;
    grouping = new Grouping(outlines);
  }

  public static List<Candidate> in(Folder root, Codes codes, Outlines outlines) {
    var finder = new ChainFinder(codes, outlines);
    finder.claim(root);
    finder.collect(root, true);
    return finder.found;
  }

  /** The chain that one folder holds. */
  public static Candidate ofFolder(Path path, Codes codes) {
    Folder root = Folder.scanned(path, codes);
    List<Candidate> all = in(root, codes, new Outlines(codes));
    List<Candidate> whole =
        all.stream().filter(c -> c.members().size() > 1 || c.fixed().size() > 1).toList();
    List<Candidate> here = whole.stream().filter(c -> c.folder().equals(root.path())).toList();
    for (List<Candidate> choice : List.of(all, whole, here)) {
      if (choice.size() == 1) {
        return choice.get(0);
      }
    }
    Finding finding =
        all.isEmpty()
            ? RunProblem.incomplete(root.path() + " holds no pw.x or VASP run.").finding()
            : whole.isEmpty()
                ? Finding.error(
                    Finding.Code.INCOMPLETE,
                    "No two runs in " + root.path() + " make a chain, by their names and crystals.",
                    "Add the other end, name the runs in order, or list them in "
                        + Manifest.NAME
                        + ".")
                : Finding.error(
                    Finding.Code.AMBIGUOUS_CHAIN,
                    root.path() + " holds " + whole.size() + " chains.",
                    "Name one chain's folder or its runs in order, use 'berrywatch watch --once'"
                        + " for them all, or write a chain.yaml such as:\n"
                        + Manifest.text(
                            whole.get(0).members().stream()
                                .map(m -> root.path().relativize(m.folder()).toString())
                                .toList()));
    return Candidate.of(root.path(), "", List.of(), List.of(), List.of(finding));
  }

  /** The chain of these run folders, in this order. */
  public static Candidate ofRuns(List<Path> paths, Codes codes) {
    var finder = new ChainFinder(codes, new Outlines(codes));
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
          finder.single(
              path, common.relativize(path.toAbsolutePath().normalize()).toString(), findings));
    }
    List<Role> roles = members.stream().map(member -> Role.ofPath(member.name())).toList();
    // The order of a shell's glob puts the intermediates first.
    if (roles.size() > 2
        && !(roles.get(0).isEnd() && roles.get(roles.size() - 1).isEnd())
        && roles.subList(1, roles.size() - 1).stream().anyMatch(Role::isEnd)) {
      findings.add(
          Finding.error(
              Finding.Code.AMBIGUOUS_CHAIN,
              "In the order given, a run with an end's name lies in the middle: "
                  + members.stream().map(Member::name).collect(Collectors.joining(", "))
                  + ".",
              "Give the runs from the nonpolar end to the polar, or give their folder, "
                  + common
                  + ". A "
                  + Manifest.NAME
                  + " may have any order."));
    }
    return Candidate.of(common, "", members, List.of(), findings);
  }

  /** The one run in a folder that the user named. */
  private Member single(Path path, String name, List<Finding> findings) {
    Folder folder = Folder.scanned(path, codes);
    List<Member> runs = Files.notExists(path) ? List.of() : everyRun(folder);
    List<Member> started = runs.stream().filter(run -> run.results() != null).toList();
    if (started.size() > 1) {
      findings.add(
          Finding.error(
              Finding.Code.AMBIGUOUS_CHAIN,
              folder.path()
                  + " holds several runs: "
                  + started.stream().map(Member::name).collect(Collectors.joining(", "))
                  + ".",
              "Name the folder of one of them, such as " + started.get(0).results() + "."));
    }
    return Stream.concat(started.stream(), runs.stream())
        .findFirst()
        .orElse(new Member(name, Role.UNKNOWN, folder.path(), null, null, null))
        .as(name, Role.INTERMEDIATE);
  }

  /** The runs at or below a folder, whatever chains they might form. */
  static List<Member> everyRun(Folder folder) {
    return Nesting.handUp(folder, below(folder, ChainFinder::everyRun));
  }

  private static List<Member> below(Folder folder, Function<Folder, List<Member>> runsOf) {
    return folder.children().stream()
        .filter(child -> !child.contents().loop() && !RemedyFolder.isOne(child.name()))
        .flatMap(child -> runsOf.apply(child).stream())
        .toList();
  }

  /** Notes the results that belong to a run in another folder, and so are no run by themselves. */
  private void claim(Folder folder) {
    folder.elsewhere().ifPresent(away -> claimed.add(away.results()));
    folder.children().forEach(this::claim);
  }

  private boolean isClaimed(Folder folder) {
    try {
      return !claimed.isEmpty()
          && folder.contents().code() != null
          && !folder.nearInput()
          && claimed.contains(folder.path().toRealPath());
    } catch (IOException e) {
      return false;
    }
  }

  private List<Member> collect(Folder folder, boolean root) {
    if (isClaimed(folder)) {
      return List.of();
    }
    int before = found.size();
    List<Member> members = below(folder, child -> collect(child, false));
    String manifest = folder.contents().manifest();
    List<Candidate> chains;
    if (manifest != null) {
      chains = fromManifest(folder, folder.path().resolve(manifest), members, before);
    } else if (!members.isEmpty() && (root || Nesting.isChainFolder(folder, members))) {
      chains = grouping.chains(folder.path(), members);
    } else if (root) {
      chains =
          folder.contents().code() == null
              ? List.of()
              : grouping.chains(folder.path(), Nesting.handUp(folder, members));
    } else {
      // A folder of whole chains is no run, whatever its name and whatever inputs lie about in it.
      return found.size() > before && members.isEmpty() && folder.contents().code() == null
          ? List.of()
          : Nesting.handUp(folder, members);
    }
    List<Finding> loops = loops(folder);
    chains.forEach(
        chain -> found.add(RemedyFolder.join(chain.with(loops), folder.children(), codes)));
    return List.of();
  }

  private static List<Finding> loops(Folder chainFolder) {
    return chainFolder.children().stream()
        .flatMap(child -> Stream.concat(Stream.of(child), child.children().stream()))
        .filter(folder -> folder.contents().loop())
        .map(
            folder ->
                Finding.note(
                    Finding.Code.SKIPPED_RUN,
                    folder.path() + " was not followed: " + folder.contents().fault() + ".",
                    "Remove the link."))
        .toList();
  }

  private List<Candidate> fromManifest(
      Folder folder, Path file, List<Member> members, int firstBelow) {
    Manifest manifest;
    try {
      manifest = Manifest.read(file);
    } catch (RunProblem e) {
      return List.of(Candidate.of(folder.path(), "", List.of(), List.of(), List.of(e.finding())));
    }
    boolean align = !Boolean.FALSE.equals(manifest.align());
    if (manifest.listed().isEmpty()) {
      return grouping.chains(folder.path(), members).stream().map(c -> c.aligned(align)).toList();
    }
    var findings = new ArrayList<Finding>();
    List<Member> fixed =
        manifest.listed().stream()
            .map(String::strip)
            .map(name -> single(folder.path().resolve(name), name, findings))
            .toList();
    Predicate<Member> listed =
        member ->
            fixed.stream()
                .anyMatch(
                    run ->
                        run.folder().startsWith(member.folder())
                            || member.folder().startsWith(run.folder()));
    found
        .subList(firstBelow, found.size())
        .removeIf(
            chain ->
                Files.notExists(chain.folder().resolve(Manifest.NAME))
                    && chain.members().stream().anyMatch(listed));
    List<Member> others =
        manifest.isExhaustive()
            ? List.of()
            : members.stream()
                .filter(listed.negate())
                .filter(m -> !m.role().isEnd() && (m.role() != Role.UNKNOWN || m.results() != null))
                .toList();
    return List.of(Candidate.of(folder.path(), "", fixed, others, findings).aligned(align));
  }
}
