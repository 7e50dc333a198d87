package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.compute.meaning.Interpretation;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.plan.Remedy;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.PhaseRuns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each finding on the meaning of a number either withholds it, or leaves it right. */
class QuotableValueTest {
  /** In pC/m: the dipole that pw.x 6.7 printed in sheet-dipole/polar/scf.out, over the area. */
  private static final double SLAB_DIPOLE = -19.4335;

  @TempDir Path folder;

  private Path sheetWith(String pattern, String replacement) throws IOException {
    Path run = Fixtures.copy("sheet-dipole/polar", folder.resolve("polar"));
    Fixtures.edit(
        Fixtures.save(run).resolve("data-file-schema.xml"),
        text -> text.replaceAll(pattern, replacement));
    return run;
  }

  private static void assertWithheld(ChainResult result, Status status, String code) {
    assertThat(result.status()).as(PlainText.of(result)).isEqualTo(status);
    assertThat(result.polarization()).isNull();
    assertThat(result.errors()).extracting(f -> f.code().toString()).containsExactly(code);
  }

  @Test
  void aSheetLeadsWithItsOwnDipole() throws IOException {
    ChainResult result = Cli.compute("--from-opposite", Fixtures.of("sheet-dipole/polar"));
    ChainResult.Polarization p = result.polarization();
    assertThat(p.sheetVector().get(2)).isCloseTo(SLAB_DIPOLE, withinPercentage(1));
    assertThat(p.asComputed().sheet()).isGreaterThan(1.25 * p.sheet());
    assertThat(Cli.codes(result.findings())).contains("coarse-strings");
    assertThat(result.findings()).allMatch(f -> f.severity() == Finding.Severity.NOTE);
  }

  @Test
  void thePrintedDipoleStandsInForStringsThatWereNotExtrapolated() throws IOException {
    for (String option : List.of("--no-extrapolate", "--min-singular-value=0.3")) {
      ChainResult result =
          Cli.compute(option, "--from-opposite", Fixtures.of("sheet-dipole/polar"));
      assertThat(result.status()).as(PlainText.of(result)).isEqualTo(Status.STABLE);
      assertThat(result.polarization().sheetVector().get(2))
          .isCloseTo(SLAB_DIPOLE, withinPercentage(1));
    }
  }

  @Test
  void aSheetWithNeitherADipoleNorAnExtrapolationIsRefused() throws IOException {
    Path run = sheetWith("(?s)<dipoleInfo>.*</dipoleInfo>", "");
    assertThat(Cli.compute("--from-opposite", run).polarization().sheetVector().get(2))
        .isCloseTo(SLAB_DIPOLE, withinPercentage(1));
    assertWithheld(
        Cli.compute("--no-extrapolate", "--from-opposite", run),
        Status.REJECTED,
        "slab-dipole-differs");
  }

  @Test
  void aDipoleThatContradictsTheBerryPhaseIsRefused() throws IOException {
    Path run = sheetWith("(<dipole [^>]*>)-", "$1");
    assertWithheld(Cli.compute("--from-opposite", run), Status.REJECTED, "slab-dipole-differs");
  }

  @Test
  void soIsOneOfTheSameSignThatIsManyTimesAsLarge() throws IOException {
    Path run = sheetWith("(<dipole [^>]*>-)1", "$19");
    assertWithheld(Cli.compute("--from-opposite", run), Status.REJECTED, "slab-dipole-differs");
  }

  @Test
  void aSheetInTheFieldOfItsImagesIsRefused() throws IOException {
    Path run = sheetWith("<dipole_correction>true", "<dipole_correction>false");
    assertWithheld(Cli.compute("--from-opposite", run), Status.REJECTED, "sheet-not-isolated");
  }

  /** The threshold passes water's links of one step, and fails those of two. */
  @Test
  void onePointThatCannotBeExtrapolatedGetsADenserMesh() throws IOException {
    Path chain = Fixtures.of("water-one-point");
    ChainResult result = Cli.compute("--min-singular-value=0.6", chain);
    assertWithheld(result, Status.UNSTABLE, "not-extrapolated");
    assertThat(Remedy.of(result, GivenPaths.ofFolder(chain)).description()).contains("1×1×2");
    assertThat(ChainReport.html(result))
        .contains("The mesh has too few k-points, so")
        .doesNotContain("The gauge is not stable");
  }

  /** ABINIT's berryopt on a 3×3×3 mesh, in phases-abinit, gives 7.654 µC/cm² for the same move. */
  @Test
  void twoPointsThatCannotBeExtrapolatedAreNearTheValueOfADenserMesh() throws IOException {
    ChainResult result = Cli.compute(Fixtures.of("abinit-alas"));
    assertThat(Cli.codes(result.findings())).contains("not-extrapolated");
    assertThat(result.polarization().magnitude()).isCloseTo(7.654, withinPercentage(2));
  }

  @Test
  void aRunWithDiracPointsBetweenItsKPointsIsAMetal() throws IOException {
    Path run = Fixtures.of("honeycomb-dirac/polar");
    ChainResult result = Cli.compute("--from-opposite", run);
    assertWithheld(result, Status.REJECTED, "metallic");
    assertThat(result.errors().get(0).message()).contains("Run polar", "neighbouring strings");
    assertThat(Cli.codes(Cli.compute(run).errors())).contains("metallic");
  }

  @Test
  void aCoarseMeshIsToldOnceAndItsRemedyMendsEveryAxis() throws IOException {
    Path chain = Fixtures.of("demo/aln");
    ChainResult result = Cli.compute("--min-singular-value=0.8", chain);
    assertThat(result.errors())
        .filteredOn(f -> f.where().addStructures() == 0)
        .singleElement()
        .satisfies(f -> assertThat(f.remedy()).contains("6×6×4"));
    assertThat(result.findings().stream().map(Finding::where).filter(Objects::nonNull))
        .extracting(Finding.Place::axis)
        .contains(0, 1, 2);
    assertThat(Remedy.of(result, GivenPaths.ofFolder(chain)).description()).contains("6×6×4");
  }

  /** The crystal is 6mm, so its 0.008 quanta along a can only be an error of the strings. */
  @Test
  void aSmallPartThatSymmetryForbidsIsLeftOut() {
    try (var readings = new RunCache(PolarizationMethod.FLUX)) {
      List<NamedRun> runs =
          GivenPaths.ofFolder(Fixtures.of("demo/aln")).fixed().stream()
              .map(readings::read)
              .toList();
      var reduced = new Vector3(0.008, 0, 0.02);
      var change =
          new PolarizationChange(
              runs.get(1).structure().lattice(),
              Vector3.ZERO,
              reduced,
              List.of(Vector3.ZERO, reduced));
      var interpretation =
          new Interpretation(
              new Measurement(
                  AtomPath.of(runs, true), change, List.of(), List.of(), Vector3.ZERO, true, null));
      ChainResult.Polarization p = interpretation.polarization(null);
      assertThat(p.meaning()).isEqualTo(Meaning.SPONTANEOUS);
      assertThat(p.magnitude()).isCloseTo(0.02 * change.quantum(2), within(1e-9));
      assertThat(p.asComputed().reduced()).isEqualTo(reduced.toList());
      assertThat(PlainText.findings(interpretation.findings(true))).contains("note off-polar-axis");
    }
  }

  @Test
  void reversedEndsGiveTheChangeFromTheFirstToTheLast() throws IOException {
    Path nonpolar = PhaseRuns.write(folder.resolve("nonpolar"), 4, 4, 0.5, 0.5);
    Path polar = PhaseRuns.write(folder.resolve("polar"), 4, 4, 0.53, 0.6);
    ChainResult reversed = Cli.compute(polar, nonpolar);
    assertThat(Cli.codes(reversed.findings())).contains("ends-reversed");
    assertThat(reversed.polarization().spontaneous()).isNull();
    assertThat(reversed.polarization().reduced().get(2)).isCloseTo(-0.1, within(1e-9));
  }

  @Test
  void aPolarStartThatIsNamedNonpolarStillGivesTheRightChange() throws IOException {
    PhaseRuns.write(folder.resolve("nonpolar"), 4, 4, 0.51, 0.53);
    PhaseRuns.write(folder.resolve("polar"), 4, 4, 0.53, 0.6);
    ChainResult result = Cli.compute(folder);
    assertThat(Cli.codes(result.findings())).contains("not-spontaneous");
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.DIFFERENCE);
    assertThat(result.polarization().spontaneous()).isNull();
    assertThat(result.polarization().reduced().get(2)).isCloseTo(0.07, within(1e-9));
  }

  /** Listing like atoms in another order changes no crystal, and so must change no number. */
  @Test
  void rePairedAtomsGiveTheNumberOfTheShortestPath() throws IOException {
    Vector3 inOrder = Cli.polarization(twoCells("a", 0, false), twoCells("b", 0.02, false));
    ChainResult swapped = Cli.compute(folder.resolve("a"), twoCells("c", 0.02, true));
    assertThat(Cli.codes(swapped.findings())).contains("re-paired");
    assertThat(swapped.polarization().cartesian().get(2)).isCloseTo(inOrder.z(), within(1e-9));
    assertThat(inOrder.z()).isPositive();
  }

  private Path twoCells(String name, double move, boolean swapped) throws IOException {
    Path run = folder.resolve(name);
    String anions = swapped ? "0.75 0.5 %1$s\n0.25 0.5 %1$s\n" : "0.25 0.5 %1$s\n0.75 0.5 %1$s\n";
    Fixtures.write(
        run.resolve("POSCAR"),
        "x\n1\n8 0 0\n0 4 0\n0 0 4\nCs Cl\n2 2\nDirect\n0 0 0\n0.5 0 0\n"
            + anions.formatted(0.5 + move));
    Fixtures.write(run.resolve("phase.json"), "{\"reduced\": [0, 0, " + 2 * move + "]}");
    return run;
  }
}
