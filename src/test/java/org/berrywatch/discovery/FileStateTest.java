package org.berrywatch.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileStateTest {
  @TempDir Path folder;
  private Path chain;
  private FileState first;

  @BeforeEach
  void takeAFirstLook() {
    chain = Fixtures.copy("abinit-alas", folder.resolve("chain"));
    first = look();
  }

  private FileState look() {
    return FileState.of(GivenPaths.ofFolder(chain), "salt");
  }

  @Test
  void aRewrittenResultOrInputIsAChangeAndNoPurge() throws IOException {
    assertThat(look().sameAs(first)).isTrue();
    Fixtures.edit(chain.resolve("polar/scf.abi"), text -> text + "\n");
    assertThat(look().sameAs(first)).isFalse();
    assertThat(look().fingerprint()).isEqualTo(first.fingerprint());
    Fixtures.edit(chain.resolve("polar/scf.abo"), text -> text + "\n");
    assertThat(look().fingerprint()).isNotEqualTo(first.fingerprint());
    assertThat(look().onlyShrankSince(first)).isFalse();
    assertThat(look().hasFewerFilesThan(first)).isFalse();
  }

  @Test
  void aDeletedFileIsAPurge() throws IOException {
    Files.delete(chain.resolve("polar/scf.abo"));
    assertThat(look().onlyShrankSince(first)).isTrue();
    assertThat(look().hasFewerFilesThan(first)).isTrue();
  }

  @Test
  void anEmptiedFileCountsAsGone() throws IOException {
    Files.write(chain.resolve("polar/scfo_WFK.nc"), new byte[0]);
    assertThat(look().hasFewerFilesThan(first)).isTrue();
  }

  @Test
  void aMovedChainIsKnownAgain() throws IOException {
    chain = Files.move(chain, folder.resolve("moved"));
    assertThat(look().identity()).isEqualTo(first.identity());
    assertThat(look().sameAs(first)).isFalse();
  }

  @Test
  void aCopyThatRsyncHasNotFinishedIsAChange() throws IOException {
    Fixtures.write(chain.resolve("polar/.notes.txt.a1B2c3"), "of another file");
    assertThat(look().sameAs(first)).isTrue();
    Fixtures.write(chain.resolve("polar/.scfo_WFK.nc.a1B2c3"), "half");
    assertThat(look().sameAs(first)).isFalse();
  }

  @Test
  void aCommentInTheManifestIsNoEdit() throws IOException {
    Path manifest = Fixtures.write(chain.resolve("chain.yml"), "align: true\n");
    FileState written = look();
    assertThat(written.hasOtherManifestThan(first)).isTrue();
    Fixtures.edit(manifest, text -> "# A note\n\n" + text);
    assertThat(look().hasOtherManifestThan(written)).isFalse();
  }

  @Test
  void aStateOfAnEarlierReleaseIsSucceededOnlyForTheSameFiles() throws IOException {
    var old =
        new FileState(
            "other",
            first.newest(),
            first.layout(),
            first.files(),
            null,
            null,
            null,
            null,
            0,
            null);
    assertThat(first.succeeds(old)).isTrue();
    Fixtures.edit(chain.resolve("polar/scf.abo"), text -> text + "\n");
    assertThat(look().succeeds(old)).isFalse();
  }
}
