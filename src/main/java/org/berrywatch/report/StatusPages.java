package org.berrywatch.report;

import static org.berrywatch.report.Grid.Column.number;
import static org.berrywatch.report.Grid.Column.text;
import static org.berrywatch.report.Grid.Column.word;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult.Extrapolated;
import org.berrywatch.chain.Status;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.StatusFile.Chain;

/** Writes the pages that list all chains: index.html, summary.csv and status.json. */
public final class StatusPages {
  private static final OwnFile INDEX =
      OwnFile.beginningWith("<!doctype html>.*?<title>berrywatch: \\d+ chains?</title>");
  private static final OwnFile SUMMARY =
      OwnFile.beginningWith("chain,status,magnitude,px,py,pz,min_singular_value,");
  private static final OwnFile STATUS =
      OwnFile.beginningWith("\\{\\s*\"schema\"\\s*:\\s*\\d+,\\s*\"updated\"");

  private StatusPages() {}

  public static boolean areIn(Path results) {
    return Stream.of("summary.csv", "index.html", StatusFile.FILE)
        .noneMatch(name -> Files.notExists(results.resolve(name)));
  }

  /** Writes each of the three that can be written, and then throws for one that could not. */
  public static void write(Path results, StatusFile status) throws IOException {
    try {
      SUMMARY.write(results.resolve("summary.csv"), csv(status));
    } finally {
      try {
        INDEX.stream(
            results.resolve("index.html"), out -> Html.render("index.html", view(status), out));
      } finally {
        STATUS.stream(results.resolve(StatusFile.FILE), out -> Json.writeIndented(status, out));
      }
    }
  }

  record Row(
      List<String> words,
      String link,
      String status,
      String formula,
      String magnitude,
      String asComputed,
      String meaning,
      String gap,
      String well,
      String overlap,
      String eigenphase,
      String remark,
      String updated) {}

  record View(
      String updated,
      String title,
      int total,
      List<TablePage.Choice> counts,
      List<String> troubles,
      Iterable<Row> rows) {}

  private static View view(StatusFile status) {
    // Each row is made when the page reaches it, since there can be many thousands.
    Iterable<Row> rows = () -> status.chains().stream().map(StatusPages::row).iterator();
    var choices = new ArrayList<TablePage.Choice>();
    counts(status).forEach((each, n) -> choices.add(new TablePage.Choice(each.toString(), n)));
    int total = status.chains().size();
    return new View(
        status.updated(), PlainText.count(total, "chain"), total, choices, troubles(status), rows);
  }

  /** The number of chains with each status, also where that is zero. */
  private static Map<Status, Long> counts(StatusFile status) {
    var counts = new EnumMap<Status, Long>(Status.class);
    Stream.of(Status.values()).forEach(each -> counts.put(each, 0L));
    status.chains().forEach(chain -> counts.merge(chain.status(), 1L, Long::sum));
    return counts;
  }

  private static StatusFile.Facts facts(Chain chain) {
    return Objects.requireNonNullElse(chain.facts(), StatusFile.Facts.NONE);
  }

  private static Row row(Chain c) {
    StatusFile.Facts facts = facts(c);
    return new Row(
        Html.words(c.chain()),
        c.report() ? TablePage.linkToReport(c.chain()) : "",
        c.status().toString(),
        facts.formula(),
        PlainText.fixedOrEmpty(c.magnitude(), 3),
        PlainText.fixedOrEmpty(c.asComputed(), 3),
        Objects.toString(facts.meaning(), ""),
        PlainText.fixedOrEmpty(facts.gap(), 2),
        PlainText.fixedOrEmpty(facts.wellDepth(), 1),
        PlainText.fixedOrEmpty(c.minSingularValue(), 3),
        PlainText.fixedOrEmpty(c.maxEigenphase(), 3),
        c.remark(),
        c.updated().replace('T', ' ').replaceFirst(":\\d\\dZ$", ""));
  }

  /** What {@code watch --once} did, and what waits. */
  public static String summary(StatusFile status, int computed, Path results) {
    String states =
        counts(status).entrySet().stream()
            .filter(count -> count.getValue() > 0)
            .map(count -> count.getValue() + " " + count.getKey())
            .collect(Collectors.joining(", "));
    String all =
        states.isEmpty()
            ? "None was found; 'berrywatch scan' says why."
            : "In all: %s. See %s.".formatted(states, results.resolve("index.html"));
    var lines = new ArrayList<String>();
    lines.add("Computed %s. %s".formatted(PlainText.count(computed, "chain"), all));
    status.chains().stream()
        .filter(chain -> chain.status() == Status.WAITING)
        .limit(20)
        .forEach(chain -> lines.add(chain.chain() + " waits: " + chain.waitingFor()));
    lines.addAll(troubles(status));
    return lines.stream().map(PlainText::line).collect(Collectors.joining("\n"));
  }

  /** What is wrong with the daemon's roots, disks and channels. */
  public static List<String> troubles(StatusFile status) {
    return Stream.concat(
            status.problems().stream().map(f -> f.message() + " " + f.remedy()),
            status.channels().stream().filter(c -> c.failures() > 0).map(StatusPages::down))
        .toList();
  }

  private static String csv(StatusFile status) {
    List<Grid.Column<Chain>> columns = new ArrayList<>();
    columns.add(text("chain", Chain::chain));
    columns.add(word("status", c -> c.status().toString()));
    columns.add(number("magnitude", 6, Chain::magnitude));
    columns.addAll(components("p", c -> Optional.ofNullable(c.cartesian())));
    columns.add(number("min_singular_value", 6, Chain::minSingularValue));
    columns.add(number("max_eigenphase", 6, Chain::maxEigenphase));
    columns.add(text("findings", Chain::codes));
    columns.add(text("waiting_for", Chain::waitingFor));
    columns.add(word("updated", Chain::updated));
    columns.add(text("folder", Chain::folder));
    columns.add(text("formula", c -> facts(c).formula()));
    columns.add(word("meaning", c -> Objects.toString(facts(c).meaning(), "")));
    columns.add(number("extrapolated", 6, Chain::extrapolated));
    columns.addAll(components("extrapolated_p", c -> limit(c).map(Extrapolated::cartesian)));
    columns.add(number("spontaneous", 6, c -> facts(c).spontaneous()));
    columns.add(
        number("extrapolated_spontaneous", "", 6, c -> limit(c).map(Extrapolated::spontaneous)));
    columns.add(number("sheet", 6, c -> facts(c).sheet()));
    columns.add(number("extrapolated_sheet", "", 6, c -> limit(c).map(Extrapolated::sheet)));
    columns.add(number("gap", 4, c -> facts(c).gap()));
    columns.add(number("well_depth", 3, c -> facts(c).wellDepth()));
    columns.add(text("gap_run", c -> Objects.toString(facts(c).gapRun(), "")));
    for (ComparedProperty property : ComparedProperty.values()) {
      columns.add(text(property.toString(), c -> facts(c).setting(property)));
    }
    columns.add(word("atoms", c -> Objects.toString(facts(c).atoms(), "")));
    columns.add(number("as_computed", 6, Chain::asComputed));
    return new Grid<>(columns, status.chains()).csv();
  }

  private static Optional<Extrapolated> limit(Chain chain) {
    return Optional.ofNullable(facts(chain).extrapolated());
  }

  private static List<Grid.Column<Chain>> components(
      String prefix, Function<Chain, Optional<List<Double>>> vector) {
    IntFunction<Grid.Column<Chain>> column =
        i -> number(prefix + "xyz".charAt(i), "", 6, c -> vector.apply(c).map(v -> v.get(i)));
    return IntStream.range(0, 3).mapToObj(column).toList();
  }

  private static String down(StatusFile.ChannelState channel) {
    return "Channel %s is down, with %s waiting: %s"
        .formatted(
            channel.name(), PlainText.count(channel.pending(), "notice"), channel.lastError());
  }
}
