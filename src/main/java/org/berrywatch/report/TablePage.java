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

  /** One entry of the menu that filters the rows by their status. */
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
  static <T> String html(
      String title,
      List<String> remarks,
      List<Plot> plots,
      Grid<T> grid,
      Function<T, String> link) {
    var lines = new ArrayList<Line>();
    var counts = new TreeMap<String, Long>();
    for (T row : grid.rows()) {
      var cells = new ArrayList<Cell>();
      for (Grid.Column<T> column : grid.columns()) {
        String target = cells.isEmpty() ? link.apply(row) : "";
        cells.add(new Cell(column.shown().apply(row), style(column), target, cells.size() == 1));
      }
      lines.add(new Line(cells.get(1).text, cells));
      counts.merge(cells.get(1).text, 1L, Long::sum);
    }
    var choices = new ArrayList<Choice>();
    counts.forEach((status, count) -> choices.add(new Choice(status, count)));
    List<Heading> headings =
        grid.columns().stream().map(column -> new Heading(column.title(), style(column))).toList();
    return Html.render(
        "table.html", new View(title, remarks, plots, headings, lines.size(), choices, lines));
  }

  private static String style(Grid.Column<?> column) {
    boolean numeric = column.kind() == Grid.Kind.NUMBER;
    return numeric ? "number" : column.key().equals("reason") ? "soft remark" : "";
  }

  /** The relative URL of a chain's report, for a page in the results folder. */
  static String linkToReport(String chain) {
    return Arrays.stream(chain.split("/", -1))
        .map(part -> URLEncoder.encode(part, StandardCharsets.UTF_8).replace("+", "%20"))
        .collect(Collectors.joining("/", "./", "/report.html"));
  }
}
