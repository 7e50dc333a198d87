package org.berrywatch.daemon;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test daemon for each test, and the steps that many of them take. */
abstract class DaemonScenario {
  static final String FIRING = "x firing low-overlap-across";

  @TempDir Path folder;
  TestDaemon daemon;

  @BeforeEach
  void start() throws IOException {
    daemon = new TestDaemon(folder, "");
  }

  @AfterEach
  void stop() {
    daemon.stop();
  }

  void drop(String chain, String... runs) {
    Stream.of(runs)
        .forEach(
            run ->
                Fixtures.copy("demo/aln-switch/" + run, daemon.root.resolve(chain).resolve(run)));
    daemon.settle();
  }

  void restart() throws IOException {
    daemon.stop();
    daemon.start();
    daemon.settle();
  }
}
