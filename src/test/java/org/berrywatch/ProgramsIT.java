package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.berrywatch.chain.Status;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.JavaProgram;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Users' Java programs and routes, on the packaged program. */
class ProgramsIT {
  @TempDir Path folder;

  private JavaProgram forRelease01() {
    return new JavaProgram(Path.of("src/test/programs/ForRelease01.java"), folder);
  }

  @Test
  void theExampleOfTheManualRunsOnOpenBlasAndPrintsNothingElse() throws Exception {
    Path source = Packaged.CURRENT.resolve("share/examples/Polarizations.java");
    assertThat(Files.readString(Path.of("docs/java.md"))).contains(Files.readString(source));
    String output =
        new JavaProgram(source, folder)
            .compiledAgainst(Packaged.CURRENT)
            .runOn(Packaged.CURRENT, Fixtures.of("demo/aln"), Fixtures.of("magnesium"));
    assertThat(output.lines().filter(line -> !line.startsWith("  ")))
        .containsExactly("aln: spontaneous, 133.225 uC/cm2", "magnesium: waiting");
    assertThat(output).contains("  incomplete").doesNotContain("slow-kernel");
  }

  @Test
  void aProgramForRelease01StillCompilesAndRuns() throws Exception {
    assertThat(
            forRelease01()
                .compiledAgainst(Packaged.CURRENT)
                .runOn(Packaged.CURRENT, Fixtures.of("bn-ultrasoft")))
        .contains("POLAR NONPOLAR []", "METALLIC runs:", "stable ", "norm 1.0000")
        .doesNotContain("false");
  }

  @Test
  @EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
  void aProgramThatWasCompiledAgainstRelease01PrintsWhatItDidThen() throws Exception {
    JavaProgram program = forRelease01().compiledAgainst(Packaged.release("0.1"));
    assertThat(program.runOn(Packaged.CURRENT, Fixtures.of("aln-reduced")))
        .isEqualTo(program.runOn(Packaged.release("0.1"), Fixtures.of("aln-reduced")));
  }

  @Test
  void aRouteMayDriveThePipelineThroughTheBeansOfRelease01() throws Exception {
    try (var program = new Packaged(folder)) {
      program.settings("poll: 1h\nsettle: 0s\nfile-events: false\n");
      Fixtures.write(
          folder.resolve(".config/berrywatch/routes/own.yaml"),
          """
          - route:
              from:
                uri: timer:own
                parameters: {period: 50, delay: 0}
                steps:
                  - bean: {ref: watcher, method: settledChains}
                  - bean: {ref: watcher, method: queue}
                  - bean: {ref: watcher, method: submitRemedies}
                  - split:
                      method: {ref: watcher, method: endedJobs}
                      steps:
                        - bean: {ref: watcher, method: record}
                  - bean: {ref: watcher, method: startJobs}
                  - bean: {ref: watcher, method: publishStatus}
                  - bean: {ref: watcher, method: alertIfStuck}
                  - bean: {ref: courier-files, method: state, scope: Prototype}
                  - setBody:
                      simple: "${body.name} ${bean:watcher?method=hurried} ${bean:letters?method=sender}"
                  - to:
                      uri: "file:{{berrywatch.results}}"
                      parameters: {fileName: .seen, fileExist: Ignore}
          """);
      Process daemon = program.start("watch");
      program.until(() -> Files.size(program.results.resolve(".seen")) > 0);
      Fixtures.copy("water-gamma", program.root.resolve(".late"));
      Files.move(program.root.resolve(".late"), program.root.resolve("late"));
      program.until(() -> program.campaign().chains().get(0).status() == Status.STABLE);
      daemon.destroy();
      daemon.waitFor();
      assertThat(program.results.resolve(".seen")).content().contains("files false ", "@");
      assertThat(program.log()).doesNotContain("ERROR", "WARN");
    }
  }
}
