package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemedyTest {
  @TempDir Path place;

  @Test
  void anUnstableChainGetsIntermediatesAndAChangedRemedyIsNeverOverwritten() throws IOException {
    List<Path> ends =
        List.of(Fixtures.of("demo/aln-switch/nonpolar"), Fixtures.of("demo/aln-switch/polar"));
    Candidate chain = GivenPaths.ofRuns(ends);
    Remedy remedy = Remedy.of(Cli.compute(ends.toArray()), chain);
    assertThat(remedy.description()).contains("more intermediate");
    assertThat(remedy.folders().runs().keySet())
        .contains("interp_added_1")
        .allMatch(Remedy::isRunName);
    assertThat(remedy.isIn(place, chain)).isFalse();

    Path first = remedy.writeIn(place, chain);
    assertThat(remedy.isIn(place, chain)).isTrue();
    assertThat(remedy.writeIn(place, chain)).isEqualTo(first);

    Path edited = Files.writeString(first.resolve("interp_added_1/scf.in"), "the user's own");
    assertThat(remedy.writeIn(place, chain)).isNotEqualTo(first);
    assertThat(edited).hasContent("the user's own");
  }
}
