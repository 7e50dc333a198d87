package org.berrywatch.io;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.UUID;
import java.util.stream.Stream;

/** A folder that this process has just made under a random name, and so may delete whole. */
public final class TemporaryFolder implements Closeable {
  private final Path path;

  public TemporaryFolder(Path parent, String prefix) throws IOException {
    path =
        Files.createDirectory(Files.createDirectories(parent).resolve(prefix + UUID.randomUUID()));
  }

  public Path path() {
    return path;
  }

  /** Deletes what is left of it, without following links. */
  @Override
  public void close() throws IOException {
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> paths = Files.walk(path)) {
        for (Path entry : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(entry);
        }
      }
    }
  }
}
