package org.berrywatch.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/**
 * A table that can be shown in three forms: on the terminal, as CSV, and as a {@link TablePage}.
 *
 * @param <T> what a row describes
 */
public record Grid<T>(List<Column<T>> columns, List<T> rows) {
  /** What a column holds. A CSV quotes text, but neither numbers nor the words that we choose. */
  public enum Kind {
    TEXT,
    WORD,
    NUMBER
  }

  /**
   * One column. The factories that take one heading are for tables that have only one form.
   *
   * @param key its heading in the CSV
   * @param brief whether the terminal shows it
   * @param exact its cell in the CSV, which may have more digits than are shown
   */
  public record Column<T>(
      String key,
      String title,
      Kind kind,
      boolean brief,
      Function<T, String> shown,
      Function<T, String> exact) {
    static <T> Column<T> text(String key, String title, Function<T, String> value) {
      return new Column<>(key, title, Kind.TEXT, true, value, value);
    }

    static <T> Column<T> text(String heading, Function<T, String> value) {
      return text(heading, heading, value);
    }

    static <T> Column<T> word(String heading, Function<T, String> value) {
      return new Column<>(heading, heading, Kind.WORD, true, value, value);
    }

    static <T> Column<T> number(
        String key, String title, int decimals, Function<T, Optional<Double>> value) {
      return new Column<>(
          key,
          title,
          Kind.NUMBER,
          true,
          row -> PlainText.fixedOrEmpty(value.apply(row).orElse(null), decimals),
          row -> PlainText.fixedOrEmpty(value.apply(row).orElse(null), decimals == 0 ? 0 : 6));
    }

    static <T> Column<T> number(String heading, int decimals, Function<T, @Nullable Double> value) {
      Function<T, String> cell = row -> PlainText.fixedOrEmpty(value.apply(row), decimals);
      return new Column<>(heading, heading, Kind.NUMBER, true, cell, cell);
    }

    Column<T> notOnTheTerminal() {
      return new Column<>(key, title, kind, false, shown, exact);
    }
  }

  @SafeVarargs
  @SuppressWarnings("varargs")
  static <T> Grid<T> of(List<T> rows, Column<T>... columns) {
    return new Grid<>(List.of(columns), rows);
  }

  /** The same with another column in the place of one, which goes to the end. */
  Grid<T> displacing(String key, Column<T> other) {
    var moved = new ArrayList<>(columns);
    moved.add(moved.set(columns.stream().map(Column::key).toList().indexOf(key), other));
    return new Grid<>(moved, rows);
  }

  public String text() {
    List<Column<T>> brief = columns.stream().filter(Column::brief).toList();
    var lines = new ArrayList<>(List.of(brief.stream().map(Column::title).toList()));
    rows.forEach(row -> lines.add(brief.stream().map(column -> column.shown.apply(row)).toList()));
    return PlainText.table(lines);
  }

  /** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
  String csv() {
    Pattern formula = Pattern.compile("\\s*[-=+@]|[\\t\\r]");
    CSVFormat plain = CSVFormat.RFC4180;
    CSVFormat quoted = plain.builder().setQuoteMode(QuoteMode.ALL).get();
    var out = new StringBuilder();
    try {
      plain.printRecord(out, columns.stream().map(Column::key).toArray());
      for (T row : rows) {
        for (int i = 0; i < columns.size(); i++) {
          String cell = columns.get(i).exact.apply(row);
          boolean text = columns.get(i).kind == Kind.TEXT && !cell.isEmpty();
          String safe = text && formula.matcher(cell).lookingAt() ? "'" + cell : cell;
          (text ? quoted : plain).print(safe.isEmpty() ? null : safe, out, i == 0);
        }
        plain.println(out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }
}
