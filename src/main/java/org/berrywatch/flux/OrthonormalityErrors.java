package org.berrywatch.flux;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.states.MeshRun;

/**
 * How far the augmented states of each k-point are from orthonormal. The tables' own error is much
 * the same at every k-point of a run, so one that misses by far more holds states of other atomic
 * positions, even if it is well within what the tables are allowed.
 */
final class OrthonormalityErrors {
  private static final double FAR_MORE = 30;

  /** Rounding to single precision alone can give this much. */
  private static final double NEGLIGIBLE = 1e-5;

  private record Place(int channel, int point) {}

  private final Map<String, Map<Place, Double>> byRun = new ConcurrentHashMap<>();

  boolean has(MeshRun run, int channel, int node) {
    return byRun.getOrDefault(run.name(), Map.of()).containsKey(stored(run, channel, node));
  }

  void add(MeshRun run, int channel, int node, double miss) {
    byRun
        .computeIfAbsent(run.name(), name -> new ConcurrentHashMap<>())
        .put(stored(run, channel, node), miss);
  }

  /** The images of one stored k-point miss alike, and count once. */
  private static Place stored(MeshRun run, int channel, int node) {
    return new Place(run.storedChannel(channel, node), run.unfolding().images().get(node).stored());
  }

  /** Throws a {@link RunProblem} that names the file of a k-point that stands out. */
  void requireEven(MeshRun run) {
    List<Map.Entry<Place, Double>> sorted =
        byRun.getOrDefault(run.name(), Map.of()).entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .toList();
    if (sorted.isEmpty()) {
      return;
    }
    // Most of a run's files may be another's, so it is the best quarter that sets the standard.
    double usual = sorted.get((sorted.size() - 1) / 4).getValue();
    Map.Entry<Place, Double> worst = sorted.get(sorted.size() - 1);
    if (worst.getValue() > Math.max(NEGLIGIBLE, FAR_MORE * usual)) {
      throw new RunProblem(
          RunProblem.unreadable(
                  run.run()
                      .states()
                      .wavefunctions()
                      .file(worst.getKey().channel, worst.getKey().point),
                  String.format(
                      Locale.ROOT,
                      "its states at k-point %d are %.2g from orthonormal, and those at others"
                          + " %.2g, so it is damaged or belongs to another structure",
                      worst.getKey().point + 1,
                      worst.getValue(),
                      usual))
              .finding()
              .about(run.name()));
    }
  }
}
