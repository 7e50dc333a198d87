package org.berrywatch.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FindingChainsTest {
  @TempDir Path folder;

  private void put(String fixture, String... pairs) {
    for (int i = 0; i < pairs.length; i += 2) {
      Fixtures.copy(fixture + "/" + pairs[i], folder.resolve(pairs[i + 1]));
    }
  }

  private List<String> order() throws IOException {
    ChainResult result = Cli.compute(folder);
    assertThat(result.status()).as(PlainText.of(result)).isEqualTo(Status.STABLE);
    return result.runs().stream().map(ChainResult.RunFacts::name).toList();
  }

  private List<List<String>> chains() {
    return new ChainFinder(Folder.scanned(folder), new Outlines())
        .chains().stream()
            .map(
                c ->
                    c.members().stream()
                        .map(m -> folder.relativize(m.folder()).toString())
                        .toList())
            .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "nonpolar, NONPOLAR",
    "NON_POL, NONPOLAR",
    "Non-Polar, NONPOLAR",
    "np, NONPOLAR",
    "BTO_np_trans, NONPOLAR",
    "centro, NONPOLAR",
    "AlNNonPolar, NONPOLAR",
    "btoNP, NONPOLAR",
    "nOnPoLaR, NONPOLAR",
    "polar, POLAR",
    "POL, POLAR",
    "pol_orig, POLAR",
    "2-BaTiO3polar, POLAR",
    "noncentrosymmetric, POLAR",
    "interp_3, INTERMEDIATE",
    "Interpolation_3, INTERMEDIATE",
    "np_to_pol_interp1, INTERMEDIATE",
    "03, NUMBERED",
    "image_2, NUMBERED",
    "nonpolar_spin_pol, NONPOLAR",
    "polar_non-spin-polarized, POLAR",
    "spin_pol, UNKNOWN",
    "polarization, UNKNOWN",
    "polyyne, UNKNOWN",
    "input, UNKNOWN",
    "InP, UNKNOWN",
    "run17, UNKNOWN"
  })
  void namesAreRecognised(String name, Role role) {
    assertThat(Role.of(name)).isEqualTo(role);
  }

  @ParameterizedTest
  @CsvSource({
    "np, interp_2, interp_1, pol",
    "AlN_NonPolar, 07, 03, AlN_Polar",
    "centro, images/2, images/1, polar",
    "non_pol, run9, run1, pol_orig",
    "np, interp/b, interp/a, pol"
  })
  void intermediatesAreOrderedByGeometry(String start, String first, String second, String end)
      throws IOException {
    put("demo/aln-switch", "nonpolar", start, "interp_1", first, "interp_2", second, "polar", end);
    assertThat(order()).containsExactly(start, first, second, end);
  }

  @Test
  void meaninglessNamesAreSettledByPointGroup() throws IOException {
    put("aln-reduced", "nonpolar", "run17", "polar", "job_2026-01-02");
    assertThat(order()).containsExactly("run17", "job_2026-01-02");
  }

  @Test
  void anAmbiguousChainPrintsTheManifestThatSettlesIt() throws IOException {
    put("demo/aln-switch", "nonpolar", "c", "interp_1", "a \"x\"", "interp_2", "d", "polar", "b");
    Finding finding = Cli.compute(folder).errors().get(0);
    assertThat(finding.code()).isEqualTo(Finding.Code.AMBIGUOUS_CHAIN);
    Files.writeString(
        folder.resolve("chain.yaml"),
        finding.remedy().substring(finding.remedy().indexOf("runs:")));
    assertThat(order()).isIn(List.of("c", "a \"x\"", "d", "b"), List.of("b", "d", "a \"x\"", "c"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aManifestOverridesNamesHoweverItWasSaved(String charset) throws IOException {
    put("aln-reduced", "nonpolar", "polar é", "polar", "01", "polar", "nonpolar");
    Files.write(
        folder.resolve("chain.yaml"),
        "\uFEFF# mine\r\nruns:  \r\n\t- polar é \r\n\t- 01\r\n".getBytes(charset));
    assertThat(order()).containsExactly("polar é", "01");
  }

  @Test
  void aMistakeInAManifestIsNamed() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar", "polar", "polar");
    Files.writeString(folder.resolve("chain.yaml"), "rnus: [a, b]");
    assertThat(Cli.compute(folder).errors().get(0).message())
        .contains("chain.yaml", "unknown key 'rnus'", "runs");
  }

  @Test
  void severalPrefixesShareAnOutdir() throws IOException {
    for (String run : List.of("nonpolar", "polar")) {
      put("aln-reduced", run + "/out/scf.save", "out/aln_" + run + ".save");
      Files.writeString(
          folder.resolve(run + ".log"),
          Files.readString(Fixtures.of("aln-reduced/" + run + "/scf.out"))
              .replace("scf.save", "aln_" + run + ".save"));
    }
    assertThat(order()).containsExactly("out/aln_nonpolar.save", "out/aln_polar.save");
  }

  @Test
  void theStaticStepIsTakenOverTheRelaxation() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar/deep/er", "polar", "polar/2_scf");
    put("aln-relax-cut", "polar", "polar/1_relax");
    assertThat(order()).containsExactly("nonpolar", "polar");
  }

  @Test
  void aStrayRunIsLeftOutAndNamed() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar", "polar", "polar", "polar", "test");
    put("magnesium", "polar", "metal");
    assertThat(order()).containsExactly("nonpolar", "polar");
    assertThat(Cli.compute(folder).findings())
        .filteredOn(f -> f.code() == Finding.Code.SKIPPED_RUN)
        .hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "polar.bak",
        "polar_old",
        "polar_bak_20260101",
        "polar.orig",
        "old_polar",
        "polar (copy)",
        "polar~",
        "polar_bands",
        "polar/old",
        "polar/out_old"
      })
  void aSpareOfAnEndIsLeftOutAndNamed(String name) throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar", "polar", "polar", "nonpolar/out", name);
    assertThat(Cli.polarization(folder).z()).isCloseTo(Fixtures.ALN, within(1e-3));
    assertThat(Cli.compute(folder).findings())
        .singleElement()
        .satisfies(note -> assertThat(note.message()).startsWith(name + " was left out"));
  }

  @Test
  void aRunThatWasSetAsideDoesNotStandInForAPreparedOne() throws IOException {
    put(
        "aln-reduced",
        "nonpolar",
        "nonpolar",
        "polar",
        "polar/old",
        "polar/scf.in",
        "polar/scf.in");
    assertThat(Cli.compute(folder).status()).isEqualTo(Status.WAITING);
  }

  @ParameterizedTest
  @ValueSource(strings = {"restart", "static_run", "relax2"})
  void aSequelInsideARunIsNeverGuessedAt(String name) throws IOException {
    put(
        "aln-reduced",
        "nonpolar",
        "nonpolar",
        "polar/out/scf.save",
        "polar",
        "polar",
        "polar/" + name);
    assertThat(Cli.codes(Cli.compute(folder).errors())).contains("ambiguous-chain");
  }

  @Test
  void workflowsStepsAndLaunchers() {
    put(
        "aln-reduced",
        "nonpolar",
        "a/np_static",
        "polar",
        "a/pol_static",
        "polar",
        "a/pol_relaxation");
    put(
        "aln-reduced",
        "nonpolar",
        "b/launcher_2026-01-01/1",
        "polar",
        "b/launcher_2026-01-01/2",
        "polar",
        "b/launcher_2026-01-02/3");
    put("aln-reduced", "nonpolar", "c/np", "polar", "c/pol", "polar", "c/pol/relax");
    assertThat(chains())
        .containsExactlyInAnyOrder(
            List.of("a/np_static", "a/pol_static"),
            List.of("b/launcher_2026-01-01/1", "b/launcher_2026-01-01/2", "b/launcher_2026-01-02"),
            List.of("c/np", "c/pol"));
  }

  @Test
  void aLinkToAnEndIsThatEnd() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar", "polar", "polar_v2");
    Files.createSymbolicLink(folder.resolve("polar"), Path.of("polar_v2"));
    assertThat(order()).containsExactly("nonpolar", "polar_v2");
  }

  @Test
  void aGlobsOrderIsRefusedAndReversedEndsAreNoted() throws IOException {
    Path chain = Fixtures.of("demo/aln-switch");
    assertThat(
            Cli.codes(
                Cli.compute(
                        chain.resolve("interp_1"),
                        chain.resolve("nonpolar"),
                        chain.resolve("polar"))
                    .errors()))
        .containsExactly("ambiguous-chain");
    put("aln-reduced", "nonpolar", "polar", "polar", "nonpolar");
    assertThat(Cli.codes(Cli.compute(folder).findings()))
        .containsExactly("ends-reversed", "not-spontaneous");
  }

  @Test
  void signsSpaceGroupsAndTopicsInNames() {
    put(
        "aln-reduced",
        "nonpolar",
        "a/np_-1",
        "polar",
        "a/pol_-1",
        "nonpolar",
        "a/np_1",
        "polar",
        "a/pol_1");
    put("aln-reduced", "nonpolar", "b/AlN_P63mmc_np", "polar", "b/AlN_P63mc_pol");
    put("water-gamma", "nonpolar", "b/wide_np", "polar", "b/bent_pol");
    put("aln-reduced", "nonpolar", "ferroelectric/flat", "polar", "ferroelectric/wurtzite");
    assertThat(chains())
        .containsExactlyInAnyOrder(
            List.of("a/np_-1", "a/pol_-1"),
            List.of("a/np_1", "a/pol_1"),
            List.of("b/AlN_P63mmc_np", "b/AlN_P63mc_pol"),
            List.of("b/wide_np", "b/bent_pol"),
            List.of("ferroelectric/flat", "ferroelectric/wurtzite"));
  }

  @ParameterizedTest
  @CsvSource({"np_strain-1, pol_strain+1", "nonpolar, polar.bak"})
  void endsWhoseNamesDoNotMatchComeWithAWarning(String start, String end) throws IOException {
    put("aln-reduced", "nonpolar", start, "polar", end);
    assertThat(Cli.codes(Cli.compute(folder).findings())).containsExactly("different-settings");
  }

  @Test
  void twoRunsForOneEndAreNeverGuessedAt() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar", "polar", "polar", "polar", "polar_new");
    assertThat(Cli.codes(Cli.compute(folder).errors())).containsExactly("ambiguous-chain");
  }

  @Test
  void aChainWaitsForAMissingEndAndForAPreparedSibling() throws IOException {
    put("aln-reduced", "nonpolar", "nonpolar");
    assertThat(Cli.compute(folder).errors().get(0).message())
        .isEqualTo("The polar run is missing.");
    put("aln-reduced", "polar", "polar");
    Fixtures.write(folder.resolve("interp_1/scf.in"), "&system /");
    assertThat(Cli.compute(folder).status()).isEqualTo(Status.WAITING);
  }

  @Test
  void aRoleInTheChainsOwnNameAndAnotherCrystalBesideItMisleadNobody() {
    put(
        "aln-reduced",
        "nonpolar",
        "a/AlN_ferroelectric/00",
        "polar",
        "a/AlN_ferroelectric/01",
        "nonpolar",
        "b/aln_np");
    put("water-gamma", "polar", "b/water_pol");
    assertThat(chains())
        .containsExactlyInAnyOrder(
            List.of("a/AlN_ferroelectric/00", "a/AlN_ferroelectric/01"),
            List.of("b/aln_np"),
            List.of("b/water_pol"));
  }

  @Test
  void manyChainsAreToldApartByFolderStemAndContents() throws IOException {
    put(
        "aln-reduced",
        "nonpolar",
        "x/polar_study/np",
        "polar",
        "x/polar_study/pol",
        "nonpolar",
        "flat/a_np",
        "polar",
        "flat/a_pol",
        "nonpolar",
        "flat/b_np",
        "nonpolar",
        "jobs/j1",
        "polar",
        "jobs/j3");
    put("water-gamma", "nonpolar", "jobs/j2", "polar", "jobs/j4");
    Files.createSymbolicLink(folder.resolve("x/loop"), folder);
    assertThat(chains())
        .containsExactlyInAnyOrder(
            List.of("x/polar_study/np", "x/polar_study/pol"),
            List.of("flat/a_np", "flat/a_pol"),
            List.of("flat/b_np"),
            List.of("jobs/j1", "jobs/j3"),
            List.of("jobs/j2", "jobs/j4"));
  }

  @Test
  void aChangeRegroupsItsOwnChainAlone() {
    put("water-gamma", "nonpolar", "a/00", "polar", "a/01", "nonpolar", "b/00");
    Folder root = Folder.scanned(folder);
    var finder = new ChainFinder(root, new Outlines());
    Candidate untouched = finder.chains().get(0);
    put("water-gamma", "polar", "b/01");
    assertThat(root.refresh(resting -> false)).isTrue();
    assertThat(finder.chains()).hasSize(2).first().isSameAs(untouched);
    assertThat(finder.chains().get(1).members()).hasSize(2);
  }

  @Test
  void aStateThatKeptNoManifestTellsAnEditByItsLayout() {
    var released = new FileState("f", 0, "before", "", null, null, null, null, 0, null);
    assertThat(
            new FileState("g", 0, "after", "", null, null, null, "edited", 0, null)
                .hasOtherManifestThan(released))
        .isTrue();
    assertThat(
            new FileState("g", 0, "before", "", null, null, null, "same", 0, null)
                .hasOtherManifestThan(released))
        .isFalse();
  }
}
