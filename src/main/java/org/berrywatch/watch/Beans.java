package org.berrywatch.watch;

import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.berrywatch.campaign.internal.Studies;
import org.berrywatch.discovery.Codes;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.notify.Courier;
import org.berrywatch.store.Database;
import org.berrywatch.store.Requests;

/**
 * Wires the daemon together. Each named bean is a step of routes/watch.yaml; the classes themselves
 * know nothing of CDI.
 */
@Singleton
final class Beans {
  /** Quarkus makes this class itself, so the session reaches it through here. */
  static final AtomicReference<Session> SESSION = new AtomicReference<>();

  @Produces
  @Singleton
  Session session() {
    return Objects.requireNonNull(SESSION.get());
  }

  @Produces
  @Singleton
  @Named
  Turns turns() {
    return new Turns();
  }

  @Produces
  @Singleton
  Codes codes() {
    return new Codes();
  }

  @Produces
  @Singleton
  Outlines outlines(Codes codes) {
    return new Outlines(codes);
  }

  @Produces
  @Singleton
  @Named
  Database database(Session session) throws IOException {
    Database database = Database.open(session.configuration().state());
    try {
      Upgrade.run(database, session.configuration().results());
      if (!session.configuration().roots().isEmpty()) {
        Recovery.run(database, session.configuration().results());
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
  Couriers couriers(Session session, Database database) {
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
  Ledger ledger(Session session, Database database, Couriers couriers) {
    return new Ledger(session, database, couriers);
  }

  @Produces
  @Singleton
  FileEvents events(Session session) {
    return new FileEvents(!session.once() && session.settings().fileEvents());
  }

  @Produces
  @Singleton
  @Named
  PollSchedule schedule(Session session, FileEvents events) {
    return new PollSchedule(
        session.settings().poll(),
        new Requests(session.configuration().results()),
        events,
        session.clock());
  }

  @Produces
  @Singleton
  @Named
  Alerts alerts(Session session, Ledger ledger) {
    return new Alerts(ledger, session.settings().stallAfter(), session.clock());
  }

  @Produces
  @Singleton
  @Named
  Health health(Session session, Ledger ledger, Couriers couriers) {
    return new Health(session, ledger, couriers);
  }

  @Produces
  @Singleton
  @Named
  Scanner scanner(
      Session session, Codes codes, Outlines outlines, Health health, FileEvents events) {
    return new Scanner(
        session.configuration().roots(),
        session.configuration().ignored(),
        codes,
        outlines,
        health,
        events);
  }

  @Produces
  @Singleton
  @Named
  Remedies remedies(Session session, Ledger ledger, Alerts alerts, Codes codes) {
    return new Remedies(session.configuration(), ledger, alerts, codes, session.clock());
  }

  @Produces
  @Singleton
  @Named
  Catalog catalog(
      Session session,
      Scanner scanner,
      Ledger ledger,
      Health health,
      Codes codes,
      Outlines outlines) {
    return new Catalog(session, scanner, ledger, health, codes, outlines);
  }

  @Produces
  @Singleton
  @Named
  Departures departures(
      Session session,
      Ledger ledger,
      Alerts alerts,
      Scanner scanner,
      Catalog catalog,
      Codes codes) {
    return new Departures(session, ledger, alerts, scanner, catalog, codes);
  }

  @Produces
  @Singleton
  @Named
  RequestDesk requests(
      Session session,
      Ledger ledger,
      Alerts alerts,
      Results results,
      Catalog catalog,
      JobQueue jobs) {
    return new RequestDesk(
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
      Session session,
      Database database,
      Outlines outlines,
      Catalog catalog,
      Ledger ledger,
      Alerts alerts)
      throws IOException {
    return new JobQueue(
        session, database, new JobFactory(session, outlines), catalog, ledger, alerts);
  }

  @Produces
  @Singleton
  @Named
  Results results(Session session, Ledger ledger, Alerts alerts, Couriers couriers) {
    return new Results(
        session.configuration().results(), ledger, alerts, couriers, session.clock());
  }

  @Produces
  @Singleton
  @Named
  Retries retries(Session session, Ledger ledger) {
    return new Retries(ledger, session.settings().poll(), session.clock());
  }

  @Produces
  @Singleton
  @Named
  StatusBoard status(
      Session session,
      Ledger ledger,
      Scanner scanner,
      Catalog catalog,
      JobQueue jobs,
      Couriers couriers,
      Studies campaigns) {
    return new StatusBoard(session, ledger, scanner, catalog, jobs, couriers, campaigns);
  }

  @Produces
  @Singleton
  @Named
  Studies campaigns(Session session, Ledger ledger, Couriers couriers) throws IOException {
    return new Studies(
        session.configuration(), new CampaignDesk(session, ledger, couriers), session.clock());
  }
}
