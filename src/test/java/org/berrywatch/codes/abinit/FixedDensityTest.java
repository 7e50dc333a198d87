package org.berrywatch.codes.abinit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dataset 4 of an ABINIT 9.6.2 run has states at the fixed density of dataset 3. */
class FixedDensityTest {
  @TempDir Path folder;

  /** Without this line, the output looks like that of a run which read its density from a file. */
  @BeforeEach
  void hideWhereTheDensityCameFrom() throws IOException {
    Fixtures.copy("abinit-steps", folder);
    edit(text -> text.replaceAll(".*take file _DEN.*", ""));
  }

  private void edit(UnaryOperator<String> change) throws IOException {
    Fixtures.edit(folder.resolve("chain.abo"), change);
  }

  private String verdict() {
    try {
      return new Abinit()
          .read(folder.resolve("chaino_DS4_WFK")).remarks().stream()
              .map(Finding::message)
              .collect(Collectors.joining());
    } catch (RunProblem refused) {
      return "refused: " + refused.getMessage();
    }
  }

  @Test
  void theRunBehindItIsFoundByItsEnergy() {
    assertThat(verdict()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(?m)^(?= +getden1 )|- ecut3 5.0~|refused: its fixed density was made with another cutoff",
        "(?m)^(?= +getden1 )|- kptrlatt3 4 0 0 0 4 0 0 0 4~|refused: its states are those of a side"
            + " step",
        "(?<= xred3 {1,20})0\\.0|0.1|refused: its fixed density was made for other atoms",
        "etotal3|other3|no output shows that the run behind"
      })
  void whatDoesNotFitThatRunIsSaid(String from, String to, String words) throws IOException {
    edit(text -> text.replaceAll(from, to.replace('~', '\n')));
    assertThat(verdict()).contains(words);
  }

  @Test
  void withoutThatRunsOutputTheDensityFileShowsItsAtoms() throws IOException {
    edit(text -> text.replace("etotal3", "other3"));
    // A density has the header of a wavefunction file, apart from its fform.
    ByteBuffer density =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("chaino_DS3_WFK")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(16, WfkHeader.DENSITY);
    Fixtures.write(folder.resolve("indata/in_DEN"), density.array());
    Fixtures.write(folder.resolve("damaged_DEN"), "no density");
    assertThat(verdict()).startsWith("no output shows");

    for (int at = 0; at < 4000; at++) {
      if (Math.abs(density.getDouble(at) - 0.26) < 1e-9) {
        density.putDouble(at, 0.27);
      }
    }
    Fixtures.write(folder.resolve("indata/in_DEN"), density.array());
    assertThat(verdict()).startsWith("refused: its fixed density was made for other atoms");
  }

  /** Structures that symmetry relates have one energy, so the run that is found proves nothing. */
  @Test
  void theDensityThatTheOutputNamesOutranksARunOfTheSameEnergy() throws IOException {
    edit(
        text ->
            text.replaceFirst("(== DATASET  4 .*\n)", "$1 mkfilename: getden from: minus/o_DEN\n"));
    ByteBuffer density =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("chaino_DS3_WFK")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(16, WfkHeader.DENSITY);
    Fixtures.write(folder.resolve("own_DEN"), density.array());
    Fixtures.write(folder.resolve("minus/o_DEN"), density.array());
    assertThat(verdict()).isEmpty();

    for (int at = 0; at < 4000; at++) {
      if (Math.abs(density.getDouble(at) - 0.26) < 1e-9) {
        density.putDouble(at, 0.24);
      }
    }
    Fixtures.write(folder.resolve("minus/o_DEN"), density.array());
    assertThat(verdict()).contains("made for other atoms", "minus/o_DEN");
  }
}
