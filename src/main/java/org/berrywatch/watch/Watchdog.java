package org.berrywatch.watch;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Quantities;
import org.jspecify.annotations.Nullable;

/**
 * Alerts when a root does not answer. A call into a hung network file system can neither time out
 * nor be interrupted, so another thread has to notice. The next scan that ends resolves the alert.
 */
final class Watchdog {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private record Visit(Path root, Instant since) {}

  private final Recorder recorder;
  private volatile @Nullable Visit visit;

  Watchdog(Recorder recorder) {
    this.recorder = recorder;
  }

  /** Runs work that reads under a root. */
  <T> T visiting(Path root, Supplier<T> work) {
    visit = new Visit(root, recorder.clock().instant());
    try {
      return work.get();
    } finally {
      visit = null;
    }
  }

  void check() {
    Visit current = visit;
    if (current != null && recorder.clock().instant().isAfter(current.since.plus(PATIENCE))) {
      recorder.trouble(
          current.root,
          Finding.error(
              Finding.Code.ROOT_UNAVAILABLE,
              "A look into "
                  + current.root
                  + " has not ended after "
                  + Quantities.spoken(PATIENCE)
                  + ", and every chain waits for it.",
              "Its file system may hang. Watching goes on when it answers; to watch the others"
                  + " meanwhile, restart without this root."));
    }
  }
}
