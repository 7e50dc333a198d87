package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One structure along a stable chain, as the report plots it and path.csv lists it.
 *
 * @param distortion in Å
 * @param formal in quanta, on the chain's branch; null along an axis that the runs do not give
 * @param along the formal polarization along the direction of the chain's P, in µC/cm² of the last
 *     cell
 * @param energy in meV per formula unit above the last run
 */
public record PathPoint(
    String name,
    double distortion,
    List<@Nullable Double> formal,
    double along,
    @Nullable Double energy) {
  /** Empty for a chain without a number. */
  public static List<PathPoint> of(ChainResult result) {
    ChainResult.Polarization p = result.polarization();
    if (p == null) {
      return List.of();
    }
    // The path of a chain from the opposite domain starts halfway, where there is no run.
    int unrun = p.path().size() - result.runs().size();
    // Earlier releases recorded only the change, so their paths start at zero.
    List<@Nullable Double> first =
        Objects.requireNonNullElse(result.runs().get(0).formal(), p.path().get(unrun));
    var points = new ArrayList<PathPoint>();
    for (int s = 0; s < p.path().size(); s++) {
      var formal = new ArrayList<@Nullable Double>();
      for (int axis = 0; axis < 3; axis++) {
        Double start = first.get(axis);
        formal.add(
            start == null
                ? null
                : start + p.path().get(s).get(axis) - p.path().get(unrun).get(axis));
      }
      double along =
          quanta(p)
              .combine(Vector3.of(axis -> Objects.requireNonNullElse(formal.get(axis), 0.0)))
              .dot(direction(p));
      points.add(
          new PathPoint(
              s < unrun ? "halfway" : result.runs().get(s - unrun).name(),
              result.crystal() == null ? s : result.crystal().distortions().get(s),
              formal,
              along,
              s < unrun ? null : relativeEnergy(result, s - unrun)));
    }
    return points;
  }

  /** In meV per formula unit, above the last run. */
  public static @Nullable Double relativeEnergy(ChainResult result, int run) {
    Double own = result.runs().get(run).energy();
    Double last = result.runs().get(result.runs().size() - 1).energy();
    return own == null || last == null || result.crystal() == null
        ? null
        : 1000 * (own - last) / result.crystal().formulaUnits();
  }

  private static Matrix3 quanta(ChainResult.Polarization p) {
    return Matrix3.ofRows(i -> Vector3.of(p.quanta().get(i)::get));
  }

  public static Vector3 direction(ChainResult.Polarization p) {
    Vector3 whole = Vector3.of(p.cartesian()::get);
    return whole.norm() < 1e-3 ? Vector3.unit(2) : whole.times(1 / whole.norm());
  }

  /**
   * How far the neighbouring branches lie along P, in µC/cm²: the shortest quantum that is parallel
   * to it, or else the part along P of the quantum that comes nearest to that.
   */
  public static double branchSpacing(ChainResult.Polarization p) {
    List<Vector3> lattice =
        IntStream.range(0, 125)
            .filter(n -> n != 62)
            .mapToObj(
                n ->
                    quanta(p)
                        .combine(
                            new Vector3(
                                n % 5 - 2, Math.floorDiv(n, 5) % 5 - 2, Math.floorDiv(n, 25) - 2)))
            .toList();
    ToDoubleFunction<Vector3> along = quantum -> Math.abs(quantum.dot(direction(p)));
    return lattice.stream()
        .filter(quantum -> along.applyAsDouble(quantum) > 0.999 * quantum.norm())
        .mapToDouble(along)
        .min()
        .orElseGet(
            () ->
                IntStream.range(0, 3)
                    .mapToObj(quanta(p)::row)
                    .max(
                        Comparator.comparingDouble(
                            quantum -> along.applyAsDouble(quantum) / quantum.norm()))
                    .map(along::applyAsDouble)
                    .orElseThrow());
  }
}
