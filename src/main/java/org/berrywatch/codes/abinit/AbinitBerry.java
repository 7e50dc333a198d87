package org.berrywatch.codes.abinit;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.io.Numbers;

/**
 * The Berry phases that one dataset prints. A relaxation prints them at every step, and the last
 * stand.
 */
final class AbinitBerry {
  private record Total(int axis, double quanta, int points) {}

  private final SortedMap<Integer, Total> totals = new TreeMap<>();
  private boolean vectorFollows;
  private int axis = -1;
  private int points;

  void take(String line) {
    if (vectorFollows) {
      vectorFollows = false;
      List<String> vector = Numbers.words(line);
      axis =
          IntStream.range(0, 3)
              .filter(i -> Numbers.parse(vector.get(i)) != 0)
              .findFirst()
              .orElse(-1);
    } else if (line.startsWith(" Computing the polarization (Berry phase)")) {
      vectorFollows = true;
    } else if (axis >= 0 && line.startsWith(" Number of k points in string:")) {
      points = Numbers.integer(line.substring(line.indexOf(':') + 1));
    } else if (axis >= 0 && line.contains("Total phase")) {
      totals.put(axis, new Total(axis, Numbers.parse(Numbers.words(line).get(2)), points));
      // With berrystep, the summaries after the first are of coarser strings.
      axis = -1;
    }
  }

  List<PrintedPhase> phases(int modulus) {
    return totals.values().stream()
        .map(total -> new PrintedPhase(total.axis, total.quanta, modulus, total.points))
        .toList();
  }
}
