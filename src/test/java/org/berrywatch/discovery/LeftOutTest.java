package org.berrywatch.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeftOutTest {
  @TempDir Path folder;

  private List<String> reasons(IgnoredFolders ignored, int chains) {
    var root = new Folder(folder, ignored);
    root.refresh(resting -> false);
    var finder = new ChainFinder(root, new Outlines());
    assertThat(finder.chains()).hasSize(chains);
    return finder.leftOut().stream()
        .map(out -> folder.relativize(out.path()) + ": " + out.reason())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"old", "./a/old/", "**/a/o*"})
  void aGlobOrAMarkerHidesAFolder(String glob) throws IOException {
    for (String name : List.of("a/kept", "a/old", "b")) {
      Fixtures.copy("abinit-alas", folder.resolve(name));
    }
    Fixtures.write(folder.resolve("b/" + IgnoredFolders.MARKER), "");
    var ignored = new IgnoredFolders(List.of(glob));
    assertThat(reasons(ignored, 1))
        .map(reason -> reason.split(",", -1)[0])
        .containsExactly("a/old: It is ignored", "b: It is ignored");
    assertThat(List.of("a/kept/polar", "a/old/polar", "b/polar", ".git/x"))
        .filteredOn(name -> !ignored.hides(folder, folder.resolve(name)))
        .containsExactly("a/kept/polar");
  }

  @Test
  void aChainIsGivenOnceAndALoopIsNotFollowed() throws IOException {
    Path chain = Fixtures.copy("abinit-alas", folder.resolve("real"));
    Files.createSymbolicLink(folder.resolve("alias"), chain);
    assertThat(reasons(IgnoredFolders.NOTHING, 1))
        .containsExactly("alias: It is the same folder as " + chain + ".");
    Files.createSymbolicLink(chain.resolve("back"), chain);
    assertThat(GivenPaths.ofFolder(chain).findings())
        .singleElement()
        .matches(note -> note.message().contains("back was not followed"));
  }

  @Test
  void aBrokenLinkWithAnEndsNameIsReported() throws IOException {
    Fixtures.copy("abinit-alas/nonpolar", folder.resolve("nonpolar"));
    Files.createSymbolicLink(folder.resolve("polar"), folder.resolve("gone"));
    assertThat(reasons(IgnoredFolders.NOTHING, 1))
        .containsExactly("polar: It cannot be opened: it does not exist.");
    assertThat(Folder.scanned(folder).watched())
        .containsExactly(folder, folder.resolve("nonpolar"));
    Cli.assertRefused(folder, "unreadable", "cannot be opened");
  }

  @Test
  void aRunThatTheManifestDoesNotListIsNamed() throws IOException {
    Fixtures.copy("abinit-alas", folder);
    Fixtures.copy("abinit-alas/polar", folder.resolve("interp_1"));
    Fixtures.write(
        folder.resolve(Manifest.NAME), "nonpolar: nonpolar\nintermediates: []\npolar: polar\n");
    assertThat(reasons(IgnoredFolders.NOTHING, 1))
        .containsExactly("interp_1: The chain.yaml beside it does not list it.");
  }
}
