package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Spreads a range of work over threads, in one contiguous share for each. */
public record Workers(int threads) {
  /** The work of one thread, from {@code first} to just before {@code end}. */
  interface Share {
    void work(int worker, int first, int end);
  }

  /** Throws if this thread has been interrupted, and leaves it marked as interrupted. */
  public static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The computation was interrupted.");
    }
  }

  void forEach(int count, IntConsumer work) {
    share(
        count,
        (worker, first, end) -> {
          for (int i = first; i < end; i++) {
            stopIfInterrupted();
            work.accept(i);
          }
        });
  }

  /**
   * The caller takes the first share. If several shares fail, the failure of the first is thrown,
   * so that a result does not depend on timing. No other thread outlives this call.
   */
  void share(int count, Share share) {
    int shares = Math.min(threads, count);
    if (shares <= 1) {
      share.work(0, 0, count);
      return;
    }
    int[] bounds = new int[shares + 1];
    Arrays.setAll(bounds, i -> (int) ((long) count * i / shares));
    var started = new ArrayList<Thread>();
    ExecutorService pool = Executors.newFixedThreadPool(shares - 1, job -> listed(job, started));
    try {
      var others = new ArrayList<Future<?>>();
      for (int i : IntStream.range(1, shares).toArray()) {
        others.add(pool.submit(() -> share.work(i, bounds[i], bounds[i + 1])));
      }
      share.work(0, 0, bounds[1]);
      for (Future<?> other : others) {
        other.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) Objects.requireNonNull(e.getCause());
    } finally {
      pool.shutdownNow();
      started.forEach(Workers::join);
    }
    stopIfInterrupted();
  }

  private static Thread listed(Runnable job, List<Thread> started) {
    var thread = new Thread(job, "flux-" + (started.size() + 1));
    started.add(thread);
    return thread;
  }

  /** Waits even through an interrupt, since the caller will close the files that a worker uses. */
  private static void join(Thread worker) {
    boolean interrupted = false;
    while (worker.isAlive()) {
      try {
        worker.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
