package org.berrywatch.campaign.internal;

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
import org.berrywatch.io.Faults;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.internal.Scheduler;
import org.berrywatch.report.Campaign;
import org.berrywatch.report.CampaignPages;
import org.berrywatch.report.Text;
import org.berrywatch.report.internal.CrystalPages;
import org.berrywatch.report.internal.CrystalTable;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.internal.CampaignSettings;

/** The campaigns of one daemon, and the pages of their results. */
public final class Studies implements AutoCloseable {
  /** In a large campaign, writing the pages takes at most a twentieth of the time. */
  private static final int PAUSE_FACTOR = 20;

  private final Configuration configuration;
  private final Surroundings daemon;
  private final Clock clock;
  private final List<Study> all = new ArrayList<>();
  private long written = -1;
  private Instant notBefore = Instant.MIN;

  /** Threads are made only if there is a campaign. */
  public Studies(Configuration configuration, Surroundings daemon, Clock clock) throws IOException {
    this(
        configuration,
        daemon,
        clock,
        settings ->
            Scheduler.of(
                settings.kind(), configuration.settings(), configuration.scriptEnvironment()),
        () -> Executor.of(configuration, clock),
        Studies::thread);
  }

  Studies(
      Configuration configuration,
      Surroundings daemon,
      Clock clock,
      Function<CampaignSettings, Scheduler> schedulers,
      Supplier<Executor> executors,
      Supplier<java.util.concurrent.Executor> threads)
      throws IOException {
    this.configuration = configuration;
    this.daemon = daemon;
    this.clock = clock;
    for (CampaignSettings settings : configuration.settings().campaigns()) {
      Setup setup = Setup.read(settings, configuration);
      var shop =
          new Workshop(
              setup,
              configuration,
              daemon,
              new Dossiers(Study.stateOf(setup.work())),
              clock,
              threads.get());
      all.add(new Study(shop, schedulers.apply(settings), executors.get(), threads.get()));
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

  public List<Study> all() {
    return all;
  }

  public boolean exist() {
    return !all.isEmpty();
  }

  public void lookAtInbox(Study study) {
    study.lookAtInbox();
  }

  public void followJobs(Study study) {
    study.followJobs();
  }

  public void decide(Study study) {
    study.decide();
  }

  public void startJobs(Study study) {
    study.startJobs();
  }

  public void report(Study study) {
    study.report();
  }

  /** The user has asked again, so a campaign that has stopped goes on. */
  public void resume() {
    all.forEach(Study::resume);
  }

  /** Whether there is work that would be lost if berrywatch stopped now. */
  public boolean areBusy() {
    return all.stream().anyMatch(Study::isBusy);
  }

  public boolean haveEnded() {
    return all.stream()
        .allMatch(study -> study.isDone() || (study.stop().isPresent() && !study.isBusy()));
  }

  /** The rows that belong in the daemon's own status. */
  public List<Campaign.Chain> chains() {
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
                            + Text.count(study.settling(), "new file")
                            + " to stand still."))
        .toList();
  }

  public void publish() {
    if (written != revision() && !clock.instant().isBefore(notBefore)) {
      publishNow();
    }
  }

  private long revision() {
    return all.stream().mapToLong(Study::revision).sum();
  }

  /** Writes each results folder's table, and gives that of the daemon's own. */
  public CrystalTable publishNow() {
    Instant start = clock.instant();
    var tables = new HashMap<Path, CrystalTable>();
    all.forEach(study -> tables.merge(study.results(), study.table(), CrystalTable::and));
    try {
      for (Study study : all) {
        if (!study.results().equals(configuration.results())) {
          CampaignPages.write(
              study.results(),
              new Campaign(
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
      all.get(0).trouble("Its table cannot be written: " + Faults.describe(e));
      notBefore = start.plus(configuration.settings().poll());
    }
    daemon.changed();
    return tables.getOrDefault(configuration.results(), new CrystalTable(List.of(), null));
  }

  @Override
  public void close() {
    all.forEach(Study::close);
  }
}
