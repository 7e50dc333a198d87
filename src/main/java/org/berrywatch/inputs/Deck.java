package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;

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
  Inputs inputs(Structure structure, List<Integer> order, KMesh mesh);

  /**
   * These {@link #inputs} on this mesh, changed so that the code also prints its own Berry phase.
   */
  default Inputs askingForPhases(Inputs inputs, KMesh mesh) {
    return inputs.advising("Ask " + code() + " for its Berry phase in each run.");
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
   */
  record Inputs(Map<String, String> texts, Map<String, Path> links, List<String> advice) {
    public Inputs with(String name, String text) {
      var all = new TreeMap<>(texts);
      all.put(name, text);
      return new Inputs(all, links, advice);
    }

    public Inputs advising(String more) {
      return new Inputs(texts, links, Stream.concat(advice.stream(), Stream.of(more)).toList());
    }
  }
}
