package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.jspecify.annotations.Nullable;

/** The report's figures: what is plotted, and the colours of the maps. */
final class Figures {
  /** In turns. A smaller spread of fluxes is rounding, and is not stretched into colour. */
  private static final double LEAST_SPREAD = 2e-3;

  private Figures() {}

  record Cell(int x, int y, String colour, String title) {}

  /** One square for each string along an axis. */
  record ZoneMap(
      String caption,
      int columns,
      int rows,
      String across,
      String up,
      String range,
      List<Cell> cells) {}

  /**
   * P against the distortion, and the energy against P where the runs' energies can be compared.
   */
  static List<Plot> plots(ChainResult result, ChainResult.Polarization p) {
    ChainResult.Crystal crystal = result.crystal();
    Matrix3 quanta = Matrix3.ofRows(i -> Vector3.of(p.quanta().get(i)::get));
    Vector3 whole = Vector3.of(p.cartesian()::get);
    Vector3 direction = whole.norm() < 1e-3 ? Vector3.unit(2) : whole.times(1 / whole.norm());
    double zero = p.meaning() == Meaning.SWITCHING ? whole.norm() / 2 : 0;
    // The path of a chain from the opposite domain starts halfway, where there is no run.
    int unrun = p.path().size() - result.runs().size();
    var course = new ArrayList<Plot.Point>();
    var well = new ArrayList<Plot.Point>();
    for (int s = 0; s < p.path().size(); s++) {
      double along = quanta.combine(Vector3.of(p.path().get(s)::get)).dot(direction) - zero;
      String name = s < unrun ? "halfway" : result.runs().get(s - unrun).name();
      course.add(
          new Plot.Point(
              crystal == null ? s : crystal.distortions().get(s),
              along,
              name + ": " + Text.fixed(along, 2) + " µC/cm²"));
      Double energy = s < unrun ? null : relativeEnergy(result, s - unrun);
      if (energy != null) {
        well.add(new Plot.Point(along, energy, name + ": " + Text.fixed(energy, 1) + " meV"));
      }
    }
    String sizes =
        Text.vector(IntStream.range(0, 3).mapToObj(i -> quanta.row(i).norm()).toList(), 1);
    Plot first =
        Plot.of(
            "P as computed, along "
                + Text.vector(direction.toList(), 2)
                + ". The quanta along a, b and c are "
                + sizes
                + " µC/cm².",
            crystal == null ? "run" : "distortion, Å",
            "P, µC/cm²",
            course);
    return crystal == null || crystal.wellDepth() == null
        ? List.of(first)
        : List.of(first, Plot.of(Headline.well(result), "P, µC/cm²", "meV per formula unit", well));
  }

  /** In meV per formula unit, above the last run. */
  static @Nullable Double relativeEnergy(ChainResult result, int run) {
    Double own = result.runs().get(run).energy();
    Double last = result.runs().get(result.runs().size() - 1).energy();
    return own == null || last == null || result.crystal() == null
        ? null
        : 1000 * (own - last) / result.crystal().formulaUnits();
  }

  /** Blue below the median flux and orange above, on the scale of the map's own spread. */
  static ZoneMap fluxes(ChainResult.Strings strings, List<Integer> divisions) {
    List<Double> sorted = strings.flux().stream().sorted().toList();
    double median = sorted.get(sorted.size() / 2);
    double spread = sorted.get(sorted.size() - 1) - sorted.get(0);
    return map(
        strings,
        divisions,
        strings.flux(),
        "spread " + Text.fixed(spread, 3),
        flux -> {
          double part = Math.abs(flux - median) / Math.max(LEAST_SPREAD, spread);
          return colour(flux < median ? 215 : 28, Math.min(75, 400 * part), 94 - 36 * part);
        });
  }

  /** From green at 1 through yellow to red at the threshold, and dark below it. */
  static ZoneMap singularValues(
      ChainResult.Strings strings, List<Double> values, List<Integer> divisions, double threshold) {
    return map(
        strings,
        divisions,
        values,
        "least " + Text.fixed(Collections.min(values), 3),
        value ->
            value < threshold
                ? colour(355, 85, 30)
                : colour(140 * (value - threshold) / (1 - threshold), 60, 62));
  }

  private static String colour(double hue, double saturation, double lightness) {
    return "hsl("
        + Math.round(hue)
        + ","
        + Math.round(saturation)
        + "%,"
        + Math.round(lightness)
        + "%)";
  }

  private static ZoneMap map(
      ChainResult.Strings strings,
      List<Integer> divisions,
      List<Double> values,
      String range,
      DoubleFunction<String> colour) {
    int slow = strings.axis() == 0 ? 1 : 0;
    int fast = strings.axis() == 2 ? 1 : 2;
    int rows = divisions.get(fast);
    var cells = new ArrayList<Cell>();
    for (int i = 0; i < values.size(); i++) {
      cells.add(
          new Cell(
              i / rows,
              rows - 1 - i % rows,
              colour.apply(values.get(i)),
              Text.fixed(values.get(i), 4)));
    }
    String spin =
        strings.spin().equals("up") || strings.spin().equals("down")
            ? ", spin " + strings.spin()
            : "";
    return new ZoneMap(
        "along " + Lattice.axisName(strings.axis()) + spin,
        divisions.get(slow),
        rows,
        Lattice.axisName(slow),
        Lattice.axisName(fast),
        range,
        cells);
  }
}
