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
import java.util.List;

/**
 * Replaces a file so that a reader, or a crash, finds the old content or the new and nothing
 * between. The file keeps its mode.
 */
public final class AtomicFile {
  private AtomicFile() {}

  /** Where a file is written before it gets its name. A killed process may leave it behind. */
  public static Path draftOf(Path file) {
    return Listing.parentOf(file).resolve("." + Listing.nameOf(file) + ".berrywatch-part");
  }

  /** Replaces whatever is there. Outside berrywatch's own folders, use {@link OwnFile}. */
  public static void write(Path file, String text) throws IOException {
    write(file, text, List.of());
  }

  /** The same for a text that comes from other files, and must not be more open than those. */
  public static void write(Path file, String text, List<Path> sources) throws IOException {
    replace(file, out -> out.write(text), sources);
  }

  static void write(Path file, TextSource text) throws IOException {
    replace(file, text, List.of());
  }

  private static void replace(Path file, TextSource text, List<Path> sources) throws IOException {
    Files.createDirectories(Listing.parentOf(file));
    Path draft = draftOf(file);
    // Opening an old draft would write through it if it were a link.
    Files.deleteIfExists(draft);
    try {
      try (FileChannel channel = FileModes.createDraft(draft, file, sources)) {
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
