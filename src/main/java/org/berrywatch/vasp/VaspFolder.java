package org.berrywatch.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.io.Compression;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;

/**
 * The files of a folder's latest VASP step, under whatever endings custodian or atomate2 left them.
 */
record VaspFolder(Path path, Set<String> names, String suffix) {
  private static final Pattern OUTPUT =
      Pattern.compile(
          "(?:OUTCAR|vasprun\\.xml|WAVECAR|vaspwave\\.h5)(|\\.relax\\d{1,3}|\\.static|\\.precondition)(?:\\.(?:gz|GZ|bz2|xz))?");

  /** Copying or compressing a folder does not spread its files' times this far. */
  private static final Duration ANOTHER_RUN = Duration.ofHours(1);

  private static final int COMPARED_BYTES = 1 << 22;

  static boolean isOutput(String name) {
    return (name.startsWith("OUTCAR") || name.startsWith("vasp") || name.startsWith("WAVECAR"))
        && OUTPUT.matcher(name).matches();
  }

  static VaspFolder of(Path path) throws IOException {
    Set<String> names = Listing.names(path);
    // A WAVECAR is handed from step to step, so the text files say which step is the latest.
    String suffix =
        names.stream()
            .filter(name -> name.startsWith("OUTCAR") || name.startsWith("vasprun"))
            .map(OUTPUT::matcher)
            .filter(Matcher::matches)
            .map(m -> m.group(1))
            .max(Comparator.comparingInt(VaspFolder::order))
            .orElse("");
    return new VaspFolder(path, names, suffix);
  }

  private static int order(String suffix) {
    return switch (suffix) {
      case "" -> 2000;
      case ".static" -> 1000;
      case ".precondition" -> -1;
      default -> Integer.parseInt(suffix.substring(".relax".length()));
    };
  }

  /** A text output that is much newer than the one that the names choose, and of another run. */
  Optional<Path> rival() {
    return Stream.of("vasprun.xml", "OUTCAR")
        .flatMap(
            kind ->
                file(kind).stream()
                    .flatMap(
                        chosen ->
                            names.stream()
                                .filter(name -> name.startsWith(kind) && isOutput(name))
                                .map(path::resolve)
                                .filter(
                                    other -> !other.equals(chosen) && supersedes(other, chosen))))
        .findFirst();
  }

  private static boolean supersedes(Path other, Path chosen) {
    if (FileStamp.of(other).modified() - FileStamp.of(chosen).modified() < ANOTHER_RUN.toNanos()) {
      return false;
    }
    try {
      String text = Lines.head(other, COMPARED_BYTES);
      return (text.contains("<generator>") || text.stripLeading().startsWith("vasp."))
          && !Lines.head(chosen, COMPARED_BYTES).startsWith(text);
    } catch (IOException e) {
      // Such as a copy that is being compressed.
      return false;
    }
  }

  /** This step's copy of a file, else the one without a step's suffix. */
  Optional<Path> file(String name) {
    return Stream.of(name + suffix, name)
        .flatMap(stem -> Compression.ENDINGS.stream().map(ending -> stem + ending))
        .filter(names::contains)
        .findFirst()
        .map(path::resolve);
  }

  /** The same for an input, of which custodian's .orig copy may be all that is left. */
  Optional<Path> input(String name) {
    return file(name).or(() -> file(name + ".orig"));
  }

  /** With LH5, VASP leaves an empty or an older WAVECAR beside vaspwave.h5. */
  List<Path> wavefunctionFiles() {
    return Stream.of("WAVECAR", "vaspwave.h5").flatMap(name -> file(name).stream()).toList();
  }
}
