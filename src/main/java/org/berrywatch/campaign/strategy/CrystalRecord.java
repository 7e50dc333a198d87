package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.jobs.Job;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * All that is stored of one crystal.
 *
 * @param file its name in the inbox
 * @param content the digest of that file
 * @param chain its folder among the results
 * @param folder the folder of its runs, under the work folder
 * @param layouts the plan of the structure as given, and then that of the relaxed one
 * @param pending the computation that is under way
 * @param discarded whether its wavefunctions have been deleted
 * @param given null until its file has been read
 * @param review null until the settings change after it has got its number
 */
public record CrystalRecord(
    String file,
    String name,
    String content,
    String chain,
    String folder,
    List<CrystalPlan> layouts,
    List<Attempt> attempts,
    List<Computed> computed,
    @Nullable Pending pending,
    Step.@Nullable Close end,
    boolean discarded,
    @Nullable InboxStructure given,
    @Nullable Review review) {
  public static final Table<CrystalRecord> TABLE =
      new Table<>("crystal", "file_name", CrystalRecord.class);

  /**
   * What came of computing a chain.
   *
   * @param key that of its {@link Step.Compute}
   * @param weak where the gauge was weak
   * @param warned whether its result has a warning; null in the states of release 0.3
   */
  public record Computed(
      String key,
      String parent,
      boolean metallic,
      List<Finding.Place> weak,
      String verdict,
      StatusFile.Chain row,
      @Nullable Boolean warned) {
    /** Whether it says if the gauge is stable. */
    public boolean isConclusive() {
      return row.status() == Status.STABLE || row.status() == Status.UNSTABLE;
    }

    /** Where that was not stored, any finding may be a warning. */
    public boolean mayHaveWarnings() {
      return warned == null ? !row.codes().isEmpty() : warned;
    }
  }

  /**
   * A computation that has been handed to the executor.
   *
   * @param failures how often its job has failed before
   */
  public record Pending(Step.Compute step, Job job, int failures) {}

  /**
   * Whether later settings would have led to the crystal's number too.
   *
   * @param plan the digest of those settings, as in {@link StrategySettings}
   */
  public record Review(String plan, boolean holds) {}

  public static CrystalRecord of(
      String file, String name, String content, String chain, String folder) {
    return new CrystalRecord(
        file, name, content, chain, folder, List.of(), List.of(), List.of(), null, null, false,
        null, null);
  }

  /** The DFT runs that have been started. */
  public int runs() {
    return (int) attempts.stream().filter(attempt -> attempt.submitted() > 0).count();
  }

  public List<Attempt> open() {
    return attempts.stream().filter(Attempt::isOpen).toList();
  }

  public Optional<Computed> last() {
    return computed.stream().reduce((earlier, later) -> later);
  }

  /** The plan of the structure that its chain ends at. */
  public CrystalPlan plan() {
    return layouts.get(layouts.size() - 1);
  }

  /** The plan that a run is made from. */
  public CrystalPlan planOf(RunSpec spec) {
    return spec.relaxes() ? layouts.get(0) : plan();
  }

  private CrystalRecord withKnowledge(
      List<CrystalPlan> plans, @Nullable InboxStructure read, @Nullable Review latest) {
    return new CrystalRecord(
        file, name, content, chain, folder, plans, attempts, computed, pending, end, discarded,
        read, latest);
  }

  private CrystalRecord withProgress(
      List<Attempt> runs,
      List<Computed> results,
      @Nullable Pending job,
      Step.@Nullable Close close) {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, runs, results, job, close, discarded, given,
        review);
  }

  public CrystalRecord planned(CrystalPlan plan, boolean relaxed) {
    return withKnowledge(relaxed ? List.of(layouts.get(0), plan) : List.of(plan), given, review);
  }

  /** Takes over what planning has found for a copy of it. */
  public CrystalRecord plannedAs(CrystalRecord copy) {
    return withKnowledge(copy.layouts, copy.given, review);
  }

  public CrystalRecord holding(InboxStructure read) {
    return withKnowledge(layouts, read, review);
  }

  public CrystalRecord reviewed(Review latest) {
    return withKnowledge(layouts, given, latest);
  }

  /** Whether its number has yet to be compared with these settings. */
  public boolean awaitsReview(StrategySettings rules) {
    return hasNumber()
        && !rules.plan().equals(review == null ? layouts.get(0).key() : review.plan());
  }

  /** Whether it has a number that these settings are not known to lead to. */
  public boolean isOutdated(StrategySettings rules) {
    return awaitsReview(rules) || (review != null && !review.holds());
  }

  private CrystalRecord withAttempts(List<Attempt> all) {
    return withProgress(all, computed, pending, end);
  }

  /** With a new attempt, or a later state of one that it has. */
  public CrystalRecord with(Attempt attempt) {
    var all = new ArrayList<>(attempts);
    all.replaceAll(old -> old.folder().equals(attempt.folder()) ? attempt : old);
    if (!all.contains(attempt)) {
      all.add(attempt);
    }
    return withAttempts(all);
  }

  public CrystalRecord without(Attempt attempt) {
    return withAttempts(
        attempts.stream().filter(old -> !old.folder().equals(attempt.folder())).toList());
  }

  public CrystalRecord computing(@Nullable Pending job) {
    return withProgress(attempts, computed, job, end);
  }

  public CrystalRecord with(Computed result) {
    List<Computed> all = Stream.concat(computed.stream(), Stream.of(result)).toList();
    return withProgress(attempts, all, null, end);
  }

  public CrystalRecord closed(Step.Close outcome) {
    return withProgress(attempts, computed, null, outcome);
  }

  /** Its failed runs are not held against it, unless they have been excused once before. */
  public CrystalRecord forgiven() {
    return attempts.stream().anyMatch(Attempt::excused)
        ? this
        : withAttempts(attempts.stream().map(Attempt::forgiven).toList());
  }

  /** A computation that gave no verdict on the gauge is then made again. */
  public CrystalRecord reopened() {
    List<Computed> kept = computed.stream().filter(Computed::isConclusive).toList();
    return withProgress(attempts, kept, pending, null);
  }

  public CrystalRecord withoutStates() {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, attempts, computed, pending, end, true, given,
        review);
  }

  public boolean hasNumber() {
    return end != null && (end.outcome() == Outcome.STABLE || end.outcome() == Outcome.UNSTABLE);
  }
}
