package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What commands printed and wrote, to be held against a file in src/test/recorded. With
 * -Dberrywatch.record=true the file is rewritten, and its diff is then the thing to review.
 */
public final class Recording {
  public static final Path FOLDER = Path.of("src/test/recorded");

  /** Only numbers with a fraction may differ. Counts, names and digests are compared as text. */
  private static final Pattern NUMBER =
      Pattern.compile("(?<![\\w.])-?\\d+\\.\\d+(?:[eE][-+]?\\d{1,3})?(?!\\w|\\.\\d)");

  private static final double NOISE = 1e-9;
  private static final int MOST_SHOWN = 8;

  private final Path root;
  private final StringBuilder text = new StringBuilder();

  /** Paths below the root are recorded as if it were the current folder. */
  public Recording(Path root) {
    this.root = root;
  }

  public void add(String heading, String content) {
    text.append("==== ").append(heading).append('\n').append(content);
    if (!content.isEmpty() && !content.endsWith("\n")) {
      text.append("\n(no line break at the end)\n");
    }
  }

  /** Adds a file, or each file below a folder. What does not exist adds nothing. */
  public void addFiles(Path place) throws IOException {
    if (Files.exists(place)) {
      try (Stream<Path> paths = Files.walk(place)) {
        for (Path file : paths.filter(Files::isRegularFile).sorted().toList()) {
          add("file " + file, Files.readString(file));
        }
      }
    }
  }

  public void assertMatches(String name) throws IOException {
    Path file = FOLDER.resolve(name + ".txt");
    String actual = withoutWhatVaries(text.toString());
    if (Boolean.getBoolean("berrywatch.record")) {
      Fixtures.write(file, actual);
    }
    assertThat(file).as("Record a new case with -Dberrywatch.record=true").exists();
    List<String> differences = differences(Files.readString(file), actual);
    Path kept = Path.of("target/recorded", name + ".txt");
    if (!differences.isEmpty()) {
      Fixtures.write(kept, actual);
    }
    assertThat(differences)
        .withFailMessage(
            "The output has changed. See: diff %s %s%n%s",
            file, kept, String.join("\n", differences))
        .isEmpty();
  }

  private String withoutWhatVaries(String output) {
    return output
        .replace(root.toString(), ".")
        .replaceAll("(\"(?:computed|berrywatch|kernel)\" ?: ?)\"[^\"]*\"", "$1\"*\"")
        .replaceAll("(\"(?:seconds|kernelSeconds)\" ?: ?)[-\\d.E]+", "$1*")
        .replaceAll("<dt>Computed</dt><dd>[^<]*", "<dt>Computed</dt><dd>*")
        .replaceAll("berrywatch \\d+\\.\\d+\\.\\d+(-SNAPSHOT)?", "berrywatch *");
  }

  /** The first few lines that differ by more than another processor's arithmetic explains. */
  public static List<String> differences(String recorded, String actual) {
    String[] old = recorded.split("\n", -1);
    String[] now = actual.split("\n", -1);
    var found = new ArrayList<String>();
    for (int i = 0; i < Math.max(old.length, now.length) && found.size() < MOST_SHOWN; i++) {
      String before = i < old.length ? old[i] : "(the end)";
      String after = i < now.length ? now[i] : "(the end)";
      if (!before.equals(after) && !differInNoise(before, after)) {
        found.add("line %d%n  was: %s%n  now: %s".formatted(i + 1, before, after));
      }
    }
    return found;
  }

  private static boolean differInNoise(String before, String after) {
    List<String> old = NUMBER.matcher(before).results().map(MatchResult::group).toList();
    List<String> now = NUMBER.matcher(after).results().map(MatchResult::group).toList();
    if (old.equals(now) || old.size() != now.size() || !words(before).equals(words(after))) {
      return false;
    }
    for (int i = 0; i < old.size(); i++) {
      if (!close(new BigDecimal(old.get(i)), new BigDecimal(now.get(i)))) {
        return false;
      }
    }
    return true;
  }

  /** A zero that gains a sign takes one of the spaces that pad its column. */
  private static String words(String line) {
    return NUMBER.matcher(line).replaceAll("#").replaceAll(" +#", " #");
  }

  /**
   * A number that is printed in full may differ by noise, and a rounded one in its last digit. A
   * short one such as 0.15 or 1.0E-10 is more likely a setting, and must be the same.
   */
  private static boolean close(BigDecimal a, BigDecimal b) {
    BigDecimal gap = a.subtract(b).abs();
    int digits = Math.max(a.precision(), b.precision());
    int decimals = Math.max(a.scale(), b.scale());
    boolean inFull = digits >= 10;
    boolean rounded = decimals >= 3 && decimals <= digits + 5;
    return gap.signum() == 0
        || (inFull && gap.doubleValue() <= NOISE * Math.max(1, Math.abs(a.doubleValue())))
        || (rounded && gap.compareTo(BigDecimal.ONE.movePointLeft(decimals)) <= 0);
  }
}
