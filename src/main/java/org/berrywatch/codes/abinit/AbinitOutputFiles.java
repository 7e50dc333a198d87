package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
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

/** Finds ABINIT's text outputs, and looks at their heads and tails alone. */
final class AbinitOutputFiles {
  private static final Pattern NAME =
      Pattern.compile("(?i).*\\.(abo|about|out|output)([A-Z]|\\d{4})?");
  private static final Pattern STATED =
      Pattern.compile("(?m)^- (input  file|output file|root for output files) *-> *(\\S.*?)\\s*$");
  private static final int HEAD = 8 << 10;
  private static final int TAIL = 16 << 10;
  private static final int MAX_FILES = 50;

  /** An output, with the names that it states at its start. */
  record Output(Path file, String input, String ownName, String root) {
    /**
     * Whether it states the root of these wavefunctions, or has their name because both were
     * renamed.
     */
    boolean names(WfkName states) {
      return lastPart(root).equals(states.root())
          || Listing.nameOf(file).startsWith(states.stem() + ".");
    }

    /**
     * An earlier output that ABINIT has moved aside, and the log, state another name than they
     * have.
     */
    boolean isCurrent() {
      return lastPart(ownName).equals(Listing.nameOf(file));
    }

    Path inputFile() {
      return file.resolveSibling(lastPart(input));
    }
  }

  private AbinitOutputFiles() {}

  private static String lastPart(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  static List<Output> in(Path folder, Set<String> entries) {
    var outputs = new ArrayList<Output>();
    for (String name :
        entries.stream().filter(entry -> NAME.matcher(entry).matches()).limit(MAX_FILES).toList()) {
      String head = head(folder.resolve(name));
      if (head.contains(" of ABINIT")) {
        var stated = new HashMap<String, String>();
        STATED
            .matcher(head)
            .results()
            .forEach(line -> stated.putIfAbsent(line.group(1), line.group(2).replace('\0', ' ')));
        outputs.add(
            new Output(
                folder.resolve(name),
                stated.getOrDefault("input  file", ""),
                stated.getOrDefault("output file", ""),
                stated.getOrDefault("root for output files", "")));
      }
    }
    return outputs;
  }

  private static String head(Path file) {
    try {
      return Files.isRegularFile(file) ? Lines.head(file, HEAD) : "";
    } catch (IOException e) {
      return "";
    }
  }

  /**
   * The output of the run that wrote a wavefunction file: beside it or, where the run has a folder
   * for its data, up to two folders above. It is known by the root that it states, or by its name
   * if both were renamed.
   */
  static Optional<Output> of(Path states) throws IOException {
    WfkName name = WfkName.of(states);
    Path folder = Listing.parentOf(states);
    List<Output> beside = in(folder, Listing.names(folder));
    var own =
        new ArrayList<>(
            beside.stream().filter(output -> lastPart(output.root).equals(name.root())).toList());
    String root = name.root();
    for (int level = 0;
        level < 2 && own.isEmpty() && Files.isReadable(Listing.parentOf(folder));
        level++) {
      root = Listing.nameOf(folder) + "/" + root;
      folder = Listing.parentOf(folder);
      String ending = "/" + root;
      in(folder, Listing.names(folder)).stream()
          .filter(output -> ("/" + output.root).endsWith(ending))
          .forEach(own::add);
    }
    if (own.isEmpty()) {
      beside.stream().filter(output -> beside.size() == 1 || output.names(name)).forEach(own::add);
    }
    return own.stream()
        .max(
            Comparator.comparing(Output::isCurrent)
                .thenComparing(output -> output.file.toString().endsWith(".abo"))
                .thenComparingLong(output -> FileStamp.of(output.file).modified()));
  }

  /**
   * Of a folder's wavefunction files, those that its outputs wrote. The others were read as a first
   * guess, or are left from an earlier input.
   */
  static List<String> written(Path folder, Set<String> entries, List<String> files) {
    var own = new TreeSet<String>();
    for (Output output : files.size() < 2 ? List.<Output>of() : in(folder, entries)) {
      if (output.isCurrent() || !entries.contains(lastPart(output.ownName))) {
        List<Integer> datasets = datasets(output);
        files.stream()
            .filter(
                file ->
                    WfkName.of(file)
                        .filter(
                            name ->
                                output.names(name)
                                    && (datasets.isEmpty() || datasets.contains(name.dataset())))
                        .isPresent())
            .forEach(own::add);
      }
    }
    // A run whose output is missing is still known by its input.
    files.stream()
        .filter(
            file ->
                WfkName.of(file)
                    .filter(
                        name ->
                            entries.contains(name.stem() + ".abi")
                                && !entries.contains(name.stem() + ".abo"))
                    .isPresent())
        .filter(file -> !own.isEmpty())
        .toList()
        .forEach(own::add);
    return own.isEmpty() ? files : List.copyOf(own);
  }

  /**
   * The numbers in the names of its files, which is 0 without datasets. Empty while the output does
   * not say.
   */
  private static List<Integer> datasets(Output output) {
    try {
      List<AbinitOutput.Dataset> planned = AbinitOutput.head(output.file).planned();
      return planned.get(0).given("ecut").length == 0
          ? List.of()
          : planned.get(0).given("ndtset", 0) == 0
              ? List.of(0)
              : planned.stream().map(AbinitOutput.Dataset::number).toList();
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  static boolean isComplete(Output output) throws IOException {
    return Lines.tail(output.file, TAIL).contains("Calculation completed.");
  }

  static void requireComplete(Output output) throws IOException {
    if (!isComplete(output)) {
      requireNoError(output);
      throw RunProblem.incomplete(
          output.file
              + " does not end with 'Calculation completed', so ABINIT is still at work or was"
              + " killed.");
    }
  }

  /**
   * ABINIT reports an error on its standard output, which is a log if the user kept one, and under
   * MPI in a file of its own. Some errors have a class, such as DilatmxError.
   */
  private static void requireNoError(Output output) throws IOException {
    String stem = Listing.nameOf(output.file).replaceFirst("\\.[^.]*$", "");
    for (String name : List.of("log", stem + ".log", stem + ".err", "__ABI_MPIABORTFILE__")) {
      Path log = output.file.resolveSibling(name);
      boolean fresh =
          Files.isRegularFile(log)
              && FileStamp.of(log).modified()
                  >= FileStamp.of(output.file).modified() - TimeUnit.MINUTES.toNanos(1);
      Matcher error =
          Pattern.compile("(?s)--- !(?:ERROR|BUG|\\w+Error)\\b.*?message: \\|(.*?)(\n\\.\\.\\.|$)")
              .matcher(fresh ? Lines.tail(log, TAIL) : "");
      if (error.find()) {
        throw new RunProblem(
            Finding.Code.UNCONVERGED,
            "ABINIT stopped with an error: "
                + error
                    .group(1)
                    .strip()
                    .replaceAll("\\s+", " ")
                    .replaceFirst("(?<=^.{300}).+", "…"),
            "Mend that, and rerun it. " + log + " has more.");
      }
    }
  }
}
