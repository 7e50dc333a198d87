package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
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
  private static final List<String> POTENTIALS = List.of("B.us.upf", "N.us.upf");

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

  private Path save(String run) {
    return Fixtures.save(folder.resolve(run));
  }

  private void removePotentials(String run) throws IOException {
    for (String name : POTENTIALS) {
      Files.delete(save(run).resolve(name));
    }
  }

  private void assertHasItsTerm() throws IOException {
    ChainResult result = Cli.compute(folder);
    assertThat(Cli.codes(result.findings())).containsExactly("not-extrapolated");
    assertThat(result.polarization().reduced().get(2)).isCloseTo(-0.04401, within(2e-5));
  }

  @Test
  void aRunWithoutItsPotentialsTakesThoseOfAnother() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    removePotentials("polar");
    assertHasItsTerm();
    Files.write(
        save("polar").resolve("wfc3.dat"),
        Files.readAllBytes(save("nonpolar").resolve("wfc3.dat")));
    Cli.assertRefused(folder, "unreadable", "wfc3.dat", "from orthonormal");
    assertThat(Cli.codes(Cli.compute("--no-augment", folder).findings())).contains("unverified");
  }

  @Test
  void anotherRunsFileOfTheSameNameIsNotTakenIfItsSumDiffers() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    removePotentials("polar");
    Fixtures.edit(folder.resolve("polar/scf.out"), text -> text.replace("sum: 7c28", "sum: 0000"));
    Cli.assertRefused(folder, "no-augmentation", "B.us.upf");
  }

  @Test
  void potentialsAreTakenFromPseudoDirWhileTheyAreTheOnesThatWereUsed() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    for (String name : POTENTIALS) {
      Files.copy(save("polar").resolve(name), folder.resolve("pseudo").resolve(name));
    }
    removePotentials("nonpolar");
    removePotentials("polar");
    assertHasItsTerm();
    Fixtures.edit(folder.resolve("pseudo/N.us.upf"), text -> text + "\n");
    Cli.assertRefused(folder, "no-augmentation", "N.us.upf", "pseudo_dir");
  }

  @Test
  void withoutAnyPotentialOnlyTheUserCanDoWithoutTheTerm() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    removePotentials("nonpolar");
    removePotentials("polar");
    Cli.assertRefused(folder, "no-augmentation", "B.us.upf");
    assertThat(Cli.polarization("--no-augment", folder))
        .isEqualTo(Cli.polarization("--no-augment", Fixtures.of("bn-ultrasoft")));
  }

  @Test
  void aPotentialThatWasEditedAfterTheRunIsNotUsed() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    UnaryOperator<String> edit = text -> text.replaceFirst("z_valence=\"[^\"]*", "z_valence=\"4");
    Fixtures.edit(save("polar").resolve("B.us.upf"), edit);
    assertHasItsTerm();
    Fixtures.edit(save("nonpolar").resolve("B.us.upf"), edit);
    Cli.assertRefused(folder, "no-augmentation", "B.us.upf", "MD5");
  }

  @Test
  void spinOrbitCouplingHasNoTerm() throws IOException {
    Fixtures.copy("bn-ultrasoft", folder);
    for (String run : List.of("nonpolar", "polar")) {
      Fixtures.edit(
          save(run).resolve(PwXml.NAME),
          text -> text.replace("<spinorbit>false", "<spinorbit>true"));
    }
    Cli.assertRefused(folder, "no-augmentation", "spin-orbit");
  }
}
