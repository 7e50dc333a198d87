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
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.campaign.Campaigns;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.FullDisk;
import org.berrywatch.notify.Courier;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.StatusFile;
import org.berrywatch.report.StatusFile.Chain;
import org.berrywatch.report.StatusPages;
import org.berrywatch.watch.scan.Scanner;
import org.berrywatch.watch.scan.WatchedChains;
import org.berrywatch.watch.state.ChainState;
import org.berrywatch.watch.state.DaemonContext;
import org.berrywatch.watch.state.MachineTroubles;
import org.berrywatch.watch.state.StateStore;
import org.berrywatch.watch.state.WatchedChain;
import org.berrywatch.watch.work.JobQueue;

/** Keeps status.json, summary.csv and index.html in step with what the daemon knows. */
public final class StatusBoard {
  /**
   * Even when many chains are changing fast, writing the pages takes at most a twentieth of the
   * time.
   */
  private static final int PAUSE_FACTOR = 20;

  private final DaemonContext context;
  private final StateStore store;
  private final Scanner scanner;
  private final WatchedChains chains;
  private final JobQueue jobs;
  private final Campaigns campaigns;
  private final OldResults old;
  private List<StatusFile.ChannelState> channels = List.of();
  private long revision = -1;
  private int written;
  private Instant notBefore = Instant.MIN;

  StatusBoard(
      DaemonContext context,
      StateStore store,
      Scanner scanner,
      WatchedChains chains,
      JobQueue jobs,
      Campaigns campaigns) {
    this.campaigns = campaigns;
    this.context = context;
    this.store = store;
    this.scanner = scanner;
    this.chains = chains;
    this.jobs = jobs;
    old = new OldResults(context.configuration().results());
  }

  /**
   * A poll can change what a chain waits for without changing any state. Where a page has been
   * deleted, results may have been too.
   */
  public void markStale() {
    revision = -1;
    if (written != 0 && !StatusPages.areIn(context.configuration().results())) {
      written = 0;
      chains.hurryAll();
    }
  }

  public void publish() {
    boolean changed = revision != store.revision() || !store.couriers().states().equals(channels);
    if (changed && !context.now().isBefore(notBefore)) {
      publishNow();
    }
  }

  StatusFile publishNow() {
    Instant start = context.now();
    Path results = context.configuration().results();
    channels = store.couriers().states();
    revision = store.revision();
    StatusFile status = status(start);
    int content = Objects.hash(status.chains(), status.channels(), status.problems());
    Courier files = store.couriers().files();
    String fault = files.state().lastError();
    boolean diskFull = files.foundDiskFull();
    try {
      if (content != written) {
        StatusPages.write(results, status);
      }
      written = content;
      notBefore = start.plus(Duration.between(start, context.now()).multipliedBy(PAUSE_FACTOR));
    } catch (IOException e) {
      fault = ErrorText.describe(e);
      diskFull = FullDisk.caused(e);
      notBefore = start.plus(context.settings().poll());
    }
    if (fault.isEmpty()) {
      store.troubles().end(results);
    } else {
      store.troubles().raise(results, unwritable(results, fault, diskFull));
    }
    return status;
  }

  private StatusFile status(Instant time) {
    var rows = new ArrayList<Chain>();
    var othersRows = new HashMap<String, Chain>();
    store.others().rows().forEach(row -> othersRows.put(row.chain(), row));
    for (Map.Entry<String, ChainState> entry : store.all().entrySet()) {
      ChainState state = entry.getValue();
      Optional<Chain> shown = Optional.ofNullable(othersRows.remove(state.name()));
      (store.others().have(state) ? otherCallsRow(state, shown) : row(entry.getKey(), state))
          .ifPresent(rows::add);
    }
    othersRows.values().removeIf(row -> campaigns.own(Path.of(row.folder())));
    campaigns.chains().forEach(row -> othersRows.put(row.chain(), row));
    rows.addAll(othersRows.values());
    rows.replaceAll(old::shown);
    rows.sort(Comparator.comparing(Chain::chain));
    return new StatusFile(
        ChainResult.SCHEMA,
        time.truncatedTo(ChronoUnit.SECONDS).toString(),
        rows,
        channels,
        store.troubles().all().values().stream().map(MachineTroubles.Trouble::finding).toList(),
        LogFile.of(context.configuration()).toString());
  }

  /**
   * Another call's chain stays as it was shown, unless it has been forgotten. If the status was
   * lost, its result stands in.
   */
  private static Optional<Chain> otherCallsRow(ChainState state, Optional<Chain> shown) {
    return switch (state.phase()) {
      case LEFT_OUT -> Optional.empty();
      case JUDGED ->
          shown.or(() -> Optional.ofNullable(state.verdict()).map(ChainState.Published::summary));
      case NEW, WAITING, RETRYING, PURGED -> shown;
    };
  }

  private Optional<Chain> row(String key, ChainState state) {
    Chain result = state.verdict() == null ? null : state.verdict().summary().in(state.folder());
    WatchedChain chain = chains.find(key).orElse(null);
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
          Chain.waiting(
              state.name(), state.folder(), reason.isEmpty() ? "a first look" : reason, result));
    }
    return Optional.of(state.phase() == ChainState.Phase.PURGED ? result.purged() : result);
  }

  /**
   * A stable result outlives its runs. Under a root that is unavailable, every result stands as it
   * was.
   */
  private Optional<Chain> absentRow(ChainState state) {
    Path folder = Path.of(state.folder());
    if (state.verdict() == null || !scanner.watches(folder)) {
      return Optional.empty();
    }
    Chain result = state.verdict().summary().in(state.folder());
    return scanner.sees(folder) || state.phase() == ChainState.Phase.PURGED
        ? Optional.of(result.purged()).filter(kept -> state.isStable())
        : Optional.of(result);
  }

  private String waitingFor(WatchedChain chain, ChainState state) {
    WatchedChain.Look look = chain.look().orElse(null);
    if (look != null && !state.hasJudged(look.files())) {
      Instant due = look.stillSince().plus(context.settings().settle()).plusSeconds(1);
      String time =
          DateTimeFormatter.ofPattern("HH:mm:ss z", Locale.ROOT)
              .format(due.atZone(ZoneId.systemDefault()));
      return jobs.activity(chain.key()).orElse("its files to stand still; due at " + time);
    }
    return switch (state.phase()) {
      case WAITING ->
          state.awaited().stream().map(Finding::message).limit(3).collect(Collectors.joining(" "));
      case RETRYING ->
          "another attempt; the last failed: " + Objects.requireNonNull(state.retry()).cause();
      case NEW, JUDGED, PURGED, LEFT_OUT -> "";
    };
  }

  private static Finding unwritable(Path results, String fault, boolean diskFull) {
    return Finding.error(
        diskFull ? Finding.Code.DISK_FULL : Finding.Code.UNWRITABLE,
        "Results cannot be written in %s: %s.".formatted(results, fault),
        "Free some space there, mend its permissions, or move away what is in the way."
            + " Nothing is lost meanwhile.");
  }
}
