package org.berrywatch.campaign;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.FailureStreaks;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Listing;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.SettingsError;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One campaign. The route "campaign" in routes/watch.yaml calls its steps, through {@link
 * Campaigns}.
 */
public final class Campaign implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Campaign.class);

  private final CampaignContext shop;
  private final CampaignStore dossiers;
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

  /** Why the inbox has not been looked into yet. */
  private Optional<String> unseen = Optional.of("");

  private String stamp;
  private Instant nextPoll = Instant.MIN;

  /** Planning has threads of its own, so that a large crystal holds up no other's run. */
  Campaign(
      CampaignContext shop,
      Scheduler scheduler,
      Executor executor,
      java.util.concurrent.Executor planners)
      throws IOException {
    this.shop = shop;
    this.planners = planners;
    dossiers = shop.dossiers();
    intake = new InboxIntake(shop);
    runs = new DftRuns(shop, scheduler);
    computations = new Computations(shop, executor);
    stamp = CampaignSetup.stamp(shop.setup().settings(), shop.configuration());
    reconsider();
  }

  /** Where a campaign keeps its state. */
  public static Path stateOf(Path work) {
    return work.resolve("state");
  }

  /** Once in a poll, takes in new structures, and any change to the templates or the script. */
  void lookAtInbox() {
    Instant now = shop.clock().instant();
    if (now.isBefore(nextPoll)) {
      return;
    }
    nextPoll = now.plus(shop.configuration().settings().poll());
    shop.nextPoll();
    try {
      String current = CampaignSetup.stamp(shop.setup().settings(), shop.configuration());
      if (!current.equals(stamp)) {
        shop.use(CampaignSetup.read(shop.setup().settings(), shop.configuration()));
        stamp = current;
        reconsider();
      }
      intake.look();
      unseen = Optional.empty();
    } catch (IOException | SettingsError e) {
      unseen = unseen.map(unknown -> ErrorText.describe(e));
      shop.trouble(ErrorText.describe(e));
    }
  }

  /** Other settings reopen every crystal that has no number, and lift a stop. */
  private void reconsider() {
    String setup = shop.setup().rules().digest();
    if (!dossiers.standing().setup().equals(setup)) {
      resume();
    }
    dossiers.put(
        dossiers.all().stream()
            .filter(
                crystal ->
                    crystal.end() != null
                        && !crystal.hasNumber()
                        && !crystal.end().setup().equals(setup))
            .map(CrystalRecord::reopened)
            .toList(),
        dossiers.standing());
    dossiers.all().forEach(crystal -> dossiers.due().add(crystal.file()));
  }

  /**
   * Lifts a stop. The cause may have been mended elsewhere, so each crystal that it hit gets one
   * more try.
   */
  void resume() {
    CampaignStore.Standing standing = dossiers.standing();
    if (standing.stop() != null) {
      dossiers.put(
          standing.streaks().files().stream()
              .flatMap(file -> dossiers.find(file).stream())
              .filter(crystal -> !crystal.hasNumber())
              .map(crystal -> crystal.forgiven().reopened())
              .toList(),
          new CampaignStore.Standing(FailureStreaks.NONE, null, "", standing.owed()));
      dossiers.all().forEach(crystal -> dossiers.due().add(crystal.file()));
    }
  }

  /** Records what has been planned, run and computed since the last call. */
  void followJobs() {
    runs.follow();
    shop.chores().collect();
    try {
      computations.collect();
    } catch (IOException e) {
      shop.trouble("A result cannot be stored: " + ErrorText.describe(e));
    }
  }

  /** Asks {@link Strategy} about each crystal that has changed, and does what it says. */
  void decide() {
    Set<String> due = dossiers.due();
    while (!due.isEmpty()) {
      String file = due.iterator().next();
      due.remove(file);
      try {
        act(dossiers.get(file));
      } catch (UncheckedIOException e) {
        due.add(file);
        throw e;
      }
    }
  }

  private Optional<Step> next(String file) {
    return dossiers
        .find(file)
        .filter(
            crystal -> crystal.end() == null && crystal.pending() == null && intake.wants(crystal))
        .map(crystal -> Strategy.next(crystal, shop.setup().rules()));
  }

  private void act(CrystalRecord crystal) {
    Step step = next(crystal.file()).orElse(null);
    CampaignSetup setup = shop.setup();
    if (step instanceof Step.Plan plan) {
      shop.chores()
          .start(
              crystal.file(),
              planners,
              () -> {
                CrystalRecord planned = new Planning(setup).of(crystal, plan);
                return () -> dossiers.put(dossiers.get(crystal.file()).plannedAs(planned));
              });
    } else if (step instanceof Step.Run) {
      boolean failing = dossiers.standing().streaks().files().contains(crystal.file());
      (crystal.attempts().isEmpty() || failing ? unbegun : begun).add(crystal.file());
    } else if (step instanceof Step.Compute) {
      toCompute.add(crystal.file());
    } else if (step instanceof Step.Close close) {
      close(crystal, close);
    } else if (crystal.awaitsReview(setup.rules())) {
      shop.chores()
          .start(
              crystal.file(),
              planners,
              () -> {
                CrystalRecord.Review review = new Planning(setup).review(crystal);
                return () -> dossiers.put(dossiers.get(crystal.file()).reviewed(review));
              });
    } else if (crystal.hasNumber() && !crystal.discarded() && setup.settings().discardStates()) {
      shop.chores()
          .start(
              crystal.file(),
              shop.readers(),
              () -> {
                for (Attempt attempt : crystal.attempts()) {
                  setup.folderOf(crystal, attempt).discardStates();
                }
                return () -> dossiers.put(dossiers.get(crystal.file()).withoutStates());
              });
    }
  }

  private void close(CrystalRecord crystal, Step.Close close) {
    dossiers.put(List.of(crystal.closed(close)), dossiers.standing().owing(true));
    LOG.info(
        "[{} of {}] {}: {}",
        dossiers.ended(),
        dossiers.size(),
        PlainText.line(crystal.name()),
        close.outcome());
  }

  private void stopFor(String cause) {
    dossiers.put(
        List.of(),
        new CampaignStore.Standing(
            dossiers.standing().streaks(),
            Finding.error(
                Finding.Code.CAMPAIGN_STOPPED,
                "The campaign has stopped, so as not to waste core hours: " + cause,
                "Mend the cause, and give the same command again. A daemon goes on when the script"
                    + " or a template changes, or when it is restarted."),
            shop.setup().rules().digest(),
            false));
    runs.withdraw();
  }

  /** Starts runs and computations, as far as there is room. */
  void startJobs() {
    if (stop().isEmpty()) {
      dossiers.standing().streaks().cause().ifPresent(this::stopFor);
    }
    for (Set<String> waiting : List.of(begun, unbegun)) {
      while (stop().isEmpty() && !waiting.isEmpty() && runs.room() > 0) {
        String file = first(waiting);
        if (next(file).orElse(null) instanceof Step.Run run) {
          runs.begin(dossiers.get(file), run);
          decide();
        }
      }
    }
    while (stop().isEmpty() && !toCompute.isEmpty() && computations.room() > 0) {
      String file = first(toCompute);
      if (next(file).orElse(null) instanceof Step.Compute compute) {
        computations.begin(dossiers.get(file), compute);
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
    Path work = shop.setup().work();
    stop()
        .ifPresentOrElse(
            finding -> shop.daemon().raise(work, finding, true), () -> shop.daemon().end(work));
    if (dossiers.standing().owed() && stop().isEmpty() && isDone()) {
      shop.daemon()
          .tell(
              "campaign " + Listing.nameOf(shop.setup().inbox()),
              Finding.note(
                  Finding.Code.CAMPAIGN_ENDED,
                  table().progress(),
                  "See " + results().resolve(CrystalPages.PAGE) + "."));
      dossiers.put(List.of(), dossiers.standing().owing(false));
    }
  }

  Optional<Finding> stop() {
    return Optional.ofNullable(dossiers.standing().stop());
  }

  /** Whether there is work that would be lost, or is about to start, if berrywatch stopped now. */
  boolean isBusy() {
    return !shop.chores().areAllDone()
        || !dossiers.due().isEmpty()
        || computations.areTethered()
        || (stop().isEmpty() && runs.areUnsent());
  }

  /** Whether every structure of the inbox has its outcome. */
  boolean isDone() {
    return !isBusy()
        && begun.isEmpty()
        && unbegun.isEmpty()
        && toCompute.isEmpty()
        && dossiers.running().isEmpty()
        && dossiers.computing().isEmpty()
        && !intake.hasWaiting();
  }

  void trouble(String message) {
    shop.trouble(message);
  }

  Path results() {
    return shop.setup().results();
  }

  long revision() {
    return dossiers.revision();
  }

  CrystalTable table() {
    return new CrystalTable(
        dossiers.all().stream()
            .filter(crystal -> crystal.end() != null || intake.wants(crystal))
            .map(this::row)
            .toList(),
        stop()
            .map(finding -> finding.message() + " " + finding.remedy())
            .or(() -> unseen.filter(cause -> !cause.isEmpty()))
            .orElse(null));
  }

  /** A number that stays as it is when the cutoff is raised must not pass for a converged one. */
  private CrystalTable.Row row(CrystalRecord crystal) {
    CrystalTable.Row row = CrystalRows.of(crystal);
    if (crystal.isOutdated(shop.setup().rules())) {
      row =
          row.because(
              row.reason()
                  + " With a warning: it was made with earlier settings; for the present ones, use"
                  + " another work folder.");
    }
    return intake.hasLostSightOf(crystal)
        ? row.because(
            row.reason()
                + " With a warning: its file cannot be read now, and this is the structure that it"
                + " held before.")
        : row;
  }

  /** The files that are too fresh to be taken yet. */
  int settling() {
    return intake.settling();
  }

  /** The crystals that have a result, as the ordinary status lists chains. */
  List<StatusFile.Chain> chains() {
    return dossiers.all().stream()
        .flatMap(crystal -> crystal.last().stream())
        .map(CrystalRecord.Computed::row)
        .toList();
  }

  @Override
  public void close() {
    computations.close();
    dossiers.close();
  }
}
