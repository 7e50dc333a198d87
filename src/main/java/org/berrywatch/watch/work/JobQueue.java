package org.berrywatch.watch.work;

import java.io.IOException;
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
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Json;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.report.PlainText;
import org.berrywatch.store.Database;
import org.berrywatch.store.Table;
import org.berrywatch.watch.scan.ChainCatalog;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.Readiness;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The chains that wait to be computed, and the jobs that are running. */
public final class JobQueue {
  private static final Logger LOG = LoggerFactory.getLogger(JobQueue.class);
  private static final Table<RunningJob> TABLE = new Table<>("job", "token", RunningJob.class);
  private static final int LONGEST_PAUSE_IN_POLLS = 20;

  /**
   * A job, with the chain and the state of its files that it was started for.
   *
   * @param adoptable whether it outlives the daemon, and so is stored
   */
  record RunningJob(String key, FileState inputs, Job job, boolean adoptable) {}

  /** A job that has ended, by the key of its chain. */
  public record Ended(String key, JobEnd ending) {}

  private final DaemonContext session;
  private final Executor executor;
  private final Database database;
  private final JobFactory factory;
  private final ChainCatalog catalog;
  private final StateStore ledger;
  private final ChainAlerts alerts;
  private final JobFolders folders;
  private final Set<String> queue = new LinkedHashSet<>();
  private final Map<String, RunningJob> running = new HashMap<>();

  /** By token. Slurm is asked only once a poll, so its answer is kept until the job is recorded. */
  private final Map<String, JobEnd> endings = new HashMap<>();

  private final Set<String> refused = new HashSet<>();
  private int finished;
  private long questions;
  private Instant pausedUntil = Instant.MIN;

  /**
   * Adopts the jobs that an earlier daemon left running, and clears away the folders of those that
   * died with it. A job of another call's chain is left for that call.
   */
  public JobQueue(
      DaemonContext session,
      Database database,
      JobFactory factory,
      ChainCatalog catalog,
      StateStore ledger,
      ChainAlerts alerts)
      throws IOException {
    this.session = session;
    this.database = database;
    this.factory = factory;
    this.catalog = catalog;
    this.ledger = ledger;
    this.alerts = alerts;
    executor = session.executor();
    folders = new JobFolders(session.configuration().jobs());
    var kept = new HashSet<String>();
    for (RunningJob job : database.transaction(TABLE::all).values()) {
      ChainState chain = ledger.all().get(job.key);
      if (chain != null && ledger.others().have(chain)) {
        kept.add(job.job.token());
      } else if (executor.outlivesDaemon()) {
        kept.add(job.job.token());
        running.put(job.key, job);
      } else {
        release(job);
        alerts.jobEnded(job.key);
      }
    }
    for (String token : folders.tokens()) {
      if (!kept.contains(token)) {
        folders.remove(token);
      }
    }
  }

  /** Whether there is work that would be lost if the daemon stopped now. */
  public boolean unfinished() {
    return !executor.outlivesDaemon() && (!running.isEmpty() || (!queue.isEmpty() && !paused()));
  }

  private boolean paused() {
    return session.clock().instant().isBefore(pausedUntil);
  }

  /** What a chain is waiting for here, in words. */
  public Optional<String> activity(String key) {
    if (running.containsKey(key)) {
      return Optional.of("its computation to end");
    }
    return queue.contains(key) ? Optional.of("its turn to be computed") : Optional.empty();
  }

  /** How many jobs have been recorded since the start. */
  public int finished() {
    return finished;
  }

  void cancel(String key) {
    queue.remove(key);
    refused.remove(key);
  }

  public void add(Readiness ready) {
    if (!running.containsKey(ready.chain().key())) {
      queue.add(ready.chain().key());
    }
    session.computing().set(true);
  }

  /**
   * Starts queued chains while the executor has room. One whose files have changed meanwhile goes
   * back to settling.
   */
  public void startJobs() {
    while (running.size() < executor.capacity() && !queue.isEmpty() && !paused()) {
      String key = queue.iterator().next();
      queue.remove(key);
      ledger.touch();
      catalog
          .find(key)
          .map(catalog::look)
          .filter(look -> look.still().compareTo(session.settings().settle()) >= 0)
          .ifPresent(this::submit);
    }
    refused.retainAll(queue);
    session.computing().set(!queue.isEmpty() || !running.isEmpty());
  }

  private void submit(WatchedChain.Look look) {
    Candidate chain = look.candidate();
    var job =
        new RunningJob(
            chain.key(),
            look.files(),
            factory.jobFor(look, ledger.get(chain.key()), folders),
            executor.outlivesDaemon());
    if (job.adoptable) {
      // It is stored first, so that a daemon that dies in sbatch finds it by name and does not
      // submit it twice.
      ledger.store(job.key, ledger.get(job.key));
      database.transaction(sql -> TABLE.put(sql, job.job.token(), job));
    }
    try {
      folders.create(job.job.token(), chain);
      executor.submit(job.job);
    } catch (IOException e) {
      release(job);
      requeue(chain, ErrorText.describe(e));
      return;
    }
    running.put(job.key, job);
    // One chain may be refused while others are taken, as for its memory; its alert then stands.
    refused.retainAll(queue);
    if (refused.isEmpty() && executor.silence().isEmpty()) {
      ledger.troubles().end(folders.parent());
    }
  }

  private void requeue(Candidate chain, String cause) {
    queue.add(chain.key());
    if (refused.add(chain.key())) {
      LOG.warn(
          "The computation of {} could not be started: {}",
          PlainText.line(chain.folder().toString()),
          cause);
    }
    // The more chains are refused, the likelier it is the scheduler's or the disk's fault.
    pausedUntil =
        session
            .clock()
            .instant()
            .plus(
                session
                    .settings()
                    .poll()
                    .multipliedBy(Math.min(refused.size(), LONGEST_PAUSE_IN_POLLS)));
    // While jobs are running, a refusal is most likely the site's limit on their number.
    if (running.isEmpty()) {
      suspect(
          folders.parent().toString(),
          "The computation of " + chain.folder() + " cannot be started: " + cause);
    }
  }

  private void suspect(String cause, String message) {
    ledger
        .troubles()
        .suspect(
            cause,
            ledger
                .troubles()
                .trouble(
                    folders.parent(),
                    Finding.error(
                        Finding.Code.COMPUTATION_FAILED,
                        message,
                        "Run 'berrywatch doctor'. If your site refuses an option such as --mem,"
                            + " list it under slurm.omit. It is tried again, and nothing is"
                            + " lost.")));
  }

  /** The jobs that have ended. A job is reported until {@link #finish} is called for it. */
  public List<Ended> endedJobs() {
    endings.putAll(executor.ended(running.values().stream().map(RunningJob::job).toList()));
    Optional<String> silence = executor.silence();
    if (silence.isPresent() && executor.questions() > questions) {
      questions = executor.questions();
      suspect(
          MachineTroubles.SCHEDULER,
          "The scheduler does not say how its jobs are: " + silence.get());
    } else if (silence.isEmpty() && refused.isEmpty() && (!running.isEmpty() || queue.isEmpty())) {
      ledger.troubles().end(folders.parent());
    }
    var ended = new ArrayList<Ended>();
    for (RunningJob job : running.values()) {
      JobEnd ending = endings.get(job.job.token());
      Duration age = Duration.ofMillis(session.clock().millis() - job.job.submitted());
      if (ending != null) {
        ended.add(new Ended(job.key, ending));
      } else if (job.adoptable
          && silence.isEmpty()
          && age.compareTo(session.settings().stallAfter()) > 0
          && catalog.find(job.key).filter(this::mayAlert).isPresent()) {
        alerts.overdue(job.key, age);
      }
    }
    return ended;
  }

  /** A guess alerts for no job, and neither does a chain that the user has had forgotten. */
  private boolean mayAlert(WatchedChain chain) {
    return !chain.found().guessed() && !ledger.get(chain.key()).isLeftOut(chain);
  }

  /** Reads what a job left. A result from files that have changed since it started is dropped. */
  public Outcome collect(Ended ended) {
    RunningJob job = Objects.requireNonNull(running.get(ended.key));
    alerts.jobEnded(job.key);
    WatchedChain.Look look = catalog.find(job.key).map(catalog::look).orElse(null);
    if (look == null
        || ledger.get(job.key).isLeftOut(look.files())
        || !(look.files().sameAs(job.inputs) || look.files().succeeds(job.inputs))) {
      return new Outcome.Outdated(job.key);
    }
    if (ended.ending.kind() != JobEnd.Kind.DONE) {
      return Outcome.Failed.of(look.candidate(), look.files(), ended.ending);
    }
    try {
      ChainResult result = Json.read(job.job.output(), ChainResult.class);
      for (Finding finding : result.findings()) {
        if (finding.code() == Finding.Code.DISK_FULL) {
          return new Outcome.Failed(
              look.candidate(),
              look.files(),
              new JobEnd(JobEnd.Kind.FAILED, finding.message()),
              finding);
        }
      }
      return catalog.tidying().explains(ledger.get(job.key), look, result)
          ? new Outcome.Purged(job.key, look.files())
          : new Outcome.Computed(look.candidate(), look.files(), result, null);
    } catch (IOException | RuntimeException e) {
      return Outcome.Failed.of(
          look.candidate(),
          look.files(),
          new JobEnd(
              JobEnd.Kind.FAILED,
              "its output in " + folders.parent() + " cannot be read: " + ErrorText.describe(e)));
    }
  }

  /** Lets go of a job whose outcome has been recorded. */
  public void finish(Outcome outcome) {
    release(Objects.requireNonNull(running.get(outcome.key())));
    finished++;
    catalog.find(outcome.key()).ifPresent(catalog::review);
    ledger.troubles().end(session.configuration().state());
  }

  private void release(RunningJob job) {
    if (job.adoptable) {
      database.transaction(sql -> TABLE.remove(sql, job.job.token()));
    }
    running.remove(job.key);
    endings.remove(job.job.token());
    ledger.touch();
    try {
      folders.remove(job.job.token());
    } catch (IOException e) {
      LOG.warn("{} is left until the next start: {}", job.job.folder(), ErrorText.describe(e));
    }
  }
}
