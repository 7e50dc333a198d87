package org.berrywatch.codes.vasp;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.berrywatch.io.TypedText;

/** An INCAR to be changed. It keeps the user's own text, and new statements go below that. */
final class Incar {
  private record Line(List<String> statements, String comment) {
    String code() {
      return String.join(";", statements);
    }
  }

  private final List<Line> lines = new ArrayList<>();

  Incar(String text) {
    for (String line : linesOf(text.replace('\t', ' '))) {
      String code = line.replaceFirst("[!#].*", "");
      if (code.indexOf(TypedText.UNDECODED) >= 0 && code.matches("(?i)(?! *SYSTEM *=).*=.*")) {
        throw TypedText.notUtf8(code);
      }
      lines.add(
          new Line(new ArrayList<>(List.of(code.split(";", -1))), line.substring(code.length())));
    }
  }

  /** The lines of an INCAR, with those that end in a backslash joined to the next. */
  static List<String> linesOf(String text) {
    return TypedText.withPlainBlanks(text).replaceAll("\\\\[ \\t]*\n", " ").lines().toList();
  }

  /**
   * Removes the tags that match a pattern. A line that is left with none goes, with its comment.
   */
  Incar remove(String tags) {
    Predicate<String> sets = Pattern.compile("(?i)\\s*(" + tags + ")\\s*=.*").asMatchPredicate();
    lines.removeIf(line -> line.statements.removeIf(sets) && line.code().isBlank());
    return this;
  }

  Incar set(String tag, String value) {
    remove(tag).lines.add(new Line(new ArrayList<>(List.of(tag + " = " + value)), ""));
    return this;
  }

  String text() {
    return lines.stream()
        .map(line -> line.code() + line.comment + "\n")
        .collect(Collectors.joining());
  }
}
