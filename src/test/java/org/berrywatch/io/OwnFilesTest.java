package org.berrywatch.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What berrywatch writes and deletes never reaches a file of the user's. */
class OwnFilesTest {
  private static final OwnFile KIND = OwnFile.beginningWith("ours");

  @TempDir Path folder;

  @Test
  void onlyAMissingOrEmptyFileOrOneOfOursIsReplaced() throws IOException {
    Path file = folder.resolve("new/table");
    KIND.write(file, "ours 1");
    KIND.write(file, "ours 2");
    assertThat(file).hasContent("ours 2");
    assertThat(KIND.mayReplace(Files.createFile(folder.resolve("empty")))).isTrue();

    Path theirs = Files.writeString(folder.resolve("theirs"), "notes");
    assertThatThrownBy(() -> KIND.write(theirs, "ours")).hasMessageContaining("in the way");
    assertThat(theirs).hasContent("notes");
    assertThat(KIND.mayReplace(Files.createSymbolicLink(folder.resolve("link"), file))).isFalse();
  }

  @Test
  void aWriteThatFailsLeavesTheOldFileAndNoDraft() throws IOException {
    Path file = Files.writeString(folder.resolve("table"), "ours 1");
    TextSource failing =
        out -> {
          out.write("ours 2");
          throw new IOException("cut off");
        };
    assertThatThrownBy(() -> KIND.stream(file, failing)).hasMessage("cut off");
    assertThat(file).hasContent("ours 1");
    assertThat(Listing.names(folder)).containsExactly("table");
  }

  @Test
  void noLinkIsWrittenOrDeletedThrough() throws IOException {
    Path theirs = Files.createDirectory(folder.resolve("theirs"));
    Path notes = Files.writeString(theirs.resolve("notes"), "notes");
    Path file = folder.resolve("table");
    Files.createSymbolicLink(AtomicFile.draftOf(file), notes);
    AtomicFile.write(file, "ours");
    try (var temporary = new TemporaryFolder(folder, "work-")) {
      Files.createSymbolicLink(temporary.path().resolve("link"), theirs);
    }
    assertThat(notes).hasContent("notes");
    assertThat(Listing.names(folder)).containsExactly("table", "theirs");
  }

  @Test
  void aFolderWhoseNameIsNoUtf8IsListedAsMisnamed() throws Exception {
    Process mkdir =
        new ProcessBuilder("sh", "-c", "mkdir plain \"$(printf 'gr\\366sse')\"")
            .directory(folder.toFile())
            .start();
    assertThat(mkdir.waitFor()).isZero();
    assertThat(Listing.names(folder)).containsExactly("gr?sse", "plain");
    assertThat(Listing.misnamedFolders(folder)).containsExactly("gr?sse");
  }
}
