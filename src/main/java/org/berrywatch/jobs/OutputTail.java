package org.berrywatch.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;

/** The ends of the files that a job has written, which is where the cause of a failure stands. */
public final class OutputTail {
  private static final int LINES = 5;
  private static final int LONGEST = 200;

  private OutputTail() {}

  /** The end of a file, or nothing if it cannot be read. */
  public static String tail(Path file) {
    try {
      return Lines.tail(file, 1 << 14);
    } catch (IOException e) {
      return "";
    }
  }

  static boolean isOutput(String name) {
    return name.matches("(?i).*(out|err|log|\\.abo|\\.[oe]\\d+)|OUTCAR|CRASH");
  }

  /** The outputs and logs in a folder that hold anything, oldest first. */
  public static List<Path> outputs(Path folder) throws IOException {
    return Listing.names(folder).stream()
        .filter(OutputTail::isOutput)
        .map(folder::resolve)
        .filter(Files::isRegularFile)
        .map(FileStamp::of)
        .filter(file -> file.size() > 0)
        .sorted(Comparator.comparingLong(FileStamp::modified))
        .map(file -> Path.of(file.path()))
        .toList();
  }

  /** The last lines of the two newest outputs, on one line. */
  public static String in(Path folder) throws IOException {
    List<Path> outputs = outputs(folder);
    var words = new StringJoiner(" ");
    for (Path output : outputs.subList(Math.max(0, outputs.size() - 2), outputs.size())) {
      List<String> lines =
          tail(output)
              .lines()
              .map(String::strip)
              .filter(line -> !line.matches("[-%=*]*"))
              .map(line -> line.substring(0, Math.min(LONGEST, line.length())))
              .toList();
      List<String> last = lines.subList(Math.max(0, lines.size() - LINES), lines.size());
      words.add(Listing.nameOf(output) + " ends with: " + String.join(" | ", last));
    }
    return words.toString();
  }
}
