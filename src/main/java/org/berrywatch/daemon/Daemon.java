package org.berrywatch.daemon;

import io.quarkus.runtime.Quarkus;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.campaign.Campaign;
import org.berrywatch.campaign.CampaignSetup;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.jobs.Executor;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Database;
import org.berrywatch.watch.state.DaemonContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops everything that {@code watch} needs. */
public final class Daemon {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

  /** A stop that takes longer is stuck on a file system; the state is safe at any moment. */
  private static final Duration STOP_LIMIT = Duration.ofSeconds(8);

  /** Cron starts the lines of a crontab together, so one has to wait for another. */
  private static final Duration WAIT_FOR_ANOTHER_CALL = Duration.ofMinutes(10);

  private static final Duration TICK = Duration.ofMillis(500);

  /** How long the daemon runs, and whether other calls with other roots share its results. */
  private enum Mode {
    FOREVER,
    ONCE,
    ONCE_AMONG_OTHERS
  }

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
  public int forever(Runnable onceWatching) throws IOException {
    return during(
        () -> {
          onceWatching.run();
          Quarkus.waitForExit();
          return 0;
        });
  }

  public int during(Meanwhile meanwhile) throws IOException {
    return run(
        Mode.FOREVER,
        (routing, context, pipeline) -> {
          pipeline.lock.run(pipeline.campaigns::resume);
          LOG.info("Watching {}; results are in {}", watchedFolders(), configuration.results());
          background("start", () -> startTicking(routing));
          return meanwhile.run();
        });
  }

  private String watchedFolders() {
    Stream<Path> inboxes =
        configuration.settings().campaigns().stream().map(one -> configuration.path(one.inbox()));
    return Stream.concat(configuration.roots().stream(), inboxes)
        .map(Path::toString)
        .collect(Collectors.joining(", "));
  }

  private void startTicking(Routing routing) {
    routing.call("poll");
    long period = Math.min(TICK.toMillis(), configuration.settings().poll().toMillis());
    routing.start("tick", "period", String.valueOf(period));
  }

  /**
   * Does what is due, and returns. Jobs under Slurm are left for the next call. A root that earlier
   * calls had and this one lacks is retired.
   */
  public int once(Consumer<String> summary) throws IOException {
    return once(Mode.ONCE, false, (table, words) -> summary.accept(words));
  }

  /** The same for one of several calls that share the results, each with roots of its own. */
  public int onceAmongOthers(Consumer<String> summary) throws IOException {
    return once(Mode.ONCE_AMONG_OTHERS, false, (table, words) -> summary.accept(words));
  }

  /** Goes on until every structure of the campaigns has an outcome, or they have stopped. */
  public int untilCampaignsEnd(Consumer<CrystalTable> table) throws IOException {
    return once(Mode.ONCE_AMONG_OTHERS, true, (crystals, words) -> table.accept(crystals));
  }

  private int once(Mode mode, boolean toTheEnd, BiConsumer<CrystalTable, String> summary)
      throws IOException {
    return run(
        mode,
        (routing, context, pipeline) -> {
          workOff(routing, pipeline, toTheEnd);
          // Users' routes are shut out from here on, so this thread has the beans to itself.
          pipeline.lock.run(pipeline.lock::end);
          pipeline.remedies.submit();
          context.computing().set(false);
          CrystalTable crystals = pipeline.campaigns.publishNow();
          pipeline.couriers.deliverAll();
          // Those deliveries can raise alerts of their own, which then have to go out too.
          pipeline.health.checkChannels();
          pipeline.status.publishNow();
          pipeline.couriers.deliverAll();
          StatusFile status = pipeline.status.publishNow();
          var lines = new ArrayList<>(pipeline.campaigns.progress());
          if (!configuration.roots().isEmpty()) {
            lines.add(
                0, StatusPages.summary(status, pipeline.jobs.finished(), configuration.results()));
          }
          summary.accept(crystals, String.join("\n", lines));
          pipeline.health.requireStorage();
          return 0;
        });
  }

  /** Polls, and works until nothing would be lost by a stop, or until the campaigns have ended. */
  private static void workOff(Routing routing, Pipeline pipeline, boolean toTheEnd) {
    PipelineLock lock = pipeline.lock;
    Campaigns campaigns = pipeline.campaigns;
    BooleanSupplier goOn = () -> toTheEnd ? !campaigns.haveEnded() : campaigns.areBusy();
    if (toTheEnd) {
      lock.run(campaigns::resume);
    }
    routing.call("poll");
    routing.call("work");
    while (lock.ask(
        () -> pipeline.health.canStore() && (pipeline.jobs.unfinished() || goOn.getAsBoolean()))) {
      pause(Duration.ofMillis(toTheEnd && !lock.ask(campaigns::areBusy) ? 200 : 50));
      if (toTheEnd && lock.ask(pipeline.schedule::isDue)) {
        routing.call("poll");
      }
      routing.call("work");
    }
  }

  private interface Body {
    int run(Routing routing, DaemonContext context, Pipeline pipeline) throws IOException;
  }

  private int run(Mode mode, Body body) throws IOException {
    var locks = new ArrayList<DaemonLock>();
    try {
      var folders = new LinkedHashSet<>(List.of(configuration.state(), configuration.results()));
      for (CampaignSettings campaign : configuration.settings().campaigns()) {
        // A mistake in a template is told before anything is written.
        Path state = Campaign.stateOf(CampaignSetup.read(campaign, configuration).work());
        folders.addAll(List.of(state, configuration.resultsOf(campaign)));
        Database.requireLocks(state);
      }
      for (Path folder : folders) {
        locks.add(lock(folder, mode));
      }
      Database.requireLocks(configuration.state());
      background("heartbeat", () -> beat(locks));
      Executor executor = Executor.of(configuration, clock);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopSoon(executor)));
      return CamelRuntime.run(
          configuration,
          Optional.of(LogFile.claim(configuration)),
          routing -> {
            routing.warnings().forEach(LOG::warn);
            try {
              return withPipeline(routing, executor, mode, body);
            } finally {
              // After a signal the process ends as soon as Quarkus has stopped.
              release(locks);
            }
          });
    } finally {
      release(locks);
    }
  }

  private int withPipeline(Routing routing, Executor executor, Mode mode, Body body)
      throws IOException {
    var context =
        new DaemonContext(
            configuration,
            executor,
            routing.channels(),
            routing,
            mode != Mode.FOREVER,
            clock,
            new AtomicBoolean(),
            Quarkus::asyncExit,
            mode == Mode.ONCE_AMONG_OTHERS);
    try (Database database = Database.open(configuration.state())) {
      var pipeline = new Pipeline(context, database, routing.registry());
      try {
        routing.load(Configuration.installation().resolve("routes/watch.yaml"));
        routing.channels().forEach(channel -> routing.start("courier", "channel", channel.name()));
        return body.run(routing, context, pipeline);
      } finally {
        pipeline.lock.end();
        routing.stop();
        executor.close();
        pipeline.campaigns.close();
      }
    }
  }

  private DaemonLock lock(Path folder, Mode mode) {
    String task =
        mode == Mode.FOREVER ? null : new Fingerprint().add(configuration.roots().toString()).hex();
    boolean waits = mode == Mode.ONCE_AMONG_OTHERS && !configuration.roots().isEmpty();
    Duration patience = waits ? WAIT_FOR_ANOTHER_CALL : Duration.ZERO;
    try {
      return DaemonLock.acquire(
          folder, DaemonLock.Holder.self().doing(task), clock, patience, () -> pause(TICK));
    } catch (IOException e) {
      throw new SettingsError(
          "berrywatch cannot write in %s (%s). Mend that, or choose another folder."
              .formatted(folder, ErrorText.describe(e)));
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
