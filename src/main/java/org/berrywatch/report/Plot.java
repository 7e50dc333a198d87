package org.berrywatch.report;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A curve through one point for each structure, laid out in the units of its SVG view box.
 *
 * @param branches copies of the curve, which are drawn in grey
 * @param levels the horizontal lines, with their labels
 */
public record Plot(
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
  public record Point(double x, double y, String title) {}

  /** A point as it is drawn. */
  public record Mark(String x, String y, String title) {}

  /** A curve as it is drawn. */
  public record Branch(String points, List<Mark> marks) {}

  /** A round number on an axis. */
  public record Tick(String at, String label) {}

  /** The range of an axis, widened to round numbers. */
  private record Scale(double low, double high, double step) {
    static Scale of(DoubleSummaryStatistics values) {
      double rough = Math.max(1e-3, values.getMax() - values.getMin()) / 5;
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          DoubleStream.of(1, 2, 5, 10)
              .map(factor -> factor * power)
              .filter(size -> size >= rough)
              .findFirst()
              .orElse(rough);
      double low = step * Math.floor(values.getMin() / step + 1e-3);
      return new Scale(
          low, Math.max(low + step, step * Math.ceil(values.getMax() / step - 1e-3)), step);
    }

    String place(double value, double start, double length) {
      return PlainText.fixed(start + length * (value - low) / (high - low), 1);
    }

    List<Tick> ticks(double start, double length) {
      int decimals = (int) Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
      return IntStream.rangeClosed(0, (int) Math.round((high - low) / step))
          .mapToDouble(i -> low + i * step)
          .mapToObj(
              value -> new Tick(place(value, start, length), PlainText.fixed(value, decimals)))
          .toList();
    }
  }

  /** The curve, with a copy of it at each of the {@code offsets} above it. */
  public static Plot of(
      String caption, String across, String up, List<Point> points, List<Double> offsets) {
    Scale x = Scale.of(points.stream().mapToDouble(Point::x).summaryStatistics());
    Scale y =
        Scale.of(
            points.stream()
                .flatMapToDouble(
                    p ->
                        DoubleStream.concat(
                            DoubleStream.of(p.y),
                            offsets.stream().mapToDouble(offset -> p.y + offset)))
                .summaryStatistics());
    Branch own = laidOut(points, 0, x, y);
    return new Plot(
        caption,
        across,
        up,
        own.points,
        own.marks,
        offsets.stream().map(offset -> laidOut(points, offset, x, y)).toList(),
        y.ticks(TOP + HEIGHT, -HEIGHT),
        x.ticks(LEFT, WIDTH));
  }

  /** Marks for the points, and a curve that need not pass through them. */
  public static Plot fitted(
      String caption, String across, String up, List<Point> points, List<Point> curve) {
    Scale x = Scale.of(points.stream().mapToDouble(Point::x).summaryStatistics());
    Scale y =
        Scale.of(
            Stream.concat(points.stream(), curve.stream())
                .mapToDouble(Point::y)
                .summaryStatistics());
    return new Plot(
        caption,
        across,
        up,
        laidOut(curve, 0, x, y).points,
        laidOut(points, 0, x, y).marks,
        List.of(),
        y.ticks(TOP + HEIGHT, -HEIGHT),
        x.ticks(LEFT, WIDTH));
  }

  /** Marks alone, for points that follow no curve. */
  public static Plot scattered(String caption, String across, String up, List<Point> points) {
    return fitted(caption, across, up, points, List.of());
  }

  private static Branch laidOut(List<Point> points, double offset, Scale x, Scale y) {
    List<Mark> marks =
        points.stream()
            .map(
                p ->
                    new Mark(
                        x.place(p.x, LEFT, WIDTH),
                        y.place(p.y + offset, TOP + HEIGHT, -HEIGHT),
                        p.title))
            .toList();
    return new Branch(
        marks.stream().map(mark -> mark.x + "," + mark.y).collect(Collectors.joining(" ")), marks);
  }
}
