package org.berrywatch.io;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Escapes the user's own words in an XML file, a line at a time.
 *
 * <p>Some DFT programs copy a title or a path into their XML as it was typed, so "C & strain" makes
 * the file ill-formed. Such text is always the whole content of an element on one line.
 */
final class XmlRepair extends Reader {
  private static final int LONGEST_LINE = 1 << 16;
  private static final Pattern ELEMENT =
      Pattern.compile("(\\s*+<(\\w++)[^<>]*+>)(.*)(</\\2>\\s*+)", Pattern.DOTALL);
  private static final Pattern BARE_AMPERSAND =
      Pattern.compile("&(?!(?:amp|lt|gt|quot|apos|#\\d{1,6});)");

  private final Reader in;
  private final Set<String> freeText;
  private String line = "";
  private int at;

  /** {@code freeText} names the elements that hold the user's words. */
  XmlRepair(Reader in, Set<String> freeText) {
    this.in = new BufferedReader(in);
    this.freeText = freeText;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    if (at == line.length()) {
      line = repaired(nextLine());
      at = 0;
    }
    int count = Math.min(length, line.length() - at);
    line.getChars(at, at + count, into, offset);
    at += count;
    return line.isEmpty() ? -1 : count;
  }

  private String nextLine() throws IOException {
    var text = new StringBuilder();
    for (int c = in.read(); c >= 0; c = in.read()) {
      text.append((char) c);
      if (c == '\n' || text.length() == LONGEST_LINE) {
        break;
      }
    }
    return text.toString();
  }

  private String repaired(String given) {
    String text =
        given.indexOf('&') < 0 ? given : BARE_AMPERSAND.matcher(given).replaceAll("&amp;");
    Matcher element = ELEMENT.matcher(text);
    if (!element.matches() || !freeText.contains(element.group(2))) {
      return text;
    }
    return element.group(1)
        + element.group(3).replace("<", "&lt;").replace(">", "&gt;").replaceAll("\\p{Cntrl}", " ")
        + element.group(4);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
