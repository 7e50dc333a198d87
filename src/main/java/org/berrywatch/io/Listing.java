package org.berrywatch.io;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Lists folders. */
public final class Listing {
  private static final char UNDECODED = 0xFFFD;

  private Listing() {}

  /**
   * A name that Java cannot decode has a question mark for each such byte, and leads to no file.
   */
  public static SortedSet<String> names(Path folder) throws IOException {
    var names = new TreeSet<String>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      entries.forEach(entry -> names.add(spoken(entry)));
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return names;
  }

  /** Those of the {@link #names} that stand for a folder which cannot be opened by that name. */
  public static Set<String> misnamedFolders(Path folder) throws IOException {
    var names = new TreeSet<String>();
    try (DirectoryStream<Path> entries =
        Files.newDirectoryStream(
            folder, entry -> !spoken(entry).equals(nameOf(entry)) && Files.isDirectory(entry))) {
      entries.forEach(entry -> names.add(spoken(entry)));
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return names;
  }

  private static String spoken(Path entry) {
    String name = nameOf(entry);
    try {
      return name.indexOf(UNDECODED) < 0 || entry.resolveSibling(name).equals(entry)
          ? name
          : name.replace(UNDECODED, '?');
    } catch (InvalidPathException e) {
      return name.replace(UNDECODED, '?');
    }
  }

  public static String nameOf(Path path) {
    return Objects.requireNonNullElse(path.getFileName(), path).toString();
  }

  /** The folder that holds a path; the file system's root holds itself. */
  public static Path parentOf(Path path) {
    Path absolute = path.toAbsolutePath().normalize();
    return Objects.requireNonNullElse(absolute.getParent(), absolute);
  }
}
