package org.berrywatch.discovery;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Knows the two ends of a switching path by their names, such as pol_down and pol_up. */
public final class DomainNames {
  private DomainNames() {}

  /** Whether the first name says down and the second up, and they are otherwise alike. */
  public static boolean areEnds(String down, String up) {
    return FolderName.DOWN.in(down)
        && FolderName.UP.in(up)
        && FolderName.DOWN.replaceIn(down, "_").equalsIgnoreCase(FolderName.UP.replaceIn(up, "_"));
  }

  /** The places of the two ends, down first, if the names hold one such pair. Otherwise empty. */
  static List<Integer> endsAmong(List<String> names) {
    var ends = new ArrayList<Integer>();
    for (FolderName word : List.of(FolderName.DOWN, FolderName.UP)) {
      IntStream.range(0, names.size()).filter(i -> word.in(names.get(i))).forEach(ends::add);
    }
    return ends.size() == 2 && areEnds(names.get(ends.get(0)), names.get(ends.get(1)))
        ? ends
        : List.of();
  }
}
