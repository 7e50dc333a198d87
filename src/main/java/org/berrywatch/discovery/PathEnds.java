package org.berrywatch.discovery;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.symmetry.Polarity;

/**
 * What geometry says of the ends of runs whose names do not tell. Runs are known by their index.
 */
public sealed interface PathEnds {
  /** These runs are in order, from one end to the other, and all others lie on their way. */
  record Certain(List<Integer> fixed) implements PathEnds {}

  /**
   * They cannot be told.
   *
   * @param likely an order of all the runs that their structures bear out; empty if there is none
   */
  record Doubtful(String reason, List<Integer> likely) implements PathEnds {}

  /**
   * The order of a numbered series, or of the names down and up, if the structures bear it out.
   * Else symmetry decides.
   */
  static PathEnds of(List<Structure> structures, List<String> names, PathOrder geometry) {
    List<Integer> named = DomainNames.endsAmong(names);
    List<Integer> path =
        named.isEmpty()
            ? Series.among(names, geometry).map(geometry::checked).orElse(List.of())
            : geometry.checked(named);
    if (path.isEmpty()) {
      return bySymmetry(structures, names, geometry);
    }
    int first = path.get(0);
    int last = path.get(path.size() - 1);
    List<Integer> nonpolar = nonpolar(structures, List.of(first, last), geometry);
    if (nonpolar.equals(List.of(last))) {
      return new Certain(
          IntStream.range(0, path.size()).mapToObj(i -> path.get(path.size() - 1 - i)).toList());
    }
    if (nonpolar.equals(List.of(first))
        || Polarity.of(structures.get(first), geometry.span(List.of(first, last)))
            .isReversedIn(structures.get(last))) {
      return new Certain(path);
    }
    String reason = "%s and %s are neither a nonpolar and a polar structure, nor opposite domains";
    return new Doubtful(
        reason.formatted(names.get(first), names.get(last)), nonpolar.isEmpty() ? path : List.of());
  }

  /** The one run with a nonpolar point group, and the one that all others lie on the way to. */
  private static PathEnds bySymmetry(
      List<Structure> structures, List<String> names, PathOrder geometry) {
    List<Integer> all = IntStream.range(0, structures.size()).boxed().toList();
    List<Integer> nonpolar = nonpolar(structures, all, geometry);
    if (nonpolar.size() > 1) {
      String some = nonpolar.stream().limit(20).map(names::get).collect(Collectors.joining(", "));
      return new Doubtful("several have a nonpolar point group (%s)".formatted(some), List.of());
    }
    int start = nonpolar.isEmpty() ? geometry.farthestFrom(0) : nonpolar.get(0);
    OptionalInt end = geometry.farEnd(start, all.stream().filter(i -> i != start).toList());
    List<Integer> ends = end.isEmpty() ? List.of() : List.of(start, end.getAsInt());
    if (nonpolar.isEmpty()) {
      return new Doubtful(
          "none has a nonpolar point group", end.isEmpty() ? ends : geometry.checked(ends));
    }
    String reason = "they do not lie on one path from %s, the nonpolar one";
    return end.isEmpty()
        ? new Doubtful(reason.formatted(names.get(start)), ends)
        : new Certain(ends);
  }

  /**
   * Structures near the nonpolar one can pass for nonpolar beside the whole path. They are then
   * judged again, among themselves.
   */
  private static List<Integer> nonpolar(
      List<Structure> structures, List<Integer> all, PathOrder geometry) {
    double span = geometry.span(all);
    List<Integer> left =
        all.stream().filter(i -> !Polarity.of(structures.get(i), span).isPolar()).toList();
    List<Integer> fewer =
        left.size() > 1 && left.size() < all.size() ? nonpolar(structures, left, geometry) : left;
    return fewer.isEmpty() ? left : fewer;
  }
}
