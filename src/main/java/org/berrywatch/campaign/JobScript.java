package org.berrywatch.campaign;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The user's script, which runs the DFT code once in a run's folder. */
public record JobScript(String text) {
  private static final Pattern DIRECTIVE = Pattern.compile("#(SBATCH|PBS|BSUB|\\$)\\s.*");
  private static final Pattern TIME =
      Pattern.compile(
          "(?m)^#SBATCH\\s(?:[^#\\n"
              + "]*\\s)?(?:--time[= ]+|-t ?)(?:(\\d{1,3})-)?(\\d{1,6}(?::\\d{1,2}){0,2})\\b");

  /** The lines for the scheduler, which have to be in the script that is submitted. */
  List<String> directives() {
    return text.lines()
        .takeWhile(line -> line.isBlank() || line.stripLeading().startsWith("#"))
        .filter(DIRECTIVE.asMatchPredicate())
        .toList();
  }

  /** What its first line names, so that the file need not be executable. */
  List<String> interpreter() {
    String first = text.lines().findFirst().orElse("");
    return first.matches("#!\\s*\\S.*")
        ? List.of(first.substring(2).strip().split("\\s+", 2))
        : List.of("sh");
  }

  /** Slurm's time limit, which is given as m, m:s, h:m:s, d-h, d-h:m or d-h:m:s. */
  public Optional<Duration> limit() {
    return TIME.matcher(String.join("\n", directives()))
        .results()
        .reduce((earlier, later) -> later)
        .map(JobScript::duration)
        .filter(time -> !time.isZero());
  }

  private static Duration duration(MatchResult found) {
    String[] parts = found.group(2).split(":", -1);
    long unit = found.group(1) != null || parts.length == 3 ? 3600 : 60;
    long seconds = found.group(1) == null ? 0 : 86_400 * Long.parseLong(found.group(1));
    for (String part : parts) {
      seconds += unit * Long.parseLong(part);
      unit /= 60;
    }
    return Duration.ofSeconds(seconds);
  }
}
