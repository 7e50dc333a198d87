package org.berrywatch.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.berrywatch.flux.Progress;

/** A bar on standard error, once the work has taken a second, if that is a terminal. */
final class ProgressBar implements Progress, AutoCloseable {
  private static final int WIDTH = 30;
  private static final long REDRAW = TimeUnit.MILLISECONDS.toNanos(100);

  private final PrintWriter err;
  private final boolean terminal = isTerminal();
  private long next = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
  private boolean shown;

  ProgressBar(PrintWriter err) {
    this.err = err;
  }

  /** Java's own console looks only at standard input and output. */
  private static boolean isTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public synchronized void advance(long done, long total) {
    if (terminal && System.nanoTime() - next > 0) {
      next = System.nanoTime() + REDRAW;
      int filled = (int) (WIDTH * done / total);
      err.print(
          "\r["
              + "#".repeat(filled)
              + "-".repeat(WIDTH - filled)
              + "] "
              + done
              + " of "
              + total
              + " links");
      err.flush();
      shown = true;
    }
  }

  @Override
  public synchronized void close() {
    if (shown) {
      err.print("\r\033[K");
      err.flush();
    }
  }
}
