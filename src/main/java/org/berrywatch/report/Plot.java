package org.berrywatch.report;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A curve through one point for each structure, laid out in the units of its SVG view box.
 *
 * @param branches copies of the curve, which are drawn in grey
 * @param levels the horizontal lines, with their labels
 */
record Plot(
    String caption,
    String across,
    String up,
    String points,
    List<Mark> marks,
    List<Branch> branches,
    List<Tick> levels,
    List<Tick> ticks) {
  private static final double LEFT = 68;
  private static final double WIDTH = 352;
  private static final double TOP = 16;
  private static final double HEIGHT = 190;

  /** A point in the units of the axes. */
  record Point(double x, double y, String title) {}

  /** A point as it is drawn. */
  record Mark(String x, String y, String title) {}

  /** A curve as it is drawn. */
  record Branch(String points, List<Mark> marks) {}

  /** A round number on an axis. */
  record Tick(String at, String label) {}

  /** The range of an axis, widened to round numbers, and where it lies in the view box. */
  private record Scale(double low, double high, double step, double start, double length) {
    static Scale of(DoubleSummaryStatistics values, double start, double length) {
      double rough = Math.max(1e-3, values.getMax() - values.getMin()) / 5;
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          DoubleStream.of(1, 2, 5, 10)
              .map(factor -> factor * power)
              .filter(size -> size >= rough)
              .findFirst()
              .orElse(rough);
      double low = step * Math.floor(values.getMin() / step + 1e-3);
      double high = Math.max(low + step, step * Math.ceil(values.getMax() / step - 1e-3));
      return new Scale(low, high, step, start, length);
    }

    String place(double value) {
      return PlainText.fixed(start + length * (value - low) / (high - low), 1);
    }

    List<Tick> ticks() {
      int decimals = (int) Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
      return IntStream.rangeClosed(0, (int) Math.round((high - low) / step))
          .mapToDouble(i -> low + i * step)
          .mapToObj(value -> new Tick(place(value), PlainText.fixed(value, decimals)))
          .toList();
    }
  }

  /** The curve, with a copy of it at each of the {@code offsets} above it. */
  static Plot of(
      String caption, String across, String up, List<Point> points, List<Double> offsets) {
    return draw(caption, across, up, points, points, offsets);
  }

  /** Marks for the points, and a curve that need not pass through them. */
  static Plot fitted(
      String caption, String across, String up, List<Point> points, List<Point> curve) {
    return draw(caption, across, up, points, curve, List.of());
  }

  /** Marks alone, for points that follow no curve. */
  static Plot scattered(String caption, String across, String up, List<Point> points) {
    return fitted(caption, across, up, points, List.of());
  }

  private static Plot draw(
      String caption,
      String across,
      String up,
      List<Point> points,
      List<Point> curve,
      List<Double> offsets) {
    var heights = new DoubleSummaryStatistics();
    points.forEach(p -> heights.accept(p.y));
    curve.forEach(p -> heights.accept(p.y));
    offsets.forEach(offset -> curve.forEach(p -> heights.accept(p.y + offset)));
    Scale x = Scale.of(points.stream().mapToDouble(Point::x).summaryStatistics(), LEFT, WIDTH);
    Scale y = Scale.of(heights, TOP + HEIGHT, -HEIGHT);
    List<Branch> copies = offsets.stream().map(offset -> laidOut(curve, offset, x, y)).toList();
    String line = laidOut(curve, 0, x, y).points;
    List<Mark> marks = laidOut(points, 0, x, y).marks;
    return new Plot(caption, across, up, line, marks, copies, y.ticks(), x.ticks());
  }

  private static Branch laidOut(List<Point> points, double offset, Scale x, Scale y) {
    List<Mark> marks =
        points.stream().map(p -> new Mark(x.place(p.x), y.place(p.y + offset), p.title)).toList();
    return new Branch(
        marks.stream().map(mark -> mark.x + "," + mark.y).collect(Collectors.joining(" ")), marks);
  }
}
