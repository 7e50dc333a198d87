package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.Json;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.notify.Notice;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No command deletes or changes a file that berrywatch did not write. */
class UsersFilesTest extends DaemonScenario {
  private static final String UUID_NAME = "0f8fad5b-d9cb-469f-a165-70867728950e";

  @Test
  void onlyAJobsOwnFilesGoFromTheJobsFolder() throws IOException {
    daemon.stop();
    var jobs = new JobFolders(folder.resolve("state/jobs"));
    Fixtures.copy("water-gamma", jobs.of("water"));
    Fixtures.write(jobs.of("notes.txt"), "mine");
    // Workflow engines name their folders as berrywatch does.
    for (String name : List.of("job.sh", "result.json", "chain.json")) {
      Fixtures.write(jobs.of(UUID_NAME).resolve(name), "{\"folder\": 1}");
    }
    Candidate chain = GivenPaths.ofFolder(Fixtures.of("water-gamma"));
    var elsewhere = new JobFolders(folder.resolve("elsewhere"));
    String linked = UUID.randomUUID().toString();
    elsewhere.create(linked, chain);
    Files.createSymbolicLink(jobs.of(linked), elsewhere.of(linked));
    String visited = UUID.randomUUID().toString();
    Path note = Fixtures.write(jobs.of(visited).resolve("why-it-failed.txt"), "mine");
    Map<String, String> before = Fixtures.snapshot(jobs.parent());
    Fixtures.write(jobs.chainFile(visited), Json.line(chain));
    jobs.create(UUID.randomUUID().toString(), chain);

    daemon.start();
    drop("x", "nonpolar", "polar");

    assertThat(daemon.submitted).hasSize(1);
    assertThat(Fixtures.snapshot(jobs.parent())).isEqualTo(before).containsKey(note.toString());
    assertThat(elsewhere.chainFile(linked)).exists();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "index.html",
        "summary.csv",
        "status.json",
        "alerts.jsonl",
        "x/result.json",
        "x/report.html"
      })
  void aFileOfTheUsersAmongTheResultsStaysAndIsNamed(String name) throws IOException {
    Path mine =
        Fixtures.write(daemon.results.resolve(name), "<!doctype html><title>mine</title>\n");
    drop("x", "nonpolar", "polar");
    daemon.settle();
    assertThat(mine).hasContent("<!doctype html><title>mine</title>\n");
    assertThat(daemon.mail.stream().flatMap(batch -> batch.notices().stream()).map(Notice::json))
        .anyMatch(json -> json.contains(mine + " is in the way"));
  }

  @Test
  void nothingIsWrittenThroughALink() throws IOException {
    Path mine = Fixtures.write(folder.resolve("mine.txt"), "mine");
    Files.createDirectories(daemon.results);
    Files.createSymbolicLink(AtomicFile.draftOf(daemon.results.resolve("status.json")), mine);
    Files.createSymbolicLink(daemon.results.resolve("summary.csv"), mine);
    Files.createSymbolicLink(daemon.results.resolve("x"), daemon.root.resolve("x"));
    Stream.of("nonpolar", "polar")
        .forEach(run -> Fixtures.copy("demo/aln-switch/" + run, daemon.root.resolve("x/" + run)));
    Map<String, String> before = Fixtures.snapshot(daemon.root);
    daemon.settle();
    assertThat(daemon.submitted).hasSize(1);
    assertThat(mine).hasContent("mine");
    assertThat(daemon.results.resolve("summary.csv")).isSymbolicLink();
    assertThat(Fixtures.snapshot(daemon.root)).isEqualTo(before);
  }

  @Test
  void aDamagedDatabaseReplacesNoOtherFile() throws IOException {
    daemon.stop();
    List<Path> mine =
        List.of(
            Fixtures.write(folder.resolve("state/damaged.mv.db"), "mine"),
            Fixtures.write(folder.resolve("state/new.mv.db"), "mine"));
    Fixtures.write(folder.resolve("state/berrywatch.mv.db"), "rubbish".repeat(5000));
    daemon.start();
    assertThat(mine).allSatisfy(file -> assertThat(file).hasContent("mine"));
    assertThat(folder.resolve("state/damaged-2.mv.db")).content().startsWith("rubbish");
  }

  @ParameterizedTest
  @ValueSource(strings = {".daemon", "berrywatch.log.2"})
  void theDaemonDoesNotStartOverAFileOfTheUsers(String name) throws IOException {
    Path mine = Fixtures.write(folder.resolve("s").resolve(name), "mine");
    Cli refused =
        Cli.run(
            "watch",
            "--once",
            "--config",
            folder.resolve("b.yaml"),
            "--state",
            folder.resolve("s"));
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains(mine.toString());
    assertThat(mine).hasContent("mine");
  }

  @Test
  void aWatchedFolderCannotHoldTheJobs() {
    Cli refused =
        Cli.run(
            "watch", "--once", "--config", folder.resolve("b.yaml"), folder.resolve("state/jobs"));
    assertThat(refused.err()).contains("folder of jobs", "overlaps the watched folder");
  }

  @Test
  void aReportReplacesOnlyAReport() throws IOException {
    Path page = Fixtures.write(folder.resolve("page.html"), "<p>mine</p>");
    assertThat(Cli.run("compute", "--report", page, Fixtures.of("water-gamma")).exitCode())
        .isEqualTo(2);
    assertThat(page).hasContent("<p>mine</p>");
    for (String chain : List.of("water-gamma", "aln-reduced")) {
      assertThat(
              Cli.run("compute", "--report", folder.resolve("r.html"), Fixtures.of(chain))
                  .exitCode())
          .isZero();
    }
    assertThat(folder.resolve("r.html")).content().contains("aln-reduced");
  }

  @Test
  void benchOverwritesNothing() throws IOException {
    Path manifest = Fixtures.write(folder.resolve("mine/chain.yaml"), "mine");
    assertThat(
            Cli.run("bench", "--bands=1", "--plane-waves=200", "--write", manifest.getParent())
                .exitCode())
        .isEqualTo(2);
    assertThat(manifest).hasContent("mine");
  }
}
