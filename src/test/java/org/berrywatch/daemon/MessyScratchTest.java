package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.compute.ScanReport;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.io.Json;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A scratch folder as people have them: a few true chains among hundreds of other things. */
class MessyScratchTest extends DaemonScenario {
  private static final List<String> PLACES =
      List.of("", "2025/", "projects/ferro/", "group/work/", "tests/old runs/");

  private Random random;
  private int count;

  private Path place(String kind) {
    return daemon.root.resolve(PLACES.get(random.nextInt(PLACES.size())) + kind + count++);
  }

  /** Each pair is a fixture's run and the folder that it goes to. Hard links keep this quick. */
  private String put(String kind, String... pairs) throws IOException {
    Path place = place(kind);
    for (int i = 0; i < pairs.length; i += 2) {
      Path model = folder.resolve("models").resolve(pairs[i].replace('/', '_'));
      if (Files.notExists(model)) {
        Fixtures.copy(pairs[i], model);
      }
      try (Stream<Path> files = Files.walk(model)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          Path link = place.resolve(pairs[i + 1]).resolve(model.relativize(file));
          Files.createDirectories(link.getParent());
          Files.createLink(link, file);
        }
      }
    }
    return daemon.root.relativize(place).toString();
  }

  private void addOther() throws IOException {
    String flat = "zincblende/nonpolar";
    switch (random.nextInt(10)) {
      case 0 -> put("eos", flat, "a_4.30", flat, "a_4.38", flat, "a_4.46");
      case 1 ->
          put(
              "scaling",
              flat,
              "np_4",
              "zincblende/polar",
              "np_8",
              "zincblende/polar",
              "cubic_np16");
      case 2 -> put("metal", "magnesium/polar", "a", "magnesium/polar", "b");
      case 3 -> put("functionals", flat, "pbe", "zincblende/hybrid", "hf");
      case 4 ->
          put(
              "phonons",
              flat,
              "perfect",
              "zincblende/polar",
              "disp-001",
              "zincblende/opposite",
              "disp-002",
              "zincblende/hubbard",
              "disp-003");
      case 5 -> put("templates", flat + "/scf.in", "a/scf.in", flat + "/scf.in", "b/scf.in");
      case 6 -> put("apart", flat, "thesis/x/run", "zincblende/polar", "paper/y/run");
      case 7 -> put("killed", "aln-relax-cut/polar", "try1", flat + "/scf.in", "try2/scf.in");
      case 8 ->
          Fixtures.write(
              daemon
                  .root
                  .resolve(put("archive", flat, "nonpolar", "magnesium/polar", "polar"))
                  .resolve(IgnoredFolders.MARKER),
              "");
      default -> Fixtures.write(place("notes").resolve("polar_plots/figure.txt"), "x");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void onlyTheTrueChainsGiveResultsAndAlerts(int seed) throws IOException {
    random = new Random(seed);
    Files.writeString(folder.resolve("b.yaml"), "ignore: [skip*]\n", StandardOpenOption.APPEND);
    for (int i = 0; i < 150; i++) {
      addOther();
    }
    put("skipped", "zincblende/nonpolar", "nonpolar", "magnesium/polar", "polar");
    String named =
        put(
            "named",
            "aln-reduced/nonpolar",
            "nonpolar",
            "aln-reduced/polar",
            "polar",
            "aln-reduced/polar",
            "nonpolar/pol",
            "zincblende/nonpolar",
            "np_4");
    String guessed = put("unnamed", "aln-reduced/nonpolar", "flat", "aln-reduced/polar", "buckled");
    String weak = put("weak", "demo/aln-switch/nonpolar", "np", "demo/aln-switch/polar", "pol");
    String metal = put("declared", "magnesium/polar", "nonpolar", "magnesium/polar", "polar");
    restart();
    daemon.clock.advance(Duration.ofDays(2));
    IntStream.range(0, 2).forEach(i -> daemon.settle());

    assertThat(daemon.rows())
        .containsExactlyInAnyOrder(
            named + " stable", guessed + " stable", weak + " unstable", metal + " rejected");
    assertThat(daemon.alerts())
        .containsExactlyInAnyOrder(weak + " firing low-overlap-across", metal + " firing metallic");
    assertThat(daemon.submitted).hasSize(4);
    assertThat(daemon.result(named).polarization().magnitude())
        .isCloseTo(Fixtures.ALN_QUOTED, within(1e-3));
    assertThat(Cli.codes(daemon.result(guessed).findings()))
        .containsExactly("not-spontaneous", "guessed-chain");

    ScanReport survey =
        Json.parse(
            Cli.run("scan", "--json", "--config", folder.resolve("b.yaml")).out(),
            ScanReport.class);
    assertThat(survey.chains())
        .extracting(chain -> daemon.root.relativize(Path.of(chain.folder())).toString())
        .containsExactlyInAnyOrder(named, guessed, weak, metal);
    assertThat(survey.leftOut())
        .allSatisfy(runs -> assertThat(runs.reason()).isNotBlank())
        .anyMatch(runs -> runs.runs().equals(List.of("pol")));
    ScanReport.LeftOut apart =
        survey.leftOut().stream()
            .filter(runs -> runs.reason().contains("side by side"))
            .findFirst()
            .orElseThrow();
    Files.writeString(Path.of(apart.folder()).resolve(Manifest.NAME), apart.manifest());
    daemon.settle();
    assertThat(daemon.rows())
        .as(daemon.status())
        .contains(daemon.root.relativize(Path.of(apart.folder())) + " stable");
  }

  @Test
  void aLongOutputOfSomebodyElsesIsNotReadWhole() throws IOException {
    for (String run : List.of("md/300K", "md/600K")) {
      Path outcar = Fixtures.write(daemon.root.resolve(run).resolve("OUTCAR"), " vasp.6.4.2\n");
      // The file is sparse, and would take hours to read.
      try (FileChannel file = FileChannel.open(outcar, StandardOpenOption.WRITE)) {
        file.write(
            ByteBuffer.wrap(
                (run.contains("3") ? "General timing and accounting" : "step")
                    .getBytes(StandardCharsets.UTF_8)),
            1L << 40);
      }
    }
    drop("x", "nonpolar", "polar");
    assertThat(daemon.rows()).containsExactly("x unstable");
  }
}
