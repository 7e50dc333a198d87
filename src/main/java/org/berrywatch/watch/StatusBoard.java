package org.berrywatch.watch;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Inputs;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Faults;
import org.berrywatch.notify.Channel;
import org.berrywatch.notify.Courier;
import org.berrywatch.report.Campaign;
import org.berrywatch.report.CampaignPages;

/** Keeps status.json, summary.csv and index.html in step with what the daemon knows. */
final class StatusBoard {
  /**
   * In a large campaign that is changing fast, writing the pages takes at most a twentieth of the
   * time.
   */
  private static final int PAUSE_FACTOR = 20;

  private final Path results;
  private final Recorder recorder;
  private final Scanner scanner;
  private final Computations computations;
  private final List<Courier> couriers;
  private List<Campaign.Channel> channels = List.of();
  private long revision = -1;
  private boolean stale = true;
  private int written;
  private Instant notBefore = Instant.MIN;

  StatusBoard(
      Path results,
      Recorder recorder,
      Scanner scanner,
      Computations computations,
      List<Courier> couriers) {
    this.results = results;
    this.recorder = recorder;
    this.scanner = scanner;
    this.computations = computations;
    this.couriers = couriers;
  }

  void mayHaveChanged() {
    stale = true;
  }

  void publish(boolean now) {
    List<Campaign.Channel> current = couriers.stream().map(Courier::state).toList();
    Instant start = recorder.clock().instant();
    if (!now
        && (start.isBefore(notBefore)
            || (!stale && revision == recorder.ledger().revision() && current.equals(channels)))) {
      return;
    }
    channels = current;
    revision = recorder.ledger().revision();
    stale = false;
    Campaign campaign = campaign(start);
    int content = Objects.hash(campaign.chains(), campaign.channels(), campaign.problems());
    String fault =
        channels.stream()
            .filter(c -> c.name().equals(Channel.FILES.name()))
            .map(Campaign.Channel::lastError)
            .collect(Collectors.joining());
    try {
      if (content != written || now) {
        CampaignPages.write(results, campaign);
        written = content;
      }
      notBefore =
          start.plus(
              Duration.between(start, recorder.clock().instant()).multipliedBy(PAUSE_FACTOR));
    } catch (IOException e) {
      fault = Faults.describe(e);
      stale = true;
      notBefore = start.plus(recorder.settings().poll());
    }
    if (fault.isEmpty()) {
      recorder.untroubled(results);
    } else {
      recorder.trouble(
          results,
          Finding.error(
              fault.matches("(?is).*(no space|quota).*")
                  ? Finding.Code.DISK_FULL
                  : Finding.Code.UNWRITABLE,
              "Results cannot be written in " + results + ": " + fault + ".",
              "Free some space there, mend its permissions, or move away what is in the way."
                  + " Nothing is lost meanwhile."));
    }
  }

  private Campaign campaign(Instant time) {
    var chains = new ArrayList<Campaign.Chain>();
    var problems = new ArrayList<Finding>();
    recorder
        .ledger()
        .all()
        .forEach(
            (key, state) -> {
              if (key.startsWith(Recorder.TROUBLE)) {
                problems.addAll(state.awaited());
              } else {
                row(key, state).ifPresent(chains::add);
              }
            });
    chains.sort(Comparator.comparing(Campaign.Chain::chain));
    return new Campaign(
        ChainResult.SCHEMA,
        time.truncatedTo(ChronoUnit.SECONDS).toString(),
        chains,
        channels,
        problems);
  }

  private Optional<Campaign.Chain> row(String key, ChainState state) {
    Campaign.Chain verdict = state.verdict() == null ? null : state.verdict().summary();
    Watched chain = scanner.chains().get(key);
    if (chain == null) {
      return Optional.ofNullable(verdict)
          .map(kept -> scanner.sees(Path.of(state.folder())) ? kept.purged() : kept);
    }
    Inputs seen = chain.inputs();
    ChainState.Retry retry = state.retry();
    String reason = "";
    if (seen != null && !state.hasJudged(seen)) {
      reason = computations.activity(key).orElse("its files to stand still");
    } else if (!state.awaited().isEmpty()) {
      reason =
          state.awaited().stream().map(Finding::message).limit(3).collect(Collectors.joining(" "));
    } else if (retry != null
        && !retry.cause().isEmpty()
        && retry.failures() < Recorder.FAILURES_TO_ALERT) {
      reason = "another attempt; the last failed: " + retry.cause();
    }
    return Optional.of(
        verdict == null || !reason.isEmpty()
            ? Campaign.Chain.waiting(
                state.name(), state.folder(), reason.isEmpty() ? "a first look" : reason, verdict)
            : state.purged() ? verdict.purged() : verdict);
  }
}
