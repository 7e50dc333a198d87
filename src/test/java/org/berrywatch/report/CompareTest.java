package org.berrywatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.cif.Cif;
import org.berrywatch.io.Listing;
import org.berrywatch.plan.WrittenInputs;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a result holds for a paper, and how results are set side by side. */
class CompareTest {
  @TempDir Path folder;

  /** AlN's result, as if it had been got with another cutoff. */
  private Path withCutoff(int cutoff, double polarization) throws IOException {
    var result =
        (ObjectNode)
            new ObjectMapper()
                .readTree(Cli.run("compute", "--json", Fixtures.of("aln-reduced")).out());
    result.put("chain", "at " + cutoff);
    ((ObjectNode) result.at("/runs/1/setup")).put("cutoff", cutoff);
    ((ArrayNode) result.at("/polarization/cartesian")).set(2, polarization);
    return Fixtures.write(folder.resolve(cutoff + "/result.json"), result.toString());
  }

  @Test
  void aStudySaysFromWhereOnItIsConverged() throws IOException {
    Path page = folder.resolve("page.html");
    assertThat(
            Cli.run(
                    "compare",
                    withCutoff(600, 133.0),
                    withCutoff(300, 135.0),
                    withCutoff(400, 133.4),
                    "--report",
                    page)
                .out())
        .contains(
            "What varies: cutoff.", "converged from 400.0 eV on, to within 0.400 µC/cm² of 133.000")
        .containsSubsequence("at 300", "at 400", "at 600");
    assertThat(page).content().contains("<svg", "Cutoff, eV");
    assertThat(Cli.run("compare", folder.resolve("300"), folder.resolve("600")).out())
        .contains("not converged");
    Fixtures.edit(
        folder.resolve("400/result.json"),
        text -> text.replace("\"spin\":\"none\"", "\"spin\":\"collinear\""));
    assertThat(Cli.run("compare", folder.resolve("400"), folder.resolve("600")).out())
        .contains("too: spin")
        .doesNotContain("converged");
  }

  @Test
  void chainsOfOtherCrystalsAreComparedPerAtomAndNoFileOfTheUsersIsReplaced() throws IOException {
    Path table = Fixtures.write(folder.resolve("mine.csv"), "my own numbers");
    assertThat(Cli.run("compare", Fixtures.of("aln-reduced"), "--csv", table).exitCode())
        .isEqualTo(2);
    Files.delete(table);
    Cli.run("compare", Fixtures.of("aln-reduced"), Fixtures.of("abinit-alas"), "--csv", table);
    assertThat(table)
        .content()
        .contains("cell,composition,code,", "well_depth_per_atom", "\"AlAs\",\"ABINIT");
  }

  @Test
  void aResultOfTheLastReleaseDoesNotSeemToDiffer() throws IOException {
    String now = Cli.run("compute", "--json", Fixtures.of("pw7-hubbard")).out();
    var old = (ObjectNode) new ObjectMapper().readTree(now);
    for (JsonNode run : old.get("runs")) {
      ((ObjectNode) run).remove("structure");
      ((ObjectNode) run.get("setup"))
          .put("functional", "PBE+U(0.0735)")
          .remove(List.of("settings", "checksums"));
      ((ObjectNode) run.at("/setup/hamiltonian")).put("Hubbard_U of H 1s", "0.073499");
    }
    assertThat(
            Cli.run(
                    "compare",
                    Fixtures.write(folder.resolve("a.json"), now),
                    Fixtures.write(folder.resolve("b.json"), old.toString()))
                .out())
        .contains("They agree");
  }

  @Test
  void theMethodsGiveUInElectronvoltsAndCiteWhatTheyName() throws IOException {
    ChainResult.Provenance how = Cli.compute(Fixtures.of("pw7-hubbard")).provenance();
    assertThat(how.methods())
        .contains(
            "Quantum ESPRESSO 7.5",
            "PBE functional [Perdew, Burke and Ernzerhof",
            "U(H 1s) = 2 eV",
            "collinear spins");
    assertThat(how.bibtex())
        .contains("@article{Giannozzi2009,", "@article{Perdew1996,", "@article{Bonini2020,");
  }

  @Test
  void anotherCutoffOfTheDensityIsAnotherSetting() throws IOException {
    Path chain = Fixtures.copy("aln-reduced", folder);
    Fixtures.edit(
        Fixtures.save(chain.resolve("polar")).resolve("data-file-schema.xml"),
        text -> text.replace("<ecutrho>2.8", "<ecutrho>3.8"));
    assertThat(PlainText.of(Cli.compute(chain)))
        .contains("differ in ecutrho: 761.92 eV against 1034 eV");
  }

  @Test
  void theStructuresAreKeptAsCifsThatReadBack() throws IOException {
    ChainResult longer = Cli.compute(Fixtures.of("demo/aln-switch"));
    ChainResult result = Cli.compute(Fixtures.of("aln-reduced"));
    StructureFiles.write(folder, longer);
    Fixtures.write(folder.resolve("9-mine.cif"), "data_mine");
    StructureFiles.write(folder, result);
    Files.copy(folder.resolve("2-polar.cif"), folder.resolve("2-polar-kept.cif"));
    Fixtures.edit(folder.resolve("1-nonpolar.cif"), text -> text + "# My note\n");
    StructureFiles.write(folder, result);
    assertThat(Listing.names(folder))
        .containsExactly("1-nonpolar.cif", "2-polar-kept.cif", "2-polar.cif", "9-mine.cif");
    assertThat(folder.resolve("1-nonpolar.cif")).content().endsWith("# My note\n");
    assertThat(
            Cif.parse(Files.readString(folder.resolve("2-polar.cif")))
                .structure()
                .distanceTo(WrittenInputs.at(Fixtures.of("aln-reduced/polar")).structure()))
        .isLessThan(1e-6);
  }

  @Test
  void aSettingWithoutANumberEndsTheConvergedStretch() throws IOException {
    Path failed = withCutoff(400, 133.0);
    Fixtures.edit(
        failed,
        text ->
            text.replace("\"polarization\":", "\"untrustedPolarization\":")
                .replace("\"stable\"", "\"unstable\""));
    assertThat(
            Cli.run(
                    "compare",
                    withCutoff(300, 133.0),
                    failed,
                    withCutoff(500, 133.0),
                    withCutoff(600, 133.0))
                .out())
        .contains("converged from 500.0 eV on");
  }

  @Test
  void aFileIsAResultByItsContent() throws IOException {
    Path renamed = Files.move(withCutoff(300, 133.0), folder.resolve("coarse.txt"));
    Path other = Fixtures.write(folder.resolve("notes.json"), "{}");
    Cli compared = Cli.run("compare", renamed, withCutoff(600, 133.0), other);
    assertThat(compared.out()).contains("at 300", "at 600");
    assertThat(compared.err()).contains("notes.json is no whole result");
    assertThat(Cli.run("compare", other).exitCode()).isEqualTo(2);
  }

  @Test
  void aDispersionCorrectionThatAnOldResultDoesNotHoldIsNoDifference() throws IOException {
    Path chain = Fixtures.copy("aln-reduced", folder.resolve("d3"));
    for (String run : List.of("nonpolar", "polar")) {
      Fixtures.edit(
          Fixtures.save(chain.resolve(run)).resolve("data-file-schema.xml"),
          text ->
              text.replace(
                  "</dft>",
                  "<vdW><vdw_corr>dft-d3</vdw_corr><dftd3_version>4</dftd3_version></vdW></dft>"));
    }
    assertThat(Cli.compute(chain).provenance().methods())
        .contains("DFT-D3(BJ)", "Ehrlich and Goerigk");
    var old = (ObjectNode) new ObjectMapper().readTree(Cli.run("compute", "--json", chain).out());
    for (JsonNode run : old.get("runs")) {
      ((ObjectNode) run).remove("structure");
      ((ObjectNode) run.get("setup")).remove(List.of("settings", "checksums", "hamiltonian"));
    }
    assertThat(
            Cli.run("compare", chain, Fixtures.write(folder.resolve("old.json"), old.toString()))
                .out())
        .contains("They agree");
    assertThat(Cli.run("compare", chain, Fixtures.of("aln-reduced")).out())
        .contains("What varies: functional.");
  }

  @Test
  void aGridThatTheUserChoseIsASetting() throws IOException {
    Path chain = Fixtures.copy("aln-reduced", folder);
    Fixtures.edit(
        Fixtures.save(chain.resolve("polar")).resolve("data-file-schema.xml"),
        text -> text.replace("</basis>", "<fft_grid nr1=\"24\" nr2=\"24\" nr3=\"36\"/></basis>"));
    assertThat(PlainText.of(Cli.compute(chain)))
        .contains("differ in fft_grid: none against 24 24 36");
  }
}
