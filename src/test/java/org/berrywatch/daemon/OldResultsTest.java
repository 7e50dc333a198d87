package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Json;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.StatusFile;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.watch.state.Digests;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One number leads, also where release 0.3 stored another. The values are that release's. */
class OldResultsTest extends DaemonScenario {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Path file() {
    return daemon.results.resolve("x/result.json");
  }

  private void compute() {
    Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
    daemon.settle();
  }

  /** A result as release 0.3 wrote it, with one finding. */
  private static ObjectNode ofSchema1(String json, String severity, String code, String message)
      throws IOException {
    var result = (ObjectNode) MAPPER.readTree(json);
    var p = (ObjectNode) result.get("polarization");
    p.setAll((ObjectNode) p.remove("asComputed"));
    ObjectNode finding = result.put("schema", 1).putArray("findings").addObject();
    finding.put("code", code).put("severity", severity).put("message", message).put("remedy", "");
    return result;
  }

  /** Turns the result and its row in status.json into those of release 0.3. */
  private void age(String severity, String code) throws IOException {
    ObjectNode result = ofSchema1(Files.readString(file()), severity, code, "");
    Files.writeString(file(), result.toString());
    Path status = daemon.results.resolve(StatusFile.FILE);
    var all = MAPPER.readTree(status.toFile());
    var row = (ObjectNode) all.at("/chains/0");
    row.put("codes", code).remove("schema");
    row.set("magnitude", result.at("/polarization/magnitude"));
    row.set("cartesian", result.at("/polarization/cartesian"));
    var facts = (ObjectNode) row.get("facts");
    facts.remove("asComputed");
    facts.set("spontaneous", result.at("/polarization/spontaneous"));
    Files.writeString(status, all.toString());
  }

  private String cell(String column) throws IOException {
    List<String> lines = Files.readAllLines(daemon.results.resolve("summary.csv"));
    int at = List.of(lines.get(0).split(",", -1)).indexOf(column);
    return lines.get(1).split(",(?! )", -1)[at];
  }

  @Test
  void aNewResultLeadsWithTheValueToQuote() throws IOException {
    compute();
    ChainResult.Polarization p = daemon.result("x").polarization();
    assertThat(p.magnitude()).isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(p.extrapolated().cartesian()).isEqualTo(p.cartesian());
    assertThat(p.asComputed().magnitude()).isCloseTo(Fixtures.ALN, within(1e-3));
    assertThat(List.of(cell("magnitude"), cell("pz"), cell("spontaneous"), cell("extrapolated")))
        .allMatch(value -> value.startsWith("132.52"));
    assertThat(cell("as_computed")).startsWith("132.85");
    assertThat(Files.readString(daemon.results.resolve("index.html")))
        .containsSubsequence("132.525", "132.851");
  }

  @Test
  void anOldRowIsShownByItsExtrapolatedValueAndWithoutItsNotes() throws IOException {
    compute();
    ChainResult.Polarization now = daemon.result("x").polarization();
    age("note", "not-extrapolated");
    assertThat(daemon.status())
        .containsSubsequence("132.525", "132.851")
        .doesNotContain("not-extrapolated", OldResults.MARK);
    String json = Cli.run("status", "--json", "--results", daemon.results, "x").out();
    StatusFile.Chain row = Json.parse(json, StatusFile.Chain.class);
    assertThat(row.cartesian()).isEqualTo(now.cartesian());
    assertThat(row.facts().spontaneous()).isEqualTo(now.spontaneous());
    assertThat(Json.read(file(), ChainResult.class).quoted().reduced().get(2))
        .isCloseTo(now.reduced().get(2), within(1e-12));
  }

  @Test
  void aNumberThatWouldBeWithheldIsMarkedAndNeitherRewrittenNorSentAgain() throws IOException {
    compute();
    age("warning", "sheet-not-isolated");
    String stored = Files.readString(file());
    List<String> mailed = daemon.mailed();
    assertThat(daemon.status()).contains("would-be-withheld, sheet-not-isolated", "Do not quote");
    assertThat(Cli.run("status", "--results", daemon.results, "x").out())
        .startsWith("x: stable, 132.525 µC/cm² (spontaneous), would-be-withheld");
    assertThat(Cli.run("compare", file(), Fixtures.of("aln-full")).out())
        .containsSubsequence("132.525", "132.851", OldResults.MARK, "Do not quote");
    var old =
        new CrystalTable.Row(
            "x", "stable", 2, "", "", "", "", 132.85, 132.52, null, "", null, null, "x", null);
    CrystalTable.Row crystal = old.shownFrom(daemon.results);
    assertThat(List.of(crystal.magnitude(), crystal.asComputed())).containsExactly(132.52, 132.85);
    assertThat(crystal.reason()).startsWith("Do not quote");

    daemon.stop();
    Files.delete(folder.resolve("state/berrywatch.mv.db"));
    daemon.start();
    daemon.settle();
    assertThat(cell("magnitude")).startsWith("132.52");
    assertThat(cell("findings")).contains(OldResults.MARK);
    assertThat(Files.readString(daemon.results.resolve("index.html"))).contains("Do not quote");
    assertThat(file()).hasContent(stored);
    assertThat(daemon.submitted).hasSize(1);
    assertThat(daemon.mailed()).isEqualTo(mailed);
  }

  @Test
  void anOldRowKeepsItsCodesIfItsResultHasBeenTrimmed() throws IOException {
    compute();
    age("warning", "gap-unknown");
    Fixtures.edit(file(), text -> text.replace("\"findings\"", "\"gone\""));
    assertThat(daemon.status()).containsSubsequence("132.525", "gap-unknown");
  }

  private static String aln() {
    return Cli.run("compute", "--json", Fixtures.of("aln-reduced")).out();
  }

  @ParameterizedTest
  @CsvSource({
    "no-augmentation, its folder has no POTCAR., spontaneous, true",
    "no-augmentation, Run nonpolar: augmentation was turned off., spontaneous, false",
    "not-extrapolated, '', spontaneous, true",
    "different-settings, Runs a and b differ in smearing, difference, true",
    "different-settings, Runs a and b differ in smearing, spontaneous, false",
    "different-settings, Run polar: its steps a and b differ in, spontaneous, true",
    "different-settings, Runs a and b differ in smearing, switching, true",
    "different-settings, so they may belong to two chains., difference, false",
    "unverified, no text output shows that it converged, spontaneous, true",
    "different-settings, its states are those of a side step, spontaneous, true",
    "not-linear, '', difference, true",
    "not-spontaneous, The Berry phase of a jumps by half a turn, difference, true",
    "not-spontaneous, The first run is polar, difference, false",
    "off-polar-axis, '', difference, false",
    "coarse-strings, '', spontaneous, false"
  })
  void onlyTheWarningsThatNowWithholdAreMarked(
      String code, String message, String meaning, boolean marked) throws IOException {
    ObjectNode old = ofSchema1(aln(), "warning", code, message);
    ((ObjectNode) old.get("polarization")).put("meaning", meaning);
    assertThat(OldResults.withholding(Json.parse(old.toString(), ChainResult.class)))
        .hasSize(marked ? 1 : 0);
    assertThat(
            OldResults.withholding(Json.parse(old.put("schema", 2).toString(), ChainResult.class)))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "note, unverified, nor that the exchange loop converged, spontaneous, flux, true",
    "note, unverified, the run behind this fixed density, difference, flux, true",
    "note, unverified, the run behind this fixed density, spontaneous, flux, false",
    "note, unverified, no charge density, difference, flux, false",
    "note, not-linear, '', spontaneous, flux, false",
    "warning, unsound-phase, '', spontaneous, phases, true",
    "warning, unsound-phase, '', spontaneous, flux, false",
    "warning, off-polar-axis, So small a part, difference, flux, true"
  })
  void aMarkCanRestOnANoteOnTheMethodOrOnARemedy(
      String severity, String code, String words, String meaning, String method, boolean marked)
      throws IOException {
    ObjectNode old = ofSchema1(aln(), severity, code, words).put("method", method);
    ((ObjectNode) old.get("polarization")).put("meaning", meaning);
    ((ObjectNode) old.at("/findings/0")).put("remedy", words);
    assertThat(OldResults.withholding(Json.parse(old.toString(), ChainResult.class)))
        .hasSize(marked ? 1 : 0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"coarse-strings", "no-augmentation", "off-polar-axis", "slab-dipole-differs"})
  void theSameRunsAreNoNewsUnderTheNewSchemaOrWithAWarningThatIsNowANote(String code)
      throws IOException {
    String json = aln();
    String old = ofSchema1(json, "warning", code, "").toString();
    ChainResult now =
        Json.parse(json, ChainResult.class)
            .remarked(any -> false, List.of(Finding.note(Finding.Code.valueOf(code), "", "")));
    assertThat(Digests.content(now)).isEqualTo(Digests.content(Json.parse(old, ChainResult.class)));
  }
}
