package org.berrywatch.codes.vasp;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/** Reads OUTCAR line by line, keeping what the last ionic step says. */
final class Outcar {
  static final String TIMING = "General timing and accounting";

  private static final int USUAL_HEAD = 1 << 18;

  private static final Pattern TAG =
      Pattern.compile(
          "(?:^|;)\\s+(ISYM|ISIF|ICHARG|ISPIN|NELECT|NELM|EDIFF|NSW|IBRION|LNONCOLLINEAR|LSORBIT|LREAL|LWAVE|LHFCALC|ENCUT|GGA|LSPIRAL|LH5|LWAVEH5|LEPSILON|LCALCEPS|LCHIMAG|IMAGES|SYMPREC|METAGGA|LASPH|AEXX|HFSCREEN|ALDAX|AGGAX|ALDAC|AGGAC|EFIELD|LDIPOL|IDIPOL|LCALCPOL|LBERRY|IGPAR|NPPSTR|IALGO|ISTART|ENAUG|PREC|ISMEAR|SIGMA|VOSKOWN|LMAXPAW|PRECFOCK|HFRCUT|IVDW)\\s*=\\s*([^\\s;]+)");
  private static final Pattern LIST =
      Pattern.compile("\\s(LDAUTYPE|LDAUL|LDAUU|LDAUJ|EFIELD_PEAD)\\s*=([-.\\d\\s]+)");
  private static final Pattern ITERATION = Pattern.compile("Iteration\\s*(\\d+)\\(\\s*(\\d+)\\)");

  private final Path file;
  private final Map<String, String> tags = new HashMap<>();
  private final List<String> titles = new ArrayList<>();
  private final List<Vector3> points = new ArrayList<>();
  private final List<List<double[]>> energies = new ArrayList<>();
  private final List<List<double[]>> occupations = new ArrayList<>();
  private final List<Double> levels = new ArrayList<>();
  private final List<Double> filled = new ArrayList<>();
  private final OutcarGeometry geometry = new OutcarGeometry();
  private final OutcarDipoles dipoles = new OutcarDipoles();
  private String version = "";
  private String valences = "";
  private String counts = "";
  private int ionicSteps;
  private int electronicSteps;
  private double lastChange = Double.NaN;
  private boolean inBands;
  private boolean finished;
  private boolean stopped;
  private boolean loopFailed;
  private boolean relaxed;
  private boolean groundStateEnded;
  private double energy = Double.NaN;

  Outcar(Path file) throws IOException {
    this.file = file;
    Lines.each(file, this::read);
  }

  private Outcar(Path file, String text) {
    this.file = file;
    text.lines().forEach(this::read);
  }

  /** Reads only the settings and the first structure. */
  static Outcar head(Path file) throws IOException {
    String text = Lines.head(file, USUAL_HEAD);
    if (!text.contains("- Iteration") && text.length() == USUAL_HEAD) {
      text = Lines.head(file, Lines.MAX_WHILE_WATCHING);
    }
    int loop = text.indexOf("- Iteration");
    return new Outcar(file, loop < 0 ? text : text.substring(0, loop));
  }

  private void read(String line) {
    if (groundStateEnded) {
      finished |= line.contains(TIMING);
    } else if (inBands) {
      readLevel(line);
    } else if (!geometry.take(line)) {
      readStatement(line);
    }
  }

  private void readStatement(String line) {
    if (line.startsWith("  free  energy   TOTEN")) {
      energy = Arrays.stream(Numbers.decimals(line)).findFirst().orElse(Double.NaN);
      // The response loops that follow look like more steps, and the states do not rest on them.
      groundStateEnded = tags().hasResponseLoops();
    } else if (line.contains("- Iteration")) {
      Matcher iteration = ITERATION.matcher(line);
      if (iteration.find()) {
        ionicSteps = Integer.parseInt(iteration.group(1));
        electronicSteps = Integer.parseInt(iteration.group(2));
      }
      finished = false;
    } else if (line.contains("total energy-change (2. order)")) {
      double[] changes =
          Numbers.decimals(line.contains("*") ? "" : line.substring(line.indexOf(':') + 1));
      lastChange = Arrays.stream(changes).map(Math::abs).max().orElse(Double.NaN);
    } else if (line.contains("aborting loop")) {
      loopFailed = line.contains("not reached") || line.contains("hard stop");
    } else if (line.contains("soft stop encountered") || line.contains("hard stop encountered")) {
      stopped = true;
    } else if (line.startsWith(" CHAIN:") || line.startsWith("  NEB:")) {
      tags.put("IMAGES", "1");
    } else if (line.contains("reached required accuracy")) {
      relaxed = true;
    } else if (line.contains(TIMING)) {
      finished = true;
    } else if (line.startsWith(" E-fermi")) {
      energies.clear();
      occupations.clear();
      points.clear();
    } else if (line.startsWith(" spin component")) {
      addChannel();
    } else if (line.contains("]=(") || line.startsWith(" dipolmoment")) {
      dipoles.take(line);
    } else if (line.contains("band No.") && line.contains("occupation")) {
      inBands = true;
    } else if (ionicSteps > 0
        && line.startsWith(" k-point")
        && energies.size() < 2
        && Numbers.decimals(line).length == 3
        && points.size() < KMesh.MAX_POINTS) {
      points.add(Vector3.from(Numbers.decimals(line), 0));
    } else if (ionicSteps == 0 || line.contains(" IVDW ")) {
      // The dispersion correction is named only when it is first computed.
      readHeader(line);
    }
  }

  private void readLevel(String line) {
    List<String> words = Numbers.words(line);
    if (words.size() == 3 && levels.size() <= Bands.MAX_BANDS) {
      levels.add(Vasprun.orNaN(words.get(1)));
      filled.add(Vasprun.orNaN(words.get(2)));
      return;
    }
    if (energies.isEmpty()) {
      addChannel();
    }
    energies.get(energies.size() - 1).add(levels.stream().mapToDouble(e -> e).toArray());
    occupations.get(energies.size() - 1).add(filled.stream().mapToDouble(f -> f).toArray());
    levels.clear();
    filled.clear();
    inBands = false;
  }

  private void addChannel() {
    energies.add(new ArrayList<>());
    occupations.add(new ArrayList<>());
  }

  /** The last bands, unless it lists none, or only a part of them. */
  Optional<Bands> bands(Spin spin, double electrons) {
    if (points.isEmpty()
        || energies.size() != spin.channels()
        || energies.stream().anyMatch(channel -> channel.size() != points.size())) {
      return Optional.empty();
    }
    // Without spin, a full band has 2 in most versions.
    double full = occupations.get(0).get(0)[0] > 1.5 ? 2 : 1;
    return Optional.of(new Bands(table(energies, 1), table(occupations, full), electrons));
  }

  private static double[][][] table(List<List<double[]>> channels, double unit) {
    UnaryOperator<double[]> scaled = row -> Arrays.stream(row).map(x -> x / unit).toArray();
    return channels.stream()
        .map(rows -> rows.stream().map(scaled).toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  List<Vector3> points() {
    return points;
  }

  OutcarDipoles dipoles() {
    return dipoles;
  }

  /** Whether it only took the Berry phase of the states that it read, as with ALGO = None. */
  boolean keptItsStates() {
    double algorithm = tags().number("IALGO", 38);
    return tags().flag("LCALCPOL")
        && (algorithm == 2 || algorithm == 3)
        && tags().number("ISTART", 0) > 0;
  }

  private void readHeader(String line) {
    if (line.startsWith(" vasp.")) {
      version = Numbers.words(line).get(0).substring("vasp.".length());
    } else if (line.startsWith(" POTCAR:") && titles.size() < Structure.MAX_ATOMS) {
      titles.add(line.substring(" POTCAR:".length()).strip());
    } else if (line.startsWith("   ZVAL   =")) {
      valences = line;
    } else if (line.contains("ions per type =")) {
      counts = line.substring(line.indexOf('=') + 1);
    } else if (line.contains("=")) {
      Stream.concat(TAG.matcher(line).results(), LIST.matcher(line).results())
          .forEach(tag -> putPrinted(tags, tag.group(1), tag.group(2).strip()));
      if (line.contains("LDA+U is selected")) {
        tags.put("LDAU", "T");
      }
    }
  }

  /** VASP echoes the INCAR first, and later prints the values in force. */
  private static void putPrinted(Map<String, String> values, String tag, String value) {
    values.merge(tag, value, (typed, printed) -> VaspTags.fuller(printed, typed));
  }

  Path file() {
    return file;
  }

  boolean finished() {
    return finished;
  }

  /** Whether STOPCAR ended the run. */
  boolean stopped() {
    return stopped;
  }

  /** Whether VASP itself says that the last loop failed. Version 5 never does. */
  boolean loopFailed() {
    return loopFailed;
  }

  boolean relaxed() {
    return relaxed;
  }

  OutcarGeometry geometry() {
    return geometry;
  }

  /** In eV; not a number if none is printed. */
  double energy() {
    return energy;
  }

  VaspOutput.Convergence convergence() {
    return new VaspOutput.Convergence(electronicSteps, lastChange, ionicSteps);
  }

  VaspTags tags() {
    return new VaspTags(tags);
  }

  /** The output of a run without vasprun.xml. INCAR and KPOINTS give what OUTCAR lacks. */
  VaspOutput output(VaspFolder folder) throws IOException {
    var unknown = new VaspTags(Map.of("MAGMOM", VaspSymmetry.UNKNOWN));
    var values = new HashMap<>(folder.incar().orElse(unknown).values());
    tags.forEach((tag, printed) -> putPrinted(values, tag, printed));
    var types = new ArrayList<Integer>();
    List<Integer> perType = Numbers.words(counts).stream().map(Numbers::integer).toList();
    // The titles are printed once in a row, and again with their data.
    List<String> names = titles.subList(0, perType.size());
    for (int type = 0; type < perType.size(); type++) {
      types.addAll(Collections.nCopies(Math.min(perType.get(type), Structure.MAX_ATOMS + 1), type));
    }
    List<String> elements =
        names.stream().map(title -> Potcar.element(title).orElse(title)).toList();
    Structure last = lastStructure(folder, elements);
    Structure structure = VaspOutput.labelled(last, types.subList(0, last.size()), elements);
    Optional<Path> kpoints = folder.input("KPOINTS");
    Kpoints grid = kpoints.isPresent() ? new Kpoints(TypedText.read(kpoints.get())) : null;
    return new VaspOutput(
        file,
        version,
        new VaspTags(values),
        structure,
        geometry.first().orElse(structure),
        structure,
        energy,
        types,
        Arrays.stream(Numbers.decimals(valences)).boxed().toList(),
        names,
        points,
        grid == null ? null : grid.mesh(structure.lattice()).orElse(null),
        grid != null && grid.isPath(),
        table(energies, 1),
        convergence());
  }

  /** CONTCAR has more digits. Without it, OUTCAR's own will do. */
  private Structure lastStructure(VaspFolder folder, List<String> elements) throws IOException {
    Path contcar = folder.file("CONTCAR").orElse(null);
    String text = contcar == null ? "" : TypedText.read(contcar);
    if (text.isBlank()) {
      String missing = folder.path() + " has neither vasprun.xml nor CONTCAR.";
      return geometry.last().orElseThrow(() -> RunProblem.incomplete(missing));
    }
    try {
      return Poscar.parse(text, () -> elements).structure();
    } catch (IllegalArgumentException e) {
      throw RunProblem.incomplete(contcar + " is not whole: " + e.getMessage() + ".");
    }
  }
}
