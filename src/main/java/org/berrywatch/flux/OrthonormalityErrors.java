package org.berrywatch.flux;

import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.states.MeshRun;
import org.berrywatch.states.MeshRun.StoredPoint;

/**
 * How far the augmented states of each k-point are from orthonormal. The tables' own error is much
 * the same at every k-point of a run, so one that misses by far more holds states of other atomic
 * positions, even if it is well within what the tables are allowed.
 */
final class OrthonormalityErrors {
  private static final double FAR_MORE = 30;

  /** Rounding to single precision alone can give this much. */
  private static final double NEGLIGIBLE = 1e-5;

  private final Map<String, Map<StoredPoint, Double>> byRun = new ConcurrentHashMap<>();

  /** The images of one stored k-point miss alike, and count once. Threads may add to this map. */
  Map<StoredPoint, Double> of(MeshRun run) {
    return byRun.computeIfAbsent(run.name(), name -> new ConcurrentHashMap<>());
  }

  /** Throws a {@link RunProblem} that names the file of a k-point that stands out. */
  void requireEven(MeshRun run) {
    var sorted = of(run).entrySet().stream().sorted(Map.Entry.comparingByValue()).toList();
    if (sorted.isEmpty()) {
      return;
    }
    // Most of a run's files may be another's, so it is the best quarter that sets the standard.
    double usual = sorted.get((sorted.size() - 1) / 4).getValue();
    Map.Entry<StoredPoint, Double> worst = sorted.get(sorted.size() - 1);
    if (worst.getValue() > Math.max(NEGLIGIBLE, FAR_MORE * usual)) {
      String fault = standsOut(worst.getKey(), worst.getValue(), usual);
      throw run.damaged(worst.getKey(), new IllegalArgumentException(fault));
    }
  }

  private static String standsOut(StoredPoint point, double error, double usual) {
    return String.format(
        Locale.ROOT,
        "its states at k-point %d are %.2g from orthonormal, and those at others %.2g, so it is"
            + " damaged or belongs to another structure",
        point.k() + 1,
        error,
        usual);
  }
}
