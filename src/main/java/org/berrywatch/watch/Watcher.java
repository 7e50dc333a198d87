package org.berrywatch.watch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.berrywatch.chain.Codes;
import org.berrywatch.chain.Outlines;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.Ending;
import org.berrywatch.jobs.Executor;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.settings.Configuration;
import org.berrywatch.store.Database;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The steps that routes/watch.yaml calls. They share the daemon's state, and so take turns. */
public final class Watcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Watcher.class);
  private static final int MOST_EVENTS = 10_000;
  private static final Duration LEAST_BETWEEN_POLLS = Duration.ofSeconds(5);

  /** A job that has ended, by the key of its chain. */
  public record Ended(String key, Ending ending) {}

  /** The chains that one poll found ready. */
  public static final class Settled {
    private final List<Watched> chains;

    private Settled(List<Watched> chains) {
      this.chains = chains;
    }
  }

  private final Configuration configuration;
  private final Clock clock;
  private final boolean once;
  private final Executor executor;
  private final Database database;
  private final List<Courier> couriers;
  private final Recorder recorder;
  private final Watchdog watchdog;
  private final Scanner scanner;
  private final Computations computations;
  private final StatusBoard board;
  private final Set<Path> events = ConcurrentHashMap.newKeySet();
  private volatile Instant polled = Instant.MIN;
  private volatile boolean ending;
  private String complaint = "";

  /**
   * Opens the state, which the caller must have locked. With {@code once}, every poll looks into
   * every chain.
   */
  Watcher(
      Configuration configuration,
      Executor executor,
      List<Channel> channels,
      Courier.Sender sender,
      boolean once,
      Clock clock)
      throws IOException {
    this.configuration = configuration;
    this.executor = executor;
    this.once = once;
    this.clock = clock;
    database = Database.open(configuration.state());
    try {
      Recovery.run(database, configuration.results());
      couriers =
          channels.stream()
              .map(channel -> new Courier(channel, database, sender, this::computing, clock))
              .toList();
      var codes = new Codes();
      var outlines = new Outlines(codes);
      recorder =
          new Recorder(
              new Ledger(database, couriers),
              new Remedies(configuration, codes),
              configuration.settings(),
              clock);
      watchdog = new Watchdog(recorder);
      scanner = new Scanner(configuration, recorder, watchdog, codes, outlines);
      computations =
          new Computations(configuration, database, executor, scanner, recorder, outlines);
      board = new StatusBoard(configuration.results(), recorder, scanner, computations, couriers);
    } catch (IOException | RuntimeException e) {
      database.close();
      throw e;
    }
  }

  private boolean computing() {
    return !ending && computations.busy();
  }

  /** From now on no mail waits for more results. */
  void ending() {
    ending = true;
  }

  List<Courier> couriers() {
    return couriers;
  }

  synchronized int folders() {
    return scanner.folders();
  }

  synchronized boolean unfinished() {
    return computations.unfinished();
  }

  /** Notes a file event. */
  public void changed(String file) {
    if (events.size() < MOST_EVENTS) {
      events.add(Listing.parentOf(Path.of(file)));
    }
  }

  /**
   * Whether file events call for a poll before its time. A run that writes all the while causes no
   * more than one in five seconds.
   */
  public boolean hurried() {
    return !events.isEmpty() && clock.instant().isAfter(polled.plus(LEAST_BETWEEN_POLLS));
  }

  /** Takes no turn, since the step whose turn it is may be the one that hangs. */
  public void alertIfStuck() {
    watchdog.check();
  }

  public synchronized Settled settledChains() {
    Set<Path> changed = Set.copyOf(events);
    events.removeAll(changed);
    List<Watched> ready = scanner.poll(once, changed);
    polled = clock.instant();
    board.mayHaveChanged();
    return new Settled(ready);
  }

  public synchronized void queue(Settled settled) {
    computations.enqueue(settled.chains);
  }

  public synchronized void submitRemedies() {
    configuration
        .work()
        .ifPresent(
            work ->
                guarded(
                    () -> {
                      try {
                        recorder
                            .remedies()
                            .submit(
                                recorder.ledger().all().values().stream()
                                    .filter(
                                        state -> state.firing() != null && state.verdict() != null)
                                    .map(ChainState::name)
                                    .toList());
                        recorder.untroubled(work);
                      } catch (IOException e) {
                        recorder.trouble(
                            work,
                            Finding.error(
                                Finding.Code.REMEDY_UNAVAILABLE,
                                "A remedy cannot be submitted: " + Faults.describe(e),
                                "Check remedy.template with sbatch --test-only. It is tried again"
                                    + " at every poll."));
                      }
                    }));
  }

  /** None before the first poll, which finds the chains that adopted jobs belong to. */
  public synchronized List<Ended> endedJobs() {
    return polled.equals(Instant.MIN) ? List.of() : computations.ended();
  }

  public synchronized void record(Ended ended) {
    guarded(
        () -> {
          computations.record(ended);
          recorder.untroubled(configuration.state());
        });
    board.mayHaveChanged();
  }

  public synchronized void startJobs() {
    guarded(
        () -> {
          if (computations.start()) {
            board.mayHaveChanged();
          }
        });
  }

  public synchronized void publishStatus() {
    if (!polled.equals(Instant.MIN)) {
      guarded(() -> board.publish(once && !computations.unfinished()));
    }
  }

  /**
   * A step that cannot store its state is taken again later; meanwhile the cause is logged once.
   */
  private void guarded(Runnable step) {
    try {
      step.run();
    } catch (UncheckedIOException e) {
      if (!Faults.describe(e).equals(complaint)) {
        complaint = Faults.describe(e);
        LOG.error("{}", complaint);
      }
      recorder.trouble(
          configuration.state(),
          Finding.error(
              Finding.Code.DISK_FULL,
              "Nothing can be recorded: " + complaint + ".",
              "Free some space or quota in "
                  + configuration.state()
                  + ". Work goes on by itself after that."));
      if (once) {
        throw e;
      }
    }
  }

  @Override
  public void close() {
    executor.close();
    database.close();
  }
}
