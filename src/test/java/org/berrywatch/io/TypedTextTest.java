package org.berrywatch.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.Status;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedTextTest {
  @TempDir Path folder;

  private String read(byte[] bytes) throws IOException {
    return TypedText.read(Files.write(folder.resolve("typed"), bytes));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aByteOrderMarkAndAnyLineEndGiveThePlainText(String charset) throws IOException {
    assertThat(read("\uFEFFgröße\r\nb\rc\n".getBytes(charset))).isEqualTo("größe\nb\nc\n");
  }

  @Test
  void joinedFilesAndThoseFromDosLoseTheirMarks() throws IOException {
    assertThat(read("\uFEFFa\n\uFEFFb\n\u001A".getBytes(StandardCharsets.UTF_8)))
        .isEqualTo("a\nb\n");
  }

  @Test
  void aCommentInAnotherEncodingSpoilsOnlyItself() throws IOException {
    assertThat(read("# in Å\nENCUT = 500\n".getBytes(StandardCharsets.ISO_8859_1)))
        .endsWith("\nENCUT = 500\n");
    assertThat(read(new byte[0])).isEmpty();
  }

  @Test
  void aFilePastTheLimitAndAFolderAreRefused() {
    assertThatThrownBy(() -> read(new byte[TypedText.MAX_BYTES + 1])).hasMessageContaining("4 MB");
    assertThatThrownBy(() -> TypedText.read(folder)).hasMessageContaining("not a regular file");
  }

  @Test
  void aManifestMayNameAFolderWithANoBreakSpace() throws IOException {
    Fixtures.copy("water-gamma/nonpolar", folder.resolve("run\u00A0one"));
    Fixtures.copy("water-gamma/polar", folder.resolve("run two"));
    Fixtures.write(folder.resolve("chain.yaml"), "runs: [run\u00A0one, run two]\n");
    assertThat(Cli.compute(folder).status()).isEqualTo(Status.STABLE);
  }

  private record Runs(List<String> runs) {}

  private List<String> runs(byte[] yaml) throws IOException {
    return Yaml.read(Files.write(folder.resolve("chain.yaml"), yaml), Runs.class).runs();
  }

  @ParameterizedTest
  @ValueSource(strings = {"runs:~[a~b,~c~]~# note", "runs:\n~~-~a~b~\n~~-~c"})
  void aNoBreakSpaceInYamlIsABlankExceptWithinAName(String yaml) throws IOException {
    assertThat(runs(yaml.replace('~', '\u00A0').getBytes(StandardCharsets.UTF_8)))
        .containsExactly("a\u00A0b", "c");
  }

  @Test
  void aNameInAnotherEncodingIsRefusedAndACommentIsNot() throws IOException {
    assertThat(runs("runs: [a] # été".getBytes(StandardCharsets.ISO_8859_1))).containsExactly("a");
    assertThatThrownBy(() -> runs("runs: [été]".getBytes(StandardCharsets.ISO_8859_1)))
        .hasMessageContaining("save the file as UTF-8");
  }
}
