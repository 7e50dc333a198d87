package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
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
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.FailureStreaks;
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

  private final CampaignContext shop;
  private final CampaignStore dossiers;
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

  DftRuns(CampaignContext shop, Scheduler scheduler) {
    this.shop = shop;
    this.scheduler = scheduler;
    dossiers = shop.dossiers();
    Settings settings = shop.configuration().settings();
    local = shop.setup().settings().kind() == Settings.ExecutorKind.LOCAL;
    grace = local ? Duration.ZERO : settings.slurm().grace();
    poll = local ? Duration.ofSeconds(1) : settings.poll();
  }

  int room() {
    return shop.setup().atOnce()
        - dossiers.running().stream().mapToInt(crystal -> crystal.open().size()).sum();
  }

  /** The scheduler's words, once it has refused so often that the campaign has to stop. */
  Optional<String> refusal() {
    return refusal;
  }

  /** Whether an attempt is only waiting to be submitted, which is about to happen. */
  boolean areUnsent() {
    return !shop.clock().instant().isBefore(nextSubmission)
        && dossiers.running().stream()
            .flatMap(crystal -> crystal.open().stream())
            .anyMatch(attempt -> attempt.submitted() == 0 && !shop.chores().rests(attempt.job()));
  }

  /** Records a new attempt, under a name that no folder has. */
  void begin(CrystalRecord crystal, Step.Run run) {
    String stem = run.spec().stem();
    String name = stem;
    for (int again = 2; isTaken(crystal, name); again++) {
      name = stem + "-" + again;
    }
    dossiers.put(crystal.with(Attempt.planned(name, run.spec(), run.mends())));
  }

  private boolean isTaken(CrystalRecord crystal, String name) {
    return crystal.attempts().stream().anyMatch(attempt -> attempt.folder().equals(name))
        || Files.exists(shop.setup().folderOf(crystal).resolve(name), LinkOption.NOFOLLOW_LINKS);
  }

  /** Writes and submits the attempts that have not been. */
  void send() {
    for (CrystalRecord crystal : dossiers.running()) {
      for (Attempt attempt :
          crystal.open().stream().filter(open -> open.submitted() == 0).toList()) {
        CampaignSetup setup = shop.setup();
        if (written.contains(attempt.job())) {
          submit(dossiers.get(crystal.file()), attempt);
        } else if (setup.template(crystal, attempt.spec()).isEmpty()) {
          dossiers.put(dossiers.get(crystal.file()).without(attempt));
        } else {
          shop.chores()
              .start(
                  attempt.job(),
                  shop.readers(),
                  () -> {
                    try {
                      new RunInputs(setup).write(crystal, attempt);
                    } catch (RunProblem | IllegalArgumentException e) {
                      return () ->
                          record(
                              new Sent(crystal, attempt.submittedAt(0, "", setup.rules().script())),
                              Attempt.Verdict.of(
                                  Attempt.Kind.CRASHED,
                                  "its input cannot be made: " + Planning.words(e)));
                    }
                    return () -> written.add(attempt.job());
                  });
        }
      }
    }
  }

  private void submit(CrystalRecord crystal, Attempt attempt) {
    Instant now = shop.clock().instant();
    if (now.isBefore(nextSubmission) || refusal.isPresent()) {
      return;
    }
    CampaignSetup setup = shop.setup();
    String script = setup.rules().script();
    Scheduler.Needs needs =
        setup
            .limitOf(attempt)
            .filter(time -> attempt.mends().contains(Tuning.Mend.LONGER))
            .<Scheduler.Needs>map(Scheduler.Needs.Longer::new)
            .orElseGet(Scheduler.Needs.AsScripted::new);
    try {
      Path start = setup.folderOf(crystal, attempt).script(setup.script());
      dossiers.put(crystal.with(attempt.submittedAt(now.toEpochMilli(), "", script)));
      Ticket ticket = scheduler.submit(attempt.job(), start, needs);
      dossiers.put(
          crystal.with(attempt.submittedAt(shop.clock().millis(), ticket.receipt(), script)));
      written.remove(attempt.job());
      refusals = 0;
      LOG.info("{}: started {}", PlainText.line(crystal.name()), attempt.folder());
    } catch (IOException e) {
      if (needs instanceof Scheduler.Needs.Longer && !Scheduler.willPass(e)) {
        record(
            new Sent(crystal, attempt.submittedAt(0, "", script)),
            Attempt.Verdict.of(
                Attempt.Kind.CRASHED,
                "it ran out of time, and more was refused: " + ErrorText.describe(e)));
        return;
      }
      dossiers.put(crystal.with(attempt));
      // Slurm has the same words for a full quota as for a job that it will never take.
      boolean full =
          Scheduler.willPass(e)
              || (ErrorText.describe(e).contains("accounting/QOS policy")
                  && !submitted().isEmpty());
      nextSubmission = now.plus(full ? poll : Collections.min(List.of(poll, SHARED_LOOK)));
      if (!full && ++refusals >= MAX_REFUSALS) {
        refusal = Optional.of(ErrorText.describe(e));
      }
    }
  }

  private record Sent(CrystalRecord crystal, Attempt attempt) {}

  private List<Sent> submitted() {
    return dossiers.running().stream()
        .flatMap(
            crystal ->
                crystal.open().stream()
                    .filter(attempt -> attempt.submitted() > 0)
                    .map(attempt -> new Sent(crystal, attempt)))
        .toList();
  }

  /** Looks for exit codes often, and asks the scheduler once in a poll. */
  void follow() {
    Instant now = shop.clock().instant();
    if (now.isBefore(nextLook)) {
      return;
    }
    nextLook = now.plus(local ? LOCAL_LOOK : Collections.min(List.of(poll, SHARED_LOOK)));
    var unsure = new ArrayList<Sent>();
    for (Sent run : submitted()) {
      // After a signal, it is the scheduler that knows why.
      if (shop.setup().folderOf(run.crystal, run.attempt).exitCode().orElse(255) <= 128) {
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
      for (Sent run : unsure) {
        JobState state = states.getOrDefault(run.attempt.ticket(), JobState.UNKNOWN);
        if (!state.isAlive()) {
          missed(run, state, now);
        }
      }
    } catch (IOException e) {
      shop.trouble(
          "The scheduler does not say how its jobs are, so they count as alive: "
              + ErrorText.describe(e));
    }
  }

  private void missed(Sent run, JobState state, Instant now) throws IOException {
    RunFolder folder = shop.setup().folderOf(run.crystal, run.attempt);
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
        dossiers.put(dossiers.get(run.crystal.file()).with(attempt.submittedAt(0, "", "")));
      } else if (folder.bar()) {
        read(run, state);
      }
    }
  }

  private void read(Sent run, JobState state) {
    CampaignSetup setup = shop.setup();
    String key = run.attempt.job();
    shop.chores()
        .start(
            key,
            shop.readers(),
            () -> {
              Attempt.Verdict verdict = new RunReader(setup).of(run.crystal, run.attempt, state);
              RunFolder folder = setup.folderOf(run.crystal, run.attempt);
              // A network file system can show the exit code before the outputs.
              if (verdict.kind() == Attempt.Kind.CRASHED
                  && folder.exitCode().orElse(1) == 0
                  && shop.clock().instant().isBefore(folder.lastSign().plus(grace))) {
                return () -> shop.chores().rest(key);
              }
              return () -> record(run, verdict);
            });
  }

  private void record(Sent run, Attempt.Verdict verdict) {
    Attempt attempt = run.attempt.judged(verdict);
    CrystalRecord crystal = dossiers.get(run.crystal.file()).with(attempt);
    dossiers.put(List.of(crystal), standingAfter(crystal, attempt));
    if (attempt.hasFailed()) {
      LOG.info(
          "{}: {} gave no answer ({})",
          PlainText.line(run.crystal.name()),
          run.attempt.folder(),
          verdict.kind().name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
  }

  /** A failure counts towards a stop as soon as no remedy is left that would change anything. */
  private CampaignStore.Standing standingAfter(CrystalRecord crystal, Attempt attempt) {
    RunSpec spec = attempt.spec();
    String stage =
        String.join(
            " ", spec.part(), crystal.layoutOf(spec).templateOf(spec).orElse(""), attempt.script());
    if (!attempt.hasFailed()) {
      return dossiers.standing().passing(stage);
    }
    boolean givenUp =
        Strategy.next(crystal, shop.setup().rules()) instanceof Step.Close close
            && close.outcome() != Outcome.METAL;
    if (!givenUp && !attempt.isPastRemedy()) {
      return dossiers.standing();
    }
    return dossiers
        .standing()
        .failing(
            new FailureStreaks.Failure(
                stage,
                crystal.file(),
                crystal.name()
                    + ", in "
                    + shop.setup().folderOf(crystal)
                    + ". The run "
                    + attempt.folder()
                    + " failed: "
                    + attempt.found().detail()));
  }

  /** Takes back every attempt that has not begun to run. */
  void withdraw() {
    for (CrystalRecord crystal : dossiers.running()) {
      for (Attempt attempt : crystal.open()) {
        try {
          if (attempt.submitted() == 0
              || (!local && shop.setup().folderOf(crystal, attempt).bar())) {
            dossiers.put(dossiers.get(crystal.file()).without(attempt));
            if (attempt.submitted() > 0) {
              scheduler.cancel(attempt.ticket());
            }
          }
        } catch (IOException e) {
          LOG.warn("The job of {} stays in the queue: {}", attempt.folder(), ErrorText.describe(e));
        }
      }
    }
    refusal = Optional.empty();
    refusals = 0;
  }
}
