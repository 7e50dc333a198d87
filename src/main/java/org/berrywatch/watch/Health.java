package org.berrywatch.watch;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Quantities;
import org.berrywatch.report.Text;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices the daemon's own troubles: a root that is gone or hangs, and a step of a route that
 * fails.
 */
public final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private record Visit(Path root, Instant since) {}

  private final Session session;
  private final Alerts alerts;
  private volatile @Nullable Visit visit;
  private @Nullable UncheckedIOException storageFailure;
  private String lastLogged = "";

  Health(Session session, Alerts alerts) {
    this.session = session;
    this.alerts = alerts;
  }

  public void checkRoot(Scanner.Scan scan) {
    if (scan.available()) {
      alerts.endTrouble(scan.root());
    } else {
      alerts.trouble(
          scan.root(),
          Finding.error(
              Finding.Code.ROOT_UNAVAILABLE,
              "The watched folder " + scan.root() + " is unavailable: " + scan.fault() + ".",
              "Check its mount and permissions. Its results are kept, and watching goes on when it"
                  + " is back."));
    }
  }

  /** Runs work that reads under a root, and so may hang. */
  <T> T visiting(Path root, Supplier<T> work) {
    visit = new Visit(root, session.clock().instant());
    try {
      return work.get();
    } finally {
      visit = null;
    }
  }

  /**
   * Runs on a thread of its own, because a call into a hung network file system can neither time
   * out nor be interrupted. The next scan that ends resolves the alert.
   */
  public void checkForHang() {
    Visit current = visit;
    if (current != null && session.clock().instant().isAfter(current.since.plus(PATIENCE))) {
      alerts.trouble(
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

  /** A step that failed is taken again at a later tick, so its cause is logged only once. */
  public void stepFailed(Exception failure) {
    String cause = Faults.describe(failure);
    if (!cause.equals(lastLogged)) {
      lastLogged = cause;
      LOG.error(Text.line(cause), failure instanceof UncheckedIOException ? null : failure);
    }
    if (failure instanceof UncheckedIOException unstored) {
      storageFailure = unstored;
      Path state = session.configuration().state();
      alerts.trouble(
          state,
          Finding.error(
              Finding.Code.DISK_FULL,
              "Nothing can be recorded: " + cause + ".",
              "Free some space or quota in " + state + ". Work goes on by itself after that."));
    }
  }

  /** For {@code --once}, which cannot wait for the disk to get room. */
  void requireStorage() {
    if (storageFailure != null) {
      throw storageFailure;
    }
  }
}
