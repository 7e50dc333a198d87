package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Compression;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;

/** The text output of pw.x, which may have any name and lies in some folder above the results. */
final class PwOutputFiles {
  static final String BANNER = "Program PWSCF";

  private static final int HEAD_BYTES = 1 << 14;
  private static final int TAIL_BYTES = 1 << 13;
  private static final int MAX_NOISE = 1 << 22;
  private static final List<String> OWN_WORDS =
      List.of("total cpu time", "iteration #", "Error in routine", BANNER);
  private static final Pattern SAVES = Pattern.compile("Writing .*\\.save");
  private static final Comparator<Path> OLDEST_FIRST =
      Comparator.comparingLong(file -> FileStamp.of(file).modified());

  /** An unfinished output this much older than the results is left from an earlier attempt. */
  private static final Duration SUPERSEDED = Duration.ofMinutes(10);

  private static final Pattern OUTPUT_NAME =
      Pattern.compile("(?i).*(out|log|pwo|\\.txt|\\.o\\d+)([._-].*)?");
  static final Pattern WRITES =
      Pattern.compile("Writing .* (?:data file|data dir|dir) +(\\S.*?\\.save)");

  private PwOutputFiles() {}

  /** This goes by the names alone, since an output is empty at first. */
  static boolean mayHaveOutput(Path folder, Set<String> names) {
    return namedLikeOutputs(folder, names).anyMatch(Files::isRegularFile);
  }

  private static Stream<Path> namedLikeOutputs(Path folder, Set<String> names) {
    return names.stream().filter(name -> OUTPUT_NAME.matcher(name).matches()).map(folder::resolve);
  }

  static List<Path> outputs(Path folder, Set<String> names) {
    return namedLikeOutputs(folder, names).filter(PwOutputFiles::isOutput).toList();
  }

  static boolean isOutput(Path file) {
    try {
      return Files.isRegularFile(file) && !Compression.isCompressed(file) && hasBanner(file);
    } catch (IOException e) {
      return false;
    }
  }

  /** The processes of a large job can each print a warning before pw.x prints anything. */
  private static boolean hasBanner(Path file) throws IOException {
    String head = Lines.head(file, HEAD_BYTES);
    if (head.contains(BANNER) || head.length() < HEAD_BYTES) {
      return head.contains(BANNER);
    }
    long lines = head.lines().count();
    boolean repetitive =
        4 * head.replaceAll("\\d+", "").lines().distinct().count() < lines
            && !head.contains("Program ");
    return repetitive && Lines.head(file, 16 * HEAD_BYTES).contains(BANNER);
  }

  /** The outputs, oldest first, without those that wrote another prefix's results. */
  static List<Path> own(Path save, List<Path> outputs) throws IOException {
    var own = new ArrayList<Path>();
    for (Path output : outputs.stream().sorted(OLDEST_FIRST).toList()) {
      Matcher writes = WRITES.matcher(outputs.size() > 1 ? lastRun(output) : "");
      if (writes.find()
          ? ("/" + writes.group(1)).endsWith("/" + Listing.nameOf(save))
          : outputs.size() == 1 || !hasOtherPrefix(output, save)) {
        own.add(output);
      }
    }
    return own;
  }

  /** The names that differ from a file's in their ending at most. */
  static Set<String> twins(Path file, Set<String> names) {
    UnaryOperator<String> stem = name -> name.replaceFirst("\\.[^.]*$", "");
    return names.stream()
        .filter(name -> stem.apply(name).equals(stem.apply(Listing.nameOf(file))))
        .collect(Collectors.toSet());
  }

  /** An output names its prefix only at its end; until then, the input of the same name does. */
  private static boolean hasOtherPrefix(Path output, Path save) throws IOException {
    Path folder = Listing.parentOf(output);
    List<Path> inputs = PwInput.filesIn(folder, twins(output, Listing.names(folder)));
    return PwFolder.readable(inputs.stream().limit(1).toList()).stream()
        .anyMatch(input -> !input.saveName().equals(Listing.nameOf(save)));
  }

  /** Throws while the newest output shows pw.x at work, since the results are then older ones. */
  static void requireFinished(Path save, List<Path> own) throws IOException {
    if (!own.isEmpty()) {
      Path newest = own.get(own.size() - 1);
      long lag =
          FileStamp.of(save.resolve(PwXml.NAME)).modified() - FileStamp.of(newest).modified();
      if (lag <= SUPERSEDED.toNanos()) {
        requireDone(newest);
      }
    }
  }

  /** The same where no results are left whose time would show that a later attempt succeeded. */
  static void requireNewestDone(List<Path> outputs) throws IOException {
    if (!outputs.isEmpty()) {
      requireDone(Collections.max(outputs, OLDEST_FIRST));
    }
  }

  private static void requireDone(Path output) throws IOException {
    if (!endWithoutError(output).contains("JOB DONE")) {
      throw RunProblem.incomplete(
          output + " does not end in JOB DONE, so pw.x is still running or was killed.");
    }
  }

  /** For a folder without results: throws if its newest output failed, or says where they went. */
  static void explainMissingResults(Path folder) throws IOException {
    Optional<Path> newest = outputs(folder, Listing.names(folder)).stream().max(OLDEST_FIRST);
    String tail = newest.isPresent() ? endWithoutError(newest.get()) : "";
    Matcher writes = WRITES.matcher(tail);
    if (tail.contains("JOB DONE") && writes.find()) {
      throw new RunProblem(
          Finding.Code.INCOMPLETE,
          "%s says that its results went to %s, and %s does not hold them."
              .formatted(newest.orElseThrow(), writes.group(1), folder),
          "Copy that .save folder there, or link to it with ln -s.");
    }
  }

  /** The {@link #lastRun}; throws if pw.x stopped there with an error. */
  private static String endWithoutError(Path output) throws IOException {
    String tail = lastRun(output);
    if (tail.contains("Error in routine") && !tail.contains("JOB DONE")) {
      throw new RunProblem(
          Finding.Code.UNCONVERGED,
          "pw.x stopped with an error; see the end of " + output + ".",
          "Mend the cause and rerun it. If that output is not this run's, move it away.");
    }
    return tail;
  }

  /**
   * The end of an output, less any run before the last that was added to it. A merged job log can
   * end in a line of noise for every process, so more is read until pw.x's own words appear.
   */
  private static String lastRun(Path output) throws IOException {
    String tail = Lines.tail(output, TAIL_BYTES);
    for (int size = 8 * TAIL_BYTES;
        size <= MAX_NOISE && !hasOwnWords(tail) && Files.size(output) > tail.length();
        size *= 8) {
      tail = Lines.tail(output, size);
    }
    return tail.substring(Math.max(0, tail.lastIndexOf(BANNER)));
  }

  private static boolean hasOwnWords(String text) {
    return OWN_WORDS.stream().anyMatch(text::contains) || SAVES.matcher(text).find();
  }
}
