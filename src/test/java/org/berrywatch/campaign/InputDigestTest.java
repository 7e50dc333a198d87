package org.berrywatch.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which inputs count as the same, so that their runs are not made again. */
class InputDigestTest {
  private static final String PW =
      """
      &CONTROL
        pseudo_dir = 'FOLDER'
        calculation = 'scf'
      /
      &SYSTEM
        nbnd = 9
        ecutwfc = 14
        starting_magnetization(2) = 0.5
        starting_magnetization(1) = 0.1
        hubbard_u = 1, 2
        hubbard_u(1) = 3
      /
      CELL_PARAMETERS angstrom
         3 0 0
         0 4 0
         0 0 5
      ATOMIC_POSITIONS crystal
        Al 0 0 0
        Al 0 0 0.5
      K_POINTS gamma
      """;
  private static final String ABINIT =
      "nstep 50\n"
          + "ecut 4\n"
          + "pseudos \"FOLDER/Al.upf\"\n"
          + "rprim\n"
          + " 3 0 0\n"
          + " 0 4 0\n"
          + " 0 0 5\n"
          + "typat 1 2\n"
          + "xred\n"
          + " 0 0 0\n"
          + " 0 0 0.4\n";

  @TempDir Path folder;
  private Path potential;

  @BeforeEach
  void writeAPotential() throws IOException {
    potential = folder.resolve("upf/Al.upf");
    Fixtures.write(potential, "made up");
  }

  private String placed(String text) {
    return text.replace("FOLDER", potential.getParent().toString());
  }

  private InputDigest of(String name, String text) {
    return new InputDigest(Map.of(name, placed(text)), List.of(potential));
  }

  private static String swapped(String text, String first, String second) {
    assertThat(text).contains(first, second);
    return text.replace(first, "\0").replace(second, first).replace("\0", second);
  }

  /** What release 0.3 stored for an input. */
  private String released(String text) throws IOException {
    return new Fingerprint()
        .add(Files.readAllBytes(potential))
        .add(text.replace("FOLDER", ""))
        .hex();
  }

  @Test
  void theDigestsAreStoredAndSoNeverChange() {
    assertThat(of("scf.in", PW).hex() + " " + of("scf.abi", ABINIT).hex())
        .isEqualTo("957a89fa9c73540e 8b983dd1f658e80a");
  }

  @Test
  void theOrderOfSettingsAndCardsDoesNotCount() {
    assertThat(
            List.of(
                swapped(PW, "nbnd = 9", "ecutwfc = 14"),
                swapped(PW, "(2) = 0.5", "(1) = 0.1"),
                PW.replace("K_POINTS gamma\n", "").replace("CELL_P", "K_POINTS gamma\nCELL_P")))
        .allSatisfy(text -> assertThat(of("scf.in", text).hex()).isEqualTo(of("scf.in", PW).hex()));
    assertThat(of("scf.abi", swapped(ABINIT, "nstep 50", "xred\n 0 0 0\n 0 0 0.4")).hex())
        .isEqualTo(of("scf.abi", ABINIT).hex());
  }

  @Test
  void valuesAndTheOrderOfRowsCount() {
    assertThat(
            List.of(
                PW,
                PW.replace("= 14", "= 15"),
                swapped(PW, "= 0.5", "= 0.1"),
                swapped(PW, "hubbard_u = 1, 2", "hubbard_u(1) = 3"),
                swapped(PW, "nbnd = 9", "calculation = 'scf'"),
                swapped(PW, "3 0 0", "0 4 0"),
                swapped(PW, "Al 0 0 0\n", "Al 0 0 0.5\n")))
        .extracting(text -> of("scf.in", text).hex())
        .doesNotHaveDuplicates();
    assertThat(
            List.of(
                ABINIT,
                swapped(ABINIT, "3 0 0", "0 4 0"),
                swapped(ABINIT, " 0 0 0\n", " 0 0 0.4\n"),
                ABINIT.replace("typat 1 2", "typat 2 1")))
        .extracting(text -> of("scf.abi", text).hex())
        .doesNotHaveDuplicates();
    assertThat(of("POSCAR", "Al\nN\n").hex()).isNotEqualTo(of("POSCAR", "N\nAl\n").hex());
  }

  @Test
  void aRunOfTheLastReleaseIsKnownByItsFiles() throws IOException {
    String stored = released(PW);
    Path run = folder.resolve("polar");
    assertThat(of("scf.in", PW).matches(stored, run)).as("its folder is gone").isTrue();
    // It had a time limit, and the potentials have moved since.
    Fixtures.write(
        run.resolve("scf.in"),
        PW.replace("FOLDER", "/old").replace("&CONTROL\n", "&CONTROL\n  max_seconds = 51\n"));
    String reordered = swapped(PW, "nbnd = 9", "ecutwfc = 14");
    assertThat(of("scf.in", reordered).matches(stored, run)).isTrue();
    String harder = reordered.replace("= 14", "= 15");
    assertThat(of("scf.in", harder).matches(stored, run)).isFalse();

    Fixtures.write(run.resolve("scf.abi"), placed(ABINIT));
    assertThat(of("scf.abi", swapped(ABINIT, "nstep 50", "ecut 4")).matches(released(ABINIT), run))
        .isTrue();
  }

  @Test
  void aRunWhoseFilesOrPotentialsHaveChangedIsAnother() throws IOException {
    String stored = released(PW);
    String harder = PW.replace("= 14", "= 15");
    Fixtures.write(folder.resolve("scf.in"), placed(harder));
    assertThat(of("scf.in", harder).matches(stored, folder)).isFalse();
    Fixtures.write(folder.resolve("scf.in"), placed(PW));
    Fixtures.write(potential, "another");
    assertThat(of("scf.in", PW).matches(stored, folder)).isFalse();
  }
}
