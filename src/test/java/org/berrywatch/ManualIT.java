package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Types the commands of the manual into a shell, and compares what they print with the page. */
class ManualIT {
  /** Set where pw.x and Debian's pseudopotentials are installed. */
  private static final boolean HAS_PW = Boolean.getBoolean("berrywatch.pw");

  private static final Pattern NUMBER = Pattern.compile("-?\\d+\\.\\d+");

  @TempDir Path checkout;

  /** A command after a "$ " in a console block, with the lines that stand below it. */
  private record Step(String command, List<String> shown) {}

  private static List<Step> steps(Path page) throws IOException {
    var steps = new ArrayList<Step>();
    boolean inside = false;
    for (String line : Files.readAllLines(page)) {
      if (line.startsWith("```")) {
        inside = line.equals("```console");
      } else if (inside && line.startsWith("$ ")) {
        steps.add(new Step(line.substring(2), new ArrayList<>()));
      } else if (inside) {
        steps.get(steps.size() - 1).shown.add(line);
      }
    }
    return steps;
  }

  /**
   * An ellipsis stands for any lines. Decimals may differ a little, as they do between builds of
   * pw.x.
   */
  private static void requireShown(Step step, String printed) {
    var pattern = new StringBuilder();
    for (String line : step.shown) {
      pattern.append(
          line.equals("…")
              ? "(?s:.*?)"
              : Stream.of(NUMBER.split(line, -1))
                  .map(Pattern::quote)
                  .collect(Collectors.joining("(" + NUMBER + ")", "^", "\\n")));
    }
    Matcher found = Pattern.compile(pattern.toString(), Pattern.MULTILINE).matcher(printed);
    assertThat(found.matches()).as("%s printed:%n%s", step.command, printed).isTrue();
    List<MatchResult> numbers = NUMBER.matcher(String.join("\n", step.shown)).results().toList();
    for (int i = 0; i < numbers.size(); i++) {
      double shown = Double.parseDouble(numbers.get(i).group());
      assertThat(Double.parseDouble(found.group(i + 1)))
          .as(printed)
          .isCloseTo(shown, within(0.011 + 2e-4 * Math.abs(shown)));
    }
  }

  @Tag(Packaged.OUTSIDE)
  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/tutorial.md", "docs/campaigns.md", "docs/phases.md"})
  void theCommandsPrintWhatThePageShows(String page) throws Exception {
    Files.createSymbolicLink(
        checkout.resolve("berrywatch"), Packaged.CURRENT.resolve("bin/berrywatch"));
    Files.createSymbolicLink(checkout.resolve("examples"), Packaged.CURRENT.resolve("examples"));
    Files.createSymbolicLink(checkout.resolve("src"), Path.of("src").toAbsolutePath());
    List<Step> steps = steps(Path.of(page));
    assertThat(steps).isNotEmpty();
    try (var program = new Packaged(checkout.resolve("home"))) {
      program.environment.put("PATH", checkout + ":" + System.getenv("PATH"));
      program.environment.put("OMP_NUM_THREADS", "1");
      for (Step step : steps) {
        assumeTrue(HAS_PW || !step.command.contains("--template"), "the rest needs pw.x");
        requireShown(step, program.shell(checkout, step.command));
      }
    }
  }

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(Path.of("./README.md")));
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      docs.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
    }
    for (Path page : pages) {
      Matcher link = Pattern.compile("]\\(([^):#]*)#?([^):]*)\\)").matcher(Files.readString(page));
      while (link.find()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("a link in " + page).exists();
        if (!link.group(2).isEmpty()) {
          assertThat(anchors(target)).as("a link in " + page).contains(link.group(2));
        }
      }
    }
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(
            line ->
                line.toLowerCase(Locale.ROOT).replaceAll("^#+ |[^a-z0-9 -]", "").replace(' ', '-'))
        .toList();
  }
}
