package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;

/**
 * Finds the chains in a tree of folders.
 *
 * <p>Each folder's answer follows from its own entries and its subfolders' answers, by {@link
 * FolderRules} and {@link Grouping}. It is kept in the {@link Folder} until something below
 * changes, so a change costs only the folders between it and the root.
 */
public final class ChainFinder {
  /**
   * What lies at and below a folder.
   *
   * @param runs those that no chain has taken, which go on to the folder above
   * @param passedOver those of this folder alone that go no further
   */
  record Subtree(List<Member> runs, List<Candidate> chains, List<LeftOut> passedOver) {
    Subtree {
      // One is kept for every folder, and the copy of an empty list takes no memory.
      runs = List.copyOf(runs);
      chains = List.copyOf(chains);
      passedOver = List.copyOf(passedOver);
    }
  }

  /** A run or a folder that is part of no chain, and why. */
  public record LeftOut(Path path, String reason) {}

  /** A chain's folder as the file system knows it, whatever path leads there. */
  private record Place(String folder, String group) {}

  private Map<Place, Candidate> places = Map.of();
  private List<LeftOut> doubles = List.of();
  private final Folder root;
  private final Outlines outlines;

  /** What the command line says of the start of every chain. */
  private final UnaryOperator<ChainStart> asked;

  /** Results that belong to a run in another folder, and so are no run by themselves. */
  private Set<Path> claimed = Set.of();

  public ChainFinder(Folder root, Outlines outlines) {
    this(root, outlines, UnaryOperator.identity());
  }

  ChainFinder(Folder root, Outlines outlines, UnaryOperator<ChainStart> asked) {
    this.asked = asked;
    this.root = root;
    this.outlines = outlines;
  }

  /**
   * The chains as of the root's last refresh. One that links lead to as well is given once, by the
   * path with the fewest.
   */
  public List<Candidate> chains() {
    return chainsBeyond(List.of());
  }

  /** The same, less those that the finders of other roots have found already. */
  public List<Candidate> chainsBeyond(List<ChainFinder> earlier) {
    List<Candidate> all = everyChain();
    Set<Path> wanted = all.stream().map(Candidate::folder).collect(Collectors.toSet());
    var folders = new HashMap<Path, Folder>();
    root.each(
        folder -> {
          if (wanted.contains(folder.path())) {
            folders.put(folder.path(), folder);
          }
        });
    Function<Candidate, Folder> folderOf =
        chain -> Objects.requireNonNull(folders.get(chain.folder()));
    places = new HashMap<>();
    doubles = new ArrayList<>();
    for (Candidate chain :
        all.stream()
            .sorted(Comparator.comparingInt(chain -> folderOf.apply(chain).links()))
            .toList()) {
      var place = new Place(folderOf.apply(chain).identity(), chain.group());
      Stream.concat(earlier.stream(), Stream.of(this))
          .map(finder -> finder.places.get(place))
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresentOrElse(
              first ->
                  doubles.add(
                      new LeftOut(
                          chain.folder(), "It is the same folder as " + first.folder() + ".")),
              () -> places.put(place, chain));
    }
    Set<String> kept = places.values().stream().map(Candidate::key).collect(Collectors.toSet());
    return all.stream().filter(chain -> kept.contains(chain.key())).toList();
  }

  private List<Candidate> everyChain() {
    var claims = new HashSet<Path>();
    root.each(folder -> folder.elsewhere().ifPresent(away -> claims.add(away.results())));
    if (!claims.equals(claimed)) {
      claimed = claims;
      root.regroup();
    }
    return subtree(root).chains;
  }

  /** What the last {@link #chains} left out, apart from runs whose chain was then not taken. */
  public List<LeftOut> leftOut() {
    var all = new ArrayList<>(doubles);
    root.each(
        folder -> {
          if (folder.contents().ignored()) {
            all.add(
                new LeftOut(
                    folder.path(),
                    "It is ignored, by "
                        + IgnoredFolders.MARKER
                        + " or by 'ignore' in the settings."));
          } else if (folder.fault().isPresent()) {
            all.add(
                new LeftOut(folder.path(), "It cannot be opened: " + folder.fault().get() + "."));
          } else {
            folder.knownSubtree().ifPresent(subtree -> all.addAll(subtree.passedOver));
          }
        });
    return all;
  }

  private static List<LeftOut> passedOver(
      List<Member> inside, Stream<Member> kept, Function<Member, String> reason) {
    Set<Path> taken =
        kept.flatMap(run -> run.eachStep().stream())
            .map(Member::results)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    return inside.stream()
        .filter(run -> run.results() != null && !taken.contains(run.results()))
        .map(run -> new LeftOut(run.folder(), reason.apply(run)))
        .toList();
  }

  private static String whyNotIn(Backups backups, Member run, boolean byManifest) {
    return byManifest
        ? "The chain.yaml beside it does not list it."
        : backups.reason(run).orElse("The runs beside it make chains without it.");
  }

  private Subtree subtree(Folder folder) {
    return folder.subtree(
        () -> isClaimed(folder) ? new Subtree(List.of(), List.of(), List.of()) : examine(folder));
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

  private Subtree examine(Folder folder) {
    var inside = new ArrayList<>(folder.runFiles());
    var chains = new ArrayList<Candidate>();
    for (Folder child : folder.possibleRuns()) {
      inside.addAll(subtree(child).runs);
      chains.addAll(subtree(child).chains);
    }
    var grouping = new Grouping(outlines);
    var rules = new FolderRules(folder, new ImageGrouping(grouping::outline));
    List<Member> members = rules.imagesAmong(inside);
    FolderKind kind = rules.kindOf(members);
    List<Candidate> own;
    if (folder.contents().manifest() != null) {
      own = fromManifest(folder, members, chains, grouping);
    } else if (kind instanceof FolderKind.ChainFolder || folder == root) {
      own =
          finished(
              grouping.chains(
                  folder.path(), isOneRun(folder, kind, members) ? kind.runs() : members),
              folder,
              true);
    } else {
      // A folder of whole chains is no run, whatever its name and whatever inputs lie about in it.
      boolean ofChains = !chains.isEmpty() && members.isEmpty() && folder.contents().code() == null;
      return new Subtree(
          ofChains ? List.of() : kind.runs(),
          chains,
          passedOver(
              members,
              kind.runs().stream(),
              run -> "It is passed over, as " + kind.reason() + "."));
    }
    own.forEach(chain -> chains.add(RemedyFolder.join(chain, folder.children(), outlines)));
    return new Subtree(
        List.of(),
        chains,
        passedOver(
            members,
            own.stream().flatMap(chain -> chain.members().stream()),
            run -> whyNotIn(Backups.among(members), run, folder.contents().manifest() != null)));
  }

  private List<Candidate> finished(List<DraftChain> drafts, Folder folder, boolean align) {
    List<Finding> loops = loops(folder);
    return drafts.stream()
        .map(draft -> draft.starting(asked).with(loops).in(folder.path(), align))
        .toList();
  }

  /** A root may be the folder of a single run, with results of its own or with several steps. */
  private static boolean isOneRun(Folder root, FolderKind kind, List<Member> inside) {
    return inside.isEmpty()
        ? root.contents().code() != null
        : kind instanceof FolderKind.RunFolder one && !one.run().steps().isEmpty();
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

  /** Takes out of {@code below} the chains whose runs the manifest lists. */
  private List<Candidate> fromManifest(
      Folder folder, List<Member> members, List<Candidate> below, Grouping grouping) {
    Manifest manifest;
    try {
      manifest =
          Manifest.read(
              folder.path().resolve(Objects.requireNonNull(folder.contents().manifest())));
    } catch (RunProblem e) {
      return finished(List.of(DraftChain.refused(e.finding())), folder, true);
    }
    boolean align = !Boolean.FALSE.equals(manifest.align());
    UnaryOperator<ChainStart> told =
        manifest.startsOpposite() ? ChainStart::opposite : ChainStart::declared;
    if (manifest.listed().isEmpty()) {
      return finished(
          grouping.chains(folder.path(), members).stream()
              .map(draft -> draft.starting(told))
              .toList(),
          folder,
          align);
    }
    var findings = new ArrayList<Finding>();
    List<Member> given =
        manifest.listed().stream()
            .map(String::strip)
            .map(name -> GivenPaths.run(folder.path().resolve(name), name, findings))
            .map(run -> run.as(run.name(), manifest.roleOf(run)))
            .toList();
    List<Member> fixed = given.stream().map(run -> withStepsBeside(run, members, given)).toList();
    Predicate<Member> listed =
        member ->
            fixed.stream()
                .flatMap(run -> run.eachStep().stream())
                .anyMatch(
                    run ->
                        run.folder().startsWith(member.folder())
                            || member.folder().startsWith(run.folder()));
    below.removeIf(
        chain ->
            Files.notExists(chain.folder().resolve(Manifest.NAME))
                && chain.members().stream().anyMatch(listed));
    List<Member> others =
        manifest.isExhaustive()
            ? List.of()
            : members.stream().filter(listed.negate()).filter(Member::mayLieBetween).toList();
    return finished(
        List.of(DraftChain.listed(fixed, others, findings).starting(told)), folder, align);
  }

  /** A listed run keeps the steps that lie beside it, unless those are listed too. */
  private static Member withStepsBeside(Member run, List<Member> images, List<Member> listed) {
    return run.joinedBy(
        images.stream()
            .map(Member::eachStep)
            .filter(steps -> steps.stream().anyMatch(step -> step.folder().equals(run.folder())))
            .flatMap(List::stream)
            .filter(
                step ->
                    listed.stream().noneMatch(other -> step.folder().startsWith(other.folder())))
            .toList());
  }

  /** The runs at or below a folder, whatever chains they might form. */
  static List<Member> everyRun(Folder folder) {
    var inside = new ArrayList<>(folder.runFiles());
    folder.possibleRuns().forEach(child -> inside.addAll(everyRun(child)));
    var rules = new FolderRules(folder, new ImageGrouping(new Outlines()::of));
    return rules.asRuns(rules.imagesAmong(inside)).runs();
  }
}
