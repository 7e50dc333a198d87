package org.berrywatch.report;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Json;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.CrystalTable.Document;
import org.berrywatch.report.CrystalTable.Row;

/** A campaign's crystals.csv, crystals.html and crystals.json. */
public final class CrystalPages {
  public static final String PAGE = "crystals.html";

  private static final String JSON = "crystals.json";
  private static final OwnFile CSV_FILE = OwnFile.beginningWith("name,outcome,formula,");
  private static final OwnFile JSON_FILE = OwnFile.beginningWith("\\{\\s*\"crystals\"\\s*:");

  private CrystalPages() {}

  private static Grid<Row> grid(CrystalTable table) {
    return new Grid<>(
        List.of(
            Grid.Column.text("name", "crystal", Row::name),
            Grid.Column.text("outcome", "outcome", Row::outcome),
            Grid.Column.text("formula", "formula", Row::formula).notOnTheTerminal(),
            Grid.Column.text("polar_group", "polar", Row::polarGroup),
            Grid.Column.text("parent_group", "parent", Row::parentGroup),
            Grid.Column.number(
                "magnitude", "P, µC/cm²", 2, row -> Optional.ofNullable(row.magnitude())),
            Grid.Column.number(
                "as_computed", "as computed", 2, row -> Optional.ofNullable(row.asComputed())),
            Grid.Column.text("meaning", "meaning", Row::meaning),
            Grid.Column.number(
                "polar_gap", "polar gap, eV", 2, row -> Optional.ofNullable(row.gap())),
            Grid.Column.number(
                "well_depth", "well, meV", 1, row -> Optional.ofNullable(row.wellDepth())),
            Grid.Column.number("runs", "runs", 0, row -> Optional.of((double) row.runs())),
            Grid.Column.text("reason", "reason", Row::reason).notOnTheTerminal()),
        table.crystals());
  }

  /** The table, and under it the reason of each crystal that is not plainly stable. */
  public static String text(CrystalTable table) {
    return grid(table).text()
        + table.crystals().stream()
            .filter(row -> !table.plain().contains(row))
            .map(row -> "\n" + PlainText.line(row.name() + ": " + row.reason()))
            .collect(Collectors.joining())
        + "\n"
        + table.progress()
        + "\n";
  }

  public static void write(Path results, CrystalTable table) throws IOException {
    Grid<Row> grid = grid(table);
    var dots = new ArrayList<Plot.Point>();
    for (Row row : table.crystals()) {
      if (row.magnitude() != null && row.wellDepth() != null) {
        dots.add(new Plot.Point(row.wellDepth(), row.magnitude(), row.name()));
      }
    }
    JSON_FILE.write(
        results.resolve(JSON), Json.indented(new Document(table.crystals(), table.stopped())));
    // Users' scripts count on the places that the columns had before there was as_computed.
    Grid.Column<Row> limit = Grid.Column.number("extrapolated", 6, Row::extrapolated);
    CSV_FILE.write(results.resolve("crystals.csv"), grid.displacing("as_computed", limit).csv());
    TablePage.FILE.write(
        results.resolve(PAGE),
        TablePage.html(
            "Campaign",
            Stream.concat(Stream.of(table.progress()), Stream.ofNullable(table.stopped())).toList(),
            dots.isEmpty()
                ? List.of()
                : List.of(
                    Plot.scattered(
                        "Each stable crystal. A shallow well is easy to switch.",
                        "Energy below the parent, meV per formula unit",
                        "P, µC/cm²",
                        dots)),
            grid,
            row -> row.chain().isEmpty() ? "" : TablePage.linkToReport(row.chain())));
  }

  /** Empty if no campaign has its results there. */
  public static Optional<CrystalTable> read(Path results) throws IOException {
    if (!JSON_FILE.is(results.resolve(JSON))) {
      return Optional.empty();
    }
    Document stored = Json.read(results.resolve(JSON), Document.class);
    return Optional.of(new CrystalTable(stored.crystals(), stored.stopped()));
  }
}
