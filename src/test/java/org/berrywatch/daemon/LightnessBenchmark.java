package org.berrywatch.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Measures the packaged daemon over 10,000 settled run folders, with file events off and the
 * default poll and settle time. It prints its figures; run it with {@code mvn verify
 * -Dit.test=LightnessBenchmark}.
 */
class LightnessBenchmark {
  private static final int CHAINS = 5_000;
  private static final Duration WINDOW = Duration.ofMinutes(5);

  @TempDir Path folder;

  /** The chains are hard links to one, so one real computation stands for all. */
  private void settle() throws IOException {
    var daemon = new TestDaemon(folder, "");
    Path model = Fixtures.copy("aln-reduced", folder.resolve("model"));
    List<Path> files =
        Fixtures.snapshot(model).keySet().stream()
            .map(Path::of)
            .filter(Files::isRegularFile)
            .toList();
    for (int i = 0; i < CHAINS; i++) {
      for (Path file : files) {
        Path link = daemon.root.resolve("set" + i / 100 + "/c" + i).resolve(model.relativize(file));
        Files.createDirectories(link.getParent());
        Files.createLink(link, file);
      }
    }
    String result = Cli.run("compute", "--json", model).out();
    daemon.worker =
        job -> {
          try {
            Files.writeString(
                job.output(),
                result.replace(
                    "\"model\"", "\"" + job.command().get(3).substring("--job=".length()) + "\""));
            return new JobEnd(JobEnd.Kind.DONE, "");
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    // The test clock stands still, so the pages would be written again after each single job.
    daemon.capacity = CHAINS;
    daemon.settle();
    daemon.stop();
    assertThat(daemon.submitted).hasSize(CHAINS);
  }

  /** Ten jobs of somebody else's, each with 100 MB of output that grows every second. */
  private ScheduledExecutorService growOutcars() throws IOException {
    ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
    for (int job = 0; job < 10; job++) {
      Path outcar =
          Fixtures.write(
              folder.resolve("root/md/" + job + "00K/OUTCAR"),
              " vasp.6.4.2\n"
                  + "      1.35770      1.35770      1.35770    0.00000\n".repeat(2 << 20));
      writer.scheduleAtFixedRate(
          () ->
              assertThatCode(() -> Files.writeString(outcar, " step\n", StandardOpenOption.APPEND))
                  .doesNotThrowAnyException(),
          1,
          1,
          TimeUnit.SECONDS);
    }
    return writer;
  }

  @Test
  void tenThousandSettledRuns() throws Exception {
    settle();
    try (var program = new Packaged(folder.resolve("home"))) {
      ScheduledExecutorService writer = growOutcars();
      Process daemon = program.start("watch", "--config", folder.resolve("b.yaml"));
      daemon.waitFor(100, TimeUnit.SECONDS);
      Duration atStart = daemon.info().totalCpuDuration().orElseThrow();
      daemon.waitFor(WINDOW.toSeconds(), TimeUnit.SECONDS);
      Duration used = daemon.info().totalCpuDuration().orElseThrow().minus(atStart);
      Fixtures.copy("aln-reduced", folder.resolve("root/set7/new"));
      long dropped = System.nanoTime();
      program.until(() -> Files.exists(folder.resolve("results/set7/new/result.json")));
      System.out.printf(
          Locale.ROOT,
          "start-up %.1f s of CPU; then %.2f %% of a core; a new chain's result after %.0f s%n",
          atStart.toMillis() / 1e3,
          100.0 * used.toMillis() / WINDOW.toMillis(),
          (System.nanoTime() - dropped) / 1e9);
      Files.readAllLines(Path.of("/proc/" + daemon.pid() + "/status")).stream()
          .filter(line -> line.matches("Vm(HWM|RSS).*"))
          .forEach(System.out::println);
      writer.shutdown();
      System.out.println(Files.readAllLines(Path.of("/proc/" + daemon.pid() + "/io")).get(0));
      assertThat(program.log().lines().filter(line -> line.contains("stable"))).hasSize(1);
    }
  }
}
