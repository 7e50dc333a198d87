package org.berrywatch.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;

/** The geometry of the report's figures, in the units of their SVG view boxes. */
final class Figures {
  private static final double LEFT = 64;
  private static final double WIDTH = 360;
  private static final double TOP = 16;
  private static final double HEIGHT = 190;

  private Figures() {}

  record Mark(String x, String y, String label, String title) {}

  record Curve(String axis, String quantum, String points, List<Mark> marks, List<Mark> quanta) {}

  record Cell(int x, int y, String colour, String title) {}

  record FluxMap(
      String caption,
      int columns,
      int rows,
      String across,
      String up,
      String range,
      List<Cell> cells) {}

  /** For each axis with a polarization, its course along the path between lines a quantum apart. */
  static List<Curve> path(ChainResult result, ChainResult.Polarization p) {
    int largest =
        IntStream.range(0, 3)
            .boxed()
            .max(Comparator.comparingDouble(axis -> Math.abs(p.reduced().get(axis))))
            .orElseThrow();
    return IntStream.range(0, 3)
        .filter(
            axis ->
                axis == largest || p.path().stream().anyMatch(v -> Math.abs(v.get(axis)) > 1e-3))
        .mapToObj(axis -> curve(result, p, axis))
        .toList();
  }

  private static Curve curve(ChainResult result, ChainResult.Polarization p, int axis) {
    double[] values = p.path().stream().mapToDouble(v -> v.get(axis)).toArray();
    double quantum = Vector3.of(p.quanta().get(axis)::get).norm();
    int low = (int) Math.floor(Arrays.stream(values).min().orElseThrow() + 1e-3);
    int high = Math.max(low + 1, (int) Math.ceil(Arrays.stream(values).max().orElseThrow() - 1e-3));
    DoubleUnaryOperator y = value -> TOP + HEIGHT * (high - value) / (high - low);
    int last = values.length - 1;
    List<Mark> marks =
        IntStream.rangeClosed(0, last)
            .mapToObj(
                s ->
                    new Mark(
                        Text.fixed(LEFT + WIDTH * s / last, 1),
                        Text.fixed(y.applyAsDouble(values[s]), 1),
                        s % (1 + last / 12) == 0 ? String.valueOf(s) : "",
                        result.runs().get(s).name()
                            + ": "
                            + Text.fixed(values[s] * quantum, 2)
                            + " µC/cm²"))
            .toList();
    List<Mark> quanta =
        IntStream.iterate(low, n -> n <= high, n -> n + 1 + (high - low) / 8)
            .mapToObj(
                n ->
                    new Mark("", Text.fixed(y.applyAsDouble(n), 1), Text.fixed(n * quantum, 1), ""))
            .toList();
    return new Curve(
        Lattice.axisName(axis),
        Text.fixed(quantum, 2),
        marks.stream().map(m -> m.x + "," + m.y).collect(Collectors.joining(" ")),
        marks,
        quanta);
  }

  /**
   * One square for each string, coloured by how far its flux is from the median; half a turn is
   * full colour.
   */
  static FluxMap map(ChainResult.Strings strings, List<Integer> divisions) {
    int slow = strings.axis() == 0 ? 1 : 0;
    int fast = strings.axis() == 2 ? 1 : 2;
    int columns = divisions.get(slow);
    int rows = divisions.get(fast);
    List<Double> sorted = strings.flux().stream().sorted().toList();
    double median = sorted.get(sorted.size() / 2);
    List<Cell> cells =
        IntStream.range(0, sorted.size())
            .mapToObj(
                i -> {
                  double offset = strings.flux().get(i) - median;
                  String colour =
                      "hsl("
                          + (offset < 0 ? 215 : 18)
                          + ","
                          + Math.round(Math.min(80, 2000 * Math.abs(offset)))
                          + "%,"
                          + Math.round(96 - 54 * Math.min(1, 2 * Math.abs(offset)))
                          + "%)";
                  return new Cell(
                      i / rows,
                      rows - 1 - i % rows,
                      colour,
                      Text.fixed(strings.flux().get(i), 4) + " turns");
                })
            .toList();
    String spin =
        strings.spin().equals("up") || strings.spin().equals("down")
            ? ", spin " + strings.spin()
            : "";
    return new FluxMap(
        "along " + Lattice.axisName(strings.axis()) + spin,
        columns,
        rows,
        Lattice.axisName(slow),
        Lattice.axisName(fast),
        Text.fixed(sorted.get(sorted.size() - 1) - sorted.get(0), 3),
        cells);
  }
}
