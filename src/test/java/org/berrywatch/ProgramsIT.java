package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.JavaProgram;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Users' Java programs and routes, on the packaged program. */
class ProgramsIT {
  private static final List<String> PRINTED =
      List.of(
          "aln-reduced true true 132.5 132.5",
          "true",
          "true",
          "true",
          "stable",
          "stable",
          "phases",
          "error incomplete",
          "false",
          "no such path",
          "too small",
          "cancelled");

  @TempDir Path folder;

  @Test
  void theExampleOfTheManualRunsOnOpenBlasAndPrintsNothingElse() throws Exception {
    Path source = Packaged.CURRENT.resolve("share/examples/Polarizations.java");
    assertThat(Files.readString(Path.of("docs/java.md"))).contains(Files.readString(source));
    String output =
        new JavaProgram(source, folder)
            .compiledAgainst(Packaged.CURRENT)
            .runOn(Packaged.CURRENT, Fixtures.of("demo/aln"), Fixtures.of("magnesium"));
    assertThat(output.lines().filter(line -> !line.startsWith("  ")))
        .containsExactly("aln: spontaneous, 133.050 uC/cm2", "magnesium: waiting");
    assertThat(output).contains("  incomplete").doesNotContain("slow-kernel");
  }

  private List<String> promisedNames(Path builtAgainst) throws Exception {
    return new JavaProgram(Path.of("src/test/programs/PromisedNames.java"), folder)
        .compiledAgainst(builtAgainst)
        .runOn(Packaged.CURRENT, Fixtures.of("aln-reduced"), Fixtures.of("phases-aln"))
        .lines()
        .toList();
  }

  @Test
  void everyJavaNameOfTheManualWorks() throws Exception {
    assertThat(promisedNames(Packaged.CURRENT)).isEqualTo(PRINTED);
  }

  @Test
  @Tag(Packaged.OUTSIDE)
  @EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
  void aProgramThatWasCompiledAgainstTheLastReleaseStillRuns() throws Exception {
    assertThat(promisedNames(Packaged.release("0.3"))).isEqualTo(PRINTED);
  }

  /** The daemon's own poll is an hour away, so only the user's route can find the late chain. */
  @Test
  void everyEndpointHeaderAndComponentOfTheManualWorksInARoute() throws Exception {
    var mail = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP));
    mail.start();
    try (var program = new Packaged(folder)) {
      program.settings("poll: 1h\nsettle: 0s\nfile-events: false\n");
      Fixtures.write(
          folder.resolve(".config/berrywatch/routes/own.yaml"),
          """
          - route:
              from:
                uri: timer:own
                parameters: {period: 100}
                steps:
                  - to: direct:poll
                  - to: direct:work
                  - to: "file:{{berrywatch.results}}?fileName=.polled&fileExist=Ignore&allowNullBody=true"
          - route:
              from:
                uri: direct:notify-own
                steps:
                  - setBody:
                      simple: "${header.berrywatchType}|${header.berrywatchChain}|${header.berrywatchResults}|${header.berrywatchId}"
                  - setHeader: {name: random, method: {beanType: java.util.UUID, method: randomUUID}}
                  - to: log:berrywatch
                  - to: "smtp://127.0.0.1:PORT?to=me@example.org&from=route@example.org"
          """
              .replace("PORT", String.valueOf(mail.getSmtp().getPort())));
      program.start("watch");
      program.until(() -> Files.exists(program.results.resolve(".polled")));
      Fixtures.copy("water-gamma", folder.resolve("late"));
      Files.move(folder.resolve("late"), program.root.resolve("late"));
      program.until(() -> mail.getReceivedMessages().length == 1);

      String body = mail.getReceivedMessages()[0].getContent().toString().strip();
      assertThat(body).matches(Pattern.quote("result|late|" + program.results + "|") + ".+");
      assertThat(program.log()).contains(body).doesNotContain("ERROR");
    } finally {
      mail.stop();
    }
  }
}
