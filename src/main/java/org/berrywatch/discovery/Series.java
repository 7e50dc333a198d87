package org.berrywatch.discovery;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs whose names differ in one number alone, such as 00 to 12, phi_0 to phi_180, or lambda_-1 to
 * lambda_1. Their order stands if the structures bear it out, so a path may curve. Runs are known
 * by their index.
 */
public final class Series {
  /**
   * A hyphen is a sign unless it joins the number to a word. Some people write m for it, and p for
   * the point.
   */
  private static final Pattern NUMBER =
      Pattern.compile("((?<![\\p{L}\\d])[-m+])?(\\d{1,15}(?:[.p]\\d{1,15})?)");

  private Series() {}

  /**
   * The longest series, in rising order, if it goes on without turning back. Other runs are not in
   * it.
   */
  static Optional<List<Integer>> among(List<String> names, PathOrder geometry) {
    return Optional.of(longest(names, 0))
        .filter(series -> series.size() >= 3 && geometry.goesOn(series));
  }

  /**
   * Run 0, the longest series of the others, and run 1, if that way goes on without turning back.
   */
  public static Optional<List<Integer>> between(List<String> names, PathOrder geometry) {
    var series = new ArrayList<>(longest(names, 2));
    for (int direction = 0; direction < 2 && series.size() >= 2; direction++) {
      List<Integer> path = Stream.of(List.of(0), series, List.of(1)).flatMap(List::stream).toList();
      if (geometry.goesOn(path)) {
        return Optional.of(path);
      }
      Collections.reverse(series);
    }
    return Optional.empty();
  }

  private static List<Integer> longest(List<String> names, int first) {
    var byPattern = new TreeMap<String, TreeMap<Double, Integer>>();
    for (int i = first; i < names.size(); i++) {
      String name = names.get(i);
      for (MatchResult number : NUMBER.matcher(name).results().toList()) {
        String pattern = name.substring(0, number.start()) + "\0" + name.substring(number.end());
        double size = Double.parseDouble(number.group(2).replace('p', '.'));
        boolean negative = number.group(1) != null && !number.group(1).equals("+");
        byPattern.computeIfAbsent(pattern, key -> new TreeMap<>()).put(negative ? -size : size, i);
      }
    }
    return byPattern.values().stream()
        .max(Comparator.comparingInt(Map::size))
        .map(series -> List.copyOf(series.values()))
        .orElse(List.of());
  }
}
