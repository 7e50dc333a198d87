package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;
import org.jspecify.annotations.Nullable;

/** data-file-schema.xml, bound to no schema, since that drifts between versions. */
final class PwXml {
  static final String NAME = "data-file-schema.xml";

  private static final XmlNode.Pruning PRUNING =
      new XmlNode.Pruning(
          Set.of(
              "step", "timing_info", "forces", "equivalent_atoms", "Hubbard_ns", "Hubbard_ns_nc"),
          Set.of(),
          Set.of(),
          Set.of("title", "job", "prefix", "outdir", "wfcdir", "pseudo_dir", "pseudo_file"));

  /** In reduced coordinates, as pw.x has it. */
  private static final double OWN_PRECISION = 1e-5;

  /**
   * How far, in Å, an operation may miss: far above pw.x's own tolerance, far below any misreading.
   */
  private static final double SYMMETRY_TOLERANCE = 0.01;

  private final XmlNode root;
  private final XmlNode output;

  PwXml(Path file) throws IOException {
    this(XmlNode.read(file, PRUNING));
  }

  private PwXml(XmlNode root) {
    this.root = root;
    output = root.get("output");
  }

  /** All that stands before the eigenvalues. */
  static PwXml head(Path file) throws IOException {
    return new PwXml(
        XmlNode.readHead(file, PRUNING, "<ks_energies>", "</band_structure></output>"));
  }

  /** In e·Å. pw.x takes it along a reciprocal axis. */
  Optional<Vector3> slabDipole(Lattice cell) {
    return section("output/electric_field/dipoleInfo")
        .map(
            info -> {
              Vector3 across = cell.reciprocal().row(Numbers.integer(info.textAt("idir")) - 1);
              return across.times(
                  Numbers.parse(info.textAt("dipole")) * Units.BOHR / across.norm());
            });
  }

  String calculation() {
    return root.textAt("input/control_variables/calculation");
  }

  Optional<XmlNode> section(String path) {
    return root.find(path);
  }

  boolean relaxes() {
    return calculation().endsWith("relax");
  }

  boolean relaxesCell() {
    return calculation().equals("vc-relax");
  }

  boolean hybrid() {
    return output.find("dft/hybrid").isPresent();
  }

  /**
   * Whether the stored density is exactly the stored states'. A grid below four times the cutoff
   * would alias it.
   */
  boolean densityFollowsFromStates() {
    return !atFixedDensity()
        && !augmented()
        && output
            .find("basis_set/ecutrho")
            .filter(limit -> Numbers.parse(limit.text()) * Units.HARTREE > 3.999 * cutoff())
            .isPresent();
  }

  boolean atFixedDensity() {
    return calculation().equals("nscf") || calculation().equals("bands");
  }

  String version() {
    return root.find("general_info/creator")
        .map(creator -> creator.attribute("VERSION"))
        .orElse("");
  }

  /**
   * In eV. The output has U in rydberg up to some version 7, and later in hartree. The input has it
   * in eV up to 7.0, and later in hartree, so the two together tell.
   */
  double hubbardUnit() {
    ToDoubleFunction<String> largest =
        part ->
            root.find(part + "/dft/dftU").stream()
                .flatMap(u -> u.all("Hubbard_U").stream())
                .mapToDouble(u -> Math.abs(Numbers.parse(u.text())))
                .max()
                .orElse(0);
    double ratio = largest.applyAsDouble("input") / largest.applyAsDouble("output");
    boolean halved = Math.abs(ratio - 0.5) < 0.01 || version().matches("6.*|7\\.0.*");
    return halved ? Units.HARTREE / 2 : Units.HARTREE;
  }

  /** The labels that some atom has. */
  Set<String> usedLabels() {
    return output.get("atomic_structure/atomic_positions").all("atom").stream()
        .map(atom -> atom.attribute("name").strip())
        .collect(Collectors.toSet());
  }

  boolean isOfUnusedSpecies(XmlNode node) {
    return !node.attribute("specie").isBlank()
        && !usedLabels().contains(node.attribute("specie").strip());
  }

  /** The functional, with its values of U in eV. */
  String functional() {
    String hubbard =
        output.find("dft/dftU").stream()
            .flatMap(u -> u.all("Hubbard_U").stream())
            .filter(u -> !isOfUnusedSpecies(u))
            .map(u -> Math.rint(1e4 * hubbardUnit() * Numbers.parse(u.text())) / 1e4)
            .filter(value -> value != 0)
            .distinct()
            .sorted()
            .map(FittedSettings::text)
            .collect(Collectors.joining(","));
    return output.textAt("dft/functional") + (hubbard.isEmpty() ? "" : "+U(" + hubbard + ")");
  }

  /**
   * The same with U as the file has it. Remedy folders have stored this text, so it must not
   * change.
   */
  String storedFunctional() {
    String hubbard =
        output
            .find("dft/dftU")
            .map(
                u ->
                    u.all("Hubbard_U").stream()
                        .map(XmlNode::text)
                        .map(Numbers::parse)
                        .filter(v -> v != 0)
                        .distinct()
                        .sorted()
                        .map(v -> String.format(Locale.ROOT, "%.4f", v))
                        .collect(Collectors.joining(",", "+U(", ")")))
            .orElse("");
    return output.textAt("dft/functional") + hubbard;
  }

  /** When pw.x wrote the file, by {@link PwClock}. */
  OptionalLong writtenAt() {
    return PwClock.seconds(
        root.find("general_info/created")
            .map(c -> c.attribute("DATE") + " " + c.attribute("TIME"))
            .orElse(""));
  }

  /** In Ry, as the text output has it; not a number if there is none. */
  double totalEnergy() {
    return output
        .find("total_energy/etot")
        .map(e -> 2 * Numbers.parse(e.text()))
        .orElse(Double.NaN);
  }

  double cutoff() {
    return Numbers.parse(output.get("basis_set/ecutwfc").text()) * Units.HARTREE;
  }

  boolean augmented() {
    return flag("algorithmic_info/uspp") || flag("algorithmic_info/paw");
  }

  /** The file name for each species label, whether or not an atom has it. */
  Map<String, String> pseudopotentials() {
    var files = new LinkedHashMap<String, String>();
    output
        .get("atomic_species")
        .all("species")
        .forEach(s -> files.put(s.attribute("name").strip(), s.get("pseudo_file").text()));
    return files;
  }

  Map<String, String> usedPseudopotentials() {
    Map<String, String> files = pseudopotentials();
    files.keySet().retainAll(usedLabels());
    return files;
  }

  Lattice lattice() {
    return lattice(output.get("atomic_structure"));
  }

  private static Lattice lattice(XmlNode structure) {
    return new Lattice(
        Matrix3.ofRows(i -> vector(structure.get("cell/a" + (i + 1))).times(Units.BOHR)));
  }

  Structure structure(UnaryOperator<String> elementOfLabel) {
    return structure(output.get("atomic_structure"), elementOfLabel);
  }

  /** The structure that its input gave. */
  Optional<Structure> startingStructure() {
    try {
      return root.find("input/atomic_structure").map(node -> structure(node, Elements::of));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private static Structure structure(XmlNode node, UnaryOperator<String> elementOfLabel) {
    Lattice lattice = lattice(node);
    var atoms = new ArrayList<Atom>();
    for (XmlNode atom : node.get("atomic_positions").all("atom")) {
      String label = atom.attribute("name").strip();
      atoms.add(
          new Atom(
              label, elementOfLabel.apply(label), lattice.reduced(vector(atom).times(Units.BOHR))));
    }
    return new Structure(lattice, atoms);
  }

  Spin spin() {
    if (!flag("magnetization/noncolin") && !flag("band_structure/noncolin")) {
      return flag("magnetization/lsda") || flag("band_structure/lsda") ? Spin.COLLINEAR : Spin.NONE;
    }
    boolean magnetic =
        output
            .find("magnetization/do_magnetization")
            .map(m -> Numbers.logical(m.text()))
            .orElseGet(
                () ->
                    output.get("atomic_species").all("species").stream()
                        .anyMatch(
                            s ->
                                s.find("starting_magnetization")
                                    .filter(m -> Numbers.parse(m.text()) != 0)
                                    .isPresent()));
    return Spin.spinors(magnetic, Matrix3.IDENTITY);
  }

  boolean spinOrbit() {
    return flag("magnetization/spinorbit") || flag("band_structure/spinorbit");
  }

  @Nullable KMesh declaredMesh() {
    return output
        .find("band_structure/starting_k_points/monkhorst_pack")
        .map(
            grid ->
                new KMesh(
                    Numbers.integer(grid.attribute("nk1")),
                    Numbers.integer(grid.attribute("nk2")),
                    Numbers.integer(grid.attribute("nk3")),
                    Vector3.of(i -> grid.attribute("k" + (i + 1)).strip().equals("1") ? 0.5 : 0)))
        .orElse(null);
  }

  /** The lattice parameter, in Å. */
  double alat() {
    return Numbers.parse(output.get("atomic_structure").attribute("alat")) * Units.BOHR;
  }

  Sampling sampling(Structure structure) {
    double alat = alat();
    List<Vector3> points =
        points().stream()
            .map(p -> structure.lattice().vectors().apply(vector(p.get("k_point"))).times(1 / alat))
            .toList();
    KMesh declared = declaredMesh();
    String advice = "nosym=.true. and noinv=.true.";
    XmlNode berry =
        root.find("input/electric_field")
            .filter(field -> field.textAt("electric_potential").equals("Berry_Phase"))
            .orElse(null);
    if (berry != null && declared != null) {
      return new Sampling(
          points,
          strings(declared, berry, points.get(0)),
          unrecordedOperations(structure),
          false,
          advice);
    }
    return new Sampling(
        points,
        declared,
        operations(structure.byElement()),
        declared == null && calculation().equals("bands"),
        advice);
  }

  /**
   * An lberry run replaces one axis of its mesh by strings of nppstr points, whose last repeats the
   * first.
   */
  private static KMesh strings(KMesh declared, XmlNode berry, Vector3 first) {
    int[] divisions = {declared.n1(), declared.n2(), declared.n3()};
    divisions[Numbers.integer(berry.textAt("electric_field_direction")) - 1] =
        Numbers.integer(berry.textAt("nk_per_string")) - 1;
    return new KMesh(
        divisions[0], divisions[1], divisions[2], Vector3.of(i -> first.get(i) * divisions[i]));
  }

  /**
   * An lberry run reduces its strings by symmetry, and then records none. Atoms of one label start
   * with one collinear moment, so the operations that keep the labels are the run's own.
   */
  private List<SymmetryOperation> unrecordedOperations(Structure structure) {
    if (Numbers.logical(root.textAt("input/symmetry_flags/nosym")) || !spin().timeReversal()) {
      return List.of();
    }
    return SpaceGroup.within(
        SpaceGroup.of(structure, SpaceGroup.lengthOf(OWN_PRECISION, structure)),
        structure,
        OWN_PRECISION);
  }

  private List<SymmetryOperation> operations(Structure structure) {
    var operations = new ArrayList<SymmetryOperation>();
    for (XmlNode symmetry :
        output.find("symmetries").map(s -> s.all("symmetry")).orElse(List.of())) {
      if (symmetry.textAt("info").equals("crystal_symmetry")) {
        // pw.x keeps the transpose of R, writes it by columns, and subtracts its translation.
        var operation =
            new SymmetryOperation(
                Matrix3.from(Numbers.exactly(9, symmetry.get("rotation").text()), 0).rounded(),
                symmetry
                    .find("fractional_translation")
                    .map(PwXml::vector)
                    .orElse(Vector3.ZERO)
                    .times(-1),
                Numbers.logical(symmetry.get("info").attribute("time_reversal")));
        Matrix3 turn = structure.lattice().cartesian(operation.rotation());
        if (turn.times(turn.transposed()).distance(Matrix3.IDENTITY) < SYMMETRY_TOLERANCE
            && operation.permutation(structure, SYMMETRY_TOLERANCE).isPresent()) {
          operations.add(operation);
        }
      }
    }
    return operations;
  }

  int[] planeWaveCounts() {
    return points().stream().mapToInt(p -> Numbers.integer(p.get("npw").text())).toArray();
  }

  Bands bands() {
    int channels = spin().channels();
    List<XmlNode> points = points();
    double[][][] energies = new double[channels][points.size()][];
    double[][][] occupations = new double[channels][points.size()][];
    for (int k = 0; k < points.size(); k++) {
      double[] levels = Numbers.all(points.get(k).get("eigenvalues").text());
      double[] filled = Numbers.exactly(levels.length, points.get(k).get("occupations").text());
      int count = levels.length / channels;
      for (int channel = 0; channel < channels; channel++) {
        int first = channel * count;
        energies[channel][k] = new double[count];
        Arrays.setAll(energies[channel][k], n -> levels[first + n] * Units.HARTREE);
        occupations[channel][k] = Arrays.copyOfRange(filled, first, first + count);
      }
    }
    return new Bands(energies, occupations, electrons());
  }

  /** Each band's share of the density, by channel, k-point and band. */
  double[][][] weights() {
    List<XmlNode> points = points();
    double[][][] weights = bands().occupations();
    for (double[][] channel : weights) {
      for (int k = 0; k < channel.length; k++) {
        double weight = Numbers.parse(points.get(k).get("k_point").attribute("weight"));
        channel[k] = Arrays.stream(channel[k]).map(occupation -> weight * occupation).toArray();
      }
    }
    return weights;
  }

  double electrons() {
    return Numbers.parse(output.get("band_structure/nelec").text());
  }

  private List<XmlNode> points() {
    List<XmlNode> points = output.get("band_structure").all("ks_energies");
    if (points.isEmpty()) {
      throw new IllegalArgumentException("it lists no k-point");
    }
    return points;
  }

  private boolean flag(String path) {
    return Numbers.logical(output.textAt(path));
  }

  private static Vector3 vector(XmlNode node) {
    return Vector3.from(Numbers.exactly(3, node.text()), 0);
  }
}
