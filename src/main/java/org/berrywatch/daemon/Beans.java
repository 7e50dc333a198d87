package org.berrywatch.daemon;

import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.notify.Courier;
import org.berrywatch.store.Database;
import org.berrywatch.store.Requests;
import org.berrywatch.watch.scan.ChainCatalog;
import org.berrywatch.watch.scan.FileEvents;
import org.berrywatch.watch.scan.Health;
import org.berrywatch.watch.scan.MissingChains;
import org.berrywatch.watch.scan.PollSchedule;
import org.berrywatch.watch.scan.Scanner;
import org.berrywatch.watch.state.ChainAlerts;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.StateMigration;
import org.berrywatch.watch.state.StateRecovery;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.work.JobFactory;
import org.berrywatch.watch.work.JobQueue;
import org.berrywatch.watch.work.Remedies;
import org.berrywatch.watch.work.RequestHandler;
import org.berrywatch.watch.work.Results;
import org.berrywatch.watch.work.Retries;

/**
 * Wires the daemon together. Each named bean is a step of routes/watch.yaml; the classes themselves
 * know nothing of CDI.
 */
@Singleton
final class Beans {
  /** Quarkus makes this class itself, so the session reaches it through here. */
  static final AtomicReference<DaemonContext> SESSION = new AtomicReference<>();

  @Produces
  @Singleton
  DaemonContext session() {
    return Objects.requireNonNull(SESSION.get());
  }

  @Produces
  @Singleton
  @Named
  PipelineLock turns() {
    return new PipelineLock();
  }

  @Produces
  @Singleton
  Outlines outlines() {
    return new Outlines();
  }

  @Produces
  @Singleton
  @Named
  Database database(DaemonContext session) throws IOException {
    Database database = Database.open(session.configuration().state());
    try {
      StateMigration.run(database, session.configuration().results());
      if (!session.configuration().roots().isEmpty()) {
        StateRecovery.run(database, session.configuration().results());
      }
    } catch (IOException | RuntimeException e) {
      database.close();
      throw e;
    }
    return database;
  }

  @Produces
  @Singleton
  @Named
  Couriers couriers(DaemonContext session, Database database) {
    return new Couriers(
        session.channels().stream()
            .map(
                channel ->
                    new Courier(
                        channel,
                        database,
                        session.sender(),
                        session.computing()::get,
                        session.clock()))
            .toList());
  }

  @Produces
  @Singleton
  StateStore ledger(DaemonContext session, Database database, Couriers couriers) {
    return new StateStore(session, database, couriers);
  }

  @Produces
  @Singleton
  FileEvents events(DaemonContext session) {
    return new FileEvents(!session.once() && session.settings().fileEvents());
  }

  @Produces
  @Singleton
  @Named
  PollSchedule schedule(DaemonContext session, FileEvents events) {
    return new PollSchedule(
        session.settings().poll(),
        new Requests(session.configuration().results()),
        events,
        session.clock());
  }

  @Produces
  @Singleton
  @Named
  ChainAlerts alerts(DaemonContext session, StateStore ledger) {
    return new ChainAlerts(ledger, session.settings().stallAfter(), session.clock());
  }

  @Produces
  @Singleton
  @Named
  Health health(DaemonContext session, StateStore ledger, Couriers couriers) {
    return new Health(session, ledger, couriers);
  }

  @Produces
  @Singleton
  @Named
  Scanner scanner(DaemonContext session, Outlines outlines, Health health, FileEvents events) {
    return new Scanner(
        session.configuration().roots(),
        session.configuration().ignored(),
        outlines,
        health,
        events);
  }

  @Produces
  @Singleton
  @Named
  Remedies remedies(DaemonContext session, StateStore ledger, ChainAlerts alerts) {
    return new Remedies(session.configuration(), ledger, alerts, session.clock());
  }

  @Produces
  @Singleton
  @Named
  ChainCatalog catalog(
      DaemonContext session, Scanner scanner, StateStore ledger, Health health, Outlines outlines) {
    return new ChainCatalog(session, scanner, ledger, health, outlines);
  }

  @Produces
  @Singleton
  @Named
  MissingChains departures(
      DaemonContext session,
      StateStore ledger,
      ChainAlerts alerts,
      Scanner scanner,
      ChainCatalog catalog) {
    return new MissingChains(session, ledger, alerts, scanner, catalog);
  }

  @Produces
  @Singleton
  @Named
  RequestHandler requests(
      DaemonContext session,
      StateStore ledger,
      ChainAlerts alerts,
      Results results,
      ChainCatalog catalog,
      JobQueue jobs) {
    return new RequestHandler(
        session,
        new Requests(session.configuration().results()),
        ledger,
        alerts,
        results,
        catalog,
        jobs);
  }

  @Produces
  @Singleton
  @Named
  JobQueue jobs(
      DaemonContext session,
      Database database,
      Outlines outlines,
      ChainCatalog catalog,
      StateStore ledger,
      ChainAlerts alerts)
      throws IOException {
    return new JobQueue(
        session, database, new JobFactory(session, outlines), catalog, ledger, alerts);
  }

  @Produces
  @Singleton
  @Named
  Results results(DaemonContext session, StateStore ledger, ChainAlerts alerts, Couriers couriers) {
    return new Results(
        session.configuration().results(), ledger, alerts, couriers, session.clock());
  }

  @Produces
  @Singleton
  @Named
  Retries retries(DaemonContext session, StateStore ledger) {
    return new Retries(ledger, session.settings().poll(), session.clock());
  }

  @Produces
  @Singleton
  @Named
  StatusBoard status(
      DaemonContext session,
      StateStore ledger,
      Scanner scanner,
      ChainCatalog catalog,
      JobQueue jobs,
      Couriers couriers,
      Campaigns campaigns) {
    return new StatusBoard(session, ledger, scanner, catalog, jobs, couriers, campaigns);
  }

  @Produces
  @Singleton
  @Named
  Campaigns campaigns(DaemonContext session, StateStore ledger, Couriers couriers)
      throws IOException {
    return new Campaigns(
        session.configuration(),
        new DaemonCampaignHost(session, ledger, couriers),
        session.clock());
  }
}
