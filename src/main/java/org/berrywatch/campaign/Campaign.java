package org.berrywatch.campaign;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.CrystalRecord.Computed;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One campaign. Its route in routes/watch.yaml calls its steps, through {@link Campaigns}. */
public final class Campaign implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Campaign.class);
  private static final String OUTDATED =
      " With a warning: it was made with earlier settings; for the present ones, use another work"
          + " folder.";
  private static final String UNREADABLE =
      " With a warning: its file cannot be read now, and this is the structure that it held"
          + " before.";

  private final CampaignContext context;
  private final CampaignStore store;
  private final OldResults old;
  private final InboxIntake intake;
  private final DftRuns runs;
  private final Computations computations;
  private final java.util.concurrent.Executor planners;

  /**
   * The crystals that wait for room to run in. Those that have begun come first, so that they end
   * early. One that has just failed goes last, since the others will show whether all runs fail.
   */
  private final Set<String> begun = new LinkedHashSet<>();

  private final Set<String> unbegun = new LinkedHashSet<>();
  private final Set<String> toCompute = new LinkedHashSet<>();

  /** Why the inbox has never been looked into. A later fault is only a passing trouble. */
  private @Nullable String inboxFault;

  private boolean hasSeenInbox;

  private String stamp;
  private Instant nextPoll = Instant.MIN;

  /** Planning has threads of its own, so that a large crystal holds up no other's run. */
  Campaign(
      CampaignContext context,
      Scheduler scheduler,
      Executor executor,
      java.util.concurrent.Executor planners)
      throws IOException {
    this.context = context;
    this.planners = planners;
    store = context.store;
    old = new OldResults(context.setup().results());
    intake = new InboxIntake(context);
    runs = new DftRuns(context, scheduler);
    computations = new Computations(context, executor);
    stamp = context.setup().stamp();
    reconsider();
  }

  /** Where a campaign keeps its state. */
  public static Path stateOf(Path work) {
    return work.resolve("state");
  }

  /** Once in a poll, takes in new structures, and any change to the templates or the script. */
  void lookAtInbox() {
    Instant now = context.clock.instant();
    if (now.isBefore(nextPoll)) {
      return;
    }
    nextPoll = now.plus(context.configuration.settings().poll());
    context.nextPoll();
    try {
      String current = context.setup().stamp();
      if (!current.equals(stamp)) {
        context.readSetupAgain();
        stamp = current;
        reconsider();
      }
      intake.look();
      hasSeenInbox = true;
      inboxFault = null;
    } catch (IOException | SettingsError e) {
      inboxFault = hasSeenInbox ? null : ErrorText.describe(e);
      context.trouble(ErrorText.describe(e));
    }
  }

  /** Other settings reopen every crystal that has no number, and lift a stop. */
  private void reconsider() {
    String setup = context.setup().rules().digest();
    if (!store.standing().setup().equals(setup)) {
      resume();
    }
    store.put(
        store.all().stream()
            .filter(crystal -> crystal.end() != null && !crystal.end().setup().equals(setup))
            .filter(crystal -> !crystal.hasNumber())
            .map(CrystalRecord::reopened)
            .toList(),
        store.standing());
    store.markAllDue();
  }

  /**
   * Lifts a stop. Its cause may have been mended, so each crystal that it hit gets one more try.
   */
  void resume() {
    CampaignStore.Standing standing = store.standing();
    if (standing.stop() != null) {
      store.put(
          standing.streaks().files().stream()
              .flatMap(file -> store.find(file).stream())
              .filter(crystal -> !crystal.hasNumber())
              .map(crystal -> crystal.forgiven().reopened())
              .toList(),
          CampaignStore.Standing.FRESH.owing(standing.owed()));
      store.markAllDue();
    }
  }

  /** Records what has been planned, run and computed since the last call. */
  void followJobs() {
    runs.follow();
    context.tasks.collect();
    try {
      computations.collect();
    } catch (IOException e) {
      context.trouble("A result cannot be stored: " + ErrorText.describe(e));
    }
  }

  /** Asks {@link Strategy} about each crystal that has changed, and does what it says. */
  void decide() {
    Set<String> due = store.due();
    while (!due.isEmpty()) {
      String file = first(due);
      try {
        act(store.get(file));
      } catch (UncheckedIOException e) {
        due.add(file);
        throw e;
      }
    }
  }

  private Optional<Step> next(String file) {
    return store
        .find(file)
        .filter(
            crystal -> crystal.end() == null && crystal.pending() == null && intake.wants(crystal))
        .map(crystal -> Strategy.next(crystal, context.setup().rules()));
  }

  private void act(CrystalRecord crystal) {
    Step step = next(crystal.file()).orElse(null);
    CampaignSetup setup = context.setup();
    if (step instanceof Step.Plan request) {
      context.tasks.start(crystal.file(), planners, () -> plan(setup, crystal, request));
    } else if (step instanceof Step.Run) {
      boolean failing = store.standing().streaks().files().contains(crystal.file());
      (crystal.attempts().isEmpty() || failing ? unbegun : begun).add(crystal.file());
    } else if (step instanceof Step.Compute) {
      toCompute.add(crystal.file());
    } else if (step instanceof Step.Close close) {
      close(crystal, close);
    } else if (crystal.awaitsReview(setup.rules())) {
      context.tasks.start(crystal.file(), planners, () -> review(setup, crystal));
    } else if (crystal.hasNumber() && !crystal.discarded() && setup.settings().discardStates()) {
      context.tasks.start(crystal.file(), context.readers, () -> discardStates(setup, crystal));
    }
  }

  private Runnable plan(CampaignSetup setup, CrystalRecord crystal, Step.Plan request) {
    CrystalRecord planned = new Planning(setup).of(crystal, request);
    return () -> store.update(crystal, now -> now.plannedAs(planned));
  }

  private Runnable review(CampaignSetup setup, CrystalRecord crystal) {
    CrystalRecord.Review review = new Planning(setup).review(crystal);
    return () -> store.update(crystal, now -> now.reviewed(review));
  }

  private Runnable discardStates(CampaignSetup setup, CrystalRecord crystal) throws IOException {
    for (Attempt attempt : crystal.attempts()) {
      setup.folderOf(crystal, attempt).discardStates();
    }
    return () -> store.update(crystal, CrystalRecord::withoutStates);
  }

  private void close(CrystalRecord crystal, Step.Close close) {
    store.put(List.of(crystal.closed(close)), store.standing().owing(true));
    String name = PlainText.line(crystal.name());
    LOG.info("[{} of {}] {}: {}", store.ended(), store.size(), name, close.outcome());
  }

  private void stopFor(String cause) {
    Finding stop =
        Finding.error(
            Finding.Code.CAMPAIGN_STOPPED,
            "The campaign has stopped, so as not to waste core hours: " + cause,
            "Mend the cause, and give the same command again. A daemon goes on when the script"
                + " or a template changes, or when it is restarted.");
    String setup = context.setup().rules().digest();
    store.put(
        List.of(), new CampaignStore.Standing(store.standing().streaks(), stop, setup, false));
    runs.withdraw();
  }

  /** Starts runs and computations, as far as there is room. */
  void startJobs() {
    if (stop().isEmpty()) {
      store.standing().streaks().cause().ifPresent(this::stopFor);
    }
    for (Set<String> waiting : List.of(begun, unbegun)) {
      while (stop().isEmpty() && !waiting.isEmpty() && runs.room() > 0) {
        String file = first(waiting);
        if (next(file).orElse(null) instanceof Step.Run run) {
          runs.begin(store.get(file), run);
          decide();
        }
      }
    }
    while (stop().isEmpty() && !toCompute.isEmpty() && computations.room() > 0) {
      String file = first(toCompute);
      if (next(file).orElse(null) instanceof Step.Compute compute) {
        computations.begin(store.get(file), compute);
      }
    }
    if (stop().isEmpty()) {
      runs.send();
      runs.refusal()
          .or(computations::refusal)
          .ifPresent(words -> stopFor("the scheduler refuses its jobs. " + words));
    }
  }

  private static String first(Set<String> queue) {
    String file = queue.iterator().next();
    queue.remove(file);
    return file;
  }

  /** Tells people of a stop, and once of the end. */
  void report() {
    Path work = context.setup().work();
    stop()
        .ifPresentOrElse(why -> context.host.raise(work, why, true), () -> context.host.end(work));
    if (store.standing().owed() && stop().isEmpty() && isDone()) {
      String page = "See " + results().resolve(CrystalPages.PAGE) + ".";
      context.host.tell(
          "campaign " + Listing.nameOf(context.setup().inbox()),
          Finding.note(Finding.Code.CAMPAIGN_ENDED, table().progress(), page));
      store.put(List.of(), store.standing().owing(false));
    }
  }

  private Optional<Finding> stop() {
    return Optional.ofNullable(store.standing().stop());
  }

  /** Whether there is work that would be lost, or is about to start, if berrywatch stopped now. */
  boolean isBusy() {
    return !context.tasks.areAllDone()
        || !store.due().isEmpty()
        || computations.wouldBeLost()
        || (stop().isEmpty() && runs.areUnsent());
  }

  /** Whether it has nothing left to do, being done or stopped. */
  boolean hasEnded() {
    return isDone() || (stop().isPresent() && !isBusy());
  }

  /** Whether every structure of the inbox has its outcome. */
  private boolean isDone() {
    return !isBusy()
        && begun.isEmpty()
        && unbegun.isEmpty()
        && toCompute.isEmpty()
        && store.running().isEmpty()
        && store.computing().isEmpty()
        && !intake.hasWaiting();
  }

  void trouble(String message) {
    context.trouble(message);
  }

  Path results() {
    return context.setup().results();
  }

  long revision() {
    return store.revision();
  }

  CrystalTable table() {
    var rows = new ArrayList<CrystalTable.Row>();
    var plain = new HashSet<CrystalTable.Row>();
    for (CrystalRecord crystal : store.all()) {
      if (crystal.end() != null || intake.wants(crystal)) {
        String warnings = warningsOf(crystal);
        CrystalTable.Row row = CrystalRows.of(crystal, CrystalRows.reason(crystal) + warnings, old);
        rows.add(row);
        boolean warned =
            !warnings.isEmpty() || crystal.last().filter(Computed::mayHaveWarnings).isPresent();
        if (row.magnitude() != null && !warned) {
          plain.add(row);
        }
      }
    }
    Optional<String> stopped = stop().map(finding -> finding.message() + " " + finding.remedy());
    return new CrystalTable(rows, stopped.orElse(inboxFault), plain);
  }

  /** A number that stays as it is when the cutoff is raised must not pass for a converged one. */
  private String warningsOf(CrystalRecord crystal) {
    return (crystal.isOutdated(context.setup().rules()) ? OUTDATED : "")
        + (intake.hasLostSightOf(crystal) ? UNREADABLE : "");
  }

  /** How far it has got, and how many files are too fresh to be taken yet. */
  String progress() {
    String fresh = PlainText.count(intake.settling(), "new file");
    return "Campaign: "
        + table().progress()
        + (intake.settling() == 0 ? "" : " Waiting for " + fresh + " to stand still.");
  }

  /** The crystals that have a result, as the ordinary status lists chains. */
  List<StatusFile.Chain> chains() {
    return store.all().stream()
        .flatMap(crystal -> crystal.last().stream())
        .map(Computed::row)
        .map(old::shown)
        .toList();
  }

  @Override
  public void close() {
    computations.close();
    store.close();
  }
}
