package org.berrywatch.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.berrywatch.io.Json;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.StatusFile;

/** The packaged program, run as a user would, with a home folder of its own. */
public final class Packaged implements AutoCloseable {
  public static final Duration PATIENCE =
      Duration.ofSeconds(Long.getLong("berrywatch.patience", 240));

  public final Path home;
  public final Path root;
  public final Path results;
  public final Map<String, String> environment = new HashMap<>();

  public static final Path CURRENT = Path.of(System.getProperty("berrywatch.home"));

  /** The property that names a folder with an installation of each release. */
  public static final String RELEASES = "berrywatch.releases";

  /**
   * The tag of the packaged tests that do more when a real server, pw.x or the releases are there.
   */
  public static final String OUTSIDE = "outside";

  public Path installation = CURRENT;

  private final List<Process> started = new ArrayList<>();

  public Packaged(Path home) throws IOException {
    this.home = home;
    root = Files.createDirectories(home.resolve("scratch"));
    results = home.resolve(".local/share/berrywatch/results");
    environment.putAll(
        Map.of(
            "HOME",
            home.toString(),
            "PATH",
            System.getenv("PATH"),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "LANG",
            "C",
            "TMPDIR",
            home.toString()));
    // The profile "coverage" gives JaCoCo's agent here.
    environment.put("BERRYWATCH_JAVA_OPTS", System.getProperty("berrywatch.agent", ""));
  }

  public static Path release(String version) {
    return Path.of(System.getProperty(RELEASES), version);
  }

  public void settings(String text) throws IOException {
    Fixtures.write(
        home.resolve(".config/berrywatch/berrywatch.yaml"), "roots: [~/scratch]\n" + text);
  }

  /** What it prints is added to {@link #log}. */
  public Process start(Object... args) throws IOException {
    var builder =
        new ProcessBuilder(
            Stream.concat(
                    Stream.of(installation + "/bin/berrywatch"),
                    Stream.of(args).map(String::valueOf))
                .toList());
    builder.environment().clear();
    builder.environment().putAll(environment);
    started.add(
        builder
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(home.resolve("log").toFile()))
            .start());
    return started.get(started.size() - 1);
  }

  public int run(Object... args) throws IOException, InterruptedException {
    Process process = start(args);
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(log()).isTrue();
    return process.exitValue();
  }

  /** Runs a command line as a user would type it, and gives all that it printed. */
  public String shell(Path folder, String command) throws IOException, InterruptedException {
    Path printed = home.resolve("printed");
    var builder = new ProcessBuilder("bash", "-c", command);
    builder.environment().clear();
    builder.environment().putAll(environment);
    Process process =
        builder
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile())
            .start();
    started.add(process);
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(command).isTrue();
    return Files.readString(printed);
  }

  public String log() throws IOException {
    return Files.readString(home.resolve("log"));
  }

  public void until(Callable<Boolean> condition) throws IOException {
    try {
      await().atMost(PATIENCE).ignoreExceptions().until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(log(), e);
    }
  }

  public List<Alert> alerts() throws IOException {
    return new ResultFiles(results).alerts();
  }

  public StatusFile status() throws IOException {
    return Json.read(results.resolve(StatusFile.FILE), StatusFile.class);
  }

  @Override
  public void close() {
    // The id of a process that has long ended may be another one's by now, which would be waited
    // for.
    started.stream()
        .filter(Process::isAlive)
        .forEach(process -> process.destroyForcibly().onExit().join());
  }
}
