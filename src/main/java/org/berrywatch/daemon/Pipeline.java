package org.berrywatch.daemon;

import java.io.IOException;
import org.apache.camel.spi.Registry;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.settings.Configuration;
import org.berrywatch.store.Database;
import org.berrywatch.watch.scan.FileEvents;
import org.berrywatch.watch.scan.Health;
import org.berrywatch.watch.scan.MissingChains;
import org.berrywatch.watch.scan.PollSchedule;
import org.berrywatch.watch.scan.Scanner;
import org.berrywatch.watch.scan.WatchedChains;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.work.JobQueue;
import org.berrywatch.watch.work.Remedies;
import org.berrywatch.watch.work.RequestHandler;
import org.berrywatch.watch.work.Results;
import org.berrywatch.watch.work.Retries;

/** Makes the steps of routes/watch.yaml, and gives each the name by which the routes call it. */
final class Pipeline {
  final PipelineLock lock = new PipelineLock();
  final Couriers couriers;
  final PollSchedule schedule;
  final Health health;
  final Remedies remedies;
  final JobQueue jobs;
  final Campaigns campaigns;
  final StatusBoard status;
  private final Registry registry;

  Pipeline(DaemonContext context, Database database, Registry registry) throws IOException {
    this.registry = registry;
    Configuration configuration = context.configuration();
    var store = new StateStore(context, database);
    var outlines = new Outlines();
    var events = new FileEvents(!context.once() && context.settings().fileEvents());
    named("pipelineLock", lock);
    named("alerts", store.alerts());
    named("troubles", store.troubles());
    couriers = named("couriers", store.couriers());
    schedule = named("schedule", new PollSchedule(context, events));
    health = named("health", new Health(context, store));
    var scanner = named("scanner", new Scanner(configuration, outlines, health, events));
    var chains = named("chains", new WatchedChains(context, scanner, store, health, outlines));
    named("missingChains", new MissingChains(context, store, scanner, chains));
    var results = named("results", new Results(context, store));
    named("retries", new Retries(context, store));
    remedies = named("remedies", new Remedies(configuration, store, context.clock()));
    jobs = named("jobs", new JobQueue(context, database, outlines, chains, store));
    named("requests", new RequestHandler(context, store, results, chains, jobs));
    var host = new DaemonCampaignHost(context, store);
    campaigns = named("campaigns", new Campaigns(configuration, host, context.clock()));
    status = named("status", new StatusBoard(context, store, scanner, chains, jobs, campaigns));
  }

  private <T> T named(String name, T bean) {
    registry.bind(name, bean);
    return bean;
  }
}
