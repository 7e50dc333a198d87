package org.berrywatch.daemon;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.notify.Channel;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusPages;
import org.berrywatch.watch.scan.ChainCatalog;
import org.berrywatch.watch.scan.Scanner;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.Couriers;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.berrywatch.watch.work.JobQueue;

/** Keeps status.json, summary.csv and index.html in step with what the daemon knows. */
public final class StatusBoard {
  /**
   * In a large campaign that is changing fast, writing the pages takes at most a twentieth of the
   * time.
   */
  private static final int PAUSE_FACTOR = 20;

  private final DaemonContext session;
  private final StateStore ledger;

  private final Scanner scanner;
  private final ChainCatalog catalog;
  private final JobQueue jobs;
  private final Couriers couriers;
  private final Campaigns campaigns;
  private List<StatusFile.ChannelState> channels = List.of();
  private long revision = -1;
  private int written;
  private Instant notBefore = Instant.MIN;

  StatusBoard(
      DaemonContext session,
      StateStore ledger,
      Scanner scanner,
      ChainCatalog catalog,
      JobQueue jobs,
      Couriers couriers,
      Campaigns campaigns) {
    this.campaigns = campaigns;
    this.session = session;
    this.ledger = ledger;

    this.scanner = scanner;
    this.catalog = catalog;
    this.jobs = jobs;
    this.couriers = couriers;
  }

  /**
   * A poll can change what a chain waits for without changing any state. Where a page has been
   * deleted, results may have been too.
   */
  public void markStale() {
    revision = -1;
    if (written != 0 && !StatusPages.areIn(session.configuration().results())) {
      written = 0;
      catalog.hurryAll();
    }
  }

  public void publish() {
    boolean changed = revision != ledger.revision() || !couriers.states().equals(channels);
    if (changed && !session.clock().instant().isBefore(notBefore)) {
      publishNow();
    }
  }

  StatusFile publishNow() {
    Instant start = session.clock().instant();
    Path results = session.configuration().results();
    channels = couriers.states();
    revision = ledger.revision();
    StatusFile campaign = campaign(start);
    int content = Objects.hash(campaign.chains(), campaign.channels(), campaign.problems());
    String fault =
        channels.stream()
            .filter(c -> c.name().equals(Channel.FILES.name()))
            .map(StatusFile.ChannelState::lastError)
            .collect(Collectors.joining());
    try {
      if (content != written) {
        StatusPages.write(results, campaign);
      }
      written = content;
      notBefore =
          start.plus(Duration.between(start, session.clock().instant()).multipliedBy(PAUSE_FACTOR));
    } catch (IOException e) {
      fault = ErrorText.describe(e);
      notBefore = start.plus(session.settings().poll());
    }
    if (fault.isEmpty()) {
      ledger.troubles().end(results);
    } else {
      ledger
          .troubles()
          .raise(
              results,
              Finding.error(
                  fault.matches("(?is).*(no space|quota).*")
                      ? Finding.Code.DISK_FULL
                      : Finding.Code.UNWRITABLE,
                  "Results cannot be written in " + results + ": " + fault + ".",
                  "Free some space there, mend its permissions, or move away what is in the way."
                      + " Nothing is lost meanwhile."));
    }
    return campaign;
  }

  private StatusFile campaign(Instant time) {
    var chains = new ArrayList<StatusFile.Chain>();
    List<Finding> problems =
        ledger.troubles().all().values().stream().map(MachineTroubles.Trouble::finding).toList();
    var othersRows = new HashMap<String, StatusFile.Chain>();
    ledger.others().rows().forEach(row -> othersRows.put(row.chain(), row));
    ledger
        .all()
        .forEach(
            (key, state) -> {
              Optional<StatusFile.Chain> shown =
                  Optional.ofNullable(othersRows.remove(state.name()));
              (ledger.others().have(state) ? otherCallsRow(state, shown) : row(key, state))
                  .ifPresent(chains::add);
            });
    othersRows.values().removeIf(row -> campaigns.own(Path.of(row.folder())));
    campaigns.chains().forEach(row -> othersRows.put(row.chain(), row));
    chains.addAll(othersRows.values());
    chains.sort(Comparator.comparing(StatusFile.Chain::chain));
    return new StatusFile(
        ChainResult.SCHEMA,
        time.truncatedTo(ChronoUnit.SECONDS).toString(),
        chains,
        channels,
        problems,
        LogFile.of(session.configuration()).toString());
  }

  /**
   * It stays as it was shown, unless it has been forgotten. If the status was lost, its result
   * stands in.
   */
  private static Optional<StatusFile.Chain> otherCallsRow(
      ChainState state, Optional<StatusFile.Chain> shown) {
    return switch (state.phase()) {
      case LEFT_OUT -> Optional.empty();
      case JUDGED ->
          shown.or(() -> Optional.ofNullable(state.verdict()).map(ChainState.Published::summary));
      case NEW, WAITING, RETRYING, PURGED -> shown;
    };
  }

  private Optional<StatusFile.Chain> row(String key, ChainState state) {
    StatusFile.Chain result =
        state.verdict() == null ? null : state.verdict().summary().in(state.folder());
    WatchedChain chain = catalog.find(key).orElse(null);
    if (chain == null) {
      return absentRow(state);
    }
    if ((chain.found().guessed() && result == null) || state.isLeftOut(chain)) {
      return Optional.empty();
    }
    // Nothing alerts on a guess that waits for ever, so its number stays, marked as outdated.
    if (chain.found().guessed() && state.isStable() && state.phase() == ChainState.Phase.WAITING) {
      return Optional.ofNullable(result);
    }
    String reason = waitingFor(chain, state);
    if (result == null || !reason.isEmpty()) {
      return Optional.of(
          StatusFile.Chain.waiting(
              state.name(), state.folder(), reason.isEmpty() ? "a first look" : reason, result));
    }
    return Optional.of(state.phase() == ChainState.Phase.PURGED ? result.purged() : result);
  }

  /**
   * A stable result outlives its runs. Under a root that is unavailable, every result stands as it
   * was.
   */
  private Optional<StatusFile.Chain> absentRow(ChainState state) {
    Path folder = Path.of(state.folder());
    if (state.verdict() == null || !scanner.watches(folder)) {
      return Optional.empty();
    }
    StatusFile.Chain result = state.verdict().summary().in(state.folder());
    return scanner.sees(folder) || state.phase() == ChainState.Phase.PURGED
        ? Optional.of(result.purged()).filter(kept -> state.isStable())
        : Optional.of(result);
  }

  private String waitingFor(WatchedChain chain, ChainState state) {
    WatchedChain.Look look = chain.look().orElse(null);
    if (look != null && !state.hasJudged(look.files())) {
      Instant due = look.stillSince().plus(session.settings().settle()).plusSeconds(1);
      return jobs.activity(chain.key())
          .orElse(
              "its files to stand still; due at "
                  + DateTimeFormatter.ofPattern("HH:mm:ss z", Locale.ROOT)
                      .format(due.atZone(ZoneId.systemDefault())));
    }
    return switch (state.phase()) {
      case WAITING ->
          state.awaited().stream().map(Finding::message).limit(3).collect(Collectors.joining(" "));
      case RETRYING ->
          "another attempt; the last failed: " + Objects.requireNonNull(state.retry()).cause();
      case NEW, JUDGED, PURGED, LEFT_OUT -> "";
    };
  }
}
