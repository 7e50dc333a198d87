package org.berrywatch.report;

import static org.berrywatch.crystal.Lattice.axisName;
import static org.berrywatch.report.PlainText.fixed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;

/** The report's figures: what is plotted, and the colours of the maps. */
final class Figures {
  /** In turns. A smaller spread of fluxes is rounding, and is not stretched into colour. */
  private static final double MIN_SPREAD = 2e-3;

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

  /** A series of small steps shows its fit, and any other chain its path. */
  static List<Plot> plots(ChainResult result, ChainResult.Polarization p) {
    ChainResult.Response response = p.response();
    if (response == null) {
      return alongPath(result, p);
    }
    Stream<Plot> more =
        p.meaning() == Meaning.DIFFERENCE ? Stream.empty() : alongPath(result, p).stream();
    return Stream.concat(Stream.of(fit(result, p, response)), more).toList();
  }

  /** The component of P that changes most, with the line that was fitted to it. */
  private static Plot fit(
      ChainResult result, ChainResult.Polarization p, ChainResult.Response response) {
    List<List<Double>> changes = response.changes();
    ToDoubleFunction<Integer> largest =
        i -> changes.stream().mapToDouble(change -> Math.abs(change.get(i))).max().orElseThrow();
    int axis = Collections.max(List.of(0, 1, 2), Comparator.comparingDouble(largest));
    boolean strain = response.bornCharge() == null;
    var points = new ArrayList<Plot.Point>();
    var line = new ArrayList<Plot.Point>();
    for (int s = 0; s < changes.size(); s++) {
      double x = (strain ? 100 : 1) * response.amplitudes().get(s);
      points.add(point(x, changes.get(s).get(axis), result.runs().get(s).name(), 4, "µC/cm²"));
      line.add(new Plot.Point(x, response.fitted().get(s).get(axis), ""));
    }
    String up = "change of P" + "xyz".charAt(axis) + ", µC/cm²";
    return Plot.fitted(Headline.slope(p), strain ? "strain, %" : "move, Å", up, points, line);
  }

  private static Plot.Point point(double x, double y, String run, int decimals, String unit) {
    return new Plot.Point(x, y, run + ": " + fixed(y, decimals) + " " + unit);
  }

  /**
   * The formal polarization against the distortion, between its neighbouring branches. Where the
   * runs' energies can be compared, they follow against the distortion and against P.
   */
  private static List<Plot> alongPath(ChainResult result, ChainResult.Polarization p) {
    List<PathPoint> points = PathPoint.of(result);
    String across = result.crystal() == null ? "run" : "distortion, Å";
    double spacing = PathPoint.branchSpacing(p);
    List<Plot.Point> marks =
        points.stream().map(s -> point(s.distortion(), s.along(), s.name(), 2, "µC/cm²")).toList();
    Plot course =
        Plot.of(
            branches(p, spacing), across, "formal P, µC/cm²", marks, List.of(-spacing, spacing));
    if (result.crystal() == null || result.crystal().wellDepth() == null) {
      return List.of(course);
    }
    double zero =
        points.get(0).along() + (p.meaning() == Meaning.SWITCHING ? p.onMesh().magnitude() / 2 : 0);
    return List.of(
        course,
        energies("The energy above that of the last run.", across, points, PathPoint::distortion),
        energies(Headline.well(result), "P, µC/cm²", points, point -> point.along() - zero));
  }

  private static Plot energies(
      String caption, String across, List<PathPoint> points, ToDoubleFunction<PathPoint> place) {
    var marks = new ArrayList<Plot.Point>();
    for (PathPoint point : points) {
      Double energy = point.energy();
      if (energy != null) {
        marks.add(point(place.applyAsDouble(point), energy, point.name(), 1, "meV"));
      }
    }
    return Plot.of(caption, across, "meV per formula unit", marks, List.of());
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
        "spread " + fixed(spread, 3),
        flux -> {
          double part = Math.abs(flux - median) / Math.max(MIN_SPREAD, spread);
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
        "least " + fixed(Collections.min(values), 3),
        value ->
            value < threshold
                ? colour(355, 85, 30)
                : colour(140 * (value - threshold) / (1 - threshold), 60, 62));
  }

  private static String colour(double hue, double saturation, double lightness) {
    return "hsl(%s,%s%%,%s%%)"
        .formatted(Math.round(hue), Math.round(saturation), Math.round(lightness));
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
      double value = values.get(i);
      cells.add(new Cell(i / rows, rows - 1 - i % rows, colour.apply(value), fixed(value, 4)));
    }
    String spin = List.of("up", "down").contains(strings.spin()) ? ", spin " + strings.spin() : "";
    String caption = "along " + axisName(strings.axis()) + spin;
    return new ZoneMap(
        caption, divisions.get(slow), rows, axisName(slow), axisName(fast), range, cells);
  }

  private static String branches(ChainResult.Polarization p, double spacing) {
    return """
    The formal polarization as computed, along %s. The grey branches lie %s µC/cm² to each side, \
    and would serve as well: only the change along one branch has a meaning.\
    """
        .formatted(PlainText.vector(PathPoint.direction(p).toList(), 2), fixed(spacing, 1));
  }
}
