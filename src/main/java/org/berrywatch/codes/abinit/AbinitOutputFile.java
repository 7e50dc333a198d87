package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;

/**
 * One of ABINIT's text outputs, with the names that it states. Only its ends are looked at here.
 */
record AbinitOutputFile(Path file, String input, String ownName, String inputRoot, String root) {
  private static final Pattern NAME =
      Pattern.compile("(?i).*\\.(abo|about|out|output)([A-Z]|\\d{4})?");
  private static final Pattern INPUT = statement("input  file");
  private static final Pattern OUTPUT = statement("output file");
  private static final Pattern INPUT_ROOT = statement("root for input  files");
  private static final Pattern ROOT = statement("root for output files");
  private static final Pattern ERROR =
      Pattern.compile("(?s)--- !(?:ERROR|BUG|\\w+Error)\\b.*?message: \\|(.*?)(\n\\.\\.\\.|$)");
  private static final int HEAD = 8 << 10;
  private static final int TAIL = 16 << 10;

  /** Whether it states the root of these states, or has their name because both were renamed. */
  private boolean names(WfkName states) {
    return lastPart(root).equals(states.root())
        || Listing.nameOf(file).startsWith(states.stem() + ".");
  }

  /** False for the log, and for an earlier output that ABINIT has moved aside. */
  boolean isCurrent() {
    return lastPart(ownName).equals(Listing.nameOf(file));
  }

  Path inputFile() {
    return file.resolveSibling(lastPart(input));
  }

  /** Whether a file's name begins as those that this run wrote. */
  boolean hasRootOf(String name) {
    return name.startsWith(lastPart(root) + "_");
  }

  /**
   * The inputs that say what this output should be of. That is the one that it states, or any if
   * that has gone. A script may rewrite one input for each run, so another run's is left out.
   */
  List<Path> inputs() throws IOException {
    Path folder = Listing.parentOf(file);
    Set<String> entries = Listing.names(folder);
    List<AbinitOutputFile> others =
        in(folder, entries).stream()
            .filter(other -> other.isCurrent() && !other.root.equals(root))
            .toList();
    List<Path> inputs =
        Files.isRegularFile(inputFile())
            ? List.of(inputFile())
            : AbinitInput.filesIn(folder, entries);
    return inputs.stream()
        .filter(one -> others.stream().noneMatch(other -> other.inputFile().equals(one)))
        .toList();
  }

  private static String lastPart(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  static List<AbinitOutputFile> in(Path folder) throws IOException {
    return in(folder, Listing.names(folder));
  }

  static List<AbinitOutputFile> in(Path folder, Set<String> entries) {
    return entries.stream()
        .filter(NAME.asMatchPredicate())
        .flatMap(name -> read(folder.resolve(name)).stream())
        .toList();
  }

  static Optional<AbinitOutputFile> read(Path file) {
    return RunProblem.ifReadable(() -> Files.isRegularFile(file) ? Lines.head(file, HEAD) : "")
        .filter(head -> head.contains(" of ABINIT"))
        .map(
            head ->
                new AbinitOutputFile(
                    file,
                    stated(head, INPUT),
                    stated(head, OUTPUT),
                    stated(head, INPUT_ROOT),
                    stated(head, ROOT)));
  }

  private static Pattern statement(String label) {
    return Pattern.compile("(?m)^- " + label + " *-> *(\\S.*?)\\s*$");
  }

  private static String stated(String head, Pattern statement) {
    Matcher line = statement.matcher(head);
    return line.find() ? line.group(1).replace('\0', ' ') : "";
  }

  /**
   * The output of the run that wrote a wavefunction file: beside it or, where the run has a folder
   * for its data, up to two folders above. It is known by the root that it states, or by its name
   * if both were renamed.
   */
  static Optional<AbinitOutputFile> of(Path states) throws IOException {
    WfkName name = WfkName.of(states);
    Path folder = Listing.parentOf(states);
    List<AbinitOutputFile> beside = in(folder);
    var own = new ArrayList<>(beside);
    own.removeIf(output -> !lastPart(output.root).equals(name.root()));
    String root = name.root();
    for (int level = 0;
        level < 2 && own.isEmpty() && Files.isReadable(Listing.parentOf(folder));
        level++) {
      root = Listing.nameOf(folder) + "/" + root;
      folder = Listing.parentOf(folder);
      String ending = "/" + root;
      in(folder).stream().filter(output -> ("/" + output.root).endsWith(ending)).forEach(own::add);
    }
    if (own.isEmpty()) {
      beside.stream().filter(output -> beside.size() == 1 || output.names(name)).forEach(own::add);
    }
    return own.stream()
        .max(
            Comparator.comparing(AbinitOutputFile::isCurrent)
                .thenComparing(output -> output.file.toString().endsWith(".abo"))
                .thenComparingLong(output -> FileStamp.of(output.file).modified()));
  }

  /**
   * Of a folder's wavefunction files, those that its outputs wrote. The others were read as a first
   * guess, or are left from an earlier input.
   */
  static List<String> written(Path folder, Set<String> entries, List<String> files) {
    var own = new TreeSet<String>();
    for (AbinitOutputFile output :
        files.size() < 2 ? List.<AbinitOutputFile>of() : in(folder, entries)) {
      if (output.isCurrent() || !entries.contains(lastPart(output.ownName))) {
        List<Integer> datasets = RunProblem.ifReadable(output::datasets).orElse(List.of());
        files.stream().filter(file -> output.wrote(WfkName.of(file), datasets)).forEach(own::add);
      }
    }
    if (own.isEmpty()) {
      return files;
    }
    // A run whose output is missing is still known by its input.
    files.stream().filter(file -> WfkName.of(file).hasOnlyInputAmong(entries)).forEach(own::add);
    return List.copyOf(own);
  }

  private boolean wrote(WfkName states, List<Integer> datasets) {
    return names(states) && (datasets.isEmpty() || datasets.contains(states.dataset()));
  }

  /** The numbers in its files' names, with 0 for no datasets. Empty while it does not say. */
  private List<Integer> datasets() throws IOException {
    List<AbinitOutput.Dataset> planned = AbinitOutput.head(file).planned();
    if (planned.isEmpty() || planned.get(0).given("ecut").length == 0) {
      return List.of();
    }
    return planned.get(0).given("ndtset", 0) == 0
        ? List.of(0)
        : planned.stream().map(AbinitOutput.Dataset::number).toList();
  }

  boolean isComplete() throws IOException {
    return Lines.tail(file, TAIL).contains("Calculation completed.");
  }

  void requireComplete() throws IOException {
    if (!isComplete()) {
      requireNoError();
      throw RunProblem.incomplete(
          "%s does not end with 'Calculation completed', so ABINIT is still at work or was killed."
              .formatted(file));
    }
  }

  /**
   * ABINIT reports an error on its standard output, which is a log if the user kept one, and under
   * MPI in a file of its own. Some errors have a class, such as DilatmxError.
   */
  private void requireNoError() throws IOException {
    String stem = Listing.nameOf(file).replaceFirst("\\.[^.]*$", "");
    for (String name : List.of("log", stem + ".log", stem + ".err", "__ABI_MPIABORTFILE__")) {
      Path log = file.resolveSibling(name);
      boolean fresh =
          Files.isRegularFile(log)
              && FileStamp.of(log).modified()
                  >= FileStamp.of(file).modified() - TimeUnit.MINUTES.toNanos(1);
      Matcher error = ERROR.matcher(fresh ? Lines.tail(log, TAIL) : "");
      if (error.find()) {
        String words = error.group(1).strip().replaceAll("\\s+", " ");
        throw new RunProblem(
            Finding.Code.UNCONVERGED,
            "ABINIT stopped with an error: " + words.replaceFirst("(?<=^.{300}).+", "…"),
            "Mend that, and rerun it. " + log + " has more.");
      }
    }
  }
}
