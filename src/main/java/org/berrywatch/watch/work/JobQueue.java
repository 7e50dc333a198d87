package org.berrywatch.watch.work;

import java.io.IOException;
import java.io.UncheckedIOException;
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
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Json;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.report.PlainText;
import org.berrywatch.store.Database;
import org.berrywatch.store.Table;
import org.berrywatch.watch.scan.PurgeCheck;
import org.berrywatch.watch.scan.WatchedChains;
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

  private final DaemonContext context;
  private final Executor executor;
  private final Database database;
  private final JobFactory factory;
  private final WatchedChains chains;
  private final StateStore store;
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
      DaemonContext context,
      Database database,
      Outlines outlines,
      WatchedChains chains,
      StateStore store)
      throws IOException {
    this.context = context;
    this.database = database;
    factory = new JobFactory(context, outlines);
    this.chains = chains;
    this.store = store;
    executor = context.executor();
    folders = new JobFolders(context.configuration().jobs());
    var kept = new HashSet<String>();
    for (RunningJob job : database.transaction(TABLE::all).values()) {
      ChainState chain = store.all().get(job.key);
      if (chain != null && store.others().have(chain)) {
        kept.add(job.job.token());
      } else if (executor.outlivesDaemon()) {
        kept.add(job.job.token());
        running.put(job.key, job);
      } else {
        release(job);
        store.alerts().jobEnded(job.key);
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
    return context.now().isBefore(pausedUntil);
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
    context.computing().set(true);
  }

  /**
   * Starts queued chains while the executor has room. One whose files have changed meanwhile goes
   * back to settling.
   */
  public void startJobs() {
    while (running.size() < executor.capacity() && !queue.isEmpty() && !paused()) {
      String key = queue.iterator().next();
      queue.remove(key);
      store.touch();
      chains
          .find(key)
          .map(chains::look)
          .filter(look -> look.still().compareTo(context.settings().settle()) >= 0)
          .ifPresent(this::submit);
    }
    refused.retainAll(queue);
    context.computing().set(!queue.isEmpty() || !running.isEmpty());
  }

  private void submit(WatchedChain.Look look) {
    Candidate chain = look.candidate();
    ChainState state = store.get(chain.key());
    ChainState.Retry retry = state.retryFor(look.files());
    Job made =
        factory.jobFor(
            state.name(), chain, retry.memoryDoublings(), retry.timeDoublings(), folders);
    var job = new RunningJob(chain.key(), look.files(), made, executor.outlivesDaemon());
    if (job.adoptable) {
      // It is stored first, so that a daemon that dies in sbatch finds it by name and does not
      // submit it twice.
      store.save(job.key, state);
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
    if (refused.isEmpty() && executor.lastQueryFailure().isEmpty()) {
      store.troubles().end(folders.parent());
    }
  }

  private void requeue(Candidate chain, String cause) {
    queue.add(chain.key());
    if (refused.add(chain.key())) {
      String folder = PlainText.line(chain.folder().toString());
      LOG.warn("The computation of {} could not be started: {}", folder, cause);
    }
    // The more chains are refused, the likelier it is the scheduler's or the disk's fault.
    int polls = Math.min(refused.size(), LONGEST_PAUSE_IN_POLLS);
    pausedUntil = context.now().plus(context.settings().poll().multipliedBy(polls));
    // While jobs are running, a refusal is most likely the site's limit on their number.
    if (running.isEmpty()) {
      suspect(
          folders.parent().toString(),
          "The computation of " + chain.folder() + " cannot be started: " + cause);
    }
  }

  private void suspect(String cause, String message) {
    String remedy =
        """
        Run 'berrywatch doctor'. If your site refuses an option such as --mem, list it under \
        slurm.omit. It is tried again, and nothing is lost.\
        """;
    Finding finding = Finding.error(Finding.Code.COMPUTATION_FAILED, message, remedy);
    store.troubles().suspect(cause, folders.parent(), finding);
  }

  /** The jobs that have ended. A job is reported until {@link #finish} is called for it. */
  public List<Ended> endedJobs() {
    endings.putAll(executor.ended(running.values().stream().map(RunningJob::job).toList()));
    Optional<String> silence = executor.lastQueryFailure();
    if (silence.isPresent() && executor.queryCount() > questions) {
      questions = executor.queryCount();
      suspect(
          MachineTroubles.SCHEDULER,
          "The scheduler does not say how its jobs are: " + silence.get());
    } else if (silence.isEmpty() && refused.isEmpty() && (!running.isEmpty() || queue.isEmpty())) {
      store.troubles().end(folders.parent());
    }
    var ended = new ArrayList<Ended>();
    for (RunningJob job : running.values()) {
      JobEnd ending = endings.get(job.job.token());
      Duration age = Duration.ofMillis(context.clock().millis() - job.job.submitted());
      if (ending != null) {
        ended.add(new Ended(job.key, ending));
      } else if (job.adoptable
          && silence.isEmpty()
          && age.compareTo(context.settings().stallAfter()) > 0
          && chains.find(job.key).filter(this::mayAlert).isPresent()) {
        store.alerts().overdue(job.key, age);
      }
    }
    return ended;
  }

  /** A guess alerts for no job, and neither does a chain that the user has had forgotten. */
  private boolean mayAlert(WatchedChain chain) {
    return !chain.found().guessed() && !store.get(chain.key()).isLeftOut(chain);
  }

  /** Reads what a job left. A result from files that have changed since it started is dropped. */
  public Outcome collect(Ended ended) {
    RunningJob job = Objects.requireNonNull(running.get(ended.key));
    store.alerts().jobEnded(job.key);
    WatchedChain chain = chains.find(job.key).orElse(null);
    if (chain == null) {
      return new Outcome.Outdated(job.key);
    }
    WatchedChain.Look look = chains.look(chain);
    if (store.get(job.key).isLeftOut(chain)
        || !(look.files().sameAs(job.inputs) || look.files().succeeds(job.inputs))) {
      return new Outcome.Outdated(job.key);
    }
    if (ended.ending.kind() != JobEnd.Kind.DONE) {
      return Outcome.Failed.of(look.candidate(), look.files(), ended.ending);
    }
    try {
      return outcomeOf(Json.read(job.job.output(), ChainResult.class), look);
    } catch (IOException | UncheckedIOException | RunProblem e) {
      String detail =
          "its output in %s cannot be read: %s".formatted(folders.parent(), ErrorText.describe(e));
      return Outcome.Failed.of(
          look.candidate(), look.files(), new JobEnd(JobEnd.Kind.FAILED, detail));
    } catch (RuntimeException bug) {
      return Outcome.Failed.byBug(look.candidate(), look.files(), bug);
    }
  }

  private Outcome outcomeOf(ChainResult result, WatchedChain.Look look) {
    Candidate chain = look.candidate();
    for (Finding finding : result.findings()) {
      if (finding.code() == Finding.Code.DISK_FULL) {
        var ending = new JobEnd(JobEnd.Kind.FAILED, finding.message());
        return new Outcome.Failed(chain, look.files(), ending, finding);
      }
    }
    return new PurgeCheck(store, store.get(chain.key())).explains(look, result)
        ? new Outcome.Purged(chain.key(), look.files())
        : new Outcome.Computed(chain, look.files(), result, null);
  }

  /** Lets go of a job whose outcome has been recorded. */
  public void finish(Outcome outcome) {
    release(Objects.requireNonNull(running.get(outcome.key())));
    finished++;
    chains.find(outcome.key()).ifPresent(chains::review);
    store.troubles().end(context.configuration().state());
  }

  private void release(RunningJob job) {
    if (job.adoptable) {
      database.transaction(sql -> TABLE.remove(sql, job.job.token()));
    }
    running.remove(job.key);
    endings.remove(job.job.token());
    store.touch();
    try {
      folders.remove(job.job.token());
    } catch (IOException e) {
      LOG.warn("{} is left until the next start: {}", job.job.folder(), ErrorText.describe(e));
    }
  }
}
