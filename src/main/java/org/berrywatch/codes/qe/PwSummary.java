package org.berrywatch.codes.qe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.berrywatch.codes.qe.upf.PrintedSums;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.BandEdges;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Filling;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/** A run's settings, atoms, bands and strings from its text output, for when its XML is gone. */
final class PwSummary {
  private static final Pattern VERSION = Pattern.compile("PWSCF v\\.?(\\S+)");
  private static final Pattern SPECIES = Pattern.compile("PseudoPot\\. # *\\d+ for (\\S*).*");
  private static final Pattern SITE = Pattern.compile("\\d+ +(\\S+) +tau\\(.*");
  private static final Pattern AXIS = Pattern.compile("direction of vector (\\d)");

  /** Version 7 prints U(Fe-3d) = 4.0, and version 6 a table with the species, l and U. */
  private static final Pattern HUBBARD =
      Pattern.compile(
          "U\\((\\w+)-\\w+\\) *= *([.\\d]+).*|([A-Z]\\w*) +\\d +([.\\d]+)(?: +[-.\\d]+){3}");

  /** For each value of vdw_corr, the starts of the lines that show it. */
  private static final Map<String, List<String>> DISPERSIONS =
      Map.of(
          "grimme-d2", List.of("Parameters for Dispersion"),
          "dft-d3", List.of("Parameters for DFT-D3", "DFT-D3 Dispersion"),
          "ts", List.of("TS-vdW initialization", "Dispersion T-S Correction"),
          "xdm", List.of("* XDM dispersion", "Dispersion XDM Correction"),
          "mbd", List.of("mbdlib:", "MBD "));

  private final String version;
  private final List<String> elements = new ArrayList<>();
  private final PrintedSums sums = new PrintedSums();
  private final List<String> files = new ArrayList<>();
  private final List<String> sites = new ArrayList<>();
  private final Hamiltonian terms = new Hamiltonian();
  private final List<PwStrings.Row> strings = new ArrayList<>();
  private final List<Double> levels = new ArrayList<>();
  private final List<Vector3> kpoints = new ArrayList<>();
  private BandEdges edges = new BandEdges();
  private Spin.Kind spin = Spin.Kind.NONE;
  private Part part = Part.OTHER;
  private String functional = "";
  private String dispersion = "";
  private double cutoff;
  private double electrons = Double.NaN;
  private double moment;
  private double gap = Double.NaN;
  private int channel;
  private int axis = -1;
  private int points;
  private boolean keepsSymmetry = true;

  /** The parts whose lines do not say what they are. */
  private enum Part {
    OTHER,
    FILE_NAME,
    KPOINTS,
    LEVELS,
    STRINGS
  }

  PwSummary(String banner) {
    version = VERSION.matcher(banner).results().map(found -> found.group(1)).findFirst().orElse("");
  }

  /** The axis that a text names last as the direction of its strings. */
  static Optional<Integer> axisIn(String text) {
    return AXIS.matcher(text)
        .results()
        .map(found -> Integer.parseInt(found.group(1)) - 1)
        .reduce((earlier, later) -> later);
  }

  void take(String line) {
    sums.take(line);
    if (line.isEmpty()) {
      return;
    }
    if (part == Part.LEVELS && line.matches("[-.\\d ]+") && levels.size() < Bands.MAX_BANDS) {
      Arrays.stream(Numbers.decimals(line)).forEach(levels::add);
    } else if (part == Part.STRINGS && !line.startsWith("SUMMARY")) {
      takeString(line);
    } else if (part == Part.KPOINTS
        && line.startsWith("k(")
        && Numbers.decimals(line).length == 4
        && kpoints.size() < KMesh.MAX_POINTS) {
      kpoints.add(Vector3.from(Numbers.decimals(line), 0));
    } else if (part == Part.FILE_NAME) {
      files.add(line.substring(line.lastIndexOf('/') + 1));
      part = Part.OTHER;
    } else {
      if (!levels.isEmpty()) {
        edges.add(channel, levels.stream().mapToDouble(level -> level).toArray());
        levels.clear();
      }
      part = Part.OTHER;
      takeSetting(line);
      takeDispersion(line);
      takeResult(line);
    }
  }

  /** A row has the weight, the first k-point and the phase. */
  private void takeString(String line) {
    double[] numbers = Numbers.decimals(line);
    if (numbers.length == 5 && strings.size() < KMesh.MAX_POINTS) {
      int down = line.startsWith("down") ? 1 : 0;
      strings.add(new PwStrings.Row(down, numbers[4], numbers[0], Vector3.from(numbers, 1)));
    }
  }

  private void takeSetting(String line) {
    Matcher species = SPECIES.matcher(line);
    Matcher site = SITE.matcher(line);
    Matcher hubbard = HUBBARD.matcher(line);
    if (species.matches() && elements.size() < Structure.MAX_ATOMS) {
      elements.add(species.group(1));
      part = Part.FILE_NAME;
    } else if (site.matches() && sites.size() < Structure.MAX_ATOMS) {
      sites.add(site.group(1));
    } else if (hubbard.matches()) {
      int first = hubbard.group(1) == null ? 3 : 1;
      terms.add("Hubbard_U of " + Elements.of(hubbard.group(first)), hubbard.group(first + 1));
    } else if (line.startsWith("Exchange-correlation")) {
      functional = line.replaceFirst(".*?= *", "").replaceFirst(" *\\(.*", "");
    } else if (line.startsWith("kinetic-energy cutoff")) {
      cutoff = number(line, 0) * Units.HARTREE / 2;
    } else if (line.startsWith("charge density cutoff")) {
      terms.add("ecutrho", String.valueOf(number(line, 0)), Units.HARTREE / 2);
    } else if (line.startsWith("cart. coord. in units 2pi/alat") && kpoints.isEmpty()) {
      part = Part.KPOINTS;
    } else if (line.startsWith("number of electrons")) {
      electrons = number(line, 0);
      moment = line.contains("up:") ? number(line, 1) - number(line, 2) : 0;
    } else if (line.startsWith("EXX-fraction") || line.startsWith("E field amplitude")) {
      terms.add(line.replaceFirst(" *[=:\\[].*", ""), String.valueOf(number(line, 0)));
    } else if (line.startsWith("Computed dipole along")) {
      terms.add("dipole_correction", "T");
    } else if (line.contains("with the 2D cutoff")) {
      terms.add("assume_isolated", "2D");
    } else if (line.startsWith("Using Berry phase electric field")) {
      terms.add("lelfield", "on");
    } else if (line.startsWith("Noncollinear calculation")
        || line.startsWith("Non magnetic calculation with")) {
      spin = Spin.Kind.NONCOLLINEAR;
      keepsSymmetry &= line.startsWith("Non magnetic");
      terms.add("spin-orbit coupling", String.valueOf(line.contains("with spin-orbit")));
    } else if (line.startsWith("Starting magnetic structure") && spin == Spin.Kind.NONE) {
      spin = Spin.Kind.COLLINEAR;
    }
  }

  /** MBD builds on TS and prints its lines too, so it is not replaced by that. */
  private void takeDispersion(String line) {
    for (Map.Entry<String, List<String>> correction : DISPERSIONS.entrySet()) {
      if (!dispersion.equals("mbd") && correction.getValue().stream().anyMatch(line::startsWith)) {
        dispersion = correction.getKey();
      }
    }
  }

  private void takeResult(String line) {
    if (line.startsWith("End of self-consistent") || line.startsWith("End of band structure")) {
      edges = new BandEdges();
      channel = 0;
    } else if (line.contains("- SPIN DOWN -")) {
      channel = 1;
    } else if (line.endsWith("bands (ev):")) {
      part = Part.LEVELS;
    } else if (line.startsWith("highest occupied, lowest unoccupied")) {
      gap = number(line, 1) - number(line, 0);
    } else if (line.startsWith("total magnetization")) {
      moment = number(line, 0);
    } else if (line.startsWith("Number of k-points per string")) {
      // The last point repeats the first.
      points = Numbers.integer(line.substring(line.indexOf(':') + 1)) - 1;
    } else if (line.equals("ELECTRONIC POLARIZATION")) {
      part = Part.STRINGS;
    } else if (line.startsWith("The calculation of phases")) {
      axis = axisIn(line).orElse(-1);
    }
  }

  private static double number(String line, int index) {
    double[] numbers = Numbers.decimals(line);
    return index < numbers.length ? numbers[index] : Double.NaN;
  }

  /** The atoms without their places. The labels are those of the table of species, in its order. */
  List<Atom> atoms(List<String> labels) {
    var atoms = new ArrayList<Atom>();
    for (String label : sites) {
      int kind = labels.indexOf(label);
      String named = kind >= 0 && kind < elements.size() ? Elements.of(elements.get(kind)) : "";
      atoms.add(
          new Atom(label, Elements.isSymbol(named) ? named : Elements.of(label), Vector3.ZERO));
    }
    return atoms;
  }

  Run.Setup setup(List<String> labels) {
    var names = new LinkedHashMap<String, String>();
    IntStream.range(0, Math.min(labels.size(), files.size()))
        .filter(i -> sites.contains(labels.get(i)))
        .forEach(i -> names.put(labels.get(i), sums.named(files.get(i))));
    terms.add("functional", functional);
    terms.add("vdw_corr", dispersion);
    return new Run.Setup(QuantumEspresso.NAME, version, functional, cutoff, names, terms.toMap());
  }

  /** In reduced coordinates. With 100 or more, pw.x lists none unless it is told to be verbose. */
  List<Vector3> kpoints(Structure structure, double alat) {
    return kpoints.stream()
        .map(k -> structure.lattice().vectors().apply(k).times(1 / alat))
        .toList();
  }

  Spin.Kind spin() {
    return spin;
  }

  boolean keepsSymmetry() {
    return keepsSymmetry;
  }

  /** Throws a {@code RunProblem} for a metal or a charged cell. */
  @Nullable Filling filling(double valence) {
    Filling.requireNeutral(electrons, valence);
    List<Integer> occupied =
        switch (spin) {
          case NONE -> List.of(Filling.whole(electrons / 2));
          case COLLINEAR ->
              List.of(
                  Filling.whole((electrons + moment) / 2), Filling.whole((electrons - moment) / 2));
          case NONCOLLINEAR -> List.of(Filling.whole(electrons));
        };
    // With 100 k-points or more, pw.x prints the gap and not the levels.
    Filling listed = edges.filling(occupied);
    return listed != null || Double.isNaN(gap) ? listed : Filling.withGap(occupied, gap);
  }

  Optional<PwStrings> strings(Structure structure, double alat) {
    return axis < 0
        ? Optional.empty()
        : Optional.of(new PwStrings(strings, axis, points, spin, version, structure, alat));
  }
}
