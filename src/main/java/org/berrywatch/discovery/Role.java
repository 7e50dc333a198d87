package org.berrywatch.discovery;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a folder's name says of its place in a chain. */
public enum Role {
  NONPOLAR,
  POLAR,
  INTERMEDIATE,
  NUMBERED,
  UNKNOWN;

  static final List<Role> ENDS = List.of(NONPOLAR, POLAR);

  // A scan asks about every folder's name, so these are compiled once.
  private static final Pattern CAPITAL =
      Pattern.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");
  private static final Pattern SEPARATORS = Pattern.compile("[-_./ ]+");
  private static final Set<String> FILLERS = Set.of("", "trans", "orig");

  private static final Pattern POL_STEP =
      Pattern.compile(
          "[-_.\\d]*pol([-_.]*(" + FolderName.AXIS.regex() + "|" + FolderName.STEP.regex() + "))*",
          Pattern.CASE_INSENSITIVE);

  /** A hyphen between a separator and a digit is a minus sign. */
  private static final Pattern MINUS = Pattern.compile("(?<=[_ ])-(?=\\d)");

  /** Each role's word, with the number that follows it in a run between the ends. */
  private static final Map<Role, Pattern> WORDS =
      Stream.of(NONPOLAR, POLAR, INTERMEDIATE, NUMBERED)
          .collect(Collectors.toMap(role -> role, Role::wordPattern));

  private Pattern wordPattern() {
    String word = "(?:" + FolderName.valueOf(name()).regex() + ")";
    return Pattern.compile(isEnd() ? word : word + "[-_./ ]*\\d*");
  }

  public static Role of(String given) {
    String name = withoutSpin(given);
    // A name such as btoNP has its role only once the capitals are read as the starts of words.
    Role plain = ofWords(name);
    return plain != UNKNOWN || name.equals(name.toLowerCase(Locale.ROOT))
        ? plain
        : ofWords(splitAtCapitals(name));
  }

  /**
   * By the last part of a path that has a role's name. A folder such as pol or pol_x inside another
   * is that one's Berry step, and no polar end.
   */
  static Role ofPath(String path) {
    Role role = UNKNOWN;
    String[] parts = path.split("/", -1);
    for (int i = 0; i < parts.length; i++) {
      Role own = of(parts[i]);
      if (own.isNamed() && !(i > 0 && POL_STEP.matcher(parts[i]).matches())) {
        role = own;
      }
    }
    return role;
  }

  static boolean endsInDigit(String name) {
    return !name.isEmpty() && Character.isDigit(name.charAt(name.length() - 1));
  }

  private static String withoutSpin(String name) {
    return FolderName.SPIN
        .matcher(name)
        .replaceAll(found -> found.group().matches("(?i)no.*|.*unpol.*") ? "nospin" : "spin");
  }

  private static String splitAtCapitals(String name) {
    return CAPITAL.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT);
  }

  private static Role ofWords(String name) {
    if (FolderName.INTERMEDIATE.in(name)) {
      return INTERMEDIATE;
    }
    if (!FolderName.NONPOLAR.in(name)) {
      return FolderName.POLAR.in(name) ? POLAR : FolderName.NUMBERED.in(name) ? NUMBERED : UNKNOWN;
    }
    if (!FolderName.POLAR.in(FolderName.NONPOLAR.replaceIn(name, "_"))) {
      return NONPOLAR;
    }
    // A name with both ends in it describes the way between them.
    return endsInDigit(name) ? NUMBERED : UNKNOWN;
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  List<Member> among(List<Member> runs) {
    return runs.stream().filter(run -> run.role() == this).toList();
  }

  public boolean isEnd() {
    return this == NONPOLAR || this == POLAR;
  }

  /** Whether the name says that the run belongs to a chain. */
  public boolean isNamed() {
    return isEnd() || this == INTERMEDIATE;
  }

  /** What is left of a name without the role: "bto" of BTO_np_trans and of bto-interp-2. */
  String stem(String given) {
    String name = MINUS.matcher(withoutSpin(given)).replaceAll("m");
    Pattern word = WORDS.get(this);
    String text =
        word != null && FolderName.valueOf(name()).in(name)
            ? name.toLowerCase(Locale.ROOT)
            : splitAtCapitals(name);
    return SEPARATORS
        .splitAsStream(word == null ? text : word.matcher(text).replaceAll("_"))
        .filter(part -> !FILLERS.contains(part))
        .collect(Collectors.joining("_"));
  }
}
