package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * What a text output says: the variables as it echoes them before and after the work, and how each
 * dataset's loops ended.
 */
final class AbinitOutput {
  private static final Pattern VARIABLE = Pattern.compile("[-P ] *([a-z]\\w*) +(\\S.*)");
  private static final Pattern DATASET = Pattern.compile("== DATASET *(\\d{1,6}) ==.*");
  private static final Pattern PSEUDOPOTENTIAL =
      Pattern.compile("- pspini: atom type *(\\d{1,4}) +psp file is +(\\S.*?)\\s*");
  private static final Pattern DENSITY =
      Pattern.compile(".*take file _DEN from output of DATASET *(\\d{1,6}).*");

  /** Lists that grow with the mesh, and that the wavefunction file has too. */
  private static final Pattern UNUSED =
      Pattern.compile("(kpt|wtk|occ|symrel|tnons|istwfk|fcart|xcart|xangst)\\d*");

  /** The output prints eleven digits. */
  private static final double SAME_ENERGY = 2e-10;

  private static final int MAX_VALUES = 3 * Structure.MAX_ATOMS + 1;
  private static final int MAX_VARIABLES = 200_000;

  /**
   * How the loops of one dataset ended. A new electronic loop wipes out the verdict on the one
   * before.
   */
  static final class Loops {
    boolean electronsConverged;
    boolean statesUnconverged;
    boolean outOfTime;
    boolean atomsMove;
    boolean atomsConverged;

    /** Not a number before version 9. */
    double electrons = Double.NaN;

    final AbinitBerry berry = new AbinitBerry();

    /** The dataset whose density it read; 0 for none. */
    int densityFrom;

    /** The file from which it read its density, if it says that. */
    String densityFile = "";

    /** In hartree. At a fixed density, it is that of the run which made the density. */
    double energy = Double.NaN;
  }

  private final Map<String, List<String>> before = new HashMap<>();
  private final Map<String, List<String>> after = new HashMap<>();
  private final Map<Integer, Loops> datasets = new LinkedHashMap<>();
  private final Map<Integer, String> pseudopotentials = new HashMap<>();
  private @Nullable Map<String, List<String>> echo;
  private List<String> values = new ArrayList<>();
  private Loops loops = new Loops();
  private final Map<Integer, Double> valences = new HashMap<>();
  private String version = "";

  /** The type of atom whose pseudopotential is being described. */
  private int type;

  private final Map<Integer, String> titles = new HashMap<>();
  private boolean titleFollows;

  private AbinitOutput() {}

  static AbinitOutput read(Path file) throws IOException {
    var output = new AbinitOutput();
    Lines.each(file, output::take);
    return output;
  }

  /** Only the variables as the run began with them, from a bounded part of the file. */
  static AbinitOutput head(Path file) throws IOException {
    var output = new AbinitOutput();
    Lines.head(file, Lines.MAX_WHILE_WATCHING)
        .lines()
        .takeWhile(line -> !line.startsWith("== DATASET"))
        .forEach(output::take);
    return output;
  }

  /** Only the variables as the run left them, likewise. */
  static AbinitOutput tail(Path file) throws IOException {
    var output = new AbinitOutput();
    Lines.tail(file, Lines.MAX_WHILE_WATCHING)
        .lines()
        .dropWhile(line -> !line.contains("after computation"))
        .forEach(output::take);
    return output;
  }

  private void take(String line) {
    if (line.contains("-outvars: echo values of")) {
      echo = line.contains("after computation") ? after : before;
    } else if (line.startsWith("==")) {
      echo = null;
      Matcher start = DATASET.matcher(line.strip());
      if (start.matches()) {
        loops = new Loops();
        datasets.put(Integer.parseInt(start.group(1)), loops);
      }
    } else if (echo != null) {
      takeVariable(line.stripTrailing(), echo);
    } else {
      takeProgress(line);
    }
  }

  private void takeVariable(String line, Map<String, List<String>> into) {
    Matcher variable = VARIABLE.matcher(line);
    boolean named = variable.matches();
    if (named) {
      values = new ArrayList<>();
      if (!UNUSED.matcher(variable.group(1)).matches() && into.size() < MAX_VARIABLES) {
        into.put(variable.group(1), values);
      }
    }
    if (values.size() < MAX_VALUES) {
      Numbers.words(named ? variable.group(2) : line).stream()
          .filter(word -> !word.equals("-") && !Character.isLetter(word.charAt(0)))
          .forEach(values::add);
    }
  }

  private void takeProgress(String line) {
    loops.berry.take(line);
    if (titleFollows && line.startsWith("- ") && !line.startsWith("- pspatm")) {
      titles.putIfAbsent(type, line.substring(2).strip());
    }
    titleFollows = line.startsWith("- pspatm: opening");
    // These are the verdicts of ABINIT's routines scprqt, fconv and erlxconv. Any further cycle
    // voids one.
    if (line.startsWith(" ETOT")
        || line.contains("Etot(hartree)")
        || line.contains("was not enough SCF cycles")) {
      loops.electronsConverged = false;
    } else if (line.startsWith(" At SCF step")) {
      loops.electronsConverged = line.contains("converged");
    } else if (line.startsWith(" Outer loop step")) {
      // A hybrid's inner loop converges too, with the exchange frozen.
      loops.electronsConverged = line.contains("- etot converged");
    } else if (line.contains("was not enough non-SCF iterations")) {
      loops.statesUnconverged = true;
    } else if (line.contains("Approaching time limit")) {
      loops.outOfTime = true;
    } else if (line.startsWith("--- Iteration:")
        || line.contains("was not enough Broyd/MD steps")) {
      loops.atomsMove = true;
      loops.atomsConverged = false;
    } else if (line.startsWith(" At Broyd/MD step")
        && line.matches(".*(gradients are|energy is) converged.*")) {
      loops.atomsConverged = true;
    } else if (line.startsWith("electrons: {nelect:")) {
      loops.electrons = Numbers.parse(Numbers.words(line).get(2));
    } else if (line.startsWith("etotal    :")) {
      loops.energy = Numbers.parse(line.substring(line.indexOf(':') + 1).strip());
    } else if (line.startsWith(".Version ")) {
      version = Numbers.words(line).get(1);
    } else if (line.contains("znucl, zion")) {
      valences.putIfAbsent(type, Numbers.parse(Numbers.words(line.substring(1)).get(1)));
    } else if (line.startsWith("- pspini")) {
      Matcher found = PSEUDOPOTENTIAL.matcher(line);
      if (found.find()) {
        type = Integer.parseInt(found.group(1)) - 1;
        pseudopotentials.putIfAbsent(type, line.substring(found.start(2)).strip());
      }
    } else if (line.startsWith(" mkfilename: getden from:")) {
      loops.densityFile = line.substring(line.indexOf("from:") + "from:".length()).strip();
    } else if (line.contains("take file _DEN")) {
      Matcher found = DENSITY.matcher(line);
      loops.densityFrom = found.find() ? Integer.parseInt(found.group(1)) : loops.densityFrom;
    }
  }

  /** One dataset's view. Number 0 stands for the only one of an input without datasets. */
  Dataset dataset(int number) {
    return new Dataset(this, number == 0 ? 1 : number);
  }

  List<Dataset> datasets() {
    return datasets.keySet().stream().map(this::dataset).toList();
  }

  /** The path of a type's pseudopotential file, from where ABINIT ran. */
  Optional<String> pseudopotential(int type) {
    return Optional.ofNullable(pseudopotentials.get(type)).filter(path -> !path.contains("\0"));
  }

  /** The first line of a type's pseudopotential file; empty for formats that have no title. */
  String title(int ofType) {
    return titles.getOrDefault(ofType, "");
  }

  /** The output does not give that of a PAW data set in XML. */
  Optional<Double> valence(int ofType) {
    return Optional.ofNullable(valences.get(ofType));
  }

  String version() {
    return version;
  }

  /** The numbers of the datasets, as the echo at the start lists them. */
  List<Dataset> planned() {
    List<String> numbers = before.getOrDefault("jdtset", List.of("1"));
    return numbers.stream().map(number -> dataset(Numbers.integer(number))).toList();
  }

  /** Whether any dataset was to write its wavefunctions. */
  boolean savesStates() {
    List<String> settings =
        before.keySet().stream().filter(name -> name.matches("prtwf\\d*")).toList();
    return settings.isEmpty()
        || settings.stream()
            .anyMatch(name -> before.getOrDefault(name, List.of()).equals(List.of("1")));
  }

  /** A variable that has its default is not echoed, and then has no values here. */
  record Dataset(AbinitOutput output, int number) {
    boolean hasStarted() {
      return output.datasets.containsKey(number);
    }

    Loops loops() {
      return output.datasets.getOrDefault(number, new Loops());
    }

    boolean hasFixedDensity() {
      return given("iscf", 1) < 0;
    }

    /** Whether any of a variable's values is other than 0. */
    boolean isSet(String name) {
      return Arrays.stream(given(name)).anyMatch(value -> value != 0);
    }

    /** The energy is in hartree. */
    boolean hasEnergy(double energy) {
      return Arrays.stream(atEnd("etotal"))
          .anyMatch(own -> Math.abs(own - energy) <= SAME_ENERGY * Math.abs(own));
    }

    boolean endsAt(Structure structure) {
      return structure.distanceTo(finalStructure()) < RunEvidence.SAME_PLACE;
    }

    private double[] find(Map<String, List<String>> echo, String name) {
      List<String> words = echo.getOrDefault(name + number, echo.getOrDefault(name, List.of()));
      return words.stream().mapToDouble(Numbers::parse).toArray();
    }

    double[] given(String name) {
      return find(output.before, name);
    }

    double given(String name, double otherwise) {
      return Arrays.stream(given(name)).findFirst().orElse(otherwise);
    }

    double[] atEnd(String name) {
      return find(output.after, name);
    }

    /**
     * After a relaxation of the cell, and after getcell, the wavefunction file still has the
     * input's cell, whose Miller indices hold in the last.
     */
    Lattice cellOf(WfkHeader header) {
      return Stream.of("optcell", "getcell")
              .flatMapToDouble(name -> Arrays.stream(atEnd(name)))
              .anyMatch(kind -> kind != 0)
          ? finalStructure().lattice()
          : header.cell();
    }

    /** The cell and the atoms at the end, without their elements. */
    Structure finalStructure() {
      return structure(output.after);
    }

    Structure startingStructure() {
      return structure(output.before);
    }

    private Structure structure(Map<String, List<String>> echo) {
      double[] lengths = find(echo, "acell");
      double[] rows = find(echo, "rprim");
      Matrix3 shape = rows.length == 0 ? Matrix3.IDENTITY : Matrix3.from(rows, 0);
      Vector3 scale = lengths.length == 0 ? new Vector3(1, 1, 1) : Vector3.from(lengths, 0);
      var cell = new Lattice(Matrix3.ofRows(i -> shape.row(i).times(scale.get(i) * Units.BOHR)));
      double[] positions = find(echo, "xred").length == 0 ? new double[3] : find(echo, "xred");
      return Structure.unlabelled(cell, WfkHeader.vectorsOf(positions));
    }
  }
}
