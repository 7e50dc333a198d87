package org.berrywatch.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.Status;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;

/** index.html, summary.csv and status.json. */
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
  public static void write(Path results, StatusFile campaign) throws IOException {
    try {
      SUMMARY.write(results.resolve("summary.csv"), csv(campaign));
    } finally {
      try {
        INDEX.stream(
            results.resolve("index.html"), out -> Html.render("index.html", view(campaign), out));
      } finally {
        STATUS.stream(results.resolve(StatusFile.FILE), out -> Json.writeIndented(campaign, out));
      }
    }
  }

  record Row(
      List<String> words,
      String link,
      String status,
      String formula,
      String magnitude,
      String extrapolated,
      String meaning,
      String gap,
      String well,
      String overlap,
      String eigenphase,
      String remark,
      String updated) {}

  record Count(String status, long count) {}

  record View(
      String updated,
      String title,
      int total,
      List<Count> counts,
      List<String> troubles,
      Iterable<Row> rows) {}

  public static String html(StatusFile campaign) {
    return Html.render("index.html", view(campaign));
  }

  private static View view(StatusFile campaign) {
    // Each row is made when the page reaches it, since there can be many thousands.
    Iterable<Row> rows = () -> campaign.chains().stream().map(StatusPages::row).iterator();
    List<Count> counts =
        Arrays.stream(Status.values())
            .map(
                status ->
                    new Count(
                        status.toString(),
                        campaign.chains().stream().filter(c -> c.status() == status).count()))
            .toList();
    return new View(
        campaign.updated(),
        PlainText.count(campaign.chains().size(), "chain"),
        campaign.chains().size(),
        counts,
        troubles(campaign),
        rows);
  }

  private static Row row(StatusFile.Chain c) {
    StatusFile.Facts facts = Objects.requireNonNullElse(c.facts(), StatusFile.Facts.NONE);
    Meaning meaning = facts.meaning();
    return new Row(
        Html.words(c.chain()),
        c.report() ? TablePage.linkToReport(c.chain()) : "",
        c.status().toString(),
        facts.formula(),
        PlainText.fixedOrEmpty(c.magnitude(), 3),
        PlainText.fixedOrEmpty(c.extrapolated(), 3),
        meaning == null ? "" : meaning.toString(),
        PlainText.fixedOrEmpty(facts.gap(), 2),
        PlainText.fixedOrEmpty(facts.wellDepth(), 1),
        PlainText.fixedOrEmpty(c.minSingularValue(), 3),
        PlainText.fixedOrEmpty(c.maxEigenphase(), 3),
        c.remark(),
        c.updated().replace('T', ' ').replaceFirst(":\\d\\dZ$", ""));
  }

  /** What {@code watch --once} did, and what waits. */
  public static String summary(StatusFile campaign, int computed, Path results) {
    Map<Status, Long> counts =
        campaign.chains().stream()
            .collect(
                Collectors.groupingBy(
                    StatusFile.Chain::status, TreeMap::new, Collectors.counting()));
    String states =
        counts.entrySet().stream()
            .map(count -> count.getValue() + " " + count.getKey())
            .collect(Collectors.joining(", "));
    var lines =
        new ArrayList<>(
            List.of(
                "Computed "
                    + PlainText.count(computed, "chain")
                    + ". "
                    + (states.isEmpty()
                        ? "None was found; 'berrywatch scan' says why."
                        : "In all: " + states + ". See " + results.resolve("index.html") + ".")));
    campaign.chains().stream()
        .filter(chain -> chain.status() == Status.WAITING)
        .limit(20)
        .forEach(chain -> lines.add(chain.chain() + " waits: " + chain.waitingFor()));
    lines.addAll(troubles(campaign));
    return lines.stream().map(PlainText::line).collect(Collectors.joining("\n"));
  }

  /** What is wrong with the daemon's roots, disks and channels. */
  public static List<String> troubles(StatusFile campaign) {
    return Stream.concat(
            campaign.problems().stream().map(f -> f.message() + " " + f.remedy()),
            campaign.channels().stream()
                .filter(c -> c.failures() > 0)
                .map(
                    c ->
                        "Channel "
                            + c.name()
                            + " is down, with "
                            + PlainText.count(c.pending(), "notice")
                            + " waiting: "
                            + c.lastError()))
        .toList();
  }

  public static String csv(StatusFile campaign) {
    var text =
        new StringBuilder(
            "chain,status,magnitude,px,py,pz,min_singular_value,max_eigenphase,findings,waiting_for,updated,folder,formula,meaning,extrapolated,extrapolated_px,extrapolated_py,extrapolated_pz,spontaneous,extrapolated_spontaneous,sheet,extrapolated_sheet,gap,well_depth,gap_run,mesh,cutoff,functional,hubbard,cell,composition,code,atoms\r\n");
    for (StatusFile.Chain c : campaign.chains()) {
      IntFunction<String> component =
          i -> c.cartesian() == null ? "" : PlainText.fixed(c.cartesian().get(i), 6);
      text.append(
              String.join(
                  ",",
                  Csv.cell(c.chain()),
                  c.status().toString(),
                  PlainText.fixedOrEmpty(c.magnitude(), 6),
                  component.apply(0),
                  component.apply(1),
                  component.apply(2),
                  PlainText.fixedOrEmpty(c.minSingularValue(), 6),
                  PlainText.fixedOrEmpty(c.maxEigenphase(), 6),
                  Csv.cell(c.codes()),
                  Csv.cell(c.waitingFor()),
                  c.updated(),
                  Csv.cell(c.folder()),
                  columns(Objects.requireNonNullElse(c.facts(), StatusFile.Facts.NONE))))
          .append("\r\n");
    }
    return text.toString();
  }

  private static String columns(StatusFile.Facts facts) {
    ChainResult.Extrapolated limit = facts.extrapolated();
    IntFunction<String> component =
        i -> limit == null ? "" : PlainText.fixed(limit.cartesian().get(i), 6);
    return String.join(
        ",",
        Csv.cell(facts.formula()),
        Objects.toString(facts.meaning(), ""),
        PlainText.fixedOrEmpty(limit == null ? null : limit.magnitude(), 6),
        component.apply(0),
        component.apply(1),
        component.apply(2),
        PlainText.fixedOrEmpty(facts.spontaneous(), 6),
        PlainText.fixedOrEmpty(limit == null ? null : limit.spontaneous(), 6),
        PlainText.fixedOrEmpty(facts.sheet(), 6),
        PlainText.fixedOrEmpty(limit == null ? null : limit.sheet(), 6),
        PlainText.fixedOrEmpty(facts.gap(), 4),
        PlainText.fixedOrEmpty(facts.wellDepth(), 3),
        Csv.cell(Objects.toString(facts.gapRun(), "")),
        Stream.of(ComparedProperty.values())
            .map(
                facet ->
                    Csv.cell(
                        facts.settings() == null
                            ? ""
                            : facts.settings().getOrDefault(facet.toString(), "")))
            .collect(Collectors.joining(",")),
        Objects.toString(facts.atoms(), ""));
  }
}
