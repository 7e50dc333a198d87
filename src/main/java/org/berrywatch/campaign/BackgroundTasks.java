package org.berrywatch.campaign;

import java.io.IOException;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Work that reads or writes many files, or thinks for seconds, and so must not hold up the polling.
 * It runs on other threads, and changes nothing: what it found is applied on the polling thread.
 */
final class BackgroundTasks {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundTasks.class);

  /** Runs elsewhere, and gives what is to be done with its findings. */
  interface Task {
    Runnable run() throws IOException;
  }

  private record Done(String key, Runnable sequel) {}

  private final Set<String> open = new HashSet<>();
  private final Set<String> resting = new HashSet<>();
  private final Queue<Done> done = new ConcurrentLinkedQueue<>();
  private final Consumer<Throwable> failed;

  BackgroundTasks(Consumer<Throwable> failed) {
    this.failed = failed;
  }

  /** Does nothing while a task with this key is open, or has failed since the last wake. */
  void start(String key, Executor threads, Task task) {
    if (resting.contains(key) || !open.add(key)) {
      return;
    }
    threads.execute(
        () -> {
          try {
            done.add(new Done(key, task.run()));
          } catch (IOException | RuntimeException | VirtualMachineError e) {
            LOG.debug("A background task failed", e);
            done.add(new Done(key, () -> fail(key, e)));
          }
        });
  }

  private void fail(String key, Throwable cause) {
    rest(key);
    failed.accept(cause);
  }

  /** Lets the task with this key wait for the next {@link #wake}. */
  void rest(String key) {
    resting.add(key);
  }

  void wake() {
    resting.clear();
  }

  boolean rests(String key) {
    return resting.contains(key);
  }

  boolean isOpen(String key) {
    return open.contains(key);
  }

  boolean areAllDone() {
    return open.isEmpty();
  }

  /** A sequel that throws, as on a full disk, is tried again at the next call. */
  void collect() {
    for (Done next = done.peek(); next != null; next = done.peek()) {
      next.sequel.run();
      open.remove(next.key);
      done.remove();
    }
  }
}
