package org.berrywatch.cif;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Cuts a CIF down to the items that describe its crystal. Public files break the syntax mostly in
 * titles, names and page ranges, and a strict parser would stop there.
 */
final class CifText {
  private static final Pattern WANTED =
      Pattern.compile(
          "(?i)_(cell_(length|angle)|atom_site_(label|type_sym|fract|occup|moment|calc|attached)"
              + "|\\w*symop|space_group_(name_h|it_n)|symmetry_(equiv|space_group_name|int_tab)"
              + "|space_group_magn_(name|number)_bns|cell_(modul|wave)|chemical_formula_sum).*");

  /** A quote ends only before a blank, so that O'Neil is one word. */
  private static final Pattern WORD = Pattern.compile("'.*?'(?=\\s|$)|\".*?\"(?=\\s|$)|#.*|\\S+");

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
        kept.append(first.startsWith("_") ? single(item) : String.join("\n ", item)).append('\n');
      }
    }
    return kept.toString();
  }

  /** A value with blanks may have lost its quotes, or have had curly ones. */
  private static String single(List<String> item) {
    String value = String.join(" ", item.subList(1, item.size())).replaceAll("['\"]", "").strip();
    return item.get(0) + (value.isEmpty() ? " ?" : " '" + value + "'");
  }

  /** Each block's heading, item and loop, as its words. A text field becomes one quoted word. */
  private static List<List<String>> items(String text) {
    var items = new ArrayList<List<String>>();
    boolean inHeading = false;
    Iterator<String> lines = text.lines().iterator();
    while (lines.hasNext()) {
      String line = lines.next();
      List<String> words =
          line.startsWith(";")
              ? List.of(field(line, lines))
              : WORD.matcher(ascii(line))
                  .results()
                  .map(MatchResult::group)
                  .filter(word -> !word.startsWith("#"))
                  .toList();
      for (String word : words) {
        boolean loop = word.equalsIgnoreCase("loop_");
        boolean name = word.startsWith("_");
        boolean block = word.equals(words.get(0)) && word.regionMatches(true, 0, "data_", 0, 5);
        if (loop || block || (name && !inHeading) || items.isEmpty()) {
          items.add(new ArrayList<>());
        }
        inHeading = loop || (inHeading && name);
        // A name may be spelt with a dot or an underscore. The parser takes what precedes a dot for
        // a category, and keeps only one loop of each, so dots are replaced.
        items.get(items.size() - 1).add(name ? word.replace('.', '_') : word);
      }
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
