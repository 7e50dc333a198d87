package org.berrywatch.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** Numbers and logicals as Fortran writes and reads them. */
public final class Numbers {
  private static final Pattern DECIMAL = Pattern.compile("-?\\d*\\.\\d+(?:E[-+]\\d+)?");

  private Numbers() {}

  /** Takes 1d-8, and 1.0-105, where a long exponent has pushed out its letter. */
  public static double parse(String token) {
    try {
      double value = Double.parseDouble(token);
      if (Double.isFinite(value) && token.charAt(token.length() - 1) <= '9') {
        return value;
      }
    } catch (NumberFormatException e) {
      return inFortransOwnForms(token);
    }
    throw notANumber(token);
  }

  private static double inFortransOwnForms(String token) {
    String text = token.strip().replace('d', 'e').replace('D', 'e').replace('\u2212', '-');
    int sign = Math.max(text.lastIndexOf('-'), text.lastIndexOf('+'));
    if (sign > 0 && Character.isDigit(text.charAt(sign - 1)) && text.indexOf('.') >= 0) {
      text = text.substring(0, sign) + "e" + text.substring(sign);
    }
    try {
      double value = Double.parseDouble(text);
      if (Double.isFinite(value) && !Character.isLetter(text.charAt(text.length() - 1))) {
        return value;
      }
    } catch (NumberFormatException e) {
      throw notANumber(token);
    }
    throw notANumber(token);
  }

  private static NumberFormatException notANumber(String token) {
    return new NumberFormatException(
        "'" + token.substring(0, Math.min(token.length(), 30)) + "' is not a number");
  }

  public static int integer(String token) {
    double value = parse(token);
    if (value != (int) value) {
      throw new NumberFormatException("'" + token.strip() + "' is not a whole number");
    }
    return (int) value;
  }

  public static boolean logical(String token) {
    String text = token.strip().toLowerCase(Locale.ROOT);
    return text.startsWith("t") || text.startsWith(".t");
  }

  public static List<String> words(CharSequence text) {
    var words = new ArrayList<String>();
    scan(text, words::add);
    return words;
  }

  public static double[] all(CharSequence text) {
    DoubleStream.Builder values = DoubleStream.builder();
    scan(text, word -> values.add(parse(word)));
    return values.build().toArray();
  }

  /** The numbers with a decimal point in a printed line, whose fixed columns may run together. */
  public static double[] decimals(String line) {
    return DECIMAL.matcher(line).results().mapToDouble(found -> parse(found.group())).toArray();
  }

  public static double[] exactly(int count, CharSequence text) {
    double[] values = all(text);
    if (values.length != count) {
      throw new NumberFormatException(
          "it has " + values.length + " numbers where " + count + " belong");
    }
    return values;
  }

  private static void scan(CharSequence text, Consumer<String> words) {
    char[] characters = text.toString().toCharArray();
    int start = 0;
    for (int i = 0; i <= characters.length; i++) {
      if (i == characters.length || isSeparator(characters[i])) {
        if (i > start) {
          words.accept(new String(characters, start, i - start));
        }
        start = i + 1;
      }
    }
  }

  /** Rows that were copied from a paper or a web page have no-break spaces. */
  private static boolean isSeparator(char c) {
    return c <= ' ' || c == ',' || c == '\u00A0';
  }
}
