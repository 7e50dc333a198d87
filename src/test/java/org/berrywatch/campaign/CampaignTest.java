package org.berrywatch.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.io.Json;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a campaign runs, and when it stops. */
class CampaignTest extends ReplayedCampaign {
  @Test
  void anInboxBecomesATableWithOneMessageAndIsOnlyRead() throws IOException {
    Map<String, String> inbox = Fixtures.snapshot(folder.resolve("inbox"));
    assertAllStable(work(), 2, 4);
    restart();
    assertAllStable(work(), 2, 4);
    assertThat(told).containsExactly("2 crystals: 2 stable; 4 DFT runs.");
    assertThat(Fixtures.snapshot(folder.resolve("inbox"))).isEqualTo(inbox);
    assertThat(Fixtures.save(started.get(0)))
        .isDirectoryContaining("glob:**.xml")
        .isDirectoryNotContaining("glob:**wfc*");
    assertThat(folder.resolve("results/crystals.csv"))
        .content()
        .contains("\"b $(c)\",\"stable\",\"AlN\",\"P63mc (186)\",\"P63/mmc (194)\",132.52");
    Cli.validate("result", Files.readString(folder.resolve("results/a/result.json")));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void noRunStartsTwiceHoweverASubmissionEnds(int seed) throws IOException {
    var random = new Random(seed);
    List<String> answers =
        List.of("id", "killed before", "killed after", "no answer", "no job", "full");
    answer = submission -> answers.get(random.nextInt(answers.size()));
    assertAllStable(work(), 2, 4);
  }

  @Test
  void aLostJobIsRunAgainInAFolderOfItsOwn() throws IOException {
    lost = run -> run.endsWith("a/polar");
    assertAllStable(work(), 2, 5);
    assertThat(folder.resolve("results/a/result.json"))
        .content()
        .contains("polar-2 follows 1 earlier attempt");
  }

  @Test
  void aBrokenScriptStopsItUntilThatIsMended() throws IOException {
    drop("c", "d", "e", "f", "g");
    Fixtures.write(folder.resolve("job.sh"), "broken");
    assertThat(work().stopped()).contains("pw.y: not found");
    restart();
    work();
    assertThat(started).hasSize(4);
    assertThat(alerts).hasSize(1);
    Fixtures.write(folder.resolve("job.sh"), "mended at last");
    assertAllStable(work(), 7, 18);
  }

  private void set(String old, String now) throws IOException {
    Fixtures.edit(folder.resolve("b.yaml"), text -> text.replace(old, now));
    restart();
  }

  private void relaxFirst() throws IOException {
    Fixtures.write(
        folder.resolve("r.in"),
        "&control calculation='relax' /\n" + Files.readString(folder.resolve("t.in")));
    set("parents: 1", "parents: 1, relax: r.in");
  }

  private void editTemplate(String old, String now) throws IOException {
    Fixtures.edit(folder.resolve("t.in"), text -> text.replace(old, now));
    restart();
  }

  @Test
  void goodRelaxationsDoNotHideABrokenTemplate() throws IOException {
    drop("c", "d", "e", "f", "g");
    relaxFirst();
    broken = run -> run.endsWith("polar");
    assertThat(work().stopped()).contains("The run polar failed", "pw.y: not found");
    assertThat(started).filteredOn(broken).hasSizeBetween(3, 4);
  }

  @Test
  void aComputationThatAlwaysFailsStopsItAndIsMadeAgainAfterwards() throws IOException {
    drop("c", "d", "e", "f", "g", "h", "i", "j", "k", "l");
    computes = false;
    assertThat(work().stopped()).contains("3 crystals failed in a row", "The computation failed");
    computes = true;
    campaigns.resume();
    assertAllStable(work(), 12, 24);
  }

  @ParameterizedTest
  @CsvSource({"1, 3", "5, 5"})
  void aScriptThatIsAlwaysKilledStopsItBeforeAnyRetry(int atOnce, int runs) throws IOException {
    drop("c", "d", "e", "f", "g");
    set("at-once: 2", "at-once: " + atOnce);
    broken = run -> true;
    exit = "137";
    assertThat(work().stopped()).contains("killed");
    assertThat(started).hasSize(runs);
  }

  @Test
  void aNodeThatTakesManyJobsWithItDoesNotStopIt() throws IOException {
    drop("c", "d");
    set("at-once: 2", "at-once: 4");
    lost = run -> run.endsWith("polar");
    assertAllStable(work(), 4, 12);
  }

  @Test
  void aCrystalWhoseOnlyAttemptWasTakenBackCanEnd() throws IOException {
    answer = submission -> "refused";
    work();
    Fixtures.edit(folder.resolve("t.in"), text -> text.replace("N 1 N.upf\n", ""));
    assertThat(work().crystals()).extracting(CrystalTable.Row::outcome).containsOnly("refused");
  }

  @Test
  void commentsAndOtherElementsStartNoRunAgain() throws IOException {
    broken = run -> run.endsWith("a/nonpolar_1");
    work();
    Fixtures.edit(folder.resolve("inbox/b $(c).in"), text -> "! from the paper\n" + text);
    editTemplate("ATOMIC_SPECIES", "! converged\nATOMIC_SPECIES\nO 1 O.upf");
    assertThat(work().crystals())
        .extracting(CrystalTable.Row::outcome)
        .containsExactly("failed", "stable");
    assertThat(started).hasSize(4);
    Fixtures.write(folder.resolve("job.sh"), "mended");
    CrystalTable table = work();
    assertAllStable(table, 2, 5);
    assertThat(table.crystals()).noneMatch(row -> row.reason().contains("earlier settings"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherOrderOfSettingsStartsNoRunAgain(boolean fromTheLastRelease) throws IOException {
    Fixtures.write(folder.resolve("job.sh"), "#SBATCH --time=60\nreplay");
    editTemplate("ecutwfc=14", "nosym=.false., ecutwfc=14");
    broken = run -> run.endsWith("a/nonpolar_1");
    work();
    // A replayed run brings its own input, in place of the one that was written.
    for (Path run : started) {
      Files.writeString(run.resolve("scf.in"), written.get(run));
    }
    assertThat(started.get(0).resolve("scf.in")).content().contains("max_seconds");
    if (fromTheLastRelease) {
      storeAsTheLastReleaseDid();
    }
    broken = run -> false;
    Fixtures.write(folder.resolve("job.sh"), "mended");
    editTemplate("nosym=.false., ecutwfc=14", "ecutwfc=14, nosym=.false.");
    CrystalTable table = work();
    assertAllStable(table, 2, 5);
    assertThat(table.crystals()).noneMatch(row -> row.reason().contains("earlier settings"));
  }

  /** Release 0.3 hashed an input as it was written, and lacked two fields. */
  private void storeAsTheLastReleaseDid() throws IOException {
    campaigns.close();
    campaigns = null;
    String input = Files.readString(started.get(0).resolve("scf.in"));
    String old = new Fingerprint().add(input.replaceFirst(".*max_seconds.*\n", "")).hex();
    try (var store = new CampaignStore(Campaign.stateOf(folder.resolve("work")))) {
      for (CrystalRecord crystal : store.all()) {
        String digest = crystal.attempts().get(0).spec().inputs();
        assertThat(digest).isNotEqualTo(old);
        String json =
            Json.line(crystal)
                .replace(digest, old)
                .replaceAll(",\"(warned\":\\w+|computed\":(null|\"[^\"]*\"))", "");
        store.put(Json.parse(json, CrystalRecord.class));
      }
    }
  }

  @Test
  void theTerminalShowsTheReasonOfEachNumberThatHasAWarning() throws IOException {
    CrystalTable table = work();
    boolean warned = table.crystals().get(0).reason().contains("warning");
    assertThat(CrystalPages.text(table).contains("\na: ")).isEqualTo(warned);
    editTemplate("ecutwfc=14", "ecutwfc=15");
    assertThat(CrystalPages.text(work())).contains("\na: The gauge", "earlier settings");
    assertThat(CrystalPages.read(folder.resolve("results")).orElseThrow().crystals())
        .isEqualTo(work().crystals());
    assertThat(folder.resolve("results/crystals.json")).content().doesNotContain("\"plain\"");
  }

  @Test
  void aTemplateMayBeEditedWhileARelaxationRuns() throws IOException {
    relaxFirst();
    lost =
        run -> {
          if (run.endsWith("a/relax")) {
            assertThatNoException()
                .isThrownBy(() -> Fixtures.edit(folder.resolve("r.in"), text -> "! new\n" + text));
          }
          return false;
        };
    assertAllStable(work(), 2, 6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "no structure"})
  void aFileThatCannotBeReadKeepsItsNumber(String text) throws IOException {
    work();
    Files.writeString(folder.resolve("inbox/a.in"), text);
    restart();
    assertThat(work().crystals().get(0).reason()).contains("its file cannot be read now");
    drop("a");
    CrystalTable table = work();
    assertAllStable(table, 2, 4);
    assertThat(table.crystals().get(0).reason()).doesNotContain("cannot be read");
    assertThat(folder.resolve("results/a/earlier-results")).doesNotExist();
  }

  @Test
  void aNumberIsMarkedWhileTheSettingsWouldNotLeadToIt() throws IOException {
    work();
    relaxFirst();
    assertThat(work().crystals()).allMatch(row -> row.reason().contains("earlier settings"));
    set(", relax: r.in", "");
    assertThat(work().crystals()).noneMatch(row -> row.reason().contains("earlier settings"));
    editTemplate("ecutwfc=14", "ecutwfc=15");
    assertThat(work().crystals()).allMatch(row -> row.reason().contains("earlier settings"));
    assertThat(started).hasSize(4);
  }

  @Test
  void whatPlanWouldWarnOfIsRefused() throws IOException {
    Fixtures.edit(
        folder.resolve("inbox/a.in"),
        text ->
            text.replaceFirst("(?m)^ *Al( +\\S+ +\\S+)$", "Al$1\nAl2$1")
                .replaceFirst("(?s)(ATOMIC_POSITIONS.*?)Al ", "$1Al2 ")
                .replaceFirst("ntyp *= *2", "ntyp=3"));
    assertThat(work().crystals().get(0).reason()).contains("Any magnetic order between them");
    assertThat(started).noneMatch(run -> run.getParent().endsWith("a"));
  }

  @Test
  void aTotalMomentForNoKnownCellIsRefusedAndOneOfOtherAtomsIsNoted() throws IOException {
    editTemplate("=14", "=14, nspin=2, tot_magnetization=10");
    assertThat(work().crystals())
        .allSatisfy(row -> assertThat(row.reason()).contains("tot_magnetization = 10"));
    assertThat(started).isEmpty();
    editTemplate("=10", "=10, starting_magnetization(1)=0.5");
    editTemplate("ATOMIC_SPECIES", "ATOMIC_SPECIES\nMn 1 Mn.upf");
    assertAllStable(work(), 2, 4);
    assertThat(folder.resolve("results/a/result.json"))
        .content()
        .contains("none of the template's magnetic atoms, so tot_magnetization is 0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"143 | by the signal TERM", "0 | ended with code 0, but", "1 | ended with code 1. "})
  void theReasonSaysHowAScriptEnded(String code, String words) throws IOException {
    broken = run -> run.endsWith("a/polar");
    exit = code;
    assertThat(work().crystals().get(0).reason())
        .startsWith("The run polar failed: ")
        .contains(words);
  }

  @Test
  void aSchedulerThatRefusesEveryJobStopsIt() throws IOException {
    answer = submission -> "refused";
    assertThat(work().stopped()).contains("Invalid account");
    assertThat(submissions).isEqualTo(3);
  }

  @Test
  void aChangedFileIsANewCrystal() throws IOException {
    work();
    Fixtures.edit(
        folder.resolve("inbox/a.in"),
        text -> text.replace("0.38143", "0.5").replace("0.88143", "1.0"));
    assertThat(work().crystals())
        .extracting(CrystalTable.Row::outcome)
        .containsExactly("not-polar", "stable");
    assertThat(campaigns.chains()).hasSize(1);
    assertThat(
            ResultHistory.read(folder.resolve("results/a/result.json"))
                .orElseThrow()
                .polarization())
        .isNull();
    assertThat(folder.resolve("results/a/earlier-results")).isNotEmptyDirectory();
  }

  @Test
  void aRunThatWasPurgedBeforeItsChainWasComputedIsMadeAgain() throws IOException {
    lost =
        run -> {
          if (run.endsWith("a/nonpolar_1")) {
            assertThatNoException()
                .isThrownBy(() -> Fixtures.delete(run.resolveSibling("polar/out")));
          }
          return false;
        };
    assertAllStable(work(), 2, 5);
  }
}
