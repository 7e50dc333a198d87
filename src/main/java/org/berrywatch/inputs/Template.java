package org.berrywatch.inputs;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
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
      return Site.plain(element);
    }

    /** The words by which the code shows each symptom, as regular expressions. */
    Map<Tuning.Symptom, String> symptoms();

    /** The width of the template's smearing in eV; 0 for fixed occupations. */
    double smearing();

    /** Whether the template asks for a relaxation. */
    boolean relaxes();

    /** Whether the template would give no empty band, without which a metal goes unnoticed. */
    default boolean lacksEmptyBands() {
      return false;
    }

    /** Whether it asks for two spin channels, with or without moments to start from. */
    boolean hasSpin();

    List<SheetSetting> sheetSettings();

    /** Whether its occupations are fixed, so that with spin it has to be told the total moment. */
    default boolean needsTotalMoment() {
      return false;
    }

    /** What the code takes from a file that {@link #deck} wrote, without comments or potentials. */
    default String essence(String name, String text) {
      return text;
    }

    /** The deck that has these settings, and the template's for all else. */
    Deck deck(FittedSettings fitted);
  }

  /**
   * The numbers that grow with the cell.
   *
   * @param bands 0 or less if the template leaves their number to the code
   * @param totals such as a charge or a fixed total moment, by the code's names
   * @param momentName which of those names is the total moment's
   * @param electronsName which is the number of electrons; empty if the code takes a charge instead
   */
  public record Counts(
      String bandsName,
      int bands,
      boolean spinors,
      String momentName,
      String electronsName,
      Map<String, Double> totals) {}

  /**
   * A setting that counts on an order of atoms or species that the template may not show.
   *
   * @param atoms how many it has values for; 0 if that does not show
   * @param species the same
   * @param isMoments whether it lists the starting moments
   */
  public record ByNumber(String name, int atoms, int species, boolean isMoments) {
    /** A setting whose number of entries does not show. */
    public static ByNumber uncounted(String name) {
      return new ByNumber(name, 0, 0, false);
    }
  }

  /** The mesh keeps its density. A sheet's one point across its vacuum does not count for that. */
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
      double points = counts[next] * reciprocal.row(flat).norm() / reciprocal.row(next).norm();
      counts[flat] = (int) Math.max(1, Math.round(points));
    }
    Vector3 offset = Vector3.of(axis -> given.offset().get(source.applyAsInt(axis)));
    return new KMesh(counts[0], counts[1], counts[2], offset);
  }

  public boolean isMagnetic() {
    return dialect.hasSpin() || hasMoments() || byNumber.stream().anyMatch(ByNumber::isMoments);
  }

  boolean hasMoments() {
    return Stream.concat(atoms.stream(), listed.stream()).anyMatch(Site::hasMoment);
  }

  /** These settings for a structure, with the potentials that the template names. */
  public Deck appliedTo(Structure other) {
    return new TemplateFitter(this, Optional.empty(), TemplateFitter.Use.REMEDY)
        .to(InputStructure.of(other));
  }

  /** Says why inputs cannot be made from what was given. */
  public static RunProblem refusal(String message, String remedy) {
    return new RunProblem(Finding.Code.INCOMPATIBLE, message, remedy);
  }
}
