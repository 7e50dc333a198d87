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
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.settings.CampaignSettings;
import org.berrywatch.settings.Configuration;

/** The campaigns of one daemon, and the pages of their results. */
public final class Campaigns implements AutoCloseable {
  /** In a large campaign, writing the pages takes at most a twentieth of the time. */
  private static final int PAUSE_FACTOR = 20;

  private final Configuration configuration;
  private final CampaignHost host;
  private final Clock clock;
  private final List<Campaign> all = new ArrayList<>();
  private long written = -1;
  private Instant notBefore = Instant.MIN;

  /** Threads are made only if there is a campaign. */
  public Campaigns(Configuration configuration, CampaignHost host, Clock clock) throws IOException {
    this(
        configuration,
        host,
        clock,
        settings ->
            Scheduler.of(
                settings.kind(), configuration.settings(), configuration.scriptEnvironment()),
        () -> Executor.of(configuration, clock),
        Campaigns::thread);
  }

  Campaigns(
      Configuration configuration,
      CampaignHost host,
      Clock clock,
      Function<CampaignSettings, Scheduler> schedulers,
      Supplier<Executor> executors,
      Supplier<java.util.concurrent.Executor> threads)
      throws IOException {
    this.configuration = configuration;
    this.host = host;
    this.clock = clock;
    for (CampaignSettings settings : configuration.settings().campaigns()) {
      CampaignSetup setup = CampaignSetup.read(settings, configuration);
      var context = new CampaignContext(setup, configuration, host, clock, threads.get());
      all.add(new Campaign(context, schedulers.apply(settings), executors.get(), threads.get()));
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

  public void lookAtInbox(Campaign campaign) {
    campaign.lookAtInbox();
  }

  public void followJobs(Campaign campaign) {
    campaign.followJobs();
  }

  public void decide(Campaign campaign) {
    campaign.decide();
  }

  public void startJobs(Campaign campaign) {
    campaign.startJobs();
  }

  public void report(Campaign campaign) {
    campaign.report();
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
    return all.stream().allMatch(Campaign::hasEnded);
  }

  /** The rows that belong in the daemon's own status. */
  public List<StatusFile.Chain> chains() {
    return all.stream()
        .filter(campaign -> campaign.results().equals(configuration.results()))
        .flatMap(campaign -> campaign.chains().stream())
        .toList();
  }

  /** Whether a folder holds a campaign's runs, of which that campaign alone can speak. */
  public boolean own(Path folder) {
    return configuration.settings().campaigns().stream()
        .anyMatch(campaign -> folder.startsWith(configuration.path(campaign.work())));
  }

  /** How far each has got, for {@code watch --once}. */
  public List<String> progress() {
    return all.stream().map(Campaign::progress).toList();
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
    all.forEach(campaign -> tables.merge(campaign.results(), campaign.table(), CrystalTable::and));
    try {
      for (Campaign campaign : all) {
        if (!campaign.results().equals(configuration.results())) {
          String time = start.truncatedTo(ChronoUnit.SECONDS).toString();
          var status =
              new StatusFile(
                  ChainResult.SCHEMA, time, campaign.chains(), List.of(), List.of(), null);
          StatusPages.write(campaign.results(), status);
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
    host.changed();
    return tables.getOrDefault(configuration.results(), new CrystalTable(List.of(), null));
  }

  @Override
  public void close() {
    all.forEach(Campaign::close);
  }
}
