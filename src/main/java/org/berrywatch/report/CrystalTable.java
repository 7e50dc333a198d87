package org.berrywatch.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.jspecify.annotations.Nullable;

/**
 * A campaign's table.
 *
 * @param stopped why the campaign has stopped early, if it has
 * @param plain the rows that are known to be stable with no warning, so their reason is no news
 */
public record CrystalTable(List<Row> crystals, @Nullable String stopped, Set<Row> plain) {
  /** What {@code campaign --json} prints, and crystals.json holds without the results. */
  public record Document(List<Row> crystals, @Nullable String stopped) {}

  public CrystalTable(List<Row> crystals, @Nullable String stopped) {
    this(crystals, stopped, Set.of());
  }

  /** In place of the outcome, until there is one. */
  public static final String WAITING = "waiting";

  /**
   * One crystal. P is in µC/cm², and is given only if it is stable.
   *
   * @param runs the DFT runs that were started
   * @param magnitude the value to quote
   * @param asComputed the value on the k-mesh itself; null if release 0.3 wrote this
   * @param gap of the polar crystal, in eV
   * @param wellDepth how far the polar crystal lies below its parent, in meV per formula unit
   * @param chain its folder among the results; empty if it has none
   */
  public record Row(
      String name,
      String outcome,
      int runs,
      String reason,
      String formula,
      String polarGroup,
      String parentGroup,
      @Nullable Double magnitude,
      @Nullable Double extrapolated,
      @Nullable Double asComputed,
      String meaning,
      @Nullable Double gap,
      @Nullable Double wellDepth,
      String chain,
      @Nullable ChainResult result) {

    /** The row as this release would have written it. */
    public Row shownFrom(Path results) {
      if (magnitude == null || asComputed != null) {
        return this;
      }
      String caution = resultIn(results).map(OldResults::caution).orElse("");
      Double quoted = extrapolated == null ? magnitude : extrapolated;
      return with((reason + " " + caution).strip(), quoted, magnitude, result);
    }

    private Row withResultIn(Path results) {
      return with(reason, magnitude, asComputed, resultIn(results).orElse(null));
    }

    private Optional<ChainResult> resultIn(Path results) {
      return chain.isEmpty()
          ? Optional.empty()
          : ResultHistory.read(results.resolve(chain).resolve("result.json"));
    }

    private Row with(
        String why, @Nullable Double quoted, @Nullable Double onMesh, @Nullable ChainResult found) {
      return new Row(
          name,
          outcome,
          runs,
          why,
          formula,
          polarGroup,
          parentGroup,
          quoted,
          extrapolated,
          onMesh,
          meaning,
          gap,
          wellDepth,
          chain,
          found);
    }
  }

  public CrystalTable and(CrystalTable other) {
    return new CrystalTable(
        Stream.concat(crystals.stream(), other.crystals.stream()).toList(),
        stopped == null ? other.stopped : stopped,
        Stream.concat(plain.stream(), other.plain.stream()).collect(Collectors.toSet()));
  }

  /** With each crystal's result, as it stands in a results folder. */
  public Document withResults(Path results) {
    return new Document(crystals.stream().map(row -> row.withResultIn(results)).toList(), stopped);
  }

  /** Such as "12 crystals: 9 stable, 1 metal, 2 waiting; 31 DFT runs." */
  public String progress() {
    Map<String, Long> counts =
        crystals.stream()
            .collect(Collectors.groupingBy(Row::outcome, TreeMap::new, Collectors.counting()));
    return PlainText.count(crystals.size(), "crystal")
        + counts.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .map(count -> count.getValue() + " " + count.getKey())
            .collect(Collectors.joining(", ", counts.isEmpty() ? "" : ": ", "; "))
        + PlainText.count(crystals.stream().mapToInt(Row::runs).sum(), "DFT run")
        + ".";
  }
}
