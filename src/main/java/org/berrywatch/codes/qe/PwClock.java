package org.berrywatch.codes.qe;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The times that pw.x prints, which name no time zone and survive any copy. */
final class PwClock {
  /** No time zone is more seconds than this from UTC. */
  static final long WIDEST_ZONE = 14 * 3600;

  private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
  private static final Pattern DATE = Pattern.compile("(\\d{1,2})([A-Z][a-z]{2})(\\d{4})");
  private static final Pattern TIME = Pattern.compile("(\\d{1,2}): ?(\\d{1,2}): ?(\\d{1,2})");

  private PwClock() {}

  /** Seconds since 1970 of a text such as "5Sep2023 at 14: 1:40", as if it were UTC. */
  static OptionalLong seconds(String text) {
    Matcher date = DATE.matcher(text);
    Matcher time = TIME.matcher(text);
    if (!date.find() || !time.find()) {
      return OptionalLong.empty();
    }
    try {
      return OptionalLong.of(
          LocalDateTime.of(
                  Integer.parseInt(date.group(3)),
                  Math.floorDiv(MONTHS.indexOf(date.group(2)), 3) + 1,
                  Integer.parseInt(date.group(1)),
                  Integer.parseInt(time.group(1)),
                  Integer.parseInt(time.group(2)),
                  Integer.parseInt(time.group(3)))
              .toEpochSecond(ZoneOffset.UTC));
    } catch (DateTimeException e) {
      return OptionalLong.empty();
    }
  }
}
