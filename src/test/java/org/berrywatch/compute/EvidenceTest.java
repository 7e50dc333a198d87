package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.FixedDensity;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a number rests on either withholds it, or is shown here not to change it. */
class EvidenceTest {
  @TempDir Path folder;

  private void assertWaits(String code, String... words) throws IOException {
    Cli.assertRefused(folder, code, words);
    assertThat(Cli.compute(folder).status()).isEqualTo(Status.WAITING);
  }

  private FileState look() {
    return FileState.of(GivenPaths.ofFolder(folder), "");
  }

  private static List<String> codes(Object... args) throws IOException {
    return Cli.codes(Cli.compute(args).findings());
  }

  @ParameterizedTest
  @CsvSource({
    "abinit-alas, polar/scf.abi, 0.26, 0.27",
    "abinit-alas, polar/scf.abi, znucl 13, znucl 31",
    "aln-reduced, polar/scf.in, Al, Ga",
    "phases-aln, polar/scf.in, 0.38, 0.37",
    "phases-aln, polar/berry.in, 0.38, 0.37"
  })
  void anEditedInputIsWaitedForUntilItIsMovedAway(
      String chain, String input, String from, String to) throws IOException {
    Fixtures.copy(chain, folder);
    Vector3 right = Cli.polarization(folder);
    FileState before = look();
    Fixtures.edit(folder.resolve(input), text -> text.replace(from, to));
    assertWaits("newer-input", input);
    FileState edited = look();
    assertThat(edited.sameAs(before)).isFalse();

    Files.delete(folder.resolve(input));
    assertThat(look().sameAs(edited)).isFalse();
    assertThat(Cli.polarization(folder).minus(right).norm()).isLessThan(1e-9);
  }

  @ParameterizedTest
  @CsvSource({"scf.abi", "berry.abi"})
  void soIsOneBesideAbinitsPrintedPhase(String input) throws IOException {
    Fixtures.copy("phases-born/rest", folder.resolve("nonpolar"));
    Path polar = Fixtures.copy("phases-born/moved", folder.resolve("polar"));
    Fixtures.edit(polar.resolve(input), text -> text.replace("3*0.002", "3*0.004"));
    assertWaits("newer-input", input);
  }

  @Test
  void soIsOneThatWasRenamedToo() throws IOException {
    Path polar = Fixtures.copy("abinit-alas", folder).resolve("polar");
    Path input = Files.move(polar.resolve("scf.abi"), polar.resolve("next.abi"));
    assertThat(Cli.compute(folder).status()).isEqualTo(Status.STABLE);
    Fixtures.edit(input, text -> text.replace("0.26", "0.27"));
    assertWaits("newer-input", "next.abi");
  }

  @ParameterizedTest
  @CsvSource({"abinit-alas, .out", "abinit-alas, .in", "aln-reduced, .out", "aln-reduced, .in"})
  void anOutputAndAnInputAreFoundAmongAnyNumberOfOtherFiles(String chain, String ending)
      throws IOException {
    Path polar = Fixtures.copy(chain, folder).resolve("polar");
    for (int job = 4100; job < 4350; job++) {
      Files.writeString(polar.resolve(job + ending), "The job has ended.\n");
    }
    assertThat(codes("--no-extrapolate", folder)).doesNotContain("unverified");
    Path input = polar.resolve(chain.startsWith("abinit") ? "scf.abi" : "scf.in");
    Files.copy(
        folder.resolve("nonpolar").resolve(input.getFileName()),
        input,
        StandardCopyOption.REPLACE_EXISTING);
    assertWaits("newer-input", input.toString());
  }

  @Test
  void abinitsStatesWaitForTheirOutput() throws IOException {
    Files.delete(Fixtures.copy("abinit-alas", folder).resolve("polar/scf.abo"));
    assertWaits("unverified", "scfo_WFK.nc");
  }

  private Path zincblende(String start, String end) {
    Fixtures.copy("zincblende/" + start, folder.resolve("nonpolar"));
    return Fixtures.copy("zincblende/" + end, folder.resolve("polar"));
  }

  @Test
  void theXmlOfPwVouchesForARunWithoutItsOutputUnlessThatIsAHybrid() throws IOException {
    Path polar = Fixtures.copy("bn-ultrasoft", folder).resolve("polar");
    Vector3 right = Cli.polarization(folder);
    Files.deleteIfExists(polar.resolve("scf.out"));
    assertThat(codes(folder)).contains("unverified");
    assertThat(Cli.polarization(folder).minus(right).norm()).isLessThan(1e-9);

    Fixtures.delete(polar);
    Files.delete(Fixtures.copy("zincblende/hybrid-cut", polar).resolve("scf.out"));
    assertWaits("unverified", "exchange loop");
  }

  @Test
  void aDifferenceWaitsForTheRunBehindAFixedDensity() throws IOException {
    Path polar = zincblende("nonpolar", "bands");
    Path other = Fixtures.of("zincblende/opposite");
    assertThat(Cli.compute(other, polar).status()).isEqualTo(Status.STABLE);
    Vector3 right = Cli.polarization(folder);

    Files.delete(polar.resolve("scf.out"));
    ChainResult difference = Cli.compute(other, polar);
    assertThat(difference.status()).isEqualTo(Status.WAITING);
    assertThat(Cli.codes(difference.errors())).containsExactly("unverified");
    assertThat(Cli.polarization(folder).minus(right).norm()).isLessThan(1e-9);
  }

  @Test
  void thatRunIsSoughtAmongTheOtherStepsOnItsStructure() throws IOException {
    Fixtures.copy("aln-lberry/nonpolar", folder.resolve("nonpolar"));
    Path berry = Fixtures.copy("aln-lberry/polar", folder.resolve("polar/berry"));
    String output = Files.readString(berry.resolve("scf.out"));
    Files.delete(berry.resolve("scf.out"));
    assertThat(Cli.compute(folder).findings()).contains(FixedDensity.UNSEEN.about("polar"));

    Fixtures.write(folder.resolve("polar/scf/scf.out"), output);
    ChainResult found = Cli.compute(folder);
    assertThat(found.status()).isEqualTo(Status.STABLE);
    assertThat(found.findings()).doesNotContain(FixedDensity.UNSEEN.about("polar"));
  }

  @Test
  void anEarlierAttemptAtThatRunDoesNotCount() throws IOException {
    Fixtures.copy("aln-lberry/nonpolar", folder.resolve("nonpolar"));
    Path berry = Fixtures.copy("aln-lberry/polar", folder.resolve("polar/berry"));
    String output = Files.readString(berry.resolve("scf.out"));
    Files.delete(berry.resolve("scf.out"));
    Fixtures.write(
        folder.resolve("polar/scf/first.out"),
        output
            .replace("20:36:20", "19:36:20")
            .replaceFirst("(kinetic-energy cutoff += +)14", "$112"));
    Fixtures.write(folder.resolve("polar/scf/scf.out"), output);
    ChainResult found = Cli.compute(folder);
    assertThat(found.errors()).isEmpty();
    assertThat(found.findings()).doesNotContain(FixedDensity.UNSEEN.about("polar"));
  }

  @Test
  void aDensityOfOtherSettingsIsRefused() throws IOException {
    Fixtures.edit(
        zincblende("nonpolar", "bands").resolve("scf.out"),
        text -> text.replaceFirst("(kinetic-energy cutoff += +)14", "$112"));
    Cli.assertRefused(folder, "different-settings", "another cutoff", "scf.out");
  }

  @ParameterizedTest
  @CsvSource({"00, 01, guessed-chain", "np_strain1, pol_strain2, different-settings"})
  void aDoubtAboutNamesLeavesTheNumberOfThoseRuns(String start, String end, String code)
      throws IOException {
    Fixtures.copy("zincblende/nonpolar", folder.resolve(start));
    Fixtures.copy("zincblende/polar", folder.resolve(end));
    assertThat(codes(folder)).contains(code);
    Vector3 listed = Cli.polarization(folder.resolve(start), folder.resolve(end));
    assertThat(Cli.polarization(folder).minus(listed).norm()).isLessThan(1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{'reduced': [0, 0, 0.02]} {'reduced': [0, 0, 0.03]}",
        "{'reduced': [0, 0, 0.02]} {'redu",
        "{'reduced': [0, 0, 0.02], 'reduced': [0, 0, 0.03]}"
      })
  void aPhaseFileWithTwoValuesIsRefused(String text) throws IOException {
    String poscar = "LiH\n1\n3 0 0\n0 3 0\n0 0 4\nLi H\n1 1\nDirect\n0 0 0\n0.5 0.5 %s\n";
    Fixtures.write(folder.resolve("nonpolar/POSCAR"), poscar.formatted("0.5"));
    Fixtures.write(folder.resolve("nonpolar/phase.json"), "{\"reduced\": [0, 0, 0]}\n");
    Fixtures.write(folder.resolve("polar/POSCAR"), poscar.formatted("0.48"));
    Fixtures.write(folder.resolve("polar/phase.json"), text.replace('\'', '"'));
    Cli.assertRefused(folder, "unreadable", "phase.json", "once");
  }

  @ParameterizedTest
  @CsvSource({"template.in, stable", "scf.in.bak, stable", "next.in, waiting"})
  void aSpareInputBesideTheOneThatRanIsNotWaitedFor(String name, String status) throws IOException {
    Fixtures.copy("aln-reduced", folder);
    Path other =
        Files.copy(folder.resolve("nonpolar/scf.in"), folder.resolve("polar").resolve(name));
    Files.setLastModifiedTime(other, FileTime.from(Instant.parse("2100-01-01T00:00:00Z")));
    assertThat(Cli.compute(folder).status()).hasToString(status);
  }
}
