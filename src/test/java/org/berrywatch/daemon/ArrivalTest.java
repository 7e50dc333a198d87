package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.notify.MailComposer;
import org.berrywatch.notify.Notice;
import org.berrywatch.plan.WrittenInputs;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How chains arrive, change and go. */
class ArrivalTest extends DaemonScenario {
  /** Files come in any order and in halves, with pauses longer than the settle time. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aSlowCopyGivesOneResultAndNoAlert(int seed) throws IOException {
    Path source = Fixtures.of("aln-reduced");
    var files =
        new ArrayList<>(
            Fixtures.snapshot(source).keySet().stream()
                .map(Path::of)
                .filter(Files::isRegularFile)
                .toList());
    Collections.shuffle(files, new Random(seed));
    var written = new HashSet<FileTime>();
    for (Path file : files) {
      byte[] bytes = Files.readAllBytes(file);
      for (int length : new int[] {0, bytes.length / 2, bytes.length}) {
        Fixtures.write(
            daemon.root.resolve("aln").resolve(source.relativize(file)),
            Arrays.copyOf(bytes, length));
        daemon.settle();
        if (Files.exists(daemon.results.resolve("aln/result.json"))) {
          written.add(Files.getLastModifiedTime(daemon.results.resolve("aln/result.json")));
        }
      }
    }
    assertThat(written).hasSize(1);
    assertThat(daemon.result("aln").polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(daemon.alerts()).isEmpty();
  }

  @Test
  void nothingIsComputedBeforeTheSettleTime() {
    daemon.poll();
    daemon.clock.advance(Duration.ofSeconds(-60));
    Fixtures.copy("aln-reduced", daemon.root.resolve("aln"));
    IntStream.range(0, 3).forEach(i -> daemon.poll());
    assertThat(daemon.status()).contains("its files to stand still");
    assertThat(daemon.submitted).isEmpty();
    IntStream.range(0, 2).forEach(i -> daemon.poll());
    assertThat(daemon.submitted).hasSize(1);
  }

  @Test
  void anAlertFiresOnceAndResolvesAcrossRestarts() throws IOException {
    drop("x", "polar");
    assertThat(daemon.status()).contains("The nonpolar run is missing");
    drop("x", "nonpolar");
    restart();
    assertThat(daemon.alerts()).containsExactly(FIRING);
    drop("x", "interp_1", "interp_2");
    Map<String, String> before = Fixtures.snapshot(daemon.root);
    restart();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
    assertThat(daemon.submitted).hasSize(2);
    assertThat(Fixtures.snapshot(daemon.root)).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"results/x", "root/x"})
  void theRemedyResolvesItsChainWhereverItIsRun(String place) throws IOException {
    drop("x", "nonpolar", "polar");
    Files.writeString(
        daemon.root.resolve("x/chain.yaml"), Manifest.text(List.of("nonpolar", "polar")));
    for (int i = 1; i <= 2; i++) {
      Structure planned =
          WrittenInputs.at(daemon.results.resolve("x/remedy-1/interp_added_" + i)).structure();
      assertThat(
              Alignment.best(
                      planned,
                      WrittenInputs.at(Fixtures.of("demo/aln-switch/interp_" + i)).structure())
                  .longestMove())
          .isLessThan(1e-6);
      Fixtures.copy(
          "demo/aln-switch/interp_" + i, folder.resolve(place + "/remedy-1/interp_added_" + i));
    }
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
    assertThat(daemon.result("x").runs()).hasSize(4);
    if (place.startsWith("results")) {
      Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
      daemon.settle();
      assertThat(daemon.result("x").polarization().magnitude())
          .as("with other ends, without the remedy")
          .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    }
  }

  @Test
  void aWeakMeshGetsTheWholeChainOnADenserOne() throws IOException {
    daemon.stop();
    daemon = new TestDaemon(folder, "thresholds: {min-singular-value: 0.71}");
    Fixtures.copy("demo/aln", daemon.root.resolve("x"));
    daemon.settle();
    assertThat(Listing.names(daemon.results.resolve("x/remedy-1")))
        .containsExactly("made-for.txt", "nonpolar", "polar");
    assertThat(daemon.results.resolve("x/remedy-1/polar/scf.in")).content().contains("3 3 4 0 0 0");
    new SyntheticRuns(
            new GaussianCrystal(1, 400, new KMesh(3, 3, 4, Vector3.ZERO), 2, 1),
            SyntheticRuns.Format.PW)
        .writeTo(daemon.root.resolve("x/remedy-1"));
    daemon.settle();
    assertThat(daemon.result("x").runs())
        .extracting(ChainResult.RunFacts::name)
        .containsExactly("remedy-1/nonpolar", "remedy-1/polar");
    assertThat(daemon.alerts()).containsExactly("x firing low-overlap-along-k", "x resolved");
  }

  @Test
  void aResultOutlivesAPurgeAndFollowsAReplacedRun() throws IOException {
    drop("x", "nonpolar", "polar", "interp_1", "interp_2");
    Fixtures.delete(daemon.root.resolve("x/interp_1"));
    Fixtures.delete(daemon.root.resolve("x/interp_2"));
    daemon.settle();
    assertThat(daemon.status())
        .containsPattern("stable +307.567 +308.096 +switching +not-spontaneous, purged");
    Fixtures.copy("aln-reduced", daemon.root.resolve("x"));
    daemon.settle();
    Fixtures.delete(daemon.root.resolve("x"));
    daemon.settle();
    assertThat(daemon.result("x").polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(daemon.alerts()).isEmpty();
  }

  @Test
  void anOlderSmallerRunMovedInIsNoPurge() throws IOException {
    Path older = Fixtures.copy("aln-reduced/polar", folder.resolve("older"));
    Fixtures.copy("aln-full", daemon.root.resolve("x"));
    daemon.settle();
    Fixtures.delete(daemon.root.resolve("x/polar"));
    Files.move(older, daemon.root.resolve("x/polar"));
    daemon.settle();
    assertThat(daemon.result("x").runs().get(1).storedKPoints()).isEqualTo(6);
    Fixtures.delete(Fixtures.save(daemon.root.resolve("x/polar")));
    daemon.clock.advance(Duration.ofDays(2));
    IntStream.range(0, 2).forEach(i -> daemon.settle());
    assertThat(daemon.status()).contains("purged");
  }

  @Test
  void aWaitThatTookAComputationIsRememberedAndEmptyFoldersAreNoStall() throws IOException {
    Files.createDirectories(daemon.root.resolve("new/polar"));
    Files.delete(
        Fixtures.save(Fixtures.copy("aln-reduced", daemon.root.resolve("x")).resolve("polar"))
            .resolve("wfc2.dat"));
    daemon.settle();
    restart();
    assertThat(daemon.submitted).hasSize(1);
    assertThat(daemon.alerts()).isEmpty();
    daemon.clock.advance(Duration.ofDays(1));
    daemon.settle();
    Stream.of("new", "x")
        .forEach(
            name -> daemon.root.resolve(name).toFile().renameTo(folder.resolve(name).toFile()));
    daemon.settle();
    assertThat(daemon.alerts())
        .containsExactlyInAnyOrder(
            "new firing stalled", "x firing stalled", "new resolved", "x resolved");
  }

  @Test
  void chainsOfOneNameNeverShareAResult() throws IOException {
    Stream.of("root/x", "other/x", "root/deep/x", "root/index.html")
        .forEach(name -> Fixtures.copy("water-gamma", folder.resolve(name)));
    daemon.settle();
    List<StatusFile.Chain> chains =
        Json.read(daemon.results.resolve(StatusFile.FILE), StatusFile.class).chains();
    assertThat(chains)
        .hasSize(4)
        .allSatisfy(
            chain ->
                assertThat(daemon.result(chain.chain()).source().folder())
                    .isEqualTo(chain.folder()));
  }

  @Test
  void aChainKeepsItsNameWhenAnotherJoinsItsFolder() throws IOException {
    Map.of("nonpolar", "j1", "polar", "j2")
        .forEach(
            (run, name) ->
                Fixtures.copy("aln-reduced/" + run, daemon.root.resolve("jobs/" + name)));
    daemon.settle();
    Map.of("nonpolar", "j3", "polar", "j4")
        .forEach(
            (run, name) -> Fixtures.copy("zincblende/" + run, daemon.root.resolve("jobs/" + name)));
    daemon.settle();
    assertThat(Json.read(daemon.results.resolve(StatusFile.FILE), StatusFile.class).chains())
        .extracting(StatusFile.Chain::chain)
        .containsExactly("jobs", "jobs/AlN");
  }

  @Test
  void aBurstBecomesOneDigest() throws Exception {
    for (int i = 0; i < 200; i++) {
      Fixtures.write(daemon.root.resolve("c\r\nBcc: " + i + "/chain.yaml"), "runs: [");
    }
    daemon.settle();
    assertThat(daemon.mail)
        .singleElement()
        .satisfies(batch -> assertThat(batch.notices()).hasSize(200));
    Settings.Mail settings =
        Configuration.read(
                Optional.of(Fixtures.write(folder.resolve("m.yaml"), "mail: {to: a@example.org}")),
                Configuration.Overrides.NONE,
                Map.of())
            .settings()
            .mail();
    var letters = new MailComposer(settings, daemon.results, daemon.clock);
    assertThat(letters.compose(daemon.mail.get(0)).getSubject())
        .isEqualTo("[berrywatch] 200 notices: 200 rejected");
    assertThat(
            letters
                .compose(new Notice.Batch(daemon.mail.get(0).notices().subList(0, 1)))
                .getSubject())
        .isEqualTo("[berrywatch] c??Bcc: 0: rejected, unreadable");
  }

  @Test
  void aChainFromTheOppositeDomainGetsTheHalfwayStructureAsItsRemedy() throws IOException {
    Fixtures.write(daemon.root.resolve("x/chain.yaml"), "from-opposite: true\n");
    drop("x", "polar");
    Path halfway = daemon.results.resolve("x/remedy-1/halfway");
    assertThat(PointGroup.of(WrittenInputs.at(halfway).structure(), 1e-6).name())
        .isEqualTo("6/mmm");
    // Any run near the halfway structure will do.
    Fixtures.copy("demo/aln-switch/interp_2", halfway);
    daemon.settle();
    assertThat(daemon.alerts()).containsExactly(FIRING, "x resolved");
    assertThat(daemon.result("x").polarization().asComputed().magnitude())
        .isCloseTo(154.048, within(0.01));
  }
}
