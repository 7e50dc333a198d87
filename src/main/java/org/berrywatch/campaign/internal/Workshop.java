package org.berrywatch.campaign.internal;

import java.time.Clock;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.settings.Configuration;

/** What the parts of one campaign share. Only the polling thread uses it. */
final class Workshop {
  private final Configuration configuration;
  private final Surroundings daemon;
  private final Dossiers dossiers;
  private final Clock clock;
  private final java.util.concurrent.Executor readers;
  private final Chores chores = new Chores(fault -> trouble(Faults.describe(fault)));
  private Setup setup;
  private boolean troubled;

  Workshop(
      Setup setup,
      Configuration configuration,
      Surroundings daemon,
      Dossiers dossiers,
      Clock clock,
      java.util.concurrent.Executor readers) {
    this.setup = setup;
    this.configuration = configuration;
    this.daemon = daemon;
    this.dossiers = dossiers;
    this.clock = clock;
    this.readers = readers;
  }

  /** For what may pass by itself. It is an alert once it has lasted two polls. */
  void trouble(String message) {
    troubled = true;
    daemon.raise(
        setup.work().resolve("runs"),
        Finding.error(
            Finding.Code.COMPUTATION_FAILED,
            "The campaign of " + setup.inbox() + " is held up. " + message,
            "It is tried again, and nothing is lost."),
        false);
  }

  /** A poll begins. If the last one saw no trouble, that has ended. */
  void nextPoll() {
    if (!troubled) {
      daemon.end(setup.work().resolve("runs"));
    }
    troubled = false;
    chores.wake();
  }

  void use(Setup changed) {
    setup = changed;
  }

  Setup setup() {
    return setup;
  }

  Configuration configuration() {
    return configuration;
  }

  Surroundings daemon() {
    return daemon;
  }

  Dossiers dossiers() {
    return dossiers;
  }

  Clock clock() {
    return clock;
  }

  Chores chores() {
    return chores;
  }

  java.util.concurrent.Executor readers() {
    return readers;
  }
}
