package org.berrywatch.watch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.berrywatch.chain.Candidate;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Inputs;
import org.berrywatch.chain.Outlines;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Json;
import org.berrywatch.io.Quantities;
import org.berrywatch.jobs.Ending;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.report.Text;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.store.Database;
import org.berrywatch.store.Table;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The queue of chains to compute, and the jobs in flight. */
final class Computations {
  private static final Logger LOG = LoggerFactory.getLogger(Computations.class);
  private static final Table<Flight> TABLE = new Table<>("job", "token", Flight.class);
  private static final int LONGEST_PAUSE_IN_POLLS = 20;

  /** The Java runtime and its caches; the states of a few k-points for each thread come on top. */
  private static final long BASE_MEMORY = 512L << 20;

  /** A job, with the chain and the state of its files that it was started for. */
  record Flight(String key, Inputs inputs, Job job, boolean adoptable) {}

  private final Configuration configuration;
  private final Database database;
  private final Executor executor;
  private final Scanner scanner;
  private final Recorder recorder;
  private final Outlines outlines;
  private final JobFolders folders;
  private final Set<String> queue = new LinkedHashSet<>();
  private final Map<String, Flight> flights = new HashMap<>();
  private final Set<String> refused = new HashSet<>();
  private volatile boolean busy;
  private Instant notBefore = Instant.MIN;

  Computations(
      Configuration configuration,
      Database database,
      Executor executor,
      Scanner scanner,
      Recorder recorder,
      Outlines outlines)
      throws IOException {
    this.configuration = configuration;
    this.database = database;
    this.executor = executor;
    this.scanner = scanner;
    this.recorder = recorder;
    this.outlines = outlines;
    folders = new JobFolders(configuration.jobs());
    for (Flight flight : database.transaction(TABLE::all).values()) {
      if (flight.adoptable && executor.outlivesDaemon()) {
        flights.put(flight.key, flight);
      } else {
        land(flight);
      }
    }
    for (String token : folders.tokens()) {
      if (flights.values().stream().noneMatch(flight -> flight.job.token().equals(token))) {
        folders.remove(token);
      }
    }
  }

  private Path folder() {
    return folders.parent();
  }

  /** Whether any chain is queued or being computed. */
  boolean busy() {
    return busy;
  }

  /** Whether there is work that would be lost if the daemon stopped now. */
  boolean unfinished() {
    return !executor.outlivesDaemon() && (!flights.isEmpty() || (busy && !paused()));
  }

  private boolean paused() {
    return recorder.clock().instant().isBefore(notBefore);
  }

  Optional<String> activity(String key) {
    return flights.containsKey(key)
        ? Optional.of("its computation to end")
        : queue.contains(key) ? Optional.of("its turn to be computed") : Optional.empty();
  }

  void enqueue(List<Watched> chains) {
    chains.stream()
        .map(chain -> chain.found().key())
        .filter(key -> !flights.containsKey(key))
        .forEach(queue::add);
    busy = !queue.isEmpty() || !flights.isEmpty();
  }

  /** Says whether it started any. */
  boolean start() {
    int before = queue.size();
    while (flights.size() < executor.capacity() && !queue.isEmpty() && !paused()) {
      String key = queue.iterator().next();
      queue.remove(key);
      Watched chain = scanner.chains().get(key);
      if (chain != null) {
        chain.hurry();
        Inputs inputs = scanner.look(chain);
        if (chain.still().compareTo(configuration.settings().settle()) >= 0) {
          submit(chain.candidate(), inputs);
        }
      }
    }
    busy = !queue.isEmpty() || !flights.isEmpty();
    return queue.size() != before;
  }

  private void submit(Candidate candidate, Inputs inputs) {
    var flight =
        new Flight(candidate.key(), inputs, job(candidate, inputs), executor.outlivesDaemon());
    try {
      if (flight.adoptable) {
        // Stored first: a daemon that dies in sbatch finds the job by its name, and does not submit
        // it twice.
        database.transaction(
            sql -> {
              recorder.ledger().pin(sql, flight.key);
              return TABLE.put(sql, flight.job.token(), flight);
            });
      }
      folders.create(flight.job.token(), candidate);
      executor.submit(flight.job);
      flights.put(flight.key, flight);
      // One chain may be refused while others are taken, as for its memory; its alert then stands.
      refused.retainAll(queue);
      if (refused.isEmpty()) {
        recorder.untroubled(folder());
      }
    } catch (IOException e) {
      // The more chains are refused, the likelier it is the scheduler's or the disk's fault.
      land(flight);
      queue.add(flight.key);
      if (refused.add(flight.key)) {
        LOG.warn(
            "The computation of {} could not be started: {}",
            Text.line(candidate.folder().toString()),
            Faults.describe(e));
      }
      notBefore =
          recorder
              .clock()
              .instant()
              .plus(
                  configuration
                      .settings()
                      .poll()
                      .multipliedBy(Math.min(refused.size(), LONGEST_PAUSE_IN_POLLS)));

      // With jobs in flight, a refusal is most likely the site's limit on their number.
      if (flights.isEmpty()) {
        recorder.trouble(
            folder(),
            Finding.error(
                Finding.Code.COMPUTATION_FAILED,
                "The computation of "
                    + candidate.folder()
                    + " cannot be started: "
                    + Faults.describe(e),
                "Run 'berrywatch doctor'. It is tried again, and nothing is lost."));
      }
    }
  }

  private Job job(Candidate candidate, Inputs inputs) {
    Settings settings = configuration.settings();
    Settings.Compute compute = settings.compute();
    ChainState state = recorder.ledger().get(candidate.key());
    ChainState.Retry retry =
        state.retry() != null && state.hasJudged(inputs)
            ? state.retry()
            : new ChainState.Retry(0, 0, 0, 0, "");
    String token = UUID.randomUUID().toString();
    var command =
        new ArrayList<>(
            List.of(
                Configuration.installation().toAbsolutePath().resolve("bin/berrywatch").toString(),
                "compute",
                "--json",
                "--job=" + state.name(),
                "--threads=" + compute.threads(),
                "--min-singular-value=" + settings.thresholds().minSingularValue(),
                "--max-eigenphase=" + settings.thresholds().maxEigenphase(),
                "--max-string-slip=" + settings.thresholds().maxStringSlip()));
    long memory = compute.memory().isEmpty() ? 0 : Quantities.bytes(compute.memory());
    if (executor.outlivesDaemon()) {
      long states =
          candidate.members().stream()
              .limit(1)
              .mapToLong(member -> outlines.of(member).stateBytes())
              .sum();
      memory =
          (memory > 0 ? memory : BASE_MEMORY + 8 * states * compute.threads())
              << retry.memoryDoublings();
    }
    if (memory > 0) {
      command.add("--memory=" + (memory >> 20) + "m");
    }
    if (!compute.align()) {
      command.add("--no-align");
    }
    command.add(folders.chainFile(token).toString());
    long seconds =
        executor.outlivesDaemon()
            ? settings.slurm().time().toSeconds() << retry.timeDoublings()
            : compute.timeout().toSeconds();
    return new Job(
        token,
        folders.of(token),
        command,
        compute.threads(),
        memory,
        seconds,
        recorder.clock().millis());
  }

  List<Watcher.Ended> ended() {
    for (Flight flight : flights.values()) {
      Duration age = Duration.ofMillis(recorder.clock().millis() - flight.job.submitted());
      if (flight.adoptable
          && age.compareTo(configuration.settings().stallAfter()) > 0
          && scanner.chains().containsKey(flight.key)) {
        recorder.overdue(flight.key, age);
      }
    }
    Map<String, Ending> endings =
        executor.ended(flights.values().stream().map(Flight::job).toList());
    return flights.values().stream()
        .filter(flight -> endings.containsKey(flight.job.token()))
        .map(
            flight ->
                new Watcher.Ended(
                    flight.key, Objects.requireNonNull(endings.get(flight.job.token()))))
        .toList();
  }

  /** If this fails, the job stays in flight with its files, and is recorded later. */
  void record(Watcher.Ended ended) {
    Flight flight = Objects.requireNonNull(flights.get(ended.key()));
    Watched chain = scanner.chains().get(flight.key);
    // A number from files that have changed since is dropped; the next poll takes the chain up
    // again.
    Inputs inputs = chain == null ? null : scanner.look(chain);
    if (chain != null
        && inputs != null
        && (inputs.sameAs(flight.inputs) || inputs.succeeds(flight.inputs))) {
      try {
        if (ended.ending().kind() == Ending.Kind.DONE) {
          recorder.result(
              chain.candidate(), inputs, Json.read(flight.job.output(), ChainResult.class));
        } else {
          fail(chain.candidate(), inputs, ended.ending());
        }
      } catch (IOException e) {
        fail(
            chain.candidate(),
            inputs,
            new Ending(
                Ending.Kind.FAILED,
                "its output in " + folder() + " is not whole, so that disk may be full"));
      } catch (UncheckedIOException e) {
        throw e;
      } catch (RuntimeException e) {
        LOG.error("An internal error; please report it with this trace.", e);
        fail(
            chain.candidate(),
            inputs,
            new Ending(Ending.Kind.FAILED, "an internal error: " + Faults.describe(e)));
      }
    }
    if (chain != null) {
      chain.hurry();
    }
    land(flight);
  }

  private void fail(Candidate candidate, Inputs inputs, Ending ending) {
    LOG.warn(
        "The computation of {} failed: {}",
        Text.line(candidate.folder().toString()),
        Text.line(ending.detail()));
    recorder.failure(candidate, inputs, ending);
  }

  private void land(Flight flight) {
    if (flight.adoptable) {
      database.transaction(sql -> TABLE.remove(sql, flight.job.token()));
    }
    flights.remove(flight.key);
    try {
      folders.remove(flight.job.token());
    } catch (IOException | UncheckedIOException e) {
      LOG.warn("{} is left until the next start: {}", flight.job.folder(), Faults.describe(e));
    }
  }
}
