package org.berrywatch.io.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.SymmetryOperation;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.rcsb.cif.CifIO;
import org.rcsb.cif.model.Block;

/** Reads an ordered crystal from a CIF, and applies the operations that it lists. */
public final class Cif {
  /**
   * In Å. Images of one site that are this close are one atom, whose position was printed with few
   * digits.
   */
  private static final double SAME_ATOM = 0.1;

  private static final Pattern START = Pattern.compile("(?im)^\\s*data_");
  private static final Pattern TERM =
      Pattern.compile("([-+]?)(?:(\\d*\\.?\\d+)(?:/(\\d+))?\\*?)?([xyz]?)");
  private static final int MOST_OPERATIONS = 1536;

  /** Each data name's values, with the name in lower case and any dot as an underscore. */
  private final Map<String, List<String>> items = new HashMap<>();

  private Cif(Block block) {
    block
        .getCategories()
        .forEach(
            (category, table) ->
                table
                    .getColumns()
                    .forEach(
                        (name, column) ->
                            items.put(
                                (name.isEmpty() ? category : category + "_" + name)
                                    .toLowerCase(Locale.ROOT),
                                IntStream.range(0, column.getRowCount())
                                    .mapToObj(column::getStringData)
                                    .map(String::strip)
                                    .toList())));
  }

  public static boolean isCif(Path file, String text) {
    return Listing.nameOf(file).matches("(?i).*\\.cif(\\.\\w+)?")
        || (START.matcher(text).find() && text.contains("_atom_site"));
  }

  public static Structure parse(String text) {
    List<Cif> blocks;
    try {
      // The library takes ASCII alone, and anything else belongs to names and titles.
      byte[] plain =
          (text.replaceAll("[^\\x09\\x0A\\x20-\\x7E]", " ") + "\n")
              .getBytes(StandardCharsets.US_ASCII);
      blocks =
          CifIO.readFromInputStream(new ByteArrayInputStream(plain)).getBlocks().stream()
              .map(Cif::new)
              .toList();
    } catch (IOException | RuntimeException e) {
      throw new IllegalArgumentException("it is not a sound CIF (" + e.getMessage() + ")", e);
    }
    List<Cif> crystals =
        blocks.stream().filter(block -> !block.values("atom_site_fract_x").isEmpty()).toList();
    if (crystals.size() != 1) {
      throw new IllegalArgumentException(
          crystals.isEmpty()
              ? "the CIF lists no atoms with _atom_site_fract_x"
              : "the CIF holds " + crystals.size() + " structures; keep the data block of one");
    }
    return crystals.get(0).structure();
  }

  /** The values under the first of these names that has any. */
  private List<String> values(String... names) {
    return Stream.of(names)
        .map(name -> items.getOrDefault(name, List.of()))
        .filter(column -> column.stream().anyMatch(Cif::isGiven))
        .findFirst()
        .orElse(List.of());
  }

  private static boolean isGiven(String value) {
    return !value.matches("[.?]?");
  }

  private double number(String name, int row) {
    List<String> column = values(name);
    if (row >= column.size() || !isGiven(column.get(row))) {
      throw new IllegalArgumentException("the CIF lacks a value of _" + name);
    }
    return Numbers.parse(column.get(row).replaceFirst("\\(.*", ""));
  }

  private Lattice lattice() {
    Vector3 length = Vector3.of(i -> number("cell_length_" + Lattice.axisName(i), 0));
    List<String> angles = List.of("cell_angle_alpha", "cell_angle_beta", "cell_angle_gamma");
    Vector3 cos =
        Vector3.of(
            i ->
                values(angles.get(i)).isEmpty()
                    ? 0
                    : Math.sin(Math.toRadians(90 - number(angles.get(i), 0))));
    Matrix3 directions = Lattice.unitVectors(cos);
    return new Lattice(Matrix3.ofRows(i -> directions.row(i).times(length.get(i))));
  }

  private List<SymmetryOperation> operations() {
    List<String> listed = values("space_group_symop_operation_xyz", "symmetry_equiv_pos_as_xyz");
    if (listed.size() > MOST_OPERATIONS) {
      throw new IllegalArgumentException(
          "the CIF lists "
              + listed.size()
              + " operations, and berrywatch takes "
              + MOST_OPERATIONS);
    }
    List<String> group =
        values(
            "space_group_name_h-m_alt",
            "symmetry_space_group_name_h-m",
            "space_group_it_number",
            "symmetry_int_tables_number",
            "space_group_name_hall",
            "symmetry_space_group_name_hall");
    if (listed.isEmpty() && !group.isEmpty() && !group.get(0).matches("(?i)p? ?1")) {
      throw new IllegalArgumentException(
          "the CIF names the space group "
              + group.get(0)
              + " and lists no operations; export it again with them, or in P1");
    }
    return listed.isEmpty()
        ? List.of(SymmetryOperation.IDENTITY)
        : listed.stream().map(Cif::operation).toList();
  }

  /** Reads such text as "-y, x-y, z+1/2". */
  private static SymmetryOperation operation(String text) {
    String[] parts = text.toLowerCase(Locale.ROOT).replaceAll("\\s", "").split(",", -1);
    double[] rows = new double[12];
    boolean sound = parts.length == 3;
    for (int i = 0; sound && i < 3; i++) {
      for (String term : parts[i].split("(?=[-+])", -1)) {
        Matcher found = TERM.matcher(term);
        sound &= found.matches() && (found.group(2) != null || !found.group(4).isEmpty());
        if (sound) {
          double size =
              (found.group(2) == null ? 1 : Double.parseDouble(found.group(2)))
                  / (found.group(3) == null ? 1 : Double.parseDouble(found.group(3)));
          rows[found.group(4).isEmpty() ? 9 + i : 3 * i + "xyz".indexOf(found.group(4))] +=
              found.group(1).equals("-") ? -size : size;
        }
      }
    }
    if (!sound || Math.abs(Matrix3.from(rows, 0).determinant()) != 1) {
      throw new IllegalArgumentException("'" + text + "' in the CIF is not a symmetry operation");
    }
    // A third may be printed as 0.3333.
    Vector3 shift =
        Vector3.of(
            i ->
                Math.abs(Math.IEEEremainder(rows[9 + i], 1.0 / 24)) < 5e-4
                    ? Math.rint(24 * rows[9 + i]) / 24
                    : rows[9 + i]);
    return new SymmetryOperation(Matrix3.from(rows, 0), shift, false);
  }

  private Structure structure() {
    Lattice lattice = lattice();
    List<SymmetryOperation> operations = operations();
    List<String> names = values("atom_site_type_symbol", "atom_site_label");
    var atoms = new ArrayList<Atom>();
    for (int site = 0;
        site < values("atom_site_fract_x").size() && atoms.size() <= Structure.MOST_ATOMS;
        site++) {
      int row = site;
      String name = row < names.size() ? names.get(row) : "";
      String element = name.matches("[DT](\\P{L}.*)?") ? "H" : Elements.of(name);
      List<String> occupancies = values("atom_site_occupancy");
      if (row < occupancies.size()
          && isGiven(occupancies.get(row))
          && number("atom_site_occupancy", row) < 0.995) {
        throw partial(name + " has the occupancy " + occupancies.get(row));
      }
      if (!Elements.isSymbol(element)) {
        throw new IllegalArgumentException("the site '" + name + "' of the CIF names no element");
      }
      Vector3 position =
          onItsSite(
              Vector3.of(i -> number("atom_site_fract_" + "xyz".charAt(i), row)),
              operations,
              lattice);
      for (SymmetryOperation operation : operations) {
        Vector3 image = operation.apply(position);
        Optional<Atom> same =
            atoms.stream()
                .filter(atom -> lattice.distance(atom.position(), image) < SAME_ATOM)
                .findFirst();
        if (same.isEmpty()) {
          atoms.add(
              new Atom(
                  element,
                  element,
                  Vector3.of(i -> image.get(i) - Math.floor(image.get(i) + 1e-9))));
        } else if (!same.get().element().equals(element)) {
          throw partial(element + " and " + same.get().element() + " share a site");
        }
      }
    }
    return new Structure(lattice, atoms);
  }

  /** The mean of the images that fall on a position, which has its site's symmetry exactly. */
  private static Vector3 onItsSite(
      Vector3 position, List<SymmetryOperation> operations, Lattice lattice) {
    List<Vector3> offsets =
        operations.stream()
            .map(operation -> operation.apply(position).minus(position).wrapped())
            .filter(offset -> lattice.cartesian(offset).norm() < SAME_ATOM)
            .toList();
    return position.plus(
        offsets.stream()
            .reduce(Vector3.ZERO, Vector3::plus)
            .times(1.0 / Math.max(1, offsets.size())));
  }

  private static IllegalArgumentException partial(String what) {
    return new IllegalArgumentException(
        "the CIF has partial occupancy (" + what + "), and DFT needs an ordered structure");
  }
}
