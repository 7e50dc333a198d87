package org.berrywatch.dft;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The Berry phases of the strings along one axis and in one spin channel, in turns and modulo 1.
 */
public final class StringPhases {
  private record Entry(double phase, double weight) {}

  private final List<Entry> strings = new ArrayList<>();

  public void add(double phase, double weight) {
    strings.add(new Entry(phase - Math.floor(phase), weight));
  }

  /** The phases lie on a circle, which is cut where they leave the widest gap. */
  public double mean() {
    strings.sort(Comparator.comparingDouble(Entry::phase));
    double[] gaps = gaps();
    int first = 0;
    for (int i = 0; i < gaps.length; i++) {
      first = gaps[i] > gaps[first] ? i : first;
    }
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < gaps.length; i++) {
      sum += strings.get(i).weight * (strings.get(i).phase + (i < first ? 1 : 0));
      weights += strings.get(i).weight;
    }
    return Math.IEEEremainder(sum / weights, 1);
  }

  /**
   * Whether there is one plain place for that cut. Where bands cross between two strings, their
   * phases lie half a turn apart, and the mean depends on the cut.
   */
  public boolean lieTogether() {
    double[] gaps = gaps();
    Arrays.sort(gaps);
    return gaps.length == 1 || gaps[gaps.length - 1] >= 2 * gaps[gaps.length - 2];
  }

  /** The gap below each phase, in rising order of the phases. */
  private double[] gaps() {
    double[] sorted = strings.stream().mapToDouble(Entry::phase).sorted().toArray();
    double[] gaps = new double[sorted.length];
    Arrays.setAll(gaps, i -> sorted[i] - (i == 0 ? sorted[sorted.length - 1] - 1 : sorted[i - 1]));
    return gaps;
  }
}
