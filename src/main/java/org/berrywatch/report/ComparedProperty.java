package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Geometry;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Run;

/** What may differ between two chains that are set side by side. Each is read from the last run. */
public enum ComparedProperty {
  MESH("k-points in the mesh"),
  CUTOFF("Cutoff, eV"),
  FUNCTIONAL(""),
  HUBBARD("Largest U, eV"),
  CELL("Strain of the edge that changes most, %"),
  COMPOSITION("Share of the element that changes most, % of atoms"),
  CODE("");

  private static final Pattern PART = Pattern.compile("([A-Z][a-z]?)(\\d*)");

  private final String axis;

  ComparedProperty(String axis) {
    this.axis = axis;
  }

  /** The title of a plot's axis for this property; empty if the property is no number. */
  String axis() {
    return axis;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Its value in a result, as text; empty if the result does not record it. */
  String of(ChainResult result) {
    if (result.runs().isEmpty()) {
      return "";
    }
    Run.Setup setup = last(result).setup();
    var words = new SettingsDescription(setup);
    return switch (this) {
      case MESH ->
          result.mesh() == null ? "" : result.mesh().toKMesh().toString().replace('×', 'x');
      case CUTOFF -> setup.cutoff() == 0 ? "" : PlainText.fixed(setup.cutoff(), 1);
      case FUNCTIONAL -> words.theory();
      case HUBBARD ->
          !words.hubbard().isEmpty() ? words.hubbard() : setup.functional().isEmpty() ? "" : "none";
      case CELL ->
          cell(result).stream()
              .map(value -> PlainText.fixed(value, 3))
              .collect(Collectors.joining(" "));
      case COMPOSITION -> Structure.formulaUnit(atoms(result));
      case CODE -> PlainText.code(last(result)).strip();
    };
  }

  /** Whether it differs between those of the results that hold it. */
  boolean differsIn(List<ChainResult> all) {
    List<ChainResult> results = all.stream().filter(result -> !of(result).isEmpty()).toList();
    if (this != FUNCTIONAL) {
      return differ(results.stream().map(this::of));
    }
    return differ(results.stream().map(r -> new SettingsDescription(last(r).setup()).functional()))
        || differ(results.stream().filter(ComparedProperty::recordsAdditions).map(this::of));
  }

  private static boolean differ(Stream<String> values) {
    return values.distinct().count() > 1;
  }

  /** Release 0.1 recorded no dispersion correction, and 0.2 that of pw.x alone. */
  private static boolean recordsAdditions(ChainResult result) {
    ChainResult.RunFacts run = last(result);
    return run.structure() != null
        || (run.setup().code().equals("pw.x") && !run.setup().hamiltonian().isEmpty());
  }

  static ChainResult.RunFacts last(ChainResult result) {
    return result.runs().get(result.runs().size() - 1);
  }

  /** The element of each atom in the cell, in the order of its formula, which is alphabetical. */
  static List<String> atoms(ChainResult result) {
    var atoms = new ArrayList<String>();
    Matcher part = PART.matcher(result.runs().isEmpty() ? "" : last(result).formula());
    while (part.find()) {
      int count = part.group(2).isEmpty() ? 1 : Integer.parseInt(part.group(2));
      atoms.addAll(Collections.nCopies(count, part.group(1)));
    }
    return atoms;
  }

  /** a, b, c, α, β and γ. Earlier releases kept no cell, but their quanta e·a/Ω give it back. */
  static List<Double> cell(ChainResult result) {
    Geometry structure = last(result).structure();
    ChainResult.Polarization p =
        result.polarization() != null ? result.polarization() : result.untrustedPolarization();
    if (structure != null || p == null) {
      return structure == null ? List.of() : Geometry.parameters(structure.vectors());
    }
    Matrix3 perVolume = PathPoint.quanta(p).times(1 / Units.MICROCOULOMB_PER_CM2);
    return Geometry.parameters(perVolume.times(1 / Math.sqrt(Math.abs(perVolume.determinant()))));
  }
}
