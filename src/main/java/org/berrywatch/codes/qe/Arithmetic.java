package org.berrywatch.codes.qe;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.berrywatch.io.Numbers;

/** The expressions, such as 1/3 or 1/2*3^(-1/2), that pw.x allows as atomic coordinates. */
final class Arithmetic {
  private static final Pattern NUMBER = Pattern.compile("[0-9.]+([eEdD][-+]?\\d+)?");
  private static final int LONGEST = 200;

  private final String text;
  private int at;

  private Arithmetic(String text) {
    this.text = text.replace('\u2212', '-');
  }

  static double evaluate(String text) {
    var parser = new Arithmetic(text);
    double value = text.length() > LONGEST ? Double.NaN : parser.sum();
    if (parser.at < text.length() || !Double.isFinite(value)) {
      throw new NumberFormatException("'" + text + "' is not a number");
    }
    return value;
  }

  private double sum() {
    double value = product();
    while (take('+') || take('-')) {
      value += text.charAt(at - 1) == '+' ? product() : -product();
    }
    return value;
  }

  private double product() {
    double value = power();
    while (take('*') || take('/')) {
      value = text.charAt(at - 1) == '*' ? value * power() : value / power();
    }
    return value;
  }

  private double power() {
    if (take('-')) {
      return -power();
    } else if (take('+')) {
      return power();
    }
    double base = Double.NaN;
    Matcher number = NUMBER.matcher(text).region(at, text.length());
    if (take('(')) {
      double inner = sum();
      base = take(')') ? inner : Double.NaN;
    } else if (number.lookingAt()) {
      at = number.end();
      base = Numbers.parse(number.group());
    }
    return take('^') ? Math.pow(base, power()) : base;
  }

  private boolean take(char symbol) {
    boolean there = at < text.length() && text.charAt(at) == symbol;
    at += there ? 1 : 0;
    return there;
  }
}
