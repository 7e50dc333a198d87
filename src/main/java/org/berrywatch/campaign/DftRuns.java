package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.Outcome;
import org.berrywatch.campaign.strategy.RunSpec;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.JobState;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.jobs.Ticket;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees each attempt through: writes its folder, submits it, follows its job, and has its outputs
 * read.
 *
 * <p>An attempt is recorded as submitted before it is. If berrywatch dies in between, or the
 * scheduler never answers, it is submitted again once nobody has heard of it for the grace. Its
 * {@link RunFolder} lets only one of the two jobs run.
 */
final class DftRuns {
  private static final Logger LOG = LoggerFactory.getLogger(DftRuns.class);

  /** So many refusals in a row are a mistake that will not pass. */
  private static final int MAX_REFUSALS = 3;

  private static final Duration LOCAL_LOOK = Duration.ofMillis(100);
  private static final Duration SHARED_LOOK = Duration.ofSeconds(5);

  private final CampaignContext context;
  private final CampaignStore store;
  private final Scheduler scheduler;
  private final boolean local;
  private final Duration grace;
  private final Duration poll;
  private final Set<String> written = new HashSet<>();
  private Instant nextLook = Instant.MIN;
  private Instant nextQuestion = Instant.MIN;
  private Instant nextSubmission = Instant.MIN;
  private int refusals;
  private Optional<String> refusal = Optional.empty();

  DftRuns(CampaignContext context, Scheduler scheduler) {
    this.context = context;
    this.scheduler = scheduler;
    store = context.store;
    Settings settings = context.configuration.settings();
    local = context.setup().settings().kind() == Settings.ExecutorKind.LOCAL;
    grace = local ? Duration.ZERO : settings.slurm().grace();
    poll = local ? Duration.ofSeconds(1) : settings.poll();
  }

  int room() {
    return context.setup().atOnce() - (int) open().count();
  }

  /** The scheduler's words, once it has refused so often that the campaign has to stop. */
  Optional<String> refusal() {
    return refusal;
  }

  /** Whether an attempt is only waiting to be submitted, which is about to happen. */
  boolean areUnsent() {
    return !context.clock.instant().isBefore(nextSubmission)
        && open().anyMatch(run -> !run.isSubmitted() && !context.tasks.rests(run.attempt.job()));
  }

  /** Records a new attempt, under a name that no folder has. */
  void begin(CrystalRecord crystal, Step.Run run) {
    List<String> taken = crystal.attempts().stream().map(Attempt::folder).toList();
    Path folder = context.setup().folderOf(crystal);
    String name = RunFolder.unusedName(folder, run.spec().stem(), other -> !taken.contains(other));
    store.put(crystal.with(Attempt.planned(name, run.spec(), run.mends())));
  }

  /** Writes and submits the attempts that have not been. */
  void send() {
    CampaignSetup setup = context.setup();
    for (Run run : open().filter(open -> !open.isSubmitted()).toList()) {
      String job = run.attempt.job();
      if (written.contains(job)) {
        submit(store.get(run.crystal.file()), run.attempt);
      } else if (setup.template(run.crystal, run.attempt.spec()).isEmpty()) {
        store.update(run.crystal, crystal -> crystal.without(run.attempt));
      } else {
        context.tasks.start(job, context.readers, () -> write(setup, run));
      }
    }
  }

  private Runnable write(CampaignSetup setup, Run run) throws IOException {
    try {
      new RunInputs(setup).write(run.crystal, run.attempt);
      return () -> written.add(run.attempt.job());
    } catch (RunProblem | IllegalArgumentException e) {
      return () -> neverRan(setup, run, "its input cannot be made: " + Planning.words(e));
    }
  }

  private void neverRan(CampaignSetup setup, Run run, String why) {
    Attempt attempt = run.attempt.submittedAt(0, "", setup.rules().script());
    record(new Run(run.crystal, attempt), Attempt.Verdict.of(Attempt.Kind.CRASHED, why));
  }

  private void submit(CrystalRecord crystal, Attempt attempt) {
    Instant now = context.clock.instant();
    if (now.isBefore(nextSubmission) || refusal.isPresent()) {
      return;
    }
    CampaignSetup setup = context.setup();
    String script = setup.rules().script();
    Optional<Duration> limit = setup.limitOf(attempt);
    boolean longer = limit.isPresent() && attempt.mends().contains(Tuning.Mend.LONGER);
    Scheduler.Needs needs =
        longer ? new Scheduler.Needs.Longer(limit.get()) : new Scheduler.Needs.AsScripted();
    try {
      Path start =
          setup
              .folderOf(crystal, attempt)
              .script(setup.script(), context.configuration.path(setup.settings().script()));
      store.put(crystal.with(attempt.submittedAt(now.toEpochMilli(), "", script)));
      Ticket ticket = scheduler.submit(attempt.job(), start, needs);
      store.put(
          crystal.with(attempt.submittedAt(context.clock.millis(), ticket.receipt(), script)));
      written.remove(attempt.job());
      refusals = 0;
      LOG.info("{}: started {}", PlainText.line(crystal.name()), attempt.folder());
    } catch (IOException e) {
      if (longer && !Scheduler.willPass(e)) {
        String why = "it ran out of time, and more was refused: " + ErrorText.describe(e);
        neverRan(setup, new Run(crystal, attempt), why);
        return;
      }
      store.put(crystal.with(attempt));
      // Slurm has the same words for a full quota as for a job that it will never take.
      boolean full =
          Scheduler.willPass(e)
              || (ErrorText.describe(e).contains("accounting/QOS policy")
                  && open().anyMatch(Run::isSubmitted));
      nextSubmission = now.plus(full ? poll : Collections.min(List.of(poll, SHARED_LOOK)));
      if (!full && ++refusals >= MAX_REFUSALS) {
        refusal = Optional.of(ErrorText.describe(e));
      }
    }
  }

  private record Run(CrystalRecord crystal, Attempt attempt) {
    boolean isSubmitted() {
      return attempt.submitted() > 0;
    }
  }

  private Stream<Run> open() {
    return store.running().stream()
        .flatMap(crystal -> crystal.open().stream().map(attempt -> new Run(crystal, attempt)));
  }

  /** Looks for exit codes often, and asks the scheduler once in a poll. */
  void follow() {
    Instant now = context.clock.instant();
    if (now.isBefore(nextLook)) {
      return;
    }
    nextLook = now.plus(local ? LOCAL_LOOK : Collections.min(List.of(poll, SHARED_LOOK)));
    var unsure = new ArrayList<Run>();
    for (Run run : open().filter(Run::isSubmitted).toList()) {
      // After a signal, it is the scheduler that knows why.
      if (context.setup().folderOf(run.crystal, run.attempt).exitCode().orElse(255) <= 128) {
        read(run, JobState.UNKNOWN);
      } else {
        unsure.add(run);
      }
    }
    if (unsure.isEmpty() || now.isBefore(nextQuestion)) {
      return;
    }
    nextQuestion = now.plus(poll);
    try {
      Map<Ticket, JobState> states =
          scheduler.states(unsure.stream().map(run -> run.attempt.ticket()).toList());
      for (Run run : unsure) {
        JobState state = states.getOrDefault(run.attempt.ticket(), JobState.UNKNOWN);
        if (!state.isAlive()) {
          missed(run, state, now);
        }
      }
    } catch (IOException e) {
      context.trouble(
          "The scheduler does not say how its jobs are, so they count as alive: "
              + ErrorText.describe(e));
    }
  }

  private void missed(Run run, JobState state, Instant now) throws IOException {
    RunFolder folder = context.setup().folderOf(run.crystal, run.attempt);
    Attempt attempt = run.attempt;
    boolean certain = state.wasStopped() || (local && state.kind() != JobState.Kind.UNKNOWN);
    if (folder.isClaimed()) {
      if (certain
          || folder.exitCode().isPresent()
          || now.isAfter(folder.lastSign().plus(RunFolder.HEARTBEAT.multipliedBy(2)).plus(grace))) {
        read(run, state);
      }
    } else if (certain || !now.isBefore(Instant.ofEpochMilli(attempt.submitted()).plus(grace))) {
      if (attempt.ticket().id().isEmpty() && state.kind() == JobState.Kind.UNKNOWN) {
        written.add(attempt.job());
        store.update(run.crystal, crystal -> crystal.with(attempt.submittedAt(0, "", "")));
      } else if (folder.bar()) {
        read(run, state);
      }
    }
  }

  private void read(Run run, JobState state) {
    CampaignSetup setup = context.setup();
    context.tasks.start(run.attempt.job(), context.readers, () -> judge(setup, run, state));
  }

  private Runnable judge(CampaignSetup setup, Run run, JobState state) throws IOException {
    Attempt.Verdict verdict = new RunReader(setup, run.crystal, run.attempt).verdict(state);
    RunFolder folder = setup.folderOf(run.crystal, run.attempt);
    // A network file system can show the exit code before the outputs.
    if (verdict.kind() == Attempt.Kind.CRASHED
        && folder.exitCode().orElse(1) == 0
        && context.clock.instant().isBefore(folder.lastSign().plus(grace))) {
      return () -> context.tasks.rest(run.attempt.job());
    }
    return () -> record(run, verdict);
  }

  private void record(Run run, Attempt.Verdict verdict) {
    Attempt attempt = run.attempt.judged(verdict);
    CrystalRecord crystal = store.get(run.crystal.file()).with(attempt);
    store.put(List.of(crystal), standingAfter(crystal, attempt));
    if (attempt.hasFailed()) {
      String kind = verdict.kind().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      LOG.info(
          "{}: {} gave no answer ({})", PlainText.line(crystal.name()), attempt.folder(), kind);
    }
  }

  /** A failure counts towards a stop as soon as no remedy is left that would change anything. */
  private CampaignStore.Standing standingAfter(CrystalRecord crystal, Attempt attempt) {
    RunSpec spec = attempt.spec();
    String template = crystal.planOf(spec).templateOf(spec).orElse("");
    String stage = String.join(" ", spec.part(), template, attempt.script());
    if (!attempt.hasFailed()) {
      return store.standing().passing(stage);
    }
    boolean givenUp =
        Strategy.next(crystal, context.setup().rules()) instanceof Step.Close close
            && close.outcome() != Outcome.METAL;
    return givenUp || attempt.isPastRemedy()
        ? context.failing(stage, crystal, attempt.failure(1))
        : store.standing();
  }

  /** Takes back every attempt that has not begun to run. */
  void withdraw() {
    for (Run run : open().toList()) {
      Attempt attempt = run.attempt;
      try {
        if (!run.isSubmitted()
            || (!local && context.setup().folderOf(run.crystal, attempt).bar())) {
          store.update(run.crystal, crystal -> crystal.without(attempt));
          if (run.isSubmitted()) {
            scheduler.cancel(attempt.ticket());
          }
        }
      } catch (IOException e) {
        LOG.warn("The job of {} stays in the queue: {}", attempt.folder(), ErrorText.describe(e));
      }
    }
    refusal = Optional.empty();
    refusals = 0;
  }
}
