package org.berrywatch.report;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.berrywatch.io.OwnFile;

/** A page of plots over a sortable table, for a campaign or a comparison. */
public final class TablePage {
  public static final OwnFile FILE =
      OwnFile.beginningWith(
          "<!doctype html>.*?<meta name=\"generator\" content=\"berrywatch table\">");

  record Heading(String title, String style) {}

  record Cell(String text, String style, String link, boolean badge) {}

  record Line(String status, List<Cell> cells) {}

  record Choice(String status, long count) {}

  record View(
      String title,
      List<String> remarks,
      List<Plot> plots,
      List<Heading> headings,
      int total,
      List<Choice> counts,
      List<Line> rows) {}

  private TablePage() {}

  /**
   * The first column links to where {@code link} says, if anywhere, and the second is a row's
   * status.
   */
  public static <T> String html(
      String title,
      List<String> remarks,
      List<Plot> plots,
      Grid<T> grid,
      Function<T, String> link) {
    var lines = new ArrayList<Line>();
    for (T row : grid.rows()) {
      var cells = new ArrayList<Cell>();
      for (Grid.Column<T> column : grid.columns()) {
        cells.add(
            new Cell(
                column.shown().apply(row),
                style(column),
                cells.isEmpty() ? link.apply(row) : "",
                cells.size() == 1));
      }
      lines.add(new Line(cells.get(1).text, cells));
    }
    return Html.render(
        "table.html",
        new View(
            title,
            remarks,
            plots,
            grid.columns().stream()
                .map(column -> new Heading(column.title(), style(column)))
                .toList(),
            lines.size(),
            lines.stream()
                .collect(Collectors.groupingBy(Line::status, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .map(count -> new Choice(count.getKey(), count.getValue()))
                .toList(),
            lines));
  }

  private static String style(Grid.Column<?> column) {
    return column.numeric() ? "number" : column.key().equals("reason") ? "soft remark" : "";
  }

  /** From a results folder to a chain's report in it. */
  public static String linkToReport(String chain) {
    return Arrays.stream(chain.split("/", -1))
        .map(part -> URLEncoder.encode(part, StandardCharsets.UTF_8).replace("+", "%20"))
        .collect(Collectors.joining("/", "./", "/report.html"));
  }
}
