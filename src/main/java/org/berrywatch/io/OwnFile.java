package org.berrywatch.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A kind of file that berrywatch writes, recognised by its first bytes.
 *
 * <p>Users choose where results and state go, so a name alone proves nothing: an index.html may be
 * their home page. A file is replaced or deleted only if its content shows that berrywatch wrote
 * it. A link is never berrywatch's.
 *
 * @param beginning matches the start of every file of this kind, from any release
 */
public record OwnFile(Pattern beginning) {
  private static final int HEAD_BYTES = 1 << 13;

  public static OwnFile beginningWith(String regex) {
    return new OwnFile(Pattern.compile(regex, Pattern.DOTALL));
  }

  /** Whether this is a plain file of this kind. */
  public boolean is(Path file) throws IOException {
    return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && beginning.matcher(Lines.head(file, HEAD_BYTES)).lookingAt();
  }

  /** Whether nothing of the user's would be lost by writing there. An empty file holds nothing. */
  public boolean mayReplace(Path file) throws IOException {
    return !Files.exists(file, LinkOption.NOFOLLOW_LINKS)
        || (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && Files.size(file) == 0)
        || is(file);
  }

  /**
   * Writes the file so that a reader, or a crash, finds the old content or the new and nothing
   * between.
   *
   * @throws IOException if a file of the user's is in the way
   */
  public void write(Path file, String text) throws IOException {
    stream(file, out -> out.write(text));
  }

  /** The same for a text that may be long. */
  public void stream(Path file, TextSource text) throws IOException {
    requireReplaceable(file);
    AtomicFile.write(file, text);
  }

  /** Writes a copy that is no more open than its source. */
  public void copy(Path source, Path file) throws IOException {
    requireReplaceable(file);
    AtomicFile.write(file, Files.readString(source), List.of(source));
  }

  private void requireReplaceable(Path file) throws IOException {
    if (!mayReplace(file)) {
      throw new IOException(
          file + " is in the way, and berrywatch does not replace what it did not write");
    }
  }
}
