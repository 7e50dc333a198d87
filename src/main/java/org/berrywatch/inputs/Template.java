package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.jspecify.annotations.Nullable;

/**
 * A DFT input, taken apart into what belongs to an element, to a site and to the whole cell, so
 * that {@link TemplateFitter} can fit it to any crystal.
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

    /** Whether it asks for two spin channels, with or without moments to start from. */
    boolean hasSpin();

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
    Deck deck(FittedSettings carried);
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
  public record ByNumber(String name, int atoms, int species) {
    boolean isMoments() {
      return name.equals("MAGMOM") || name.equals("spinat");
    }
  }

  /** The mesh keeps its density, to which a sheet's one point across its vacuum says nothing. */
  Optional<KMesh> meshFor(Structure other) {
    Structure own = structure;
    if (own == null || mesh.isEmpty()) {
      return mesh.map(given -> withoutACell(given, other));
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

  /**
   * Without a cell, a mesh such as 6×6×1 can only have been meant for a sheet. Its single point
   * goes to this crystal's vacuum; if there is none, that axis gets the density of the other two.
   */
  private static KMesh withoutACell(KMesh given, Structure other) {
    int[] single = IntStream.range(0, 3).filter(axis -> given.divisions(axis) == 1).toArray();
    if (single.length != 1) {
      return given;
    }
    int flat = single[0];
    int vacuum = Vacuum.axis(other).orElse(-1);
    IntUnaryOperator source =
        axis -> vacuum < 0 ? axis : axis == vacuum ? flat : axis == flat ? vacuum : axis;
    int[] counts = IntStream.range(0, 3).map(source).map(given::divisions).toArray();
    if (vacuum < 0) {
      Matrix3 reciprocal = other.lattice().reciprocal();
      int next = (flat + 1) % 3;
      counts[flat] =
          (int)
              Math.max(
                  1,
                  Math.round(
                      counts[next] * reciprocal.row(flat).norm() / reciprocal.row(next).norm()));
    }
    return new KMesh(
        counts[0],
        counts[1],
        counts[2],
        Vector3.of(axis -> given.offset().get(source.applyAsInt(axis))));
  }

  public boolean isMagnetic() {
    return dialect.hasSpin()
        || Stream.concat(atoms.stream(), listed.stream()).anyMatch(site -> site.moment().norm() > 0)
        || byNumber.stream().anyMatch(ByNumber::isMoments);
  }

  /** These settings for a structure, with the potentials that the template names. */
  public Deck appliedTo(Structure other) {
    return new TemplateFitter(this, Optional.empty(), TemplateFitter.Use.PLAN)
        .to(InputStructure.of(other));
  }
}
