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
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.campaign.Campaign;
import org.berrywatch.campaign.CampaignSetup;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.jobs.Executor;
import org.berrywatch.notify.Courier;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.StatusPages;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Database;
import org.berrywatch.watch.scan.Health;
import org.berrywatch.watch.scan.PollSchedule;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.work.JobQueue;
import org.berrywatch.watch.work.Remedies;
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
        false,
        false,
        (routing, session) -> {
          startCouriers(routing);
          routing
              .bean("turns", PipelineLock.class)
              .take(routing.bean("campaigns", Campaigns.class)::resume);
          LOG.info(
              "Watching {}; results are in {}",
              Stream.concat(
                      configuration.roots().stream(),
                      configuration.settings().campaigns().stream()
                          .map(campaign -> configuration.path(campaign.inbox())))
                  .map(Path::toString)
                  .collect(Collectors.joining(", ")),
              configuration.results());
          background(
              "start",
              () -> {
                routing.call("poll");
                routing.start(
                    "tick",
                    "period",
                    String.valueOf(
                        Math.min(TICK.toMillis(), configuration.settings().poll().toMillis())));
              });
          return meanwhile.run();
        });
  }

  /**
   * Does what is due, and returns. Jobs under Slurm are left for the next call. A root that earlier
   * calls had and this one lacks is retired.
   */
  public int once(Consumer<String> summary) throws IOException {
    return once(false, false, (table, words) -> summary.accept(words));
  }

  /** The same for one of several calls that share the results, each with roots of its own. */
  public int onceAmongOthers(Consumer<String> summary) throws IOException {
    return once(true, false, (table, words) -> summary.accept(words));
  }

  /** Goes on until every structure of the campaigns has an outcome, or they have stopped. */
  public int untilCampaignsEnd(Consumer<CrystalTable> table) throws IOException {
    return once(true, true, (crystals, words) -> table.accept(crystals));
  }

  private int once(boolean amongOthers, boolean toTheEnd, BiConsumer<CrystalTable, String> summary)
      throws IOException {
    return run(
        true,
        amongOthers,
        (routing, session) -> {
          startCouriers(routing);
          PipelineLock turns = routing.bean("turns", PipelineLock.class);
          Couriers couriers = routing.bean("couriers", Couriers.class);
          JobQueue jobs = routing.bean("jobs", JobQueue.class);
          Health health = routing.bean("health", Health.class);
          StatusBoard status = routing.bean("status", StatusBoard.class);
          Campaigns campaigns = routing.bean("campaigns", Campaigns.class);
          if (toTheEnd) {
            turns.take(campaigns::resume);
          }
          routing.call("poll");
          routing.call("work");
          PollSchedule schedule = routing.bean("schedule", PollSchedule.class);
          while (turns.ask(
              () ->
                  health.canStore()
                      && (jobs.unfinished()
                          || (toTheEnd ? !campaigns.haveEnded() : campaigns.areBusy())))) {
            pause(Duration.ofMillis(toTheEnd && !turns.ask(campaigns::areBusy) ? 200 : 50));
            if (toTheEnd && turns.ask(schedule::isDue)) {
              routing.call("poll");
            }
            routing.call("work");
          }
          // Users' routes get no more turns, so this thread has the beans to itself.
          turns.take(turns::end);
          routing.bean("remedies", Remedies.class).submit();
          session.computing().set(false);
          CrystalTable crystals = campaigns.publishNow();
          couriers.all().forEach(Courier::deliver);
          // Those deliveries can raise alerts of their own, which then have to go out too.
          health.checkChannels();
          status.publishNow();
          couriers.all().forEach(Courier::deliver);
          String words =
              StatusPages.summary(status.publishNow(), jobs.finished(), configuration.results());
          summary.accept(
              crystals,
              Stream.concat(
                      Stream.of(words).filter(any -> !configuration.roots().isEmpty()),
                      campaigns.progress().stream())
                  .collect(Collectors.joining("\n")));
          health.requireStorage();
          return 0;
        });
  }

  private static void startCouriers(Routing routing) {
    routing.channels().forEach(channel -> routing.start("courier", "channel", channel.name()));
  }

  private interface Body {
    int run(Routing routing, DaemonContext session) throws IOException;
  }

  private int run(boolean once, boolean amongOthers, Body body) throws IOException {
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
        locks.add(
            lock(
                folder,
                once,
                amongOthers && !configuration.roots().isEmpty()
                    ? WAIT_FOR_ANOTHER_CALL
                    : Duration.ZERO));
      }
      Database.requireLocks(configuration.state());
      background("heartbeat", () -> beat(locks));
      Executor executor = Executor.of(configuration, clock);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopSoon(executor)));
      return CamelRuntime.run(
          configuration,
          Optional.of(LogFile.claim(configuration)),
          routing -> {
            var session =
                new DaemonContext(
                    configuration,
                    executor,
                    routing.channels(),
                    routing,
                    once,
                    clock,
                    new AtomicBoolean(),
                    Quarkus::asyncExit,
                    amongOthers);
            routing.warnings().forEach(LOG::warn);
            Beans.SESSION.set(session);
            try {
              return withPipeline(routing, session, body);
            } finally {
              // After a signal the process ends as soon as Quarkus has stopped.
              release(locks);
            }
          });
    } finally {
      release(locks);
    }
  }

  private static int withPipeline(Routing routing, DaemonContext session, Body body)
      throws IOException {
    Database database = routing.bean("database", Database.class);
    PipelineLock turns = routing.bean("turns", PipelineLock.class);
    Campaigns campaigns = routing.bean("campaigns", Campaigns.class);
    try {
      // Users' routes may rely on these two placeholders.
      routing.set("timers", String.valueOf(!session.once()));
      routing.set("poll", String.valueOf(session.settings().poll().toMillis()));
      routing.load(Configuration.installation().resolve("routes/watch.yaml"));
      return body.run(routing, session);
    } finally {
      turns.end();
      routing.stop();
      session.executor().close();
      campaigns.close();
      database.close();
    }
  }

  private DaemonLock lock(Path folder, boolean once, Duration patience) {
    try {
      return DaemonLock.acquire(
          folder,
          DaemonLock.Holder.self()
              .doing(once ? new Fingerprint().add(configuration.roots().toString()).hex() : null),
          clock,
          patience,
          () -> pause(TICK));
    } catch (IOException e) {
      throw new SettingsError(
          "berrywatch cannot write in "
              + folder
              + " ("
              + ErrorText.describe(e)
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
