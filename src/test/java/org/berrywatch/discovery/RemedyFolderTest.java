package org.berrywatch.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemedyFolderTest {
  @TempDir Path folder;
  private Path chain;

  @BeforeEach
  void putAChain() {
    chain = Fixtures.copy("abinit-alas", folder.resolve("chain"));
  }

  private void putRuns(Path remedy, String... names) {
    for (String name : names) {
      Fixtures.copy("abinit-alas/polar", remedy.resolve(name));
    }
  }

  private Candidate found() {
    return GivenPaths.ofFolder(chain);
  }

  @Test
  void intermediatesJoinOnceOneHasResults() throws IOException {
    Files.createDirectories(chain.resolve("remedy-1/interp_2"));
    assertThat(found().remedyRound()).isZero();
    putRuns(chain.resolve("remedy-1"), "interp_1");
    assertThat(found().namesAlongPath())
        .containsExactly("nonpolar", "remedy-1/interp_1", "remedy-1/interp_2", "polar");
  }

  @Test
  void aSetWithBothEndsReplacesTheChainAndOneEndIsNotEnough() {
    putRuns(chain.resolve("remedy-2"), "polar", "interp_10", "interp_9");
    assertThat(found().awaited())
        .singleElement()
        .matches(lack -> lack.message().endsWith("lacks one end of the chain."));
    putRuns(chain.resolve("remedy-2"), "nonpolar");
    assertThat(found().awaited()).isEmpty();
    assertThat(Member.names(found().fixed()).replace("remedy-2/", ""))
        .isEqualTo("nonpolar, interp_9, interp_10, polar");
  }

  @Test
  void aRemedyInAnotherPlaceCountsOnlyForTheRunsThatItWasMadeFor() throws IOException {
    Path remedy = folder.resolve("results").resolve(RemedyFolder.name(1, ""));
    putRuns(remedy, "interp_1");
    for (Map.Entry<String, String> label : RemedyFolder.label(found()).entrySet()) {
      Fixtures.write(remedy.resolve(label.getKey()), label.getValue());
    }
    List<Path> places = List.of(remedy.getParent(), folder.resolve("missing"));
    assertThat(RemedyFolder.isLabelled(remedy)).isTrue();
    assertThat(RemedyFolder.attach(found(), places, new Outlines()).members()).hasSize(3);

    Fixtures.delete(chain.resolve("polar"));
    Fixtures.copy("water-gamma/polar", chain.resolve("polar"));
    assertThat(RemedyFolder.attach(found(), places, new Outlines()).members()).hasSize(2);
  }
}
