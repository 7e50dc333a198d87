package org.berrywatch.io;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations and sizes as people type them. */
public final class Quantities {
  private static final Pattern AMOUNT = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?) ?([a-z]*)");

  private Quantities() {}

  /** 500ms, 30s, 5m, 2h or 1d; a bare number is seconds. */
  public static Duration duration(String text) {
    Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
    long unit =
        !amount.matches()
            ? 0
            : switch (amount.group(2)) {
              case "ms" -> 1;
              case "", "s", "sec" -> 1000;
              case "m", "min" -> 60_000;
              case "h" -> 3_600_000;
              case "d" -> 86_400_000;
              default -> 0;
            };
    if (unit == 0
        || Double.parseDouble(amount.group(1)) * unit > Duration.ofDays(3650).toMillis()) {
      throw new IllegalArgumentException("'" + text + "' is not a duration such as 30s, 5m or 2h");
    }
    return Duration.ofMillis(Math.round(Double.parseDouble(amount.group(1)) * unit));
  }

  /** 512m, 2g or 2GB, in powers of 1024. */
  public static long bytes(String text) {
    Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!amount.matches() || !amount.group(2).matches("[kmgt](i?b)?")) {
      throw new IllegalArgumentException("'" + text + "' is not a size such as 512m or 2g");
    }
    return (long)
        (Double.parseDouble(amount.group(1))
            * Math.pow(1024, 1 + "kmgt".indexOf(amount.group(2).charAt(0))));
  }

  public static String spoken(Duration duration) {
    long seconds = duration.toSeconds();
    return seconds < 120
        ? seconds + " s"
        : seconds < 7200
            ? seconds / 60 + " min"
            : seconds < 172_800 ? seconds / 3600 + " h" : seconds / 86_400 + " days";
  }
}
