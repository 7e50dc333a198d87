package org.berrywatch.chain;

import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a folder's name says of its place in a chain. */
public enum Role {
  NONPOLAR(
      "non[-_. ]?pol(ar)?(?![a-z])|unpol(ar)?(?![a-z])|antipolar|(?<![a-z])np(?![a-z])|(?<!non[-_."
          + " ]?)centro(sym[a-z]*)?(?![a-z])|paraelectric"),
  POLAR("polar(?![a-z])|(?<![a-z])pol(?![a-z])|non[-_. ]?centro[a-z]*|(?<!anti)ferroelectric"),
  INTERMEDIATE("interp(ol[a-z]*|s)?(?![a-z])|intermediates?"),
  NUMBERED("^[0-9._-]+$|(?<![a-z])(images?|img|frame|step|lambda)(?![a-z])"),
  UNKNOWN("$.");

  private static final Pattern SPIN =
      Pattern.compile("(?i)(?:non?[-_. ]?)?spin[-_. ]?(?:un)?pol[a-z]*");

  private final Pattern pattern;

  Role(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  public static Role of(String given) {
    String name = withoutSpin(given);
    // Tried as it is first, so that letter case never matters, and then with camel humps as breaks.
    Role plain = ofLowerCase(name.toLowerCase(Locale.ROOT));
    return plain != UNKNOWN || name.equals(name.toLowerCase(Locale.ROOT))
        ? plain
        : ofLowerCase(humpsBroken(name));
  }

  /** By the last part of a path that has a role's name. */
  static Role ofPath(String path) {
    return Arrays.stream(path.split("/", -1))
        .map(Role::of)
        .filter(Role::isNamed)
        .reduce(UNKNOWN, (outer, inner) -> inner);
  }

  /** "Spin-polarized" says nothing of the structure. */
  private static String withoutSpin(String name) {
    return SPIN.matcher(name)
        .replaceAll(found -> found.group().matches("(?i)no.*|.*unpol.*") ? "nospin" : "spin");
  }

  private static String humpsBroken(String name) {
    return name.replaceAll("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_")
        .toLowerCase(Locale.ROOT);
  }

  private static Role ofLowerCase(String name) {
    if (INTERMEDIATE.in(name)) {
      return INTERMEDIATE;
    } else if (NONPOLAR.in(name)) {
      // A name with both ends in it describes the way between them.
      return !POLAR.in(NONPOLAR.pattern.matcher(name).replaceAll("_"))
          ? NONPOLAR
          : name.matches(".*\\d") ? NUMBERED : UNKNOWN;
    }
    return POLAR.in(name) ? POLAR : NUMBERED.in(name) ? NUMBERED : UNKNOWN;
  }

  private boolean in(String name) {
    return pattern.matcher(name).find();
  }

  boolean isEnd() {
    return this == NONPOLAR || this == POLAR;
  }

  /** Whether the name leaves no doubt that the run belongs to a chain. */
  boolean isNamed() {
    return isEnd() || this == INTERMEDIATE;
  }

  /** What is left of a name without the role: "bto" of BTO_np_trans and of bto-interp-2. */
  String stem(String given) {
    // A hyphen between a separator and a digit is a sign.
    String name = withoutSpin(given).replaceAll("(?<=[_ ])-(?=\\d)", "m");
    String plain = name.toLowerCase(Locale.ROOT).replaceFirst("\\.save$", "");
    String text = in(plain) ? plain : humpsBroken(name);
    Matcher role =
        Pattern.compile("(?:" + pattern + ")" + (isEnd() ? "" : "[-_./ ]*\\d*")).matcher(text);
    return Arrays.stream(role.replaceAll("_").split("[-_./ ]+", -1))
        .filter(word -> !word.matches("|trans|orig"))
        .collect(Collectors.joining("_"));
  }
}
