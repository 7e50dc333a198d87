package org.berrywatch.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationTest {
  @TempDir Path folder;

  private Configuration read(String text) throws IOException {
    return Configuration.read(
            Optional.of(Fixtures.write(folder.resolve("b.yaml"), text)),
            Configuration.Overrides.NONE,
            Map.of("HOME", "/home/u", "PATH", "/bin", "SBATCH_KEY", "s3cret", "TOKEN", "t"))
        .checked();
  }

  @Test
  void aTypedFileOverlaysTheDefaults() throws IOException {
    Configuration read =
        read(
            "\uFEFFroots: [~/größe, here]  \r\n"
                + "mail:\r\n"
                + "\tto: me@example.org\r\n"
                + "\tevents: Both\r\n"
                + "queue:\r\n"
                + "poll: 2 min\r\n");
    assertThat(read.roots()).containsExactly(Path.of("/home/u/größe"), folder.resolve("here"));
    assertThat(read.results()).isEqualTo(Path.of("/home/u/.local/share/berrywatch/results"));
    assertThat(List.of(read.settings().poll(), read.settings().settle()))
        .containsExactly(Duration.ofMinutes(2), Duration.ofSeconds(90));
    assertThat(read.settings().mail().to()).containsExactly("me@example.org");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pol: 3s|unknown key 'pol'",
        "mail: {password: s3cret}|unknown key 'mail.password'",
        "poll: soon|'poll' must be a duration",
        "executor: pbs|one of [local, slurm, commands]",
        "thresholds: {min-singular-value: 2}|thresholds.min-singular-value must be less than 1",
        "mail: {to: [nobody], port: 0}|mail.port must be",
        "compute: {memory: lots}|compute.memory must be a size",
        "{roots: [a], results: a/r}|overlaps the watched folder",
        "remedy: {work: w}|go together",
        "remedy: {work: w, template: t}|which cannot be read",
        "executor: commands|needs commands.submit",
        "state: a;b|may not have a ';'",
        "campaigns: [{inbox: i, template: t, script: s, work: i/w}]|lies in the inbox",
        "campaigns: [{inbox: i, template: t, script: s, work: w, results: w}]|must be two folders",
        "{state: w, campaigns: [{inbox: i, template: t, script: s, work: w}]}|is named twice",
        "a: [s3cret|near line 1",
        "{poll: 1s, poll: 2s}|repeated key 'poll'"
      })
  void mistakesAreNamedWithoutTheirValues(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(SettingsError.class)
        .hasMessageContaining(message)
        .hasMessageContaining("b.yaml")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void childrenSeeNoSecret() throws IOException {
    assertThat(read("mail: {password-env: SBATCH_KEY}").childEnvironment())
        .containsOnlyKeys("HOME", "PATH", "JAVA_HOME");
  }

  @Test
  void rootsHaveTheirVariablesAndGlobsExpanded() throws IOException {
    for (String name : List.of("a/ferro", "b/ferro", "c/other", "as $IS")) {
      Files.createDirectories(folder.resolve(name));
    }
    assertThat(read("roots: ['*/ferro', '${HOME}/x', 'as $IS']").roots())
        .containsExactly(
            folder.resolve("a/ferro"),
            folder.resolve("b/ferro"),
            Path.of("/home/u/x"),
            folder.resolve("as $IS"));
    assertThatThrownBy(() -> read("roots: [$SCRATCH/x]"))
        .hasMessageContaining("SCRATCH, which is not set");
    assertThatThrownBy(() -> read("ignore: ['[a']")).hasMessageContaining("no pattern");
  }

  @Test
  void aSecretComesFromItsVariableOrItsFileAndIsNeverRepeated() throws IOException {
    Configuration read = read("");
    Fixtures.write(folder.resolve("word"), "filed\n");
    assertThat(read.secret("k", "TOKEN", "word")).contains("t");
    assertThat(read.secret("k", "", "word")).contains("filed");
    assertThat(read.secret("k", "", "")).isEmpty();
    assertThatThrownBy(() -> read.secret("k", "s3cret", ""))
        .hasMessageContaining("k-env")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> read.secret("k", "", "s3cret"))
        .hasMessageContaining("k-file")
        .hasMessageNotContaining("s3cret");
    assertThat(read.toString()).doesNotContain("s3cret");
  }
}
