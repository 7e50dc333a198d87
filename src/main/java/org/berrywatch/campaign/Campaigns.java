package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.report.CrystalPages;
import org.berrywatch.report.CrystalTable;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;

/** The campaigns of one daemon, and the pages of their results. */
public final class Campaigns implements AutoCloseable {
  /** In a large campaign, writing the pages takes at most a twentieth of the time. */
  private static final int PAUSE_FACTOR = 20;

  private final Configuration configuration;
  private final CampaignHost daemon;
  private final Clock clock;
  private final List<Campaign> all = new ArrayList<>();
  private long written = -1;
  private Instant notBefore = Instant.MIN;

  /** Threads are made only if there is a campaign. */
  public Campaigns(Configuration configuration, CampaignHost daemon, Clock clock)
      throws IOException {
    this(
        configuration,
        daemon,
        clock,
        settings ->
            Scheduler.of(
                settings.kind(), configuration.settings(), configuration.scriptEnvironment()),
        () -> Executor.of(configuration, clock),
        Campaigns::thread);
  }

  Campaigns(
      Configuration configuration,
      CampaignHost daemon,
      Clock clock,
      Function<CampaignSettings, Scheduler> schedulers,
      Supplier<Executor> executors,
      Supplier<java.util.concurrent.Executor> threads)
      throws IOException {
    this.configuration = configuration;
    this.daemon = daemon;
    this.clock = clock;
    for (CampaignSettings settings : configuration.settings().campaigns()) {
      CampaignSetup setup = CampaignSetup.read(settings, configuration);
      var shop =
          new CampaignContext(
              setup,
              configuration,
              daemon,
              new CampaignStore(Campaign.stateOf(setup.work())),
              clock,
              threads.get());
      all.add(new Campaign(shop, schedulers.apply(settings), executors.get(), threads.get()));
    }
  }

  private static java.util.concurrent.Executor thread() {
    return Executors.newSingleThreadExecutor(
        job -> {
          var thread = new Thread(job, "campaign");
          thread.setDaemon(true);
          return thread;
        });
  }

  public List<Campaign> all() {
    return all;
  }

  public boolean exist() {
    return !all.isEmpty();
  }

  public void lookAtInbox(Campaign study) {
    study.lookAtInbox();
  }

  public void followJobs(Campaign study) {
    study.followJobs();
  }

  public void decide(Campaign study) {
    study.decide();
  }

  public void startJobs(Campaign study) {
    study.startJobs();
  }

  public void report(Campaign study) {
    study.report();
  }

  /** The user has asked again, so a campaign that has stopped goes on. */
  public void resume() {
    all.forEach(Campaign::resume);
  }

  /** Whether there is work that would be lost if berrywatch stopped now. */
  public boolean areBusy() {
    return all.stream().anyMatch(Campaign::isBusy);
  }

  public boolean haveEnded() {
    return all.stream()
        .allMatch(study -> study.isDone() || (study.stop().isPresent() && !study.isBusy()));
  }

  /** The rows that belong in the daemon's own status. */
  public List<StatusFile.Chain> chains() {
    return all.stream()
        .filter(study -> study.results().equals(configuration.results()))
        .flatMap(study -> study.chains().stream())
        .toList();
  }

  /** Whether a folder holds a campaign's runs, of which that campaign alone can speak. */
  public boolean own(Path folder) {
    return configuration.settings().campaigns().stream()
        .anyMatch(campaign -> folder.startsWith(configuration.path(campaign.work())));
  }

  /** How far each has got, for {@code watch --once}. */
  public List<String> progress() {
    return all.stream()
        .map(
            study ->
                "Campaign: "
                    + study.table().progress()
                    + (study.settling() == 0
                        ? ""
                        : " Waiting for "
                            + PlainText.count(study.settling(), "new file")
                            + " to stand still."))
        .toList();
  }

  public void publish() {
    if (written != revision() && !clock.instant().isBefore(notBefore)) {
      publishNow();
    }
  }

  private long revision() {
    return all.stream().mapToLong(Campaign::revision).sum();
  }

  /** Writes each results folder's table, and gives that of the daemon's own. */
  public CrystalTable publishNow() {
    Instant start = clock.instant();
    var tables = new HashMap<Path, CrystalTable>();
    all.forEach(study -> tables.merge(study.results(), study.table(), CrystalTable::and));
    try {
      for (Campaign study : all) {
        if (!study.results().equals(configuration.results())) {
          StatusPages.write(
              study.results(),
              new StatusFile(
                  ChainResult.SCHEMA,
                  start.truncatedTo(ChronoUnit.SECONDS).toString(),
                  study.chains(),
                  List.of(),
                  List.of()));
        }
      }
      for (Map.Entry<Path, CrystalTable> table : tables.entrySet()) {
        CrystalPages.write(table.getKey(), table.getValue());
      }
      written = revision();
      notBefore = start.plus(Duration.between(start, clock.instant()).multipliedBy(PAUSE_FACTOR));
    } catch (IOException e) {
      all.get(0).trouble("Its table cannot be written: " + ErrorText.describe(e));
      notBefore = start.plus(configuration.settings().poll());
    }
    daemon.changed();
    return tables.getOrDefault(configuration.results(), new CrystalTable(List.of(), null));
  }

  @Override
  public void close() {
    all.forEach(Campaign::close);
  }
}
