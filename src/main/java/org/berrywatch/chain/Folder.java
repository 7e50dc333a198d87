package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A folder and those below it, remembered between looks. A folder is listed again only when its
 * modification time has changed, so a look at an unchanged one costs one {@code stat}.
 */
public final class Folder {
  public static final int DEEPEST = 40;

  private final Path path;
  private final @Nullable Folder parent;
  private List<Folder> children = List.of();
  private @Nullable Object identity;
  private long modified = Long.MIN_VALUE;
  private @Nullable Object device;
  private boolean confirmed;
  private Contents contents = Contents.NOTHING;
  private @Nullable Elsewhere elsewhere;

  /** The results that a run's input names outside its folder. */
  record Elsewhere(String code, Path results) {}

  /**
   * What a folder's own entries show.
   *
   * @param code the code whose results lie here
   * @param loop whether it is a link back to a folder above
   */
  record Contents(
      @Nullable String code,
      boolean announced,
      @Nullable String manifest,
      boolean empty,
      @Nullable String fault,
      boolean loop) {
    static final Contents NOTHING = new Contents(null, false, null, false, null, false);
  }

  public Folder(Path path) {
    this(path.toAbsolutePath().normalize(), null);
  }

  private Folder(Path path, @Nullable Folder parent) {
    this.path = path;
    this.parent = parent;
  }

  static Folder scanned(Path path, Codes codes) {
    var folder = new Folder(path);
    folder.refresh(codes, resting -> false);
    return folder;
  }

  public Path path() {
    return path;
  }

  String name() {
    return Listing.nameOf(path);
  }

  List<Folder> children() {
    return children;
  }

  boolean hasSibling(Predicate<String> named) {
    return parent != null && parent.children.stream().map(Folder::name).anyMatch(named);
  }

  Contents contents() {
    return contents;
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
        || children.stream()
            .anyMatch(child -> !Spares.isMarked(child.name()) && child.holdsResults());
  }

  public Optional<String> fault() {
    return Optional.ofNullable(contents.fault);
  }

  public int count() {
    return 1 + children.stream().mapToInt(Folder::count).sum();
  }

  /**
   * Looks again, and says whether anything changed that bears on which runs there are.
   *
   * @param resting folders that are not looked at this time
   */
  public boolean refresh(Codes codes, Predicate<Path> resting) {
    if (identity != null && resting.test(path)) {
      return false;
    }
    Contents before = contents;
    List<Folder> earlier = children;
    Optional<Set<String>> listed = Optional.empty();
    try {
      listed = look(codes);
    } catch (IOException e) {
      String fault =
          e instanceof AccessDeniedException
              ? "permission denied"
              : e instanceof NoSuchFileException
                  ? "it does not exist"
                  : e instanceof FileSystemException failure && failure.getReason() != null
                      ? failure.getReason()
                      : String.valueOf(e);
      contents = new Contents(null, false, null, false, fault, false);
      children = List.of();
      confirmed = false;
    }
    boolean changed = !contents.equals(before) || !children.equals(earlier);
    for (Folder child : children) {
      changed |= child.refresh(codes, resting);
    }
    Elsewhere known = elsewhere;
    if (!contents.announced || holdsResults()) {
      elsewhere = null;
    } else if (listed.isPresent()) {
      elsewhere = codes.elsewhere(path, listed.get()).orElse(null);
    }
    return changed || !Objects.equals(known, elsewhere);
  }

  /** Gives the entries, if it had to list them. */
  private Optional<Set<String>> look(Codes codes) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    long time = attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS);
    Object key = Objects.requireNonNullElse(attributes.fileKey(), path);
    boolean same = time == modified && key.equals(identity);
    if (same && confirmed) {
      return Optional.empty();
    }
    // An entry made within the same clock tick leaves the time as it was, so every listing is made
    // twice.
    confirmed = same;
    modified = time;
    identity = key;
    if (loops()) {
      contents =
          new Contents(
              null,
              false,
              null,
              false,
              "it is a link to a folder above it, or lies deeper than " + DEEPEST + " folders",
              true);
      return Optional.empty();
    }
    SortedSet<String> names = Listing.names(path);
    if (parent == null) {
      requireMounted(names.isEmpty());
    }
    String code = codes.holding(name(), names).orElse(null);
    Map<String, Folder> known =
        children.stream().collect(Collectors.toMap(Folder::name, child -> child));
    Set<String> internal = codes.internalEntries(name(), names);
    children =
        names.stream()
            .filter(
                name ->
                    !internal.contains(name)
                        && !name.startsWith(".")
                        && !name.equals("lost+found")
                        && isFolder(path.resolve(name)))
            .map(
                name ->
                    known.containsKey(name)
                        ? known.get(name)
                        : new Folder(path.resolve(name), this))
            .toList();
    String manifest =
        names.stream()
            .filter(
                name -> name.equalsIgnoreCase(Manifest.NAME) || name.equalsIgnoreCase("chain.yml"))
            .findFirst()
            .orElse(null);
    contents =
        new Contents(
            code,
            code == null && codes.announce(path, names),
            manifest,
            names.isEmpty(),
            null,
            false);
    return Optional.of(names);
  }

  /** A file system that is unmounted leaves an empty folder on another device. */
  private void requireMounted(boolean empty) throws IOException {
    Object current = Files.getAttribute(path, "unix:dev");
    if (!empty) {
      device = current;
    } else if (device != null && !device.equals(current)) {
      throw new FileSystemException(
          path.toString(), null, "it is empty, and its file system is no longer mounted there");
    }
  }

  /** A broken link with a run's name is kept, to be reported. */
  private static boolean isFolder(Path entry) {
    return Files.isDirectory(entry)
        || (Role.of(Listing.nameOf(entry)).isNamed()
            && !Listing.nameOf(entry).contains(".")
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
    return parent != null
        && Files.isSymbolicLink(path)
        && parent.path.toRealPath().startsWith(path.toRealPath());
  }
}
