package org.berrywatch.codes.qe;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.io.Numbers;
import org.berrywatch.io.TypedText;

/**
 * A Fortran namelist, with values kept as they were typed. Keys are compared without case or
 * blanks.
 */
final class Namelist {
  private static final Pattern KEY =
      Pattern.compile("([A-Za-z]\\w*+(?:[\\s\\h]*\\([^()]*\\))?)[\\s\\h]*=");

  private final String name;
  private final Map<String, String> values = new LinkedHashMap<>();

  Namelist(String name) {
    this.name = name;
  }

  /**
   * Reads from just after the group's name to its closing slash, and returns the position after
   * that.
   */
  int parse(String text, int from) {
    var value = new StringBuilder();
    String key = null;
    Matcher assignment = KEY.matcher(text);
    int i = from;
    while (i < text.length()) {
      char c = text.charAt(i);
      boolean ends = c == '/' || text.regionMatches(true, i, "&end", 0, 4);
      boolean starts = Character.isLetter(c) && assignment.region(i, text.length()).lookingAt();
      if ((ends || starts) && key != null) {
        values.put(key, value.toString().replaceAll("^[\\s,]+|[\\s,]+$", ""));
      }
      if (ends) {
        return i + (c == '/' ? 1 : 4);
      } else if (c == '&') {
        break;
      } else if (starts) {
        key = assignment.group(1).replaceAll("[\\s\\h]", "").toLowerCase(Locale.ROOT);
        value.setLength(0);
        i = assignment.end();
      } else if (c == '!' || c == '#') {
        i = text.indexOf('\n', i) < 0 ? text.length() : text.indexOf('\n', i);
      } else if (c == '\'' || c == '"') {
        int close = text.indexOf(c, i + 1);
        if (close < 0) {
          throw new IllegalArgumentException("a quote in &" + name + " is not closed");
        }
        value.append(text, i, close + 1);
        i = close + 1;
      } else if (c == TypedText.UNDECODED) {
        throw TypedText.notUtf8("&" + name);
      } else {
        value.append(c <= ' ' || Character.isSpaceChar(c) ? ' ' : c);
        i++;
      }
    }
    throw new IllegalArgumentException("&" + name + " does not end with a '/'");
  }

  String name() {
    return name;
  }

  Namelist copy() {
    var copy = new Namelist(name);
    copy.values.putAll(values);
    return copy;
  }

  Optional<String> text(String key) {
    return Optional.ofNullable(values.get(key))
        .map(v -> v.replaceAll("^['\"]|['\"]$", "").replace("''", "'").strip());
  }

  boolean flag(String key) {
    return Numbers.logical(text(key).orElse(""));
  }

  Optional<Double> number(String key) {
    try {
      return text(key).map(Numbers::parse);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  /** An element of an array, given by its index or within a list of values. */
  Optional<Double> element(String array, int index) {
    for (int first = index; first >= 0; first--) {
      List<String> words =
          Numbers.words(values.getOrDefault(first == 0 ? array : array + "(" + first + ")", ""));
      if (words.size() > index - Math.max(1, first)) {
        return Optional.of(Numbers.parse(words.get(index - Math.max(1, first))));
      }
    }
    return Optional.empty();
  }

  boolean has(String keyPattern) {
    return values.keySet().stream().anyMatch(key -> key.matches(keyPattern));
  }

  Map<String, String> matching(String keyPattern) {
    var found = new LinkedHashMap<>(values);
    found.keySet().removeIf(key -> !key.matches(keyPattern));
    return found;
  }

  void set(String key, String value) {
    values.put(key, value);
  }

  /** Sets a key on the namelist's first line, where a reader sees what was changed. */
  void setFirst(String key, String value) {
    values.remove(key);
    insert(0, key, value);
  }

  /** Sets a key next to another: on the line before it at an offset of 0, after it at 1. */
  void setBeside(String other, int offset, String key, String value) {
    insert(List.copyOf(values.keySet()).indexOf(other) + offset, key, value);
  }

  private void insert(int line, String key, String value) {
    var later = List.copyOf(values.keySet()).subList(line, values.size());
    values.put(key, value);
    later.forEach(moved -> values.put(moved, values.remove(moved)));
  }

  void setPath(String key, Path path) {
    set(key, "'" + path.toString().replace("'", "''") + "'");
  }

  void remove(String keyPattern) {
    values.keySet().removeIf(key -> key.matches(keyPattern));
  }

  @Override
  public String toString() {
    return values.entrySet().stream()
        .map(e -> "  " + e.getKey() + " = " + e.getValue() + "\n")
        .collect(Collectors.joining("", "&" + name + "\n", "/\n"));
  }
}
