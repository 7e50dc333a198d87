package org.berrywatch.io;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/**
 * Replaces a file so that a reader, or a crash, finds the old content or the new and nothing
 * between.
 */
public final class AtomicFile {
  private AtomicFile() {}

  /** Where a file is written before it gets its name. A killed process may leave it behind. */
  public static Path draftOf(Path file) {
    return Listing.parentOf(file).resolve("." + Listing.nameOf(file) + ".berrywatch-part");
  }

  /** Replaces whatever is there. Outside berrywatch's own folders, use {@link OwnFile}. */
  public static void write(Path file, String text) throws IOException {
    write(file, out -> out.write(text));
  }

  static void write(Path file, TextSource text) throws IOException {
    Files.createDirectories(Listing.parentOf(file));
    Path draft = draftOf(file);
    // Opening an old draft would write through it if it were a link.
    Files.deleteIfExists(draft);
    try {
      try (FileChannel channel =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        var out =
            new BufferedWriter(
                new OutputStreamWriter(Channels.newOutputStream(channel), StandardCharsets.UTF_8));
        text.writeTo(out);
        out.flush();
        channel.force(true);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
