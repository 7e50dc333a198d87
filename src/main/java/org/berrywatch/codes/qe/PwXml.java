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
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.codes.qe.upf.Upf;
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
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.inputs.FittedSettings;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.XmlNode;
import org.jspecify.annotations.Nullable;

/** Reads data-file-schema.xml without a schema, since that drifts between versions of pw.x. */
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

  /** In Å: far above pw.x's own tolerance for an operation, and far below any misreading. */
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

  /** Reads only the part of the file before the eigenvalues. */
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

  String text(String path) {
    return root.textAt(path);
  }

  /** An attribute of the element at a path, or an empty string. */
  String attribute(String path, String name) {
    return root.find(path).map(node -> node.attribute(name)).orElse("");
  }

  /** Whether the run was made with lberry. */
  boolean isBerryStep() {
    return text("input/electric_field/electric_potential").equals("Berry_Phase");
  }

  int stringAxis() {
    return Numbers.integer(text("input/electric_field/electric_field_direction")) - 1;
  }

  /** The last of a string's nppstr points repeats the first, and is not counted. */
  int stringPoints() {
    return Numbers.integer(text("input/electric_field/nk_per_string")) - 1;
  }

  /** The potentials are sought in {@code folder}, and shown under {@code names}. */
  Run.Setup setup(Path folder, Map<String, String> names, List<PwInput> inputs) {
    return new Run.Setup(
            QuantumEspresso.NAME,
            version(),
            functional(),
            cutoff(),
            names,
            PwHamiltonian.of(this, inputs))
        .withChecksums(Upf.checksums(folder, usedPseudopotentials()));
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
        && number(output, "basis_set/ecutrho", Double.NaN) * Units.HARTREE > 3.999 * cutoff();
  }

  boolean atFixedDensity() {
    return calculation().equals("nscf") || calculation().equals("bands");
  }

  String version() {
    return attribute("general_info/creator", "VERSION");
  }

  /**
   * In eV. The output has U in rydberg up to some version 7, and later in hartree. The input has it
   * in eV up to 7.0, and later in hartree, so the two together tell.
   */
  double hubbardUnit() {
    ToDoubleFunction<String> largest =
        part -> hubbardU(part).mapToDouble(u -> Math.abs(Numbers.parse(u.text()))).max().orElse(0);
    double ratio = largest.applyAsDouble("input") / largest.applyAsDouble("output");
    boolean halved = Math.abs(ratio - 0.5) < 0.01 || version().matches("6.*|7\\.0.*");
    return halved ? Units.HARTREE / 2 : Units.HARTREE;
  }

  private Stream<XmlNode> hubbardU(String part) {
    return root.find(part + "/dft/dftU").stream().flatMap(u -> u.all("Hubbard_U").stream());
  }

  /** The labels that some atom has. */
  private Set<String> usedLabels() {
    return output.get("atomic_structure/atomic_positions").all("atom").stream()
        .map(atom -> atom.attribute("name").strip())
        .collect(Collectors.toSet());
  }

  boolean isOfUnusedSpecies(XmlNode node) {
    return !node.attribute("specie").isBlank()
        && !usedLabels().contains(node.attribute("specie").strip());
  }

  /** The functional, with its values of U in eV. */
  private String functional() {
    String hubbard =
        joined(
            hubbardU("output")
                .filter(u -> !isOfUnusedSpecies(u))
                .map(u -> Math.rint(1e4 * hubbardUnit() * Numbers.parse(u.text())) / 1e4),
            FittedSettings::text);
    return output.textAt("dft/functional") + (hubbard.isEmpty() ? "" : "+U(" + hubbard + ")");
  }

  /** The same with U as the file has it. Remedy folders store this text, so it must not change. */
  String storedFunctional() {
    Stream<Double> values = hubbardU("output").map(u -> Numbers.parse(u.text()));
    String hubbard = "+U(" + joined(values, u -> String.format(Locale.ROOT, "%.4f", u)) + ")";
    return output.textAt("dft/functional") + (output.find("dft/dftU").isPresent() ? hubbard : "");
  }

  private static String joined(Stream<Double> values, Function<Double, String> format) {
    return String.join(",", values.filter(u -> u != 0).distinct().sorted().map(format).toList());
  }

  /** When pw.x wrote the file, by {@link PwClock}; the largest long if it does not say. */
  long writtenAt() {
    String path = "general_info/created";
    return PwClock.seconds(attribute(path, "DATE") + " " + attribute(path, "TIME"))
        .orElse(Long.MAX_VALUE);
  }

  /** In Ry, as the text output has it; not a number if there is none. */
  double totalEnergy() {
    return 2 * number(output, "total_energy/etot", Double.NaN);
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
    species().forEach(s -> files.put(s.attribute("name").strip(), s.get("pseudo_file").text()));
    return files;
  }

  private List<XmlNode> species() {
    return output.get("atomic_species").all("species");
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

  /** The last structure, with the elements that its labels suggest. */
  Structure structure() {
    return structure(Elements::of);
  }

  Structure structure(UnaryOperator<String> elementOfLabel) {
    return structure(output.get("atomic_structure"), elementOfLabel);
  }

  /** The structure that its input gave. */
  Optional<Structure> startingStructure() {
    return RunProblem.ifReadable(() -> structure(root.get("input/atomic_structure"), Elements::of));
  }

  private static Structure structure(XmlNode node, UnaryOperator<String> elementOfLabel) {
    Lattice lattice = lattice(node);
    var atoms = new ArrayList<Atom>();
    for (XmlNode atom : node.get("atomic_positions").all("atom")) {
      String label = atom.attribute("name").strip();
      Vector3 position = lattice.reduced(vector(atom).times(Units.BOHR));
      atoms.add(new Atom(label, elementOfLabel.apply(label), position));
    }
    return new Structure(lattice, atoms);
  }

  Spin spin() {
    if (!flag("magnetization/noncolin") && !flag("band_structure/noncolin")) {
      return flag("magnetization/lsda") || flag("band_structure/lsda") ? Spin.COLLINEAR : Spin.NONE;
    }
    boolean magnetic =
        output.find("magnetization/do_magnetization").isPresent()
            ? flag("magnetization/do_magnetization")
            : species().stream().anyMatch(s -> number(s, "starting_magnetization", 0) != 0);
    return Spin.spinors(magnetic, Matrix3.IDENTITY);
  }

  boolean spinOrbit() {
    return flag("magnetization/spinorbit") || flag("band_structure/spinorbit");
  }

  @Nullable KMesh declaredMesh() {
    XmlNode grid = output.find("band_structure/starting_k_points/monkhorst_pack").orElse(null);
    if (grid == null) {
      return null;
    }
    int[] n = IntStream.of(1, 2, 3).map(i -> Numbers.integer(grid.attribute("nk" + i))).toArray();
    Vector3 shift = Vector3.of(i -> grid.attribute("k" + (i + 1)).strip().equals("1") ? 0.5 : 0);
    return new KMesh(n[0], n[1], n[2], shift);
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
    if (isBerryStep() && declared != null) {
      // An lberry run replaces one axis of its mesh by its strings.
      int[] n = {declared.n1(), declared.n2(), declared.n3()};
      n[stringAxis()] = stringPoints();
      var strings = new KMesh(n[0], n[1], n[2], Vector3.of(i -> points.get(0).get(i) * n[i]));
      return new Sampling(points, strings, unrecordedOperations(structure), false, advice);
    }
    boolean bandPath = declared == null && calculation().equals("bands");
    return new Sampling(points, declared, operations(structure.byElement()), bandPath, advice);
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
    return output.find("symmetries").stream()
        .flatMap(list -> list.all("symmetry").stream())
        .filter(symmetry -> symmetry.textAt("info").equals("crystal_symmetry"))
        .map(PwXml::operation)
        .filter(operation -> isSymmetry(operation, structure))
        .toList();
  }

  /** pw.x keeps the transpose of R, writes it by columns, and subtracts its translation. */
  private static SymmetryOperation operation(XmlNode symmetry) {
    return new SymmetryOperation(
        Matrix3.from(Numbers.exactly(9, symmetry.get("rotation").text()), 0).rounded(),
        symmetry.find("fractional_translation").map(PwXml::vector).orElse(Vector3.ZERO).times(-1),
        Numbers.logical(symmetry.get("info").attribute("time_reversal")));
  }

  private static boolean isSymmetry(SymmetryOperation operation, Structure structure) {
    Matrix3 rotation = structure.lattice().cartesian(operation.rotation());
    return rotation.times(rotation.transposed()).distance(Matrix3.IDENTITY) < SYMMETRY_TOLERANCE
        && operation.permutation(structure, SYMMETRY_TOLERANCE).isPresent();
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

  private static double number(XmlNode node, String path, double otherwise) {
    return node.find(path).map(found -> Numbers.parse(found.text())).orElse(otherwise);
  }
}
