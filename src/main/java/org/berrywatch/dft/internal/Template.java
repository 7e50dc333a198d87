package org.berrywatch.dft.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.internal.Crystal;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.KMesh;
import org.jspecify.annotations.Nullable;

/**
 * A DFT input, taken apart into what belongs to an element, to a site and to the whole cell, so
 * that {@link Carrying} can fit it to any crystal.
 *
 * @param structure its own, if it has one
 * @param atoms one for each atom of that structure
 * @param listed one for each species that it lists, in its order
 * @param byNumber settings that mean something only for the atoms that they were written for
 */
public record Template(
    Path file,
    Dialect dialect,
    @Nullable Structure structure,
    List<Site> atoms,
    List<Site> listed,
    Counts counts,
    Optional<KMesh> mesh,
    List<ByNumber> byNumber) {

  /** As in {@code Lattice.strainTo}. Cells that differ by less keep one mesh. */
  private static final double LIKE_CELLS = 0.25;

  /** What each code does for itself: it reads its potentials, and writes its input. */
  public interface Dialect {
    /** The potential at an entry of a library's folder, if it is one for this code. */
    Optional<Potential> potentialAt(Path entry);

    /** What an atom gets whose element the template does not list. */
    default Site plainSite(String element) {
      return Site.of(Species.of(element, "", Optional.empty(), Map.of()));
    }

    Tuning tuning();

    default List<SheetSetting> sheetSettings() {
      return List.of();
    }

    /** Whether its occupations are fixed, so that with spin it has to be told the total moment. */
    default boolean needsTotalMoment() {
      return false;
    }

    /** What the code takes from a file that {@link #deck} wrote, without comments or potentials. */
    default String essence(String name, String text) {
      return text;
    }

    /** The template's other settings, with these. */
    Deck deck(Carried carried);
  }

  /**
   * The numbers that grow with the cell.
   *
   * @param totals such as a charge or a fixed total moment, by the code's names
   * @param momentName which of those names is the total moment's
   */
  public record Counts(
      String bandsName,
      OptionalInt bands,
      boolean spinors,
      String momentName,
      Map<String, Double> totals) {}

  /**
   * A setting that counts on an order of atoms or species that the template may not show.
   *
   * @param atoms how many it has values for; 0 if that does not show
   * @param species the same
   */
  public record ByNumber(String name, int atoms, int species) {}

  /** The mesh keeps its density, to which a sheet's one point across its vacuum says nothing. */
  Optional<KMesh> meshFor(Structure other) {
    Structure own = structure;
    if (own == null || mesh.isEmpty()) {
      return mesh;
    }
    KMesh given = mesh.get();
    int vacuum = Vacuum.axis(own).orElse(-1);
    if (vacuum < 0 || own.lattice().strainTo(other.lattice()) < LIKE_CELLS) {
      return Optional.of(given.carriedOver(own.lattice(), other.lattice()));
    }
    double spacing =
        IntStream.range(0, 3)
            .filter(axis -> axis != vacuum)
            .mapToDouble(
                axis -> own.lattice().reciprocal().row(axis).norm() / given.divisions(axis))
            .min()
            .orElseThrow();
    return Optional.of(KMesh.spaced(other.lattice(), 1.02 * spacing));
  }

  /** These settings for a structure, with the potentials that the template names. */
  public Deck appliedTo(Structure other) {
    return new Carrying(this, Optional.empty(), Carrying.Use.PLAN).to(Crystal.of(other));
  }
}
