package org.berrywatch.campaign;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.settings.Configuration;

/** What the parts of one campaign share. Only the polling thread uses it. */
final class CampaignContext {
  private final Configuration configuration;
  private final CampaignHost daemon;
  private final CampaignStore dossiers;
  private final Clock clock;
  private final java.util.concurrent.Executor readers;
  private final BackgroundTasks chores =
      new BackgroundTasks(fault -> trouble(ErrorText.describe(fault)));
  private CampaignSetup setup;
  private int quietPolls;

  CampaignContext(
      CampaignSetup setup,
      Configuration configuration,
      CampaignHost daemon,
      CampaignStore dossiers,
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
    quietPolls = 0;
    daemon.raise(
        setup.work().resolve("runs"),
        Finding.error(
            Finding.Code.COMPUTATION_FAILED,
            "The campaign of " + setup.inbox() + " is held up. " + message,
            "It is tried again, and nothing is lost."),
        false);
  }

  /**
   * A poll begins. A trouble ends once two have passed without it, and until then all is tried
   * again.
   */
  void nextPoll() {
    // Retries have timers of their own, so one may fall just outside a poll.
    if (++quietPolls > 2) {
      daemon.end(setup.work().resolve("runs"));
    } else {
      dossiers.all().forEach(crystal -> dossiers.due().add(crystal.file()));
    }
    chores.wake();
  }

  void store(ChainResult result) throws IOException {
    new ResultFiles(setup.results(), configuration::requireUnwatched)
        .write(new Notice.Batch(List.of(Notice.of(result))));
  }

  void use(CampaignSetup changed) {
    setup = changed;
  }

  CampaignSetup setup() {
    return setup;
  }

  Configuration configuration() {
    return configuration;
  }

  CampaignHost daemon() {
    return daemon;
  }

  CampaignStore dossiers() {
    return dossiers;
  }

  Clock clock() {
    return clock;
  }

  BackgroundTasks chores() {
    return chores;
  }

  java.util.concurrent.Executor readers() {
    return readers;
  }
}
