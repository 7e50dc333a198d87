package org.berrywatch.cif;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.crystal.symmetry.XyzNotation;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Numbers;
import org.rcsb.cif.CifIO;
import org.rcsb.cif.ParsingException;
import org.rcsb.cif.model.Block;
import org.rcsb.cif.model.Category;
import org.rcsb.cif.model.Column;

/**
 * Reads an ordered crystal from a CIF or a magnetic CIF, and applies the operations that it lists.
 */
public final class Cif {
  /**
   * In Å. Images of one site that are this close are one atom, whose position was printed with few
   * digits.
   */
  private static final double SAME_ATOM = 0.1;

  private static final Pattern START = Pattern.compile("(?im)^\\s*data_");
  private static final Pattern MAGNETIC = Pattern.compile("([^,]*,[^,]*,[^,]*),\\s*([-+]?)1\\s*");
  private static final int MAX_OPERATIONS = 1536;

  private static final String ONLY_IDENTITY =
      "The CIF names the space group %s, and lists only the identity. If its sites are not the"
          + " whole cell, export it again.";
  private static final String NO_HYDROGEN =
      "The site %s stands for an atom with hydrogen on it, and the CIF lists no hydrogen. Add those"
          + " atoms.";

  /** Each data name's values, with the name in lower case and any dot as an underscore. */
  private final Map<String, List<String>> items = new HashMap<>();

  private Cif(Block block) {
    for (Map.Entry<String, Category> category : block.getCategories().entrySet()) {
      category
          .getValue()
          .getColumns()
          .forEach((name, cells) -> add(category.getKey(), name, cells));
    }
  }

  private void add(String category, String name, Column<?> column) {
    String whole = name.isEmpty() ? category : category + "_" + name;
    Stream<String> cells = IntStream.range(0, column.getRowCount()).mapToObj(column::getStringData);
    items.put(whole.toLowerCase(Locale.ROOT), cells.map(String::strip).toList());
  }

  public static boolean isCif(Path file, String text) {
    return Listing.nameOf(file).matches("(?i).*\\.m?cif(\\.\\w+)?")
        || (START.matcher(text).find() && text.contains("_atom_site"));
  }

  public static InputStructure parse(String text) {
    List<Cif> crystals =
        blocks(text).stream()
            .map(Cif::new)
            .filter(cif -> !cif.values("atom_site_fract_x").isEmpty())
            .toList();
    if (crystals.size() != 1) {
      throw crystals.isEmpty()
          ? bad("lists no atoms with _atom_site_fract_x")
          : bad("holds %s structures; keep the data block of one", crystals.size());
    }
    return crystals.get(0).crystal();
  }

  private static List<? extends Block> blocks(String text) {
    byte[] plain = CifText.essential(text).getBytes(StandardCharsets.US_ASCII);
    try {
      return plain.length == 0
          ? List.of()
          : CifIO.readFromInputStream(new ByteArrayInputStream(plain)).getBlocks();
    } catch (IOException | ParsingException | IndexOutOfBoundsException | ArithmeticException e) {
      // The library reads past the end of a text that stops after two quotes, and divides by zero
      // for a loop that has no names.
      throw new IllegalArgumentException("it is not a sound CIF (" + e.getMessage() + ")", e);
    }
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
    String value = text(name, row);
    if (value.isEmpty()) {
      throw bad("lacks a value of _%s", name);
    }
    try {
      String[] parts = value.replaceFirst("\\(.*", "").split("/", 2);
      return Numbers.parse(parts[0]) / (parts.length == 1 ? 1 : Numbers.parse(parts[1]));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("in _" + name + ", " + e.getMessage(), e);
    }
  }

  private Lattice lattice() {
    Vector3 length = Vector3.of(i -> number("cell_length_" + Lattice.axisName(i), 0));
    List<String> angles = List.of("cell_angle_alpha", "cell_angle_beta", "cell_angle_gamma");
    Matrix3 directions = Lattice.unitVectors(Vector3.of(i -> cosine(angles.get(i))));
    return new Lattice(Matrix3.ofRows(i -> directions.row(i).times(length.get(i))));
  }

  /** An angle that is not given is a right one, whose cosine this form makes exactly zero. */
  private double cosine(String angle) {
    return values(angle).isEmpty() ? 0 : Math.sin(Math.toRadians(90 - number(angle, 0)));
  }

  private List<SymmetryOperation> operations() {
    List<String> listed =
        values(
            "space_group_symop_magn_operation_xyz",
            "space_group_symop_operation_xyz",
            "symmetry_equiv_pos_as_xyz");
    List<String> centrings = values("space_group_symop_magn_centering_xyz");
    long count = (long) listed.size() * Math.max(1, centrings.size());
    if (count > MAX_OPERATIONS) {
      throw bad("lists %s operations, and berrywatch takes %s", count, MAX_OPERATIONS);
    }
    List<String> group =
        values(
            "space_group_name_h-m_alt",
            "symmetry_space_group_name_h-m",
            "space_group_it_number",
            "symmetry_int_tables_number",
            "space_group_name_hall",
            "symmetry_space_group_name_hall",
            "space_group_magn_name_bns",
            "space_group_magn_number_bns");
    for (String name : listed.isEmpty() ? items.keySet() : Set.<String>of()) {
      if (name.matches(".*symop.*(xyz|algebraic)")) {
        throw bad(
            "has its operations under _%s, which berrywatch does not read; export it in P1", name);
      }
    }
    if (listed.isEmpty() && !group.isEmpty() && !group.get(0).matches("(?i)p? ?1(\\.1)?")) {
      throw bad(
          "names the space group %s and lists no operations; export it again with them, or in P1",
          group.get(0));
    }
    var all = new ArrayList<SymmetryOperation>();
    for (String centring : centrings.isEmpty() ? List.of("x,y,z") : centrings) {
      for (String operation : listed.isEmpty() ? List.of("x,y,z") : listed) {
        all.add(operation(centring).after(operation(operation)));
      }
    }
    return all;
  }

  /** A magnetic operation ends in +1, or in −1 if it reverses time. */
  private static SymmetryOperation operation(String text) {
    Matcher magnetic = MAGNETIC.matcher(text);
    SymmetryOperation plain = XyzNotation.parse(magnetic.matches() ? magnetic.group(1) : text);
    return new SymmetryOperation(
        plain.rotation(), plain.translation(), magnetic.matches() && magnetic.group(2).equals("-"));
  }

  private InputStructure crystal() {
    if (!values("cell_wave_vector_x").isEmpty()) {
      throw bad("is of a modulated structure, and DFT needs a periodic cell");
    }
    Lattice lattice = lattice();
    List<SymmetryOperation> operations = operations();
    var atoms = new ArrayList<Atom>();
    var moments = new ArrayList<Vector3>();
    var doubts = new LinkedHashSet<String>();
    int sites = values("atom_site_fract_x").size();
    for (int site = 0; site < sites && atoms.size() <= Structure.MAX_ATOMS; site++) {
      int row = site;
      if (text("atom_site_calc_flag", row).equalsIgnoreCase("dum")
          || text("atom_site_occupancy", row).matches("0\\.?0*|\\.0+")) {
        continue;
      }
      String element = element(row, doubts);
      Vector3 moment = moment(text("atom_site_label", row), lattice);
      Vector3 printed = Vector3.of(i -> number("atom_site_fract_" + "xyz".charAt(i), row));
      Vector3 position = onItsSite(printed, operations, lattice);
      for (SymmetryOperation operation : operations) {
        Vector3 image = operation.apply(position);
        Optional<Atom> same =
            atoms.stream()
                .filter(atom -> lattice.distance(atom.position(), image) < SAME_ATOM)
                .findFirst();
        if (same.isEmpty()) {
          Vector3 inCell = Vector3.of(i -> image.get(i) - Math.floor(image.get(i) + 1e-9));
          atoms.add(new Atom(element, element, inCell));
          Vector3 turned = operation.axialRotation(lattice).apply(moment);
          moments.add(turned.times(operation.reversesMoments() ? -1 : 1));
        } else if (!same.get().element().equals(element)) {
          throw partial(element + " and " + same.get().element() + " share a site");
        }
      }
    }
    var structure = new Structure(lattice, atoms);
    String named =
        (text("space_group_name_h-m_alt", 0) + " " + text("symmetry_space_group_name_h-m", 0))
            .strip();
    if (operations.size() == 1
        && !named.matches("(?i)|(p ?1 ?)+")
        && !named
            .replaceAll("[ _]", "")
            .contains(SpaceGroup.nameOf(structure, PointGroup.TOLERANCE).symbol())) {
      doubts.add(ONLY_IDENTITY.formatted(named));
    }
    CifFormula.mismatch(text("chemical_formula_sum", 0), structure).ifPresent(doubts::add);
    return new InputStructure(
        structure,
        moments.stream().anyMatch(moment -> moment.norm() > 0) ? moments : List.of(),
        List.copyOf(doubts));
  }

  private String text(String name, int row) {
    List<String> column = values(name);
    return row < column.size() && isGiven(column.get(row)) ? column.get(row) : "";
  }

  /** Mineral databases name water and hydroxyl by their oxygen alone, as Wat, OW or O-H. */
  private String element(int row, Set<String> doubts) {
    String symbol = text("atom_site_type_symbol", row);
    String name = symbol.isEmpty() ? text("atom_site_label", row) : symbol;
    if (!text("atom_site_occupancy", row).isEmpty() && number("atom_site_occupancy", row) < 0.995) {
      throw partial(name + " has the occupancy " + text("atom_site_occupancy", row));
    }
    boolean water = name.matches("(?i)(wat|h2o|o-h|o[hw]).*");
    boolean hydrogenListed =
        values("atom_site_type_symbol", "atom_site_label").stream()
            .anyMatch(other -> other.matches("(?!H2O)[HD]([^a-z].*)?|[HD]w.*"));
    if ((water || text("atom_site_attached_hydrogens", row).matches("[1-9]")) && !hydrogenListed) {
      doubts.add(NO_HYDROGEN.formatted(name));
    }
    String element = water ? "O" : name.matches("[DT](\\P{L}.*)?") ? "H" : Elements.of(name);
    // In capitals, CO1 is cobalt or a carbon, and HO1 holmium or a hydrogen. The formula knows.
    String sum = text("chemical_formula_sum", 0);
    String formula = " " + sum.replaceAll("[^A-Za-z]+|(?=[A-Z])", " ") + " ";
    String inCapitals = Pattern.quote(element.toUpperCase(Locale.ROOT));
    if (symbol.isEmpty()
        && !sum.toUpperCase(Locale.ROOT).matches("(.*[^A-Z])?" + inCapitals + "([^A-Z].*)?")
        && !name.startsWith(element)
        && element.length() == 2
        && formula.contains(" " + element.charAt(0) + " ")) {
      element = element.substring(0, 1);
    }
    if (!Elements.isSymbol(element)) {
      throw new IllegalArgumentException("the site '" + name + "' of the CIF names no element");
    }
    return element;
  }

  /** The CIF gives a moment by its parts along unit vectors on the cell's axes. */
  private Vector3 moment(String label, Lattice lattice) {
    List<String> labels = values("atom_site_moment_label");
    for (String other : labels) {
      if (Collections.frequency(values("atom_site_label"), other) != 1) {
        throw bad("has a moment for %s, which is not the label of just one site", other);
      }
    }
    int row = labels.indexOf(label);
    IntToDoubleFunction part =
        i ->
            number("atom_site_moment_crystalaxis_" + "xyz".charAt(i), row)
                / lattice.vectors().row(i).norm();
    return row < 0 ? Vector3.ZERO : lattice.cartesian(Vector3.of(part));
  }

  /** The mean of the images that fall on a position, which has its site's symmetry exactly. */
  private static Vector3 onItsSite(
      Vector3 position, List<SymmetryOperation> operations, Lattice lattice) {
    List<Vector3> offsets =
        operations.stream()
            .map(operation -> operation.apply(position).minus(position).wrapped())
            .filter(offset -> lattice.cartesian(offset).norm() < SAME_ATOM)
            .toList();
    return position.plus(Vector3.mean(offsets));
  }

  private static IllegalArgumentException partial(String what) {
    return bad("has partial occupancy (%s), and DFT needs an ordered structure", what);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone is on no class path but the lint's.
  private static IllegalArgumentException bad(String form, Object... values) {
    return new IllegalArgumentException("the CIF " + form.formatted(values));
  }
}
