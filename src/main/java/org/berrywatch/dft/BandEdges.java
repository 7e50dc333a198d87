package org.berrywatch.dft;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The highest and the lowest level of each band, gathered from an output one k-point at a time. */
public final class BandEdges {
  private final double[][] tops = {{}, {}};
  private final double[][] bottoms = {{}, {}};

  /** The levels are in eV. */
  public void add(int channel, double[] levels) {
    if (tops[channel].length == 0) {
      tops[channel] = levels.clone();
      bottoms[channel] = levels.clone();
    }
    for (int n = 0; n < Math.min(levels.length, tops[channel].length); n++) {
      tops[channel][n] = Math.max(tops[channel][n], levels[n]);
      bottoms[channel][n] = Math.min(bottoms[channel][n], levels[n]);
    }
  }

  /**
   * The filling with so many bands in each channel; null if no levels were listed.
   *
   * @throws RunProblem if the filled bands reach the empty ones
   */
  public @Nullable Filling filling(List<Integer> occupied) {
    double gap = Double.POSITIVE_INFINITY;
    for (int channel = 0; channel < occupied.size(); channel++) {
      int count = occupied.get(channel);
      if (tops[channel].length == 0) {
        return null;
      } else if (count >= tops[channel].length) {
        return new Filling(occupied, null, 0);
      } else if (count > 0) {
        gap = Math.min(gap, bottoms[channel][count] - tops[channel][count - 1]);
      }
    }
    return Filling.withGap(occupied, gap);
  }
}
