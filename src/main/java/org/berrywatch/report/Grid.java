package org.berrywatch.report;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A table that is shown in three forms: on the terminal, as CSV, and on a page where it can be
 * sorted.
 *
 * @param <T> what a row is of
 */
public record Grid<T>(List<Column<T>> columns, List<T> rows) {
  /**
   * One column, of text or of numbers.
   *
   * @param key its heading in the CSV
   * @param brief whether the terminal shows it
   */
  public record Column<T>(
      String key,
      String title,
      boolean numeric,
      boolean brief,
      Function<T, String> shown,
      Function<T, String> exact) {
    public static <T> Column<T> text(String key, String title, Function<T, String> value) {
      return new Column<>(key, title, false, true, value, row -> Csv.cell(value.apply(row)));
    }

    public static <T> Column<T> number(
        String key, String title, int decimals, Function<T, Optional<Double>> value) {
      return new Column<>(
          key,
          title,
          true,
          true,
          row -> PlainText.fixedOrEmpty(value.apply(row).orElse(null), decimals),
          row -> PlainText.fixedOrEmpty(value.apply(row).orElse(null), decimals == 0 ? 0 : 6));
    }

    public Column<T> notOnTheTerminal() {
      return new Column<>(key, title, numeric, false, shown, exact);
    }
  }

  public String text() {
    List<Column<T>> brief = columns.stream().filter(Column::brief).toList();
    return PlainText.table(
        Stream.concat(
                Stream.of(brief.stream().map(Column::title).toList()),
                rows.stream()
                    .map(
                        row ->
                            brief.stream()
                                .map(column -> PlainText.line(column.shown.apply(row)))
                                .toList()))
            .toList());
  }

  public String csv() {
    var text =
        new StringBuilder(
            columns.stream().map(Column::key).collect(Collectors.joining(",", "", "\r\n")));
    rows.forEach(
        row ->
            text.append(
                columns.stream()
                    .map(column -> column.exact.apply(row))
                    .collect(Collectors.joining(",", "", "\r\n"))));
    return text.toString();
  }
}
