package org.berrywatch.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.dft.Finding;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever lies in a watched folder, a scan goes on. */
class OddFilesTest {
  @TempDir Path folder;

  /** Takes every quick look that the daemon takes, and gives the runs that it found. */
  private List<Member> scan() {
    var outlines = new Outlines();
    List<Candidate> chains = new ChainFinder(Folder.scanned(folder), outlines).chains();
    for (Candidate chain : chains) {
      assertThat(FileState.of(chain, "").files()).isNotNull();
      assertThat(chain.awaited()).allMatch(finding -> !finding.remedy().isEmpty());
      for (Member run : chain.members()) {
        assertThat(Codes.energies(run)).doesNotContain(Double.NaN);
        assertThat(run.phaseAxes()).isSubsetOf(0, 1, 2);
        assertThat(outlines.of(run).formula()).doesNotContain("_");
        assertThat(Codes.isAtWork(run) && run.unready().isEmpty()).isFalse();
      }
    }
    return chains.stream().flatMap(chain -> chain.members().stream()).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "abinit-alas, nonpolar/scfo_WFK",
    "abinit-alas, polar/scfo_WFK.nc",
    "abinit10-mpi, polar/scfo_WFK.nc",
    "abinit-alas, polar/scf.abo",
    "phases-abinit, polar/scf.abo",
    "phases-abinit, polar/scf.abi",
    "phases-abinit, polar/scfo_EIG"
  })
  void aDamagedFileHidesNoOtherRun(String fixture, String file) throws IOException {
    Fixtures.copy(fixture, folder);
    Mutations.each(
        folder.resolve(file),
        40,
        () -> assertThat(scan()).extracting(Member::name).contains("nonpolar"));
  }

  @Test
  void aDamagedHeadInAFolderWithoutResultsIsAFinding() throws IOException {
    Fixtures.copy("abinit-alas", folder);
    Files.delete(folder.resolve("polar/scfo_WFK.nc"));
    Fixtures.edit(
        folder.resolve("polar/scf.abo"), text -> text.replaceFirst("\\.Version", ".Version \n"));
    assertThat(scan().get(1).unready().orElseThrow().code()).isEqualTo(Finding.Code.UNREADABLE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "{}", "[]", "", "{\"reduced\": null}", "{\"reduced\": [1, 2]}"})
  void aPhaseFileWithoutThreeNumbersIsRefused(String json) throws IOException {
    for (String end : List.of("nonpolar", "polar")) {
      Fixtures.write(folder.resolve(end + "/phase.json"), json);
      Fixtures.write(
          folder.resolve(end + "/POSCAR"), "He\n1\n3 0 0\n0 3 0\n0 0 3\nHe\n1\nDirect\n0 0 0\n");
    }
    assertThat(scan()).hasSize(2);
    Cli.assertRefused(folder, "unreadable", "does not give three numbers");
  }
}
