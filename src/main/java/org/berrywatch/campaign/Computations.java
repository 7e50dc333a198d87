package org.berrywatch.campaign;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.berrywatch.campaign.strategy.Attempt;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.FailureStreaks;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.io.AtomicFile;
import org.berrywatch.io.ErrorText;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobEnd;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.jobs.Scheduler;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.ResultHistory;
import org.berrywatch.report.StatusFile;

/**
 * Computes the crystals' chains, each in a process of its own as the daemon's are, and stores the
 * results.
 */
final class Computations implements AutoCloseable {
  private static final int MAX_FAILURES = 3;

  private final CampaignContext shop;
  private final CampaignStore dossiers;
  private final Executor executor;
  private final JobFolders folders;
  private final Map<String, Integer> failures = new HashMap<>();
  private final List<String> refusals = new ArrayList<>();
  private Instant nextSubmission = Instant.MIN;

  Computations(CampaignContext shop, Executor executor) throws IOException {
    this.shop = shop;
    this.executor = executor;
    dossiers = shop.dossiers();
    folders = new JobFolders(Campaign.stateOf(shop.setup().work()).resolve("jobs"));
    if (!executor.outlivesDaemon()) {
      dossiers.computing().forEach(crystal -> dossiers.put(crystal.computing(null)));
      for (String token : folders.tokens()) {
        folders.remove(token);
      }
    }
  }

  int room() {
    return shop.clock().instant().isBefore(nextSubmission)
        ? 0
        : executor.capacity() - dossiers.computing().size();
  }

  /** Whether one would be lost if berrywatch stopped now. */
  boolean areTethered() {
    return !executor.outlivesDaemon() && !dossiers.computing().isEmpty();
  }

  /** The chain.yaml also lets the user compute the crystal's folder by hand. */
  void begin(CrystalRecord crystal, Step.Compute step) {
    Path folder = shop.setup().folderOf(crystal);
    List<String> runs = step.runs();
    try {
      AtomicFile.write(
          folder.resolve(Manifest.NAME),
          (step.opposite() ? "from-opposite: true" : "nonpolar: " + runs.get(0))
              + "\nintermediates: "
              + runs.subList(step.opposite() ? 0 : 1, runs.size() - 1)
              + "\npolar: "
              + runs.get(runs.size() - 1)
              + "\n");
      Candidate chain = GivenPaths.ofFolder(folder);
      int failed = failures.getOrDefault(crystal.file(), 0);
      Job job = shop.daemon().jobFor(crystal.chain(), chain, failed, folders);
      folders.create(job.token(), chain);
      dossiers.put(crystal.computing(new CrystalRecord.Pending(step, job, failed)));
      executor.submit(job);
      refusals.clear();
    } catch (IOException e) {
      dossiers.put(crystal);
      nextSubmission = shop.clock().instant().plus(shop.configuration().settings().poll());
      if (!Scheduler.willPass(e)) {
        refusals.add(
            "The computation of " + folder + " cannot be started: " + ErrorText.describe(e));
      }
    }
  }

  void collect() throws IOException {
    List<CrystalRecord> crystals = dossiers.computing();
    Map<String, JobEnd> endings =
        executor.ended(
            crystals.stream()
                .map(crystal -> Objects.requireNonNull(crystal.pending()).job())
                .toList());
    for (CrystalRecord crystal : crystals) {
      CrystalRecord.Pending pending = Objects.requireNonNull(crystal.pending());
      JobEnd ending = endings.get(pending.job().token());
      if (ending != null) {
        ended(crystal, pending, ending);
        folders.remove(pending.job().token());
      }
    }
  }

  private void ended(CrystalRecord crystal, CrystalRecord.Pending pending, JobEnd ending)
      throws IOException {
    ChainResult result =
        ending.kind() == JobEnd.Kind.DONE
            ? ResultHistory.read(pending.job().output()).orElse(null)
            : null;
    if (result == null && pending.failures() + 1 < MAX_FAILURES) {
      failures.put(crystal.file(), pending.failures() + 1);
      dossiers.put(crystal.computing(null));
      return;
    }
    failures.remove(crystal.file());
    if (result == null) {
      result =
          ChainResult.without(
              crystal.chain(),
              GivenPaths.ofFolder(shop.setup().folderOf(crystal)),
              List.of(
                  Finding.error(
                      Finding.Code.COMPUTATION_FAILED,
                      "The computation failed: " + ending.detail() + ".",
                      "Try 'berrywatch compute' on its folder.")));
    }
    // A campaign has run the parent, and says in its own words if that was a metal.
    result =
        result.remarked(
            finding -> finding.code() != Finding.Code.HALFWAY_UNCHECKED, pending.step().remarks());
    if (result.polarization() != null
        && result.findings().stream()
            .anyMatch(finding -> finding.code() == Finding.Code.DIFFERENT_SETTINGS)) {
      result = unlike(crystal, result);
    }
    if (result.status() != Status.STABLE
        && result.status() != Status.UNSTABLE
        && forgetsPurged(crystal, pending.step())) {
      return;
    }
    shop.store(result);
    shop.daemon().offer(result);
    List<Finding> errors = result.errors();
    var computed =
        new CrystalRecord.Computed(
            pending.step().key(),
            pending.step().parent(),
            errors.stream().anyMatch(error -> error.code() == Finding.Code.METALLIC),
            errors.stream().map(Finding::where).filter(Objects::nonNull).toList(),
            reason(result, pending.step()),
            StatusFile.Chain.of(result, shop.clock().instant()));
    dossiers.put(List.of(crystal.with(computed)), standingAfter(crystal, computed));
  }

  private CampaignStore.Standing standingAfter(
      CrystalRecord crystal, CrystalRecord.Computed computed) {
    Status status = computed.row().status();
    if (status == Status.STABLE || status == Status.UNSTABLE || computed.metallic()) {
      return dossiers.standing().passing(FailureStreaks.COMPUTATION);
    }
    return dossiers
        .standing()
        .failing(
            new FailureStreaks.Failure(
                FailureStreaks.COMPUTATION,
                crystal.file(),
                crystal.name()
                    + ", in "
                    + shop.setup().folderOf(crystal)
                    + ". Its chain gave no number: "
                    + computed.row().detail()));
  }

  /**
   * Nobody reads a warning here, and a campaign's runs differ only if something was changed under
   * it.
   */
  private ChainResult unlike(CrystalRecord crystal, ChainResult result) {
    return ChainResult.without(
        crystal.chain(),
        GivenPaths.ofFolder(shop.setup().folderOf(crystal)),
        result.findings().stream()
            .filter(finding -> finding.code() == Finding.Code.DIFFERENT_SETTINGS)
            .map(
                finding ->
                    Finding.error(
                        finding.code(),
                        finding.message(),
                        "Run this crystal again with another work folder."))
            .toList());
  }

  /**
   * A run whose wavefunctions have gone counts as lost, and so is made again. Says whether any has.
   */
  private boolean forgetsPurged(CrystalRecord crystal, Step.Compute step) {
    CrystalRecord left = crystal;
    for (Attempt run : crystal.attempts()) {
      if (step.runs().contains(run.folder())
          && GivenPaths.ofRuns(List.of(shop.setup().folderOf(crystal, run).path()))
              .fixed()
              .get(0)
              .stepWithStates()
              .isEmpty()) {
        left =
            left.with(
                run.judged(
                    Attempt.Verdict.of(Attempt.Kind.LOST, "its wavefunctions have been removed.")));
      }
    }
    if (!left.equals(crystal)) {
      dossiers.put(left.computing(null));
    }
    return !left.equals(crystal);
  }

  /**
   * The scheduler's words, once it has refused so often that the campaign has to stop. They are
   * given once.
   */
  Optional<String> refusal() {
    if (refusals.size() < MAX_FAILURES) {
      return Optional.empty();
    }
    String words = refusals.get(0);
    refusals.clear();
    return Optional.of(words);
  }

  private static String reason(ChainResult result, Step.Compute step) {
    List<Finding> warnings =
        result.findings().stream()
            .filter(finding -> finding.severity() == Finding.Severity.WARNING)
            .toList();
    return "The gauge is stable on the way from "
        + step.parent()
        + (warnings.isEmpty() ? "." : ", with the warnings " + PlainText.codes(warnings) + ".");
  }

  @Override
  public void close() {
    executor.close();
  }
}
