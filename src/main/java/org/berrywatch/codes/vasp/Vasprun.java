package org.berrywatch.codes.vasp;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.Compression;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;

/** Reads vasprun.xml as a stream, keeping the last ionic step alone. */
final class Vasprun {
  private static final XmlNode.Pruning PRUNING =
      new XmlNode.Pruning(
          Set.copyOf(
              Numbers.words(
                  """
                  projected dos time dielectricfunction dynmat primitive_cell
                  eigenvalues_kpoints_opt projected_kpoints_opt
                  """)),
          Set.of("calculation"),
          Set.of("r"),
          Set.of("i"));

  private Vasprun() {}

  static VaspOutput read(Path file) throws IOException {
    XmlNode root = XmlNode.read(file, PRUNING);
    return read(file, root, () -> lastLoop(root));
  }

  /** Skips the steps of a long file. If it is compressed, CONTCAR gives the last structure. */
  static VaspOutput readEnds(Path file, VaspFolder folder) throws IOException {
    if (Lines.head(file, Lines.MAX_WHILE_WATCHING).contains("</modeling>")) {
      return read(file);
    }
    if (Compression.isCompressed(file)) {
      Structure last =
          VaspEvidence.structureIn(folder.file("CONTCAR").orElseThrow(EOFException::new));
      return read(file, head(file, ""), () -> last);
    }
    Matcher end =
        Pattern.compile("(?s)<structure name=\"finalpos\".*?</structure>")
            .matcher(Lines.tail(file, Lines.MAX_WHILE_WATCHING / 4));
    if (!end.find()) {
      throw new EOFException();
    }
    XmlNode root = head(file, end.group());
    return read(file, root, () -> lastLoop(root));
  }

  /** The file as if it had a single step, with this content. */
  private static XmlNode head(Path file, String step) throws IOException {
    return XmlNode.readHead(
        file, PRUNING, "<calculation>", "<calculation>" + step + "</calculation>");
  }

  /**
   * The wavefunctions belong to the last electronic loop, which finalpos can be a step ahead of.
   */
  private static Structure lastLoop(XmlNode root) {
    return unlabelled(
        root.find("calculation/structure").orElseGet(() -> root.get("structure@finalpos")));
  }

  private static VaspOutput read(Path file, XmlNode root, Supplier<Structure> last) {
    var values = new HashMap<String, String>();
    collect(root.get("parameters"), values);
    var typed = new HashMap<String, String>();
    root.find("incar").ifPresent(incar -> collect(incar, typed));
    typed.forEach((tag, value) -> values.merge(tag, value, VaspTags::fuller));
    var tags = new VaspTags(values);
    XmlNode step = root.get("calculation");
    List<List<String>> species = rows(root, "atomtypes");
    List<Integer> types =
        rows(root, "atoms").stream().map(row -> Numbers.integer(row.get(1)) - 1).toList();
    List<String> titles = species.stream().map(row -> row.get(4)).toList();
    // VASP cuts some symbols short in the element column; the title has them whole.
    List<String> elements =
        species.stream().map(row -> Potcar.element(row.get(4)).orElse(row.get(1))).toList();
    Structure structure = VaspOutput.labelled(last.get(), types, elements);
    List<Vector3> points = vectors(root.get("kpoints/varray@kpointlist"));
    Optional<XmlNode> generation = root.find("kpoints/generation");
    return new VaspOutput(
        file,
        root.textAt("generator/i@version"),
        tags,
        structure,
        root.find("structure@initialpos").map(Vasprun::unlabelled).orElse(structure),
        root.find("structure@finalpos").map(Vasprun::unlabelled).orElse(structure),
        orNaN(step.textAt("energy/i@e_fr_energy")),
        types,
        species.stream().map(row -> Numbers.parse(row.get(3))).toList(),
        titles,
        points,
        generation.flatMap(g -> mesh(g, points.get(0))).orElse(null),
        generation.filter(g -> g.attribute("param").equals("listgenerated")).isPresent(),
        energies(step),
        convergence(step, root.replaced() + 1, tags.hasResponseLoops()));
  }

  private static List<List<String>> rows(XmlNode root, String table) {
    return root.get("atominfo/array@" + table + "/set").all("rc").stream()
        .map(row -> row.all("c").stream().map(XmlNode::text).toList())
        .toList();
  }

  private static Structure unlabelled(XmlNode geometry) {
    return Structure.unlabelled(
        new Lattice(Matrix3.ofRows(vectors(geometry.get("crystal/varray@basis"))::get)),
        vectors(geometry.get("varray@positions")));
  }

  /** The user's INCAR, as VASP echoed it. */
  static String incar(Path file) throws IOException {
    return XmlNode.read(file, PRUNING).get("incar").children().stream()
        .map(tag -> tag.attribute("name") + " = " + tag.text().replaceAll("\\s+", " ") + "\n")
        .collect(Collectors.joining());
  }

  /** NELM stands again under "response functions", with another meaning. */
  private static void collect(XmlNode group, Map<String, String> values) {
    for (XmlNode child : group.children()) {
      if (!child.name().equals("separator")) {
        values.putIfAbsent(child.attribute("name"), child.text());
      } else if (!child.attribute("name").equals("response functions")) {
        collect(child, values);
      }
    }
  }

  private static Optional<KMesh> mesh(XmlNode generation, Vector3 first) {
    if (generation.find("v@genvec1").isEmpty()) {
      return Optional.empty();
    }
    Matrix3 steps = Matrix3.ofRows(i -> vector(generation.get("v@genvec" + (i + 1))));
    Vector3 n = Vector3.of(i -> Math.rint(1 / steps.get(i, i)));
    boolean alongAxes =
        steps.distance(Matrix3.ofRows(i -> Vector3.unit(i).times(1 / n.get(i)))) < 1e-6;
    Vector3 offset = Vector3.of(i -> first.get(i) * n.get(i));
    return alongAxes
        ? Optional.of(new KMesh((int) n.x(), (int) n.y(), (int) n.z(), offset))
        : Optional.empty();
  }

  private static double[][][] energies(XmlNode step) {
    return step.find("eigenvalues/array/set").stream()
        .flatMap(channels -> channels.all("set").stream())
        .map(channel -> channel.all("set").stream().map(Vasprun::levels).toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  /** Each line holds a band's energy and its occupation. */
  private static double[] levels(XmlNode point) {
    Stream<String> lines = point.text().lines().filter(line -> !line.isBlank());
    return lines.mapToDouble(line -> orNaN(Numbers.words(line).get(0))).toArray();
  }

  /** The ground state's steps stand before the structure, and those of response loops after it. */
  private static VaspOutput.Convergence convergence(
      XmlNode step, int ionicSteps, boolean response) {
    double[] energies =
        step.children().stream()
            .takeWhile(child -> !(response && child.name().equals("structure")))
            .filter(child -> child.name().equals("scstep"))
            .mapToDouble(s -> orNaN(s.textAt("energy/i@e_fr_energy")))
            .toArray();
    int count = energies.length;
    return new VaspOutput.Convergence(
        count, count < 2 ? Double.NaN : energies[count - 1] - energies[count - 2], ionicSteps);
  }

  /** Fortran prints stars where a number overflows its field. */
  static double orNaN(String text) {
    try {
      return Numbers.parse(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static List<Vector3> vectors(XmlNode array) {
    return array.all("v").stream().map(Vasprun::vector).toList();
  }

  private static Vector3 vector(XmlNode row) {
    return Vector3.from(Numbers.exactly(3, row.text()), 0);
  }
}
