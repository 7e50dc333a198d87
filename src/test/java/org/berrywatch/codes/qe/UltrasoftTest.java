package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Cubic BN with ultrasoft data made by ld1.x from the decks beside it: B as UPF 2, N in the
 * lower-case schema.
 */
class UltrasoftTest {
  @TempDir Path folder;

  /** pw.x 6.7's lberry, with nppstr = 3 on these densities, gives 0.21893 − 0.26294. */
  @Test
  void theAugmentationTermGivesPwxsOwnBerryPhase() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("bn-ultrasoft"));
    // Two points on a string are too few to extrapolate from.
    assertThat(Cli.codes(result.findings())).containsExactly("not-extrapolated");
    assertThat(result.polarization().extrapolated().cartesian())
        .isEqualTo(result.polarization().cartesian());
    assertThat(result.polarization().reduced().get(2)).isCloseTo(-0.04401, within(2e-5));
    assertThat(
            Cli.compute("--no-augment", Fixtures.of("bn-ultrasoft"))
                .polarization()
                .reduced()
                .get(2))
        .isGreaterThan(-0.042);
  }

  @Test
  void statesOfOtherPositionsAreRefused() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    for (int k = 1; k <= 8; k++) {
      Files.write(
          Fixtures.save(folder.resolve("polar")).resolve("wfc" + k + ".dat"),
          Files.readAllBytes(
              Fixtures.save(folder.resolve("nonpolar")).resolve("wfc" + k + ".dat")));
    }
    Cli.assertRefused(folder, "no-wavefunctions", "from orthonormal");
  }

  @Test
  void aRunWithoutItsPotentialsIsCheckedWithTheOthers() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    Path save = Fixtures.save(folder.resolve("polar"));
    try (Stream<Path> files = Files.list(save)) {
      for (Path potential :
          files.filter(file -> file.toString().matches("(?i).*\\.upf")).toList()) {
        Files.delete(potential);
      }
    }
    assertThat(Cli.codes(Cli.compute(folder).findings()))
        .contains("no-augmentation")
        .doesNotContain("unverified");
    Files.write(
        save.resolve("wfc3.dat"),
        Files.readAllBytes(Fixtures.save(folder.resolve("nonpolar")).resolve("wfc3.dat")));
    Cli.assertRefused(folder, "unreadable", "wfc3.dat", "from orthonormal");
    assertThat(Cli.codes(Cli.compute("--no-augment", folder).findings())).contains("unverified");
  }
}
