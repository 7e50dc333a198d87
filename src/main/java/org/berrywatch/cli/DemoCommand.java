package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.daemon.Daemon;
import org.berrywatch.io.Json;
import org.berrywatch.io.Listing;
import org.berrywatch.io.Quantities;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.Configuration;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description =
        "Run the real daemon on bundled DFT runs: a result, an alert, and the alert resolved.")
final class DemoCommand extends BaseCommand {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("berrywatch-demo-");
    Path scratch = Files.createDirectory(folder.resolve("scratch"));
    Path results = folder.resolve("results");
    // Settings of its own, so that the demo sends nothing to the user's channels.
    Path settings =
        Files.writeString(
            folder.resolve("berrywatch.yaml"),
            "roots: [scratch]\nresults: results\nstate: state\npoll: 500ms\nsettle: 1s\n");
    System.setProperty("quarkus.log.console.level", "WARN");
    Configuration configuration =
        Configuration.read(Optional.of(settings), Configuration.Overrides.NONE, System.getenv());
    return new Daemon(configuration.checked()).during(() -> play(scratch, results));
  }

  private int play(Path scratch, Path results) throws IOException {
    var files = new ResultFiles(results);
    out().println("The daemon is watching " + scratch + ".\n");
    out().println("1. Two finished DFT runs of AlN arrive: flat layers, and wurtzite.\n");
    drop("aln/nonpolar", scratch.resolve("aln/nonpolar"));
    drop("aln/polar", scratch.resolve("aln/polar"));
    show(results, "aln", Status.STABLE);
    out().println("2. The two ends of AlN's switching path arrive, with nothing between them.\n");
    // These ends are opposite domains, and get the names that say so.
    drop("aln-switch/nonpolar", scratch.resolve("aln-switch/pol_down"));
    drop("aln-switch/polar", scratch.resolve("aln-switch/pol_up"));
    show(results, "aln-switch", Status.UNSTABLE);
    showAlert(files, Alert.State.FIRING);
    out().println("3. The two missing runs arrive.\n");
    drop("aln-switch/interp_1", scratch.resolve("aln-switch/interp_1"));
    drop("aln-switch/interp_2", scratch.resolve("aln-switch/interp_2"));
    show(results, "aln-switch", Status.STABLE);
    showAlert(files, Alert.State.RESOLVED);
    out()
        .println(
            """
            Step 1 began at a nonpolar structure, and gave the spontaneous polarization.
            This path leads from one polar domain to its opposite, so half of its change
            is the spontaneous polarization. Its atoms are displaced further than in step 1.
            """);
    awaitFile(
        results.resolve(StatusFile.FILE),
        StatusFile.class,
        status -> status.chains().stream().allMatch(chain -> chain.status() == Status.STABLE));
    out().println("Open " + results.resolve("index.html") + " to see the reports.");
    return 0;
  }

  private static void drop(String run, Path into) throws IOException {
    Path bundled = Configuration.installation().resolve("demo").resolve(run);
    try (Stream<Path> files = Files.walk(bundled)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = into.resolve(bundled.relativize(file).toString());
        Files.createDirectories(Listing.parentOf(copy));
        Files.write(copy, Files.readAllBytes(file));
      }
    }
  }

  private void show(Path results, String chain, Status status) throws IOException {
    Path file = results.resolve(chain).resolve(ResultFiles.RESULT);
    ChainResult result = awaitFile(file, ChainResult.class, found -> found.status() == status);
    out().println(PlainText.of(result));
  }

  private void showAlert(ResultFiles files, Alert.State state) throws IOException {
    Alert alert = await(() -> files.alerts().stream().filter(a -> a.state() == state).findFirst());
    out().println("alerts.jsonl: " + alert.chain() + " is " + alert.state() + ".\n");
  }

  private interface Look<T> {
    Optional<T> once() throws IOException;
  }

  private static <T extends Record> T awaitFile(Path file, Class<T> type, Predicate<T> wanted)
      throws IOException {
    return await(
        () ->
            Files.exists(file)
                ? Optional.of(Json.read(file, type)).filter(wanted)
                : Optional.empty());
  }

  private static <T> T await(Look<T> look) throws IOException {
    for (long waited = 0; waited < PATIENCE.toMillis(); waited += 100) {
      Daemon.pause(Duration.ofMillis(100));
      Optional<T> found = look.once();
      if (found.isPresent()) {
        return found.get();
      }
    }
    throw new IOException(
        "the daemon did not get there within %s; 'berrywatch doctor' may say why"
            .formatted(Quantities.spoken(PATIENCE)));
  }
}
