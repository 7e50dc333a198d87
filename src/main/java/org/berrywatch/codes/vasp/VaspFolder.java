package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Compression;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/** The files of a folder's latest VASP step, with any ending from custodian or atomate2. */
record VaspFolder(Path path, Set<String> names, String suffix) {
  private static final Pattern OUTPUT =
      Pattern.compile(
          "(?:OUTCAR|vasprun\\.xml|WAVECAR|vaspwave\\.h5)(|\\.relax\\d{1,3}|\\.static|\\.precondition)(?:\\.(?:gz|GZ|bz2|xz))?");

  /** Copying or compressing a folder does not spread its files' times this far. */
  private static final Duration ANOTHER_RUN = Duration.ofHours(1);

  private static final int COMPARED_BYTES = 1 << 20;

  static boolean isOutput(String name) {
    return (name.startsWith("OUTCAR") || name.startsWith("vasp") || name.startsWith("WAVECAR"))
        && OUTPUT.matcher(name).matches();
  }

  static VaspFolder of(Path path) throws IOException {
    return latest(path, Listing.names(path));
  }

  private static VaspFolder latest(Path path, Set<String> names) {
    // A WAVECAR is handed from step to step, so the text files say which step is the latest.
    String suffix =
        names.stream()
            .filter(VaspFolder::isText)
            .map(VaspFolder::suffixOf)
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
    return rival("vasprun.xml").or(() -> rival("OUTCAR"));
  }

  private Optional<Path> rival(String kind) {
    Stream<Path> others =
        names.stream().filter(name -> name.startsWith(kind) && isOutput(name)).map(path::resolve);
    return file(kind)
        .flatMap(chosen -> others.filter(other -> supersedes(other, chosen)).findFirst());
  }

  private static boolean supersedes(Path other, Path chosen) {
    if (other.equals(chosen)
        || FileStamp.of(other).modified() - FileStamp.of(chosen).modified()
            < ANOTHER_RUN.toNanos()) {
      return false;
    }
    try {
      String text = Lines.head(other, COMPARED_BYTES);
      return (text.contains("<generator>") || text.stripLeading().startsWith("vasp."))
          && !Lines.head(chosen, COMPARED_BYTES).startsWith(text);
    } catch (IOException e) {
      // A copy that is still being compressed cannot be read yet.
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

  Stream<Path> files(String... kinds) {
    return Stream.of(kinds).flatMap(kind -> file(kind).stream());
  }

  /**
   * The {@link #file} of an input, of which custodian's .orig copy may be all that is left. The
   * images of a nudged elastic band share the settings in the folder above them.
   */
  Optional<Path> input(String name) {
    Optional<Path> own = file(name).or(() -> file(name + ".orig"));
    if (own.isPresent()
        || name.equals("POSCAR")
        || !Listing.nameOf(path.toAbsolutePath().normalize()).matches("\\d{2,3}")) {
      return own;
    }
    return RunProblem.ifReadable(() -> of(Listing.parentOf(path)))
        .filter(above -> above.file("INCAR").filter(VaspFolder::isOfImages).isPresent())
        .flatMap(above -> above.file(name));
  }

  private static boolean isOfImages(Path incar) {
    return RunProblem.ifReadable(() -> VaspTags.read(incar).isImage()).orElse(false);
  }

  Optional<VaspTags> incar() throws IOException {
    Optional<Path> incar = input("INCAR");
    return incar.isPresent() ? Optional.of(VaspTags.read(incar.get())) : Optional.empty();
  }

  /** The run that made a fixed density: where CHGCAR links to, or else the step before this. */
  Optional<VaspFolder> densitySource(@Nullable Path density) {
    try {
      Path origin = density == null ? path : Listing.parentOf(density.toRealPath());
      if (!Files.isSameFile(origin, path)) {
        return Optional.of(of(origin)).filter(VaspFolder::hasText);
      }
      Set<String> earlier =
          names.stream()
              .filter(name -> order(suffixOf(name)) < order(suffix))
              .collect(Collectors.toSet());
      return Optional.of(latest(path, earlier)).filter(VaspFolder::hasText);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private boolean hasText() {
    return names.stream().anyMatch(VaspFolder::isText);
  }

  private static boolean isText(String name) {
    return (name.startsWith("OUTCAR") || name.startsWith("vasprun")) && isOutput(name);
  }

  private static String suffixOf(String name) {
    Matcher output = OUTPUT.matcher(name);
    return output.matches() ? output.group(1) : "";
  }

  /** With LH5, VASP leaves an empty or an older WAVECAR beside vaspwave.h5. */
  List<Path> wavefunctionFiles(VaspTags tags) {
    List<String> kinds =
        tags.flag("LH5") ? List.of("vaspwave.h5", "WAVECAR") : List.of("WAVECAR", "vaspwave.h5");
    return kinds.stream()
        .filter(name -> tags.writes(name.endsWith(".h5")))
        .flatMap(name -> file(name).stream())
        .toList();
  }
}
