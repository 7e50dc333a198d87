package org.berrywatch.watch;

import io.quarkus.runtime.Quarkus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.io.Faults;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.LocalExecutor;
import org.berrywatch.jobs.Programs;
import org.berrywatch.jobs.Slurm;
import org.berrywatch.jobs.SlurmExecutor;
import org.berrywatch.notify.Courier;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.DaemonLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops everything that {@code watch} needs. */
public final class Daemon {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

  /** Each folder costs an inotify watch, of which a user may have as few as 8192. */
  private static final int MOST_EVENT_FOLDERS = 5_000;

  /** A stop that takes longer is stuck on a file system; the state is safe at any moment. */
  private static final Duration STOP_LIMIT = Duration.ofSeconds(8);

  /** What the main thread does while the daemon runs; it returns an exit code. */
  public interface Meanwhile {
    int run() throws IOException;
  }

  private final Configuration configuration;
  private final Clock clock = Clock.systemUTC();

  public Daemon(Configuration configuration) {
    this.configuration = configuration;
  }

  /** Runs until a signal stops it. */
  public int forever() throws IOException {
    return during(
        () -> {
          Quarkus.waitForExit();
          return 0;
        });
  }

  public int during(Meanwhile meanwhile) throws IOException {
    return run(
        false,
        (routing, watcher) -> {
          startCouriers(routing);
          LOG.info(
              "Watching {}; results are in {}",
              configuration.roots().stream().map(Path::toString).collect(Collectors.joining(", ")),
              configuration.results());
          if (configuration.settings().fileEvents()) {
            background("file-events", () -> listen(routing, watcher));
          }
          return meanwhile.run();
        });
  }

  /** Does what is due, and returns. Jobs under Slurm are left for the next call. */
  public int once() throws IOException {
    return run(
        true,
        (routing, watcher) -> {
          startCouriers(routing);
          try {
            routing.call("poll");
            for (routing.call("work"); watcher.unfinished(); routing.call("work")) {
              pause(Duration.ofMillis(50));
            }
            watcher.submitRemedies();
          } finally {
            watcher.ending();
            watcher.couriers().forEach(Courier::deliver);
          }
          // Publishing can raise an alert on results that could not be written.
          watcher.publishStatus();
          watcher.couriers().forEach(Courier::deliver);
          watcher.publishStatus();
          return 0;
        });
  }

  private static void startCouriers(Routing routing) {
    routing.channels().forEach(channel -> routing.start("courier", "channel", channel.name()));
  }

  private interface Body {
    int run(Routing routing, Watcher watcher) throws IOException;
  }

  private int run(boolean once, Body body) throws IOException {
    var locks = new ArrayList<DaemonLock>();
    try {
      for (Path folder :
          Stream.of(configuration.state(), configuration.results()).distinct().toList()) {
        locks.add(lock(folder));
      }
      background("heartbeat", () -> beat(locks));
      Executor executor = executor();
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopSoon(executor)));
      return CamelRuntime.run(
          configuration,
          Optional.of(LogFile.claim(configuration)),
          routing -> {
            try (var watcher =
                new Watcher(configuration, executor, routing.channels(), routing, once, clock)) {
              try {
                routing.bind("watcher", watcher);
                watcher
                    .couriers()
                    .forEach(courier -> routing.bind("courier-" + courier.state().name(), courier));
                routing.set("timers", String.valueOf(!once));
                routing.set("poll", String.valueOf(configuration.settings().poll().toMillis()));
                routing.load(Configuration.installation().resolve("routes/watch.yaml"));
                return body.run(routing, watcher);
              } finally {
                routing.stop();
              }
            } finally {
              // After a signal the process ends as soon as Quarkus has stopped.
              release(locks);
            }
          });
    } finally {
      release(locks);
    }
  }

  private DaemonLock lock(Path folder) {
    try {
      return DaemonLock.acquire(folder, DaemonLock.Holder.self(), clock);
    } catch (IOException e) {
      throw new SettingsError(
          "berrywatch cannot write in "
              + folder
              + " ("
              + Faults.describe(e)
              + "). Mend that, or choose another folder.");
    }
  }

  private static void release(List<DaemonLock> locks) throws IOException {
    synchronized (locks) {
      while (!locks.isEmpty()) {
        locks.remove(0).close();
      }
    }
  }

  private static void beat(List<DaemonLock> locks) {
    while (true) {
      pause(DaemonLock.HEARTBEAT);
      synchronized (locks) {
        if (!locks.stream().allMatch(DaemonLock::beat)) {
          LOG.error("Another daemon has taken over this one's folders, so it stops.");
          Runtime.getRuntime().halt(1);
        }
      }
    }
  }

  private Executor executor() {
    Settings settings = configuration.settings();
    var programs = new Programs(configuration.childEnvironment());
    return settings.executor() == Settings.ExecutorKind.SLURM
        ? new SlurmExecutor(new Slurm(programs, settings.slurm()), settings.poll(), clock)
        : new LocalExecutor(settings.compute().jobs(), programs, clock);
  }

  private void listen(Routing routing, Watcher watcher) {
    routing.call("poll");
    if (watcher.folders() > MOST_EVENT_FOLDERS) {
      LOG.info("With over {} folders, polling alone is used.", MOST_EVENT_FOLDERS);
      return;
    }
    for (Path root : configuration.roots()) {
      try {
        // Camel would read other characters as part of its own syntax.
        if (Files.isDirectory(root) && root.toString().matches("[^?#%&{}$+]*")) {
          routing.start("file-events", "root", root.toString());
        }
      } catch (RuntimeException e) {
        LOG.info("{} gives no file events, so it is only polled: {}", root, Faults.describe(e));
      }
    }
  }

  private static void stopSoon(Executor executor) {
    executor.close();
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    background(
        "stop",
        () -> {
          pause(STOP_LIMIT);
          Runtime.getRuntime().halt(143);
        });
  }

  private static void background(String name, Runnable job) {
    var thread = new Thread(job, name);
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits; nothing interrupts the threads that call this. */
  public static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
