package org.berrywatch.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.jspecify.annotations.Nullable;

/**
 * A campaign's table: what {@code campaign --json} prints, and crystals.json holds without the
 * results.
 *
 * @param stopped why the campaign has stopped early, if it has
 */
public record CrystalTable(List<Row> crystals, @Nullable String stopped) {
  /** In place of the outcome, until there is one. */
  public static final String WAITING = "waiting";

  /**
   * One crystal. P is in µC/cm², and is given only if it is stable.
   *
   * @param runs the DFT runs that were started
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
      String meaning,
      @Nullable Double gap,
      @Nullable Double wellDepth,
      String chain,
      @Nullable ChainResult result) {

    public Row because(String why) {
      return new Row(
          name,
          outcome,
          runs,
          why,
          formula,
          polarGroup,
          parentGroup,
          magnitude,
          extrapolated,
          meaning,
          gap,
          wellDepth,
          chain,
          result);
    }

    Row with(@Nullable ChainResult found) {
      return new Row(
          name,
          outcome,
          runs,
          reason,
          formula,
          polarGroup,
          parentGroup,
          magnitude,
          extrapolated,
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
        stopped == null ? other.stopped : stopped);
  }

  /** With each crystal's result, as it stands in a results folder. */
  public CrystalTable withResults(Path results) {
    return new CrystalTable(
        crystals.stream()
            .map(
                row ->
                    row.chain.isEmpty()
                        ? row
                        : row.with(
                            ResultHistory.read(results.resolve(row.chain).resolve("result.json"))
                                .orElse(null)))
            .toList(),
        stopped);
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
