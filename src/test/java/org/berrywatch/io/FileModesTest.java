package org.berrywatch.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileModesTest {
  @TempDir Path folder;

  private Path file(String mode) throws IOException {
    Path file = Files.writeString(folder.resolve("old"), "old");
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
  }

  private static String modeOf(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "r--r-----", "rw-rw-rw-", "rwxr-x---"})
  void aReplacedFileAndItsDraftKeepTheMode(String mode) throws IOException {
    Path file = file(mode);
    AtomicFile.write(file, out -> out.write(modeOf(AtomicFile.draftOf(file))));
    assertThat(file).hasContent(mode);
    assertThat(modeOf(file)).isEqualTo(mode);
  }

  @Test
  void aCopyOfAPrivateFileIsPrivate() throws IOException {
    OwnFile.beginningWith("old").copy(file("rw-------"), folder.resolve("copy"));
    assertThat(folder.resolve("copy")).hasContent("old");
    assertThat(modeOf(folder.resolve("copy"))).isEqualTo("rw-------");
  }

  @Test
  void whatOneGroupMayReadIsNotGivenToAnother() throws IOException {
    assumeTrue(Files.getAttribute(folder, "unix:uid").equals(0), "only root may choose any group");
    Path licensed = Files.setAttribute(file("rw-r-----"), "unix:gid", 4321);
    FileModes.writeCopy(folder.resolve("copy"), "text", List.of(licensed));
    assertThat(modeOf(folder.resolve("copy"))).isEqualTo("rw-------");
    AtomicFile.write(licensed, "new");
    assertThat(Files.getAttribute(licensed, "unix:gid")).isEqualTo(4321);
    assertThat(modeOf(licensed)).isEqualTo("rw-r-----");
  }
}
