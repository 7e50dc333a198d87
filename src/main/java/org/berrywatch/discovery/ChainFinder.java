package org.berrywatch.discovery;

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

  private static final String IGNORED =
      "It is ignored, by " + IgnoredFolders.MARKER + " or by 'ignore' in the settings.";

  private Map<Place, Candidate> places = Map.of();
  private List<LeftOut> doubles = List.of();
  private final Folder root;
  private final Outlines outlines;

  /** Whether the command line starts every chain at the opposite domain. */
  private final boolean fromOpposite;

  /** Results that belong to a run in another folder, and so are no run by themselves. */
  private Set<Path> claimed = Set.of();

  public ChainFinder(Folder root, Outlines outlines) {
    this(root, outlines, false);
  }

  ChainFinder(Folder root, Outlines outlines, boolean fromOpposite) {
    this.fromOpposite = fromOpposite;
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
    Map<Path, Folder> folders =
        root.all().stream()
            .filter(folder -> wanted.contains(folder.path()))
            .collect(Collectors.toMap(Folder::path, folder -> folder));
    Function<Candidate, Folder> folderOf =
        chain -> Objects.requireNonNull(folders.get(chain.folder()));
    var byLinks = new ArrayList<>(all);
    byLinks.sort(Comparator.comparingInt(chain -> folderOf.apply(chain).links()));
    places = new HashMap<>();
    doubles = new ArrayList<>();
    for (Candidate chain : byLinks) {
      var place = new Place(folderOf.apply(chain).identity(), chain.group());
      Candidate first =
          earlier.stream()
              .map(finder -> finder.places.get(place))
              .filter(Objects::nonNull)
              .findFirst()
              .orElseGet(() -> places.putIfAbsent(place, chain));
      if (first != null) {
        doubles.add(
            new LeftOut(chain.folder(), "It is the same folder as " + first.folder() + "."));
      }
    }
    Set<String> kept = places.values().stream().map(Candidate::key).collect(Collectors.toSet());
    return all.stream().filter(chain -> kept.contains(chain.key())).toList();
  }

  private List<Candidate> everyChain() {
    var claims = new HashSet<Path>();
    root.all().forEach(folder -> folder.elsewhere().ifPresent(away -> claims.add(away.results())));
    if (!claims.equals(claimed)) {
      claimed = claims;
      root.regroup();
    }
    return subtree(root).chains;
  }

  /** What the last {@link #chains} left out, apart from runs whose chain was then not taken. */
  public List<LeftOut> leftOut() {
    var all = new ArrayList<>(doubles);
    for (Folder folder : root.all()) {
      if (folder.contents().ignored()) {
        all.add(new LeftOut(folder.path(), IGNORED));
      } else if (folder.fault().isPresent()) {
        all.add(new LeftOut(folder.path(), "It cannot be opened: " + folder.fault().get() + "."));
      } else {
        folder.knownSubtree().ifPresent(subtree -> all.addAll(subtree.passedOver));
      }
    }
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

  private static String whyNotIn(Folder folder, List<Member> members, Member run) {
    return folder.contents().manifest() != null
        ? "The chain.yaml beside it does not list it."
        : Backups.among(members).reason(run).orElse("The runs beside it make chains without it.");
  }

  private Subtree subtree(Folder folder) {
    return folder.subtree(
        () -> isClaimed(folder) ? new Subtree(List.of(), List.of(), List.of()) : examine(folder));
  }

  private boolean isClaimed(Folder folder) {
    return !claimed.isEmpty()
        && folder.contents().code() != null
        && !folder.nearInput()
        && RunProblem.ifReadable(folder.path()::toRealPath).filter(claimed::contains).isPresent();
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
    String manifest = folder.contents().manifest();
    List<Candidate> own;
    if (manifest != null) {
      own = fromManifest(folder, manifest, members, chains, grouping);
    } else if (rules.isChainFolder(members)) {
      own = finished(grouping.chains(folder.path(), members), folder, true);
    } else if (folder == root) {
      own = finished(grouping.chains(folder.path(), rules.runsOfRoot(members)), folder, true);
    } else {
      FolderRules.Verdict verdict = rules.asRuns(members);
      // A folder of whole chains is no run, whatever its name and whatever inputs lie about in it.
      boolean ofChains = !chains.isEmpty() && members.isEmpty() && folder.contents().code() == null;
      Function<Member, String> reason = run -> "It is passed over, as " + verdict.reason() + ".";
      List<LeftOut> others = passedOver(members, verdict.runs().stream(), reason);
      return new Subtree(ofChains ? List.of() : verdict.runs(), chains, others);
    }
    own.forEach(chain -> chains.add(RemedyFolder.join(chain, folder.children(), outlines)));
    Stream<Member> taken = own.stream().flatMap(chain -> chain.members().stream());
    return new Subtree(
        List.of(), chains, passedOver(members, taken, run -> whyNotIn(folder, members, run)));
  }

  private List<Candidate> finished(List<DraftChain> drafts, Folder folder, boolean align) {
    List<Finding> loops = loops(folder);
    if (fromOpposite) {
      drafts.forEach(DraftChain::startFromOpposite);
    }
    return drafts.stream().map(draft -> draft.with(loops).in(folder.path(), align)).toList();
  }

  private static List<Finding> loops(Folder chainFolder) {
    return chainFolder.children().stream()
        .flatMap(child -> Stream.concat(Stream.of(child), child.children().stream()))
        .filter(folder -> folder.contents().loop())
        .map(folder -> folder.path() + " was not followed: " + folder.contents().fault() + ".")
        .map(message -> Finding.note(Finding.Code.SKIPPED_RUN, message, "Remove the link."))
        .toList();
  }

  /** The chains of a folder that has a chain.yaml by this name. */
  private List<Candidate> fromManifest(
      Folder folder, String name, List<Member> members, List<Candidate> below, Grouping grouping) {
    Manifest manifest;
    try {
      manifest = Manifest.read(folder.path().resolve(name));
    } catch (RunProblem e) {
      return finished(List.of(DraftChain.refused(e.finding())), folder, true);
    }
    List<DraftChain> drafts =
        manifest.listed().isEmpty()
            ? grouping.chains(folder.path(), members)
            : List.of(listedChain(folder.path(), manifest, members, below));
    drafts.forEach(manifest.startsOpposite() ? DraftChain::startFromOpposite : DraftChain::declare);
    return finished(drafts, folder, !Boolean.FALSE.equals(manifest.align()));
  }

  /** Also takes out of {@code below} the chains whose runs the manifest lists. */
  private static DraftChain listedChain(
      Path folder, Manifest manifest, List<Member> members, List<Candidate> below) {
    var findings = new ArrayList<Finding>();
    List<Member> given =
        manifest.listed().stream()
            .map(String::strip)
            .map(name -> GivenPaths.run(folder.resolve(name), name, findings))
            .map(run -> run.as(run.name(), manifest.roleOf(run)))
            .toList();
    List<Member> fixed = given.stream().map(run -> withStepsBeside(run, members, given)).toList();
    List<Path> taken =
        fixed.stream().flatMap(run -> run.eachStep().stream()).map(Member::folder).toList();
    Predicate<Member> listed =
        run ->
            taken.stream().anyMatch(p -> p.startsWith(run.folder()) || run.folder().startsWith(p));
    below.removeIf(
        chain ->
            Files.notExists(chain.folder().resolve(Manifest.NAME))
                && chain.members().stream().anyMatch(listed));
    List<Member> others =
        manifest.isExhaustive()
            ? List.of()
            : members.stream().filter(listed.negate()).filter(Member::mayLieBetween).toList();
    return new DraftChain("", DraftChain.Start.DECLARED, fixed, others).with(findings);
  }

  /** A listed run keeps the steps that lie beside it, unless those are listed too. */
  private static Member withStepsBeside(Member run, List<Member> images, List<Member> listed) {
    Predicate<Member> isListed =
        step -> listed.stream().anyMatch(other -> step.folder().startsWith(other.folder()));
    return run.joinedBy(
        images.stream()
            .map(Member::eachStep)
            .filter(steps -> steps.stream().anyMatch(step -> step.folder().equals(run.folder())))
            .flatMap(List::stream)
            .filter(isListed.negate())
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
