package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.berrywatch.io.TypedText;

/** The structure files in a folder, which is only read. A file is read again once it changes. */
final class Inbox {
  /** In place of the digest of a file that cannot be read. */
  static final String UNREADABLE = "";

  private static final int MAX_FILES = 100_000;
  private static final Pattern STRUCTURE =
      Pattern.compile("(?!\\.)(POSCAR.*(?<!~)|(?i:.*\\.(cif|mcif|vasp|in|abi)))", Pattern.DOTALL);

  private record Seen(FileStamp stamp, String content) {}

  private final Map<String, Seen> seen = new HashMap<>();
  private int settling;

  /**
   * The digest of each file by its name. A file that was written after {@code settled} may be half
   * copied, and is left for a later look.
   *
   * @param own files of the campaign's, such as a template that is kept beside the structures
   */
  SortedMap<String, String> look(Path folder, Instant settled, Set<Path> own) throws IOException {
    Set<String> names = Listing.names(folder);
    if (names.size() > MAX_FILES) {
      throw new IOException(
          folder + " has " + names.size() + " entries, and an inbox may have " + MAX_FILES);
    }
    seen.keySet().retainAll(names);
    settling = 0;
    for (String name : names) {
      Path file = folder.resolve(name);
      if (!STRUCTURE.matcher(name).matches() || own.contains(file)) {
        continue;
      }
      FileStamp stamp = FileStamp.of(file);
      Seen known = seen.get(name);
      if ((known == null || !known.stamp.equals(stamp)) && Files.isRegularFile(file)) {
        if (Instant.EPOCH.plusNanos(stamp.modified()).isAfter(settled)) {
          settling++;
          continue;
        }
        try {
          String content = new Fingerprint().add(Lines.head(file, TypedText.MAX_BYTES)).hex();
          seen.put(name, new Seen(stamp, content));
        } catch (IOException e) {
          // With a stamp that fits no file, it is tried again.
          seen.put(name, new Seen(FileStamp.of(folder), UNREADABLE));
        }
      }
    }
    var contents = new TreeMap<String, String>();
    seen.forEach((name, file) -> contents.put(name, file.content));
    return contents;
  }

  int settling() {
    return settling;
  }

  /** A crystal is named after its file, less the ending unless that name is taken. */
  static String nameOf(String file, Set<String> taken) {
    String name = file.replaceFirst("(?i)\\.(cif|mcif|vasp|in|abi)$", "");
    return taken.add(name) ? name : file;
  }
}
