package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A folder and those below it, remembered between looks. A folder is listed again only when its
 * modification time has changed, so a look at an unchanged one costs one {@code stat}.
 */
public final class Folder {
  public static final int DEEPEST = 40;

  /** The fault of a folder that Java has no name for. */
  public static final String MISNAMED =
      "its name is not in UTF-8, or this machine has no UTF-8 locale; rename it, as with convmv";

  /** The results that a run's input names outside its folder. */
  record Elsewhere(String code, Path results) {}

  /**
   * What a folder's own entries show.
   *
   * @param code the code whose results this folder is
   * @param runFiles the runs that are single files in it
   * @param announced whether an input or a text output lies here
   * @param loop whether it is a link back to a folder above
   */
  record Contents(
      @Nullable String code,
      List<Member> runFiles,
      boolean announced,
      @Nullable String manifest,
      boolean empty,
      @Nullable String fault,
      boolean loop,
      boolean ignored) {
    static final Contents IGNORED =
        new Contents(null, List.of(), false, null, false, null, false, true);

    static final Contents LOOP =
        unlisted(
            "it is a link to a folder above it, or lies deeper than " + DEEPEST + " folders", true);

    static Contents unlisted(@Nullable String fault, boolean loop) {
      return new Contents(null, List.of(), false, null, false, fault, loop, false);
    }
  }

  private final Path path;
  private final Role role;
  private final @Nullable Folder parent;
  private final Predicate<Path> ignored;
  private List<Folder> children = List.of();
  private Set<Role> childRoles = Set.of();
  private Contents contents = Contents.unlisted(null, false);
  private @Nullable Elsewhere elsewhere;
  private List<Member> outputRuns = List.of();
  private boolean heldResults;
  private ChainFinder.@Nullable Subtree subtree;
  private @Nullable Object identity;
  private long modified = Long.MIN_VALUE;
  private boolean confirmed;
  private boolean link;

  /** A root. */
  public Folder(Path path, IgnoredFolders ignored) {
    this(
        path.toAbsolutePath().normalize(),
        null,
        folder -> ignored.matches(path.toAbsolutePath().normalize(), folder));
  }

  private Folder(Path path, @Nullable Folder parent, Predicate<Path> ignored) {
    this.path = path;
    this.parent = parent;
    this.ignored = ignored;
    role = Role.of(name());
  }

  public static Folder scanned(Path path) {
    var folder = new Folder(path, IgnoredFolders.NOTHING);
    folder.refresh(resting -> false);
    return folder;
  }

  public Path path() {
    return path;
  }

  String name() {
    return Listing.nameOf(path);
  }

  Role role() {
    return role;
  }

  List<Folder> children() {
    return children;
  }

  /** Remedies join their chain in another way. */
  List<Folder> possibleRuns() {
    return children.stream()
        .filter(child -> !child.contents.loop && !child.contents.ignored)
        .filter(child -> !FolderName.REMEDY.in(child.name()))
        .toList();
  }

  boolean isBesideOtherEnd() {
    return parent != null
        && parent.childRoles.stream().anyMatch(other -> other.isEnd() && other != role);
  }

  Contents contents() {
    return contents;
  }

  /** The runs that are single files in it. Outputs count only where no results are left. */
  List<Member> runFiles() {
    return outputRuns.isEmpty() ? contents.runFiles : outputRuns;
  }

  /** Only for a folder with no results in it. */
  Optional<Elsewhere> elsewhere() {
    return Optional.ofNullable(elsewhere);
  }

  /**
   * Whether an input or an output lies here or close above, so that results here are that run's.
   */
  boolean nearInput() {
    return Stream.iterate(this, Objects::nonNull, folder -> folder.parent)
        .limit(3)
        .anyMatch(folder -> folder.contents.announced);
  }

  private boolean holdsResults() {
    return contents.code != null
        || !contents.runFiles.isEmpty()
        || children.stream()
            .anyMatch(child -> !FolderName.BACKUP.in(child.name()) && child.holdsResults());
  }

  public Optional<String> fault() {
    return Optional.ofNullable(contents.fault);
  }

  public int count() {
    return all().size();
  }

  /** The same for every path that leads to this folder. */
  String identity() {
    return String.valueOf(Objects.requireNonNullElse(identity, path));
  }

  /** How many links the path from the root leads through. */
  int links() {
    return (link ? 1 : 0) + (parent == null ? 0 : parent.links());
  }

  /** The folders at and below this one that are looked into. */
  public List<Path> watched() {
    return paths(folder -> !folder.contents.ignored && folder.contents.fault == null);
  }

  /** Those that cannot be, for their names. */
  public List<Path> misnamed() {
    return paths(folder -> MISNAMED.equals(folder.contents.fault));
  }

  /** This folder, and those below it at which a mount or a link leads to another file system. */
  public List<Path> mounts() {
    return paths(
        folder -> folder.parent == null || !folder.device().equals(folder.parent.device()));
  }

  /** A file's key reads "(dev=803,ino=2)", so this takes no further {@code stat}. */
  private String device() {
    String key = identity();
    return key.substring(0, Math.max(0, key.indexOf(",ino=")));
  }

  /** Whether it had no entries at all, when it was last listed. */
  public boolean isEmpty() {
    return contents.empty;
  }

  private List<Path> paths(Predicate<Folder> wanted) {
    return all().stream().filter(wanted).map(Folder::path).toList();
  }

  /** This folder and all below it, each before its own subfolders. */
  List<Folder> all() {
    var all = new ArrayList<Folder>();
    addTo(all);
    return all;
  }

  private void addTo(List<Folder> all) {
    all.add(this);
    children.forEach(child -> child.addTo(all));
  }

  ChainFinder.Subtree subtree(Supplier<ChainFinder.Subtree> finder) {
    if (subtree == null) {
      subtree = finder.get();
    }
    return subtree;
  }

  Optional<ChainFinder.Subtree> knownSubtree() {
    return Optional.ofNullable(subtree);
  }

  /** Has all runs at and below this folder grouped anew. */
  void regroup() {
    all().forEach(folder -> folder.subtree = null);
  }

  /**
   * Has a folder listed and grouped again, since a file in it changed, which no folder's time
   * shows.
   */
  public void reconsider(Path changed) {
    if (changed.startsWith(path)) {
      subtree = null;
      confirmed &= !changed.equals(path);
      children.forEach(child -> child.reconsider(changed));
    }
  }

  /**
   * Looks again, and says whether the chains at or below this folder have to be found anew.
   *
   * @param resting folders that are not looked at this time
   */
  public boolean refresh(Predicate<Path> resting) {
    if (identity != null && resting.test(path)) {
      return false;
    }
    Contents before = contents;
    List<Folder> childrenBefore = children;
    Elsewhere elsewhereBefore = elsewhere;
    Optional<Set<String>> listed = Optional.empty();
    try {
      listed = look();
    } catch (IOException e) {
      contents = Contents.unlisted(inWords(e), false);
      children = List.of();
      confirmed = false;
    }
    boolean changed = !contents.equals(before) || !children.equals(childrenBefore);
    if (contents.announced != before.announced) {
      regroup();
    }
    for (Folder child : children) {
      changed |= child.refresh(resting);
    }
    List<Member> outputsBefore = outputRuns;
    if (listed.isPresent() || changed) {
      lookBeyondResults(listed);
    }
    changed |= !Objects.equals(elsewhereBefore, elsewhere) || !outputsBefore.equals(outputRuns);
    if (changed) {
      subtree = null;
    }
    return changed;
  }

  /** A folder without results may name them elsewhere, or have outputs that stand in for them. */
  private void lookBeyondResults(Optional<Set<String>> listed) {
    boolean lostResults = heldResults;
    heldResults = holdsResults();
    if (heldResults || contents.fault != null || contents.ignored) {
      elsewhere = null;
      outputRuns = List.of();
    } else if (listed.isPresent() || lostResults) {
      Set<String> entries = listed.orElseGet(this::entries);
      elsewhere = contents.announced ? Codes.elsewhere(path, entries).orElse(null) : null;
      outputRuns =
          elsewhere != null && Files.exists(elsewhere.results)
              ? List.of()
              : Codes.outputRuns(path, entries);
    }
  }

  private Set<String> entries() {
    return RunProblem.<Set<String>>ifReadable(() -> Listing.names(path)).orElse(Set.of());
  }

  private String inWords(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof NoSuchFileException) {
      return parent != null && name().contains("?") ? MISNAMED : "it does not exist";
    }
    return e instanceof FileSystemException failure && failure.getReason() != null
        ? failure.getReason()
        : String.valueOf(e);
  }

  /** Gives the entries, if it had to list them. */
  private Optional<Set<String>> look() throws IOException {
    if (parent != null && contents.ignored && ignored.test(path)) {
      return Optional.empty();
    }
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    long time = attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS);
    Object key = Objects.requireNonNullElse(attributes.fileKey(), path);
    boolean same = time == modified && key.equals(identity);
    if (same && confirmed) {
      return Optional.empty();
    }
    // An entry made within one clock tick leaves the time as it was, so each listing is made twice.
    confirmed = same;
    modified = time;
    identity = key;
    if (loops()) {
      contents = Contents.LOOP;
      return Optional.empty();
    }
    if (parent != null
        && (ignored.test(path)
            || Files.exists(path.resolve(IgnoredFolders.MARKER), LinkOption.NOFOLLOW_LINKS))) {
      contents = Contents.IGNORED;
      children = List.of();
      return Optional.empty();
    }
    SortedSet<String> names = Listing.names(path);
    listChildren(names, Codes.internalEntries(name(), names));
    String code = Codes.holding(name(), names).orElse(null);
    String manifest = names.stream().filter(Manifest::isName).findFirst().orElse(null);
    List<Member> runFiles = List.copyOf(Codes.runFiles(path, names));
    boolean announced = code == null && Codes.announcesRun(path, names);
    contents =
        new Contents(code, runFiles, announced, manifest, names.isEmpty(), null, false, false);
    return Optional.of(names);
  }

  private void listChildren(Set<String> names, Set<String> internal) throws IOException {
    Set<String> misnamed =
        names.stream().anyMatch(name -> name.contains("?"))
            ? Listing.misnamedFolders(path)
            : Set.of();
    Map<String, Folder> known =
        children.stream().collect(Collectors.toMap(Folder::name, child -> child));
    children =
        names.stream()
            .filter(name -> !name.startsWith(".") && !name.equals("lost+found"))
            .filter(name -> !internal.contains(name))
            .filter(name -> misnamed.contains(name) || isFolder(path.resolve(name)))
            .map(
                name ->
                    known.computeIfAbsent(name, n -> new Folder(path.resolve(n), this, ignored)))
            .collect(Collectors.toUnmodifiableList());
    Set<Role> roles =
        children.stream()
            .map(Folder::role)
            .filter(Role::isEnd)
            .collect(Collectors.toUnmodifiableSet());
    if (!roles.equals(childRoles)) {
      childRoles = roles;
      children.forEach(child -> child.subtree = null);
    }
  }

  /** A broken link with a run's name is kept, to be reported. */
  private static boolean isFolder(Path entry) {
    String name = Listing.nameOf(entry);
    return Files.isDirectory(entry)
        || (!name.contains(".")
            && Role.of(name).isNamed()
            && Files.isSymbolicLink(entry)
            && !Files.exists(entry));
  }

  private boolean loops() throws IOException {
    int depth = 0;
    for (Folder above = parent; above != null; above = above.parent) {
      if (++depth > DEEPEST || Objects.equals(above.identity, identity)) {
        return true;
      }
    }
    link = parent != null && Files.isSymbolicLink(path);
    return parent != null && link && parent.path.toRealPath().startsWith(path.toRealPath());
  }
}
