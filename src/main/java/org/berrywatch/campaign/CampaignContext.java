package org.berrywatch.campaign;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.Executor;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.FailureStreaks;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.notify.Notice;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.settings.Configuration;

/** What the parts of one campaign share. Only the polling thread uses it. */
final class CampaignContext {
  final Configuration configuration;
  final CampaignHost host;
  final CampaignStore store;
  final Clock clock;
  final Executor readers;
  final BackgroundTasks tasks = new BackgroundTasks(fault -> trouble(ErrorText.describe(fault)));
  private CampaignSetup setup;
  private int quietPolls;

  CampaignContext(
      CampaignSetup setup,
      Configuration configuration,
      CampaignHost host,
      Clock clock,
      Executor readers)
      throws IOException {
    this.setup = setup;
    this.configuration = configuration;
    this.host = host;
    this.clock = clock;
    this.readers = readers;
    store = new CampaignStore(Campaign.stateOf(setup.work()));
  }

  /** Reports a fault that may pass by itself. It becomes an alert once it has lasted two polls. */
  void trouble(String message) {
    quietPolls = 0;
    String held = "The campaign of " + setup.inbox() + " is held up. " + message;
    String remedy = "It is tried again, and nothing is lost.";
    host.raise(setup.runs(), Finding.error(Finding.Code.COMPUTATION_FAILED, held, remedy), false);
  }

  /** A trouble ends once two polls have passed without it. Until then, all is tried again. */
  void nextPoll() {
    // Retries have timers of their own, so one may fall just outside a poll.
    if (++quietPolls > 2) {
      host.end(setup.runs());
    } else {
      store.markAllDue();
    }
    tasks.wake();
  }

  void save(ChainResult result) throws IOException {
    new ResultFiles(setup.results(), configuration::requireUnwatched)
        .write(new Notice.Batch(List.of(Notice.of(result))));
  }

  void readSetupAgain() {
    setup = CampaignSetup.read(setup.settings(), configuration);
  }

  CampaignSetup setup() {
    return setup;
  }

  /** How the campaign stands once this crystal has failed at a stage. */
  CampaignStore.Standing failing(String stage, CrystalRecord crystal, String why) {
    String words = "%s, in %s. %s".formatted(crystal.name(), setup.folderOf(crystal), why);
    return store.standing().failing(new FailureStreaks.Failure(stage, crystal.file(), words));
  }
}
