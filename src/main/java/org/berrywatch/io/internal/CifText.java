package org.berrywatch.io.internal;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts a CIF down to the items that describe its crystal. Public files break the syntax mostly in
 * titles, names and page ranges, and a strict parser would stop there.
 */
final class CifText {
  private static final Pattern WANTED =
      Pattern.compile(
          "(?i)_(cell_(length|angle)|atom_site_(label|type_sym|fract|occup|moment|calc|attached)"
              + "|space_group_symop|space_group_(name_h|it_n)|symmetry_(equiv|space_group_name|int_tab)"
              + "|space_group_magn_(name|number)_bns|cell_(modul|wave)|chemical_formula_sum).*");

  private static final Pattern NAME = Pattern.compile("(?<!\\S)_\\S+");

  private CifText() {}

  /** The same blocks in ASCII, with only the wanted items, and the loops that hold any. */
  static String essential(String text) {
    var kept = new StringBuilder();
    for (List<String> item : items(text)) {
      String first = item.get(0);
      if (first.matches("(?i)data_.*")) {
        kept.append("data_").append(kept.length()).append('\n');
      } else if (item.stream().anyMatch(line -> WANTED.matcher(line).matches())) {
        kept.append(kept.length() == 0 ? "data_0\n" : "");
        kept.append(first.startsWith("_") ? single(item) : String.join("\n", item)).append('\n');
      }
    }
    return kept.toString();
  }

  /** A value with blanks may have lost its quotes, or have had curly ones. */
  private static String single(List<String> item) {
    String[] parts = String.join(" ", item).split("\\s+", 2);
    String value = parts.length < 2 ? "" : parts[1].replaceAll("['\"]", "").strip();
    return value.matches("(.*\\s)?_[A-Za-z].*")
        ? String.join("\n", item)
        : parts[0] + (value.isEmpty() ? " ?" : " '" + value + "'");
  }

  /** Each block's heading, item and loop, as its lines. A text field becomes one quoted value. */
  private static List<List<String>> items(String text) {
    var items = new ArrayList<List<String>>();
    boolean inHeading = false;
    Iterator<String> lines = text.lines().iterator();
    while (lines.hasNext()) {
      String raw = lines.next();
      String line =
          raw.startsWith(";")
              ? field(raw, lines)
              : ascii(raw).replaceFirst("(^|\\s)#[^'\"]*$|^\\s*#.*", "").strip();
      if (line.isEmpty()) {
        continue;
      }
      boolean loop = line.matches("(?i)loop_(\\s.*)?");
      if (loop
          || line.matches("(?i)data_.*")
          || (line.startsWith("_") && !inHeading)
          || items.isEmpty()) {
        items.add(new ArrayList<>());
      }
      inHeading = loop || (inHeading && line.startsWith("_"));
      // Names are spelt with a dot or without, and the parser keeps only one loop for what precedes
      // a dot.
      line =
          NAME.matcher(line)
              .replaceAll(name -> Matcher.quoteReplacement(name.group().replace('.', '_')));
      items
          .get(items.size() - 1)
          .addAll(inHeading ? List.of(line.split("\\s+(?=_)", -1)) : List.of(line));
    }
    return items;
  }

  private static String field(String first, Iterator<String> lines) {
    var value = new StringBuilder(first.substring(1));
    while (lines.hasNext()) {
      String line = lines.next();
      if (line.startsWith(";")) {
        break;
      }
      value.append(' ').append(line);
    }
    return "'" + ascii(value.toString()).replaceAll("['\"]", "").strip() + " '";
  }

  /** Other letters become an x, so that a label with one stays one word. */
  private static String ascii(String line) {
    return line.replaceAll("[\u2010-\u2015\u2212]", "-")
        .replaceAll("[\u2018\u2019\u201C\u201D]", "'")
        .replaceAll("[\\p{Z}\\p{C}]", " ")
        .replaceAll("[^ -~]", "x");
  }
}
