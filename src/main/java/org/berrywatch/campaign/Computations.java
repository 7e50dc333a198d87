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

/** Computes each crystal's chain in a process of its own, as the daemon does, and stores it. */
final class Computations implements AutoCloseable {
  private static final int MAX_FAILURES = 3;
  private static final String RUN_AGAIN = "Run this crystal again with another work folder.";

  private final CampaignContext context;
  private final CampaignStore store;
  private final Executor executor;
  private final JobFolders folders;
  private final Map<String, Integer> failures = new HashMap<>();
  private final List<String> refusals = new ArrayList<>();
  private Instant nextSubmission = Instant.MIN;

  Computations(CampaignContext context, Executor executor) throws IOException {
    this.context = context;
    this.executor = executor;
    store = context.store;
    folders = new JobFolders(Campaign.stateOf(context.setup().work()).resolve("jobs"));
    if (!executor.outlivesDaemon()) {
      store.computing().forEach(crystal -> store.put(crystal.computing(null)));
      for (String token : folders.tokens()) {
        folders.remove(token);
      }
    }
  }

  int room() {
    return context.clock.instant().isBefore(nextSubmission)
        ? 0
        : executor.capacity() - store.computing().size();
  }

  /** Whether one would be lost if berrywatch stopped now. */
  boolean wouldBeLost() {
    return !executor.outlivesDaemon() && !store.computing().isEmpty();
  }

  /** The chain.yaml also lets the user compute the crystal's folder by hand. */
  void begin(CrystalRecord crystal, Step.Compute step) {
    Path folder = context.setup().folderOf(crystal);
    try {
      AtomicFile.write(folder.resolve(Manifest.NAME), manifest(step));
      Candidate chain = GivenPaths.ofFolder(folder);
      int failed = failures.getOrDefault(crystal.file(), 0);
      Job job = context.host.jobFor(crystal.chain(), chain, failed, folders);
      folders.create(job.token(), chain);
      store.put(crystal.computing(new CrystalRecord.Pending(step, job, failed)));
      executor.submit(job);
      refusals.clear();
    } catch (IOException e) {
      store.put(crystal);
      nextSubmission = context.clock.instant().plus(context.configuration.settings().poll());
      if (!Scheduler.willPass(e)) {
        refusals.add(
            "The computation of " + folder + " cannot be started: " + ErrorText.describe(e));
      }
    }
  }

  private static String manifest(Step.Compute step) {
    List<String> runs = step.runs();
    int last = runs.size() - 1;
    String start = step.opposite() ? "from-opposite: true" : "nonpolar: " + runs.get(0);
    List<String> between = runs.subList(step.opposite() ? 0 : 1, last);
    return start + "\nintermediates: " + between + "\npolar: " + runs.get(last) + "\n";
  }

  void collect() throws IOException {
    List<CrystalRecord> crystals = store.computing();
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
      store.put(crystal.computing(null));
      return;
    }
    failures.remove(crystal.file());
    if (result == null) {
      String message = "The computation failed: " + ending.detail() + ".";
      String remedy = "Try 'berrywatch compute' on its folder.";
      result =
          rejected(
              crystal, List.of(Finding.error(Finding.Code.COMPUTATION_FAILED, message, remedy)));
    }
    // A campaign has run the parent, and says in its own words if that was a metal.
    result =
        result.remarked(
            finding -> finding.code() != Finding.Code.HALFWAY_UNCHECKED, pending.step().remarks());
    // A campaign's runs differ only if something was changed under it, and nobody reads a warning.
    List<Finding> unlike =
        result.findings().stream()
            .filter(finding -> finding.code() == Finding.Code.DIFFERENT_SETTINGS)
            .map(finding -> Finding.error(finding.code(), finding.message(), RUN_AGAIN))
            .toList();
    if (result.polarization() != null && !unlike.isEmpty()) {
      result = rejected(crystal, unlike);
    }
    if (result.status() != Status.STABLE
        && result.status() != Status.UNSTABLE
        && forgetsPurged(crystal, pending.step())) {
      return;
    }
    context.save(result);
    context.host.offer(result);
    CrystalRecord.Computed computed = summary(result, pending.step());
    String why = "Its chain gave no number: " + computed.row().detail();
    store.put(
        List.of(crystal.with(computed)),
        computed.isConclusive() || computed.metallic()
            ? store.standing().passing(FailureStreaks.COMPUTATION)
            : context.failing(FailureStreaks.COMPUTATION, crystal, why));
  }

  private ChainResult rejected(CrystalRecord crystal, List<Finding> errors) {
    Candidate chain = GivenPaths.ofFolder(context.setup().folderOf(crystal));
    return ChainResult.without(crystal.chain(), chain, errors);
  }

  private CrystalRecord.Computed summary(ChainResult result, Step.Compute step) {
    List<Finding> warnings =
        result.findings().stream()
            .filter(finding -> finding.severity() == Finding.Severity.WARNING)
            .toList();
    String ending = warnings.isEmpty() ? "" : ", with the warnings " + PlainText.codes(warnings);
    return new CrystalRecord.Computed(
        step.key(),
        step.parent(),
        result.errors().stream().anyMatch(error -> error.code() == Finding.Code.METALLIC),
        result.findings().stream().map(Finding::where).filter(Objects::nonNull).toList(),
        "The gauge is stable on the way from " + step.parent() + ending + ".",
        StatusFile.Chain.of(result, context.clock.instant()),
        !warnings.isEmpty());
  }

  /** A run whose wavefunctions have gone counts as lost, and is made again. Says if any has. */
  private boolean forgetsPurged(CrystalRecord crystal, Step.Compute step) {
    var lost = Attempt.Verdict.of(Attempt.Kind.LOST, "its wavefunctions have been removed.");
    CrystalRecord left = crystal;
    for (Attempt run : crystal.attempts()) {
      List<Path> folder = List.of(context.setup().folderOf(crystal, run).path());
      if (step.runs().contains(run.folder())
          && GivenPaths.ofRuns(folder).fixed().get(0).stepWithStates().isEmpty()) {
        left = left.with(run.judged(lost));
      }
    }
    if (!left.equals(crystal)) {
      store.put(left.computing(null));
    }
    return !left.equals(crystal);
  }

  /** Gives the scheduler's words once, when it has refused so often that the campaign must stop. */
  Optional<String> refusal() {
    if (refusals.size() < MAX_FAILURES) {
      return Optional.empty();
    }
    String words = refusals.get(0);
    refusals.clear();
    return Optional.of(words);
  }

  @Override
  public void close() {
    executor.close();
  }
}
