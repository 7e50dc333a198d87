package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Collections;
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
record PathPoint(
    String name,
    double distortion,
    List<@Nullable Double> formal,
    double along,
    @Nullable Double energy) {
  /** Empty for a chain without a number. */
  static List<PathPoint> of(ChainResult result) {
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
        double here = p.path().get(s).get(axis);
        formal.add(start == null ? null : start + here - p.path().get(unrun).get(axis));
      }
      Vector3 known = Vector3.of(axis -> Objects.requireNonNullElse(formal.get(axis), 0.0));
      points.add(
          new PathPoint(
              s < unrun ? "halfway" : result.runs().get(s - unrun).name(),
              result.crystal() == null ? s : result.crystal().distortions().get(s),
              formal,
              quanta(p).combine(known).dot(direction(p)),
              s < unrun ? null : relativeEnergy(result, s - unrun)));
    }
    return points;
  }

  /** In meV per formula unit, above the last run. */
  static @Nullable Double relativeEnergy(ChainResult result, int run) {
    Double own = result.runs().get(run).energy();
    Double last = result.runs().get(result.runs().size() - 1).energy();
    return own == null || last == null || result.crystal() == null
        ? null
        : 1000 * (own - last) / result.crystal().formulaUnits();
  }

  static Matrix3 quanta(ChainResult.Polarization p) {
    return Matrix3.ofRows(i -> Vector3.of(p.quanta().get(i)::get));
  }

  /** The unit vector along P as computed, like the path, or along z if P vanishes. */
  static Vector3 direction(ChainResult.Polarization p) {
    Vector3 whole = Vector3.of(p.onMesh().cartesian()::get);
    return whole.norm() < 1e-3 ? Vector3.unit(2) : whole.times(1 / whole.norm());
  }

  /**
   * How far the neighbouring branches lie along P, in µC/cm²: the shortest quantum that is parallel
   * to it, or else the part along P of the quantum that comes nearest to that.
   */
  static double branchSpacing(ChainResult.Polarization p) {
    Matrix3 quanta = quanta(p);
    ToDoubleFunction<Vector3> along = quantum -> Math.abs(quantum.dot(direction(p)));
    Vector3 nearest =
        Collections.max(
            List.of(quanta.a(), quanta.b(), quanta.c()),
            Comparator.comparingDouble(quantum -> along.applyAsDouble(quantum) / quantum.norm()));
    // Up to two quanta are combined along each axis. The zero vector does not count as parallel.
    return IntStream.range(0, 125)
        .mapToObj(
            n -> new Vector3(n % 5 - 2, Math.floorDiv(n, 5) % 5 - 2, Math.floorDiv(n, 25) - 2))
        .map(quanta::combine)
        .filter(quantum -> along.applyAsDouble(quantum) > 0.999 * quantum.norm())
        .mapToDouble(along)
        .min()
        .orElse(along.applyAsDouble(nearest));
  }
}
