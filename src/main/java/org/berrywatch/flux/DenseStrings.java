package org.berrywatch.flux;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;

/**
 * What dense strings would add to a chain's polarization.
 *
 * @param reduced in quanta; zero on the axes that are left as they are
 * @param unstableAxes those whose triangles fail the stability tests
 */
public record DenseStrings(Vector3 reduced, List<Integer> unstableAxes) {
  /**
   * {@code weights} says how each run's own polarization enters the chain's, such as −1 for the
   * first and 1 for the last.
   */
  public static DenseStrings of(
      List<StringCorrection> corrections,
      Map<Integer, Double> weights,
      int electronsPerBand,
      Thresholds limits) {
    List<Integer> unstable =
        IntStream.range(0, 3)
            .filter(axis -> corrections.stream().anyMatch(c -> !c.isStable(axis, limits)))
            .boxed()
            .toList();
    Vector3 sum =
        corrections.stream()
            .map(c -> c.turns().times(electronsPerBand * weights.getOrDefault(c.run(), 0.0)))
            .reduce(Vector3.ZERO, Vector3::plus);
    return new DenseStrings(
        Vector3.of(axis -> unstable.contains(axis) ? 0 : sum.get(axis)), unstable);
  }
}
