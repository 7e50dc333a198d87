package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.report.PlainText;

/** Seeded damage to a file, for showing that a parser always answers with a finding. */
public final class Mutations {
  /** What is asserted of each damaged copy. */
  public interface Check {
    void run() throws IOException;
  }

  private static final List<String> HOSTILE =
      List.of("-1", "0", "2147483647", "1e300", "NaN", "*****", "");

  private Mutations() {}

  public static void each(Path file, int count, Check check) throws IOException {
    byte[] sound = Files.readAllBytes(file);
    var random = new Random(file.getFileName().toString().hashCode());
    for (int trial = 0; trial < count; trial++) {
      Files.write(file, damaged(sound, trial % 4, random));
      try {
        check.run();
      } catch (AssertionError e) {
        throw new AssertionError(
            "trial " + trial + " on " + file.getFileName() + ": " + e.getMessage(), e);
      }
    }
    Files.write(file, sound);
  }

  private static byte[] damaged(byte[] sound, int kind, Random random) {
    byte[] bytes = sound.clone();
    String text = new String(sound, StandardCharsets.ISO_8859_1);
    if (kind == 0) {
      return Arrays.copyOf(bytes, random.nextInt(bytes.length));
    } else if (text.indexOf(0) >= 0 || kind == 1) {
      // Headers come first in binary files.
      bytes[
              random.nextInt(
                  kind == 1 ? bytes.length : Math.min(bytes.length, kind == 2 ? 170 : 4000))] =
          (byte) random.nextInt(256);
      return bytes;
    }
    List<MatchResult> numbers =
        Pattern.compile("-?\\d[\\d.eE+-]*").matcher(text).results().toList();
    MatchResult number =
        numbers.get(random.nextInt(kind == 2 ? numbers.size() : Math.min(numbers.size(), 40)));
    return (text.substring(0, number.start())
            + HOSTILE.get(random.nextInt(HOSTILE.size()))
            + text.substring(number.end()))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  /** No crash, and no number but the right one. */
  public static void neverMislead(Path file, int count, Object... chain) throws IOException {
    Vector3 right = Vector3.of(Cli.compute(chain).polarization().cartesian()::get);
    each(
        file,
        count,
        () -> {
          ChainResult result = Cli.compute(chain);
          if (result.polarization() != null) {
            assertThat(Vector3.of(result.polarization().cartesian()::get).minus(right).norm())
                .as(PlainText.of(result))
                .isLessThan(0.05);
          }
        });
  }
}
