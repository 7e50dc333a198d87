package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.notify.Alert;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.StatusFile;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens the state and results that each release wrote. Stored digests hold file times that no copy
 * can keep, so the release has to run here.
 */
@Tag(Packaged.OUTSIDE)
@EnabledIfSystemProperty(named = Packaged.RELEASES, matches = ".+")
class UpgradeIT {
  @TempDir Path folder;
  private Packaged program;

  private void script(String name, String text) throws IOException {
    assertThat(
            Fixtures.write(program.home.resolve("bin").resolve(name), "#!/bin/sh\n" + text + "\n")
                .toFile()
                .setExecutable(true))
        .isTrue();
  }

  private void drop(String fixture, String chain, String... runs) {
    Stream.of(runs)
        .forEach(
            run -> Fixtures.copy(fixture + "/" + run, program.root.resolve(chain).resolve(run)));
  }

  private void once() throws Exception {
    assertThat(program.run("watch", "--once")).as(program.log()).isZero();
  }

  private List<String> lines(String file, String start) throws IOException {
    return Files.readAllLines(program.home.resolve(file)).stream()
        .filter(line -> line.startsWith(start))
        .toList();
  }

  private Map<String, String> kept() throws IOException {
    Map<String, String> files = Fixtures.snapshot(program.results);
    files
        .keySet()
        .removeIf(name -> name.matches(".*/(status.json|index.html|summary.csv|\\.daemon.*)"));
    return files;
  }

  private List<String> rows(UnaryOperator<StatusFile.Chain> shown) throws IOException {
    return program.status().chains().stream()
        .map(shown)
        .map(c -> c.chain() + " " + c.status() + " " + c.magnitude() + " " + c.codes())
        .toList();
  }

  private void runTheRelease(String version) throws Exception {
    program.installation = Packaged.release(version);
    // Every computation is started through nice.
    script("nice", "echo computed >>\"$HOME/computations\"; shift 2; exec \"$@\"");
    script("sendmail", "[ -e \"$HOME/down\" ] && exit 75; cat >>\"$HOME/mailbox\"");
    program.environment.merge(
        "PATH", program.home.resolve("bin") + ":", (path, first) -> first + path);
    program.settings(
        "settle: 0s\nmail: {to: me@example.org, sendmail: "
            + program.home.resolve("bin/sendmail")
            + "}\n");
    drop("aln-reduced", "stable", "nonpolar", "polar");
    drop("aln-reduced", "noted", "nonpolar", "polar");
    Fixtures.copy("aln-reduced/polar", program.root.resolve("noted/polar.bak"));
    drop("aln-reduced", "ambiguous", "nonpolar", "polar");
    Fixtures.copy("aln-full/polar", program.root.resolve("ambiguous/polar_2"));
    Fixtures.copy("zincblende/nonpolar", program.root.resolve("unnamed/a"));
    Fixtures.copy("zincblende/polar", program.root.resolve("unnamed/b"));
    drop("water-gamma", "purged", "nonpolar", "polar");
    drop("demo/aln-switch", "unstable", "nonpolar", "polar");
    drop("aln-reduced", "rejected", "nonpolar");
    drop("aln-relax-cut", "rejected", "polar");
    new SyntheticRuns(
            new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1),
            SyntheticRuns.Format.WAVECAR)
        .writeTo(program.root.resolve("vasp"));
    once();
    Fixtures.delete(program.root.resolve("purged"));
    Files.createFile(program.home.resolve("down"));
    drop("demo/aln-switch", "unsent", "nonpolar", "polar");
    once();
    Files.delete(program.home.resolve("down"));
    program.installation = Packaged.CURRENT;
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1", "0.2", "0.3"})
  void nothingIsComputedOrSentAgainAndTheOldAlertResolves(String version) throws Exception {
    program = new Packaged(folder);
    runTheRelease(version);
    Map<String, String> before = kept();
    List<String> rows = rows(new OldResults(program.results)::shown);
    int computations = lines("computations", "").size();
    int mails = lines("mailbox", "Subject:").size();
    assertThat(rows)
        .hasSize(9)
        .anyMatch(row -> row.startsWith("purged stable") && row.endsWith("purged"));
    assertThat(computations).isEqualTo(9);

    once();
    once();
    assertThat(lines("computations", "")).hasSize(computations);
    assertThat(kept()).isEqualTo(before);
    // Release 0.1 did not extrapolate.
    String value = version.equals("0.1") ? "132.85" : "132.52";
    assertThat(rows(row -> row))
        .isEqualTo(rows)
        .anyMatch(row -> row.startsWith("stable stable " + value));
    assertThat(lines("mailbox", "Subject:"))
        .hasSize(mails + 1)
        .last()
        .asString()
        .contains("unsent: unstable");
    assertThat(program.run("status", "unstable")).isEqualTo(3);

    Alert old =
        program.alerts().stream()
            .filter(alert -> alert.chain().equals("unstable"))
            .findFirst()
            .orElseThrow();
    for (int i = 1; i <= 2; i++) {
      Fixtures.copy(
          "demo/aln-switch/interp_" + i,
          program.results.resolve("unstable/remedy-1/interp_added_" + i));
    }
    once();
    assertThat(program.alerts()).last().extracting(Alert::resolves).isEqualTo(old.id());
    assertThat(lines("computations", "")).hasSize(computations + 1);
  }
}
