package org.berrywatch.report;

/** Cells of a CSV file. */
public final class Csv {
  private Csv() {}

  /**
   * Quoted as in RFC 4180, with an apostrophe before anything that a spreadsheet would take for a
   * formula.
   */
  public static String cell(String text) {
    return text.isEmpty()
        ? ""
        : "\""
            + (text.matches("(?s)\\s*[-=+@].*|[\\t\\r].*") ? "'" : "")
            + text.replace("\"", "\"\"")
            + "\"";
  }
}
