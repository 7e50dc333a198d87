package org.berrywatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "compute", "watch", "status", "plan", "doctor", "bench", "scan", "retry", "forget", "stop"
      })
  void completionKnowsEveryOption(String command) throws IOException {
    String choices =
        Files.readString(Path.of("src/dist/share/completion/berrywatch.bash"))
            .replaceFirst("(?s).*" + command + "\\) choices=\"([^\"]*).*", "$1 --help --version");
    assertThat(
            Pattern.compile("(?m)^ +(?:-., )?(--[a-z-]+)")
                .matcher(Cli.run(command, "--help").out())
                .results()
                .map(m -> m.group(1))
                .distinct())
        .containsExactlyInAnyOrder(choices.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "compute, Missing",
    "compute /no/such, does not exist",
    "compute --threads=0 src, --threads",
    "compute --memory=3 src, not a size",
    "compute --report=target src/dist/demo/aln, not a report",
    "plan src/dist/demo/aln/polar, --out",
    "status --results=src, status.json",
    "wach, Did you mean watch?",
    "retry, --all",
    "watch --once --detach src, --detach",
    "bench --plane-waves=5, at least"
  })
  void mistakesExitWithTwo(String line, String message) {
    Cli refused = Cli.run((Object[]) line.split(" "));
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains(message);
  }

  @Test
  void theDefaultOutputIsATableAndAReportCanBeWritten(@TempDir Path folder) {
    assertThat(
            Cli.run("compute", "--report", folder.resolve("r.html"), Fixtures.of("aln-reduced"))
                .out())
        .startsWith("aln-reduced: stable, 132.525 µC/cm²")
        .contains("nonpolar → polar");
    assertThat(folder.resolve("r.html")).content().containsSubsequence("132.52", "132.85");
    assertThat(Cli.run("--version").out()).matches("berrywatch \\d+\\.\\d+\\.\\d+\n");
  }

  @Test
  void helpIsEasyToFind() {
    assertThat(Cli.run().err()).contains("compute", "berrywatch demo");
    assertThat(Cli.run("help", "watch").out()).contains("--detach");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pw", "wavecar"})
  void theBenchmarkFindsItsExactValue(String format) {
    Cli done =
        Cli.run("bench", "--bands=1", "--plane-waves=400", "--mesh=3x3x3", "--format=" + format);
    assertThat(done.exitCode()).isZero();
    List<Double> values =
        Pattern.compile("Pz[^-\\d]*(-?[\\d.]+)")
            .matcher(done.out())
            .results()
            .map(m -> Double.valueOf(m.group(1)))
            .toList();
    assertThat(values.get(1)).isCloseTo(values.get(0), withinPercentage(5));
    assertThat(done.out()).contains("bare products");
  }

  @Test
  void theBenchmarkWritesOverNoChain(@TempDir Path folder) {
    Object[] line = {"bench", "--bands=1", "--plane-waves=400", "--write", folder};
    assertThat(Cli.run(line).exitCode()).isZero();
    assertThat(Cli.run(line).err()).contains("bench never overwrites");
  }
}
