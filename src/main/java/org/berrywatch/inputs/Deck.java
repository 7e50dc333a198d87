package org.berrywatch.inputs;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.TypedText;

/** A DFT code's input, from which inputs for other structures are made with the same settings. */
public interface Deck {
  /** The name of the code, as in {@link Run.Setup}. */
  String code();

  Structure structure();

  /** The mesh that it asks for; empty for a list of points. */
  Optional<KMesh> mesh();

  /** Whether its settings still fit when its atoms are put in this order. */
  boolean canReorder(List<Integer> order);

  /** The settings that two runs of a chain should share, in a form that can be compared. */
  default Map<String, String> settings() {
    return Map.of();
  }

  /**
   * The files of a self-consistent run that saves its wavefunctions.
   *
   * @param order for each atom of the structure, the atom of this deck whose settings it takes
   */
  Inputs inputs(Structure structure, List<Integer> order, KMesh mesh, Tuning tuning);

  /** The same, for a structure whose atoms are in this deck's order. */
  default Inputs inputs(Structure structure, KMesh mesh, Tuning tuning) {
    return inputs(structure, IntStream.range(0, structure.size()).boxed().toList(), mesh, tuning);
  }

  /** This deck with empty bands, without which a run does not show that it is a metal's. */
  default Deck withEmptyBands() {
    return this;
  }

  /** How many bands leave some empty above those that are filled. */
  static int bandsAbove(double filled) {
    return (int) Math.ceil(Math.max(filled + 2, 1.1 * filled));
  }

  /** What the user has to see to because runs are tuned so. */
  default List<InputAdvice> adviceOn(Tuning tuning) {
    return List.of();
  }

  /** The folder, within a run's, from which it restarts after it has stopped by itself. */
  default Optional<String> restartFolder() {
    return Optional.empty();
  }

  /** A file's text, to tell whose input it is; empty if it is too large for one, or unreadable. */
  static String glance(Path file) {
    boolean small = Files.isRegularFile(file) && file.toFile().length() <= TypedText.MAX_BYTES;
    return small ? RunProblem.ifReadable(() -> TypedText.read(file)).orElse("") : "";
  }

  /** The lattice vectors as three lines of an input file. */
  static String rows(Lattice lattice) {
    Matrix3 cell = lattice.vectors();
    return row(cell.row(0)) + "\n" + row(cell.row(1)) + "\n" + row(cell.row(2));
  }

  /** A vector as a row of an input file. */
  static String row(Vector3 v) {
    return String.format(Locale.ROOT, " %16.12f %16.12f %16.12f", v.x(), v.y(), v.z());
  }

  /** A vector with all of its digits. */
  static String exact(Vector3 v) {
    return v.x() + " " + v.y() + " " + v.z();
  }

  /**
   * Files by name.
   *
   * @param links files that are pointed to and never copied
   * @param advice what the user still has to see to
   * @param sources for each text, the files that it was made from and must not be more open than
   */
  record Inputs(
      Map<String, String> texts,
      Map<String, Path> links,
      List<InputAdvice> advice,
      Map<String, List<Path>> sources) {
    public Inputs(Map<String, String> texts, Map<String, Path> links, List<InputAdvice> advice) {
      this(texts, links, advice, Map.of());
    }

    public List<Path> sourcesOf(String name) {
      return sources.getOrDefault(name, List.of());
    }

    /** These inputs with further sources for all of their texts. */
    public Inputs madeFrom(List<Path> files) {
      var all = new HashMap<String, List<Path>>();
      for (String name : texts.keySet()) {
        all.put(name, Stream.concat(sourcesOf(name).stream(), files.stream()).toList());
      }
      return new Inputs(texts, links, advice, all);
    }

    public Inputs advising(List<InputAdvice> more) {
      return new Inputs(
          texts, links, Stream.concat(advice.stream(), more.stream()).toList(), sources);
    }
  }
}
