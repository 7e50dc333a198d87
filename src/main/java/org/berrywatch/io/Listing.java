package org.berrywatch.io;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;

/** Lists folders. */
public final class Listing {
  private Listing() {}

  public static SortedSet<String> names(Path folder) throws IOException {
    var names = new TreeSet<String>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      entries.forEach(entry -> names.add(nameOf(entry)));
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return names;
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
