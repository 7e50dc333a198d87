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
 * @param folder that of its runs, under the work folder
 * @param layouts of the structure as given, and then of the relaxed one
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
   */
  public record Computed(
      String key,
      String parent,
      boolean metallic,
      List<Finding.Place> weak,
      String verdict,
      StatusFile.Chain row) {}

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

  /** The layout of the structure that its chain ends at. */
  public CrystalPlan layout() {
    return layouts.get(layouts.size() - 1);
  }

  /** The layout that a run is made from. */
  public CrystalPlan layoutOf(RunSpec spec) {
    return spec.relaxes() ? layouts.get(0) : layout();
  }

  public CrystalRecord planned(CrystalPlan layout, boolean relaxed) {
    return new CrystalRecord(
        file,
        name,
        content,
        chain,
        folder,
        relaxed ? List.of(layouts.get(0), layout) : List.of(layout),
        attempts,
        computed,
        pending,
        end,
        discarded,
        given,
        review);
  }

  /** With what planning has found for a copy of it. */
  public CrystalRecord plannedAs(CrystalRecord copy) {
    return new CrystalRecord(
        file,
        name,
        content,
        chain,
        folder,
        copy.layouts,
        attempts,
        computed,
        pending,
        end,
        discarded,
        copy.given,
        review);
  }

  public CrystalRecord holding(InboxStructure read) {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, attempts, computed, pending, end, discarded,
        read, review);
  }

  public CrystalRecord reviewed(Review latest) {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, attempts, computed, pending, end, discarded,
        given, latest);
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

  CrystalRecord withAttempts(List<Attempt> all) {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, all, computed, pending, end, discarded, given,
        review);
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
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, attempts, computed, job, end, discarded, given,
        review);
  }

  public CrystalRecord with(Computed result) {
    return new CrystalRecord(
        file,
        name,
        content,
        chain,
        folder,
        layouts,
        attempts,
        Stream.concat(computed.stream(), Stream.of(result)).toList(),
        null,
        end,
        discarded,
        given,
        review);
  }

  public CrystalRecord closed(Step.Close outcome) {
    return new CrystalRecord(
        file, name, content, chain, folder, layouts, attempts, computed, null, outcome, discarded,
        given, review);
  }

  /** Its failed runs are not held against it, unless they have been excused once before. */
  public CrystalRecord forgiven() {
    return attempts.stream().anyMatch(Attempt::excused)
        ? this
        : withAttempts(attempts.stream().map(Attempt::forgiven).toList());
  }

  /** A computation that gave no verdict on the gauge is then made again. */
  public CrystalRecord reopened() {
    return new CrystalRecord(
        file,
        name,
        content,
        chain,
        folder,
        layouts,
        attempts,
        computed.stream()
            .filter(
                result ->
                    result.row().status() == Status.STABLE
                        || result.row().status() == Status.UNSTABLE)
            .toList(),
        pending,
        null,
        discarded,
        given,
        review);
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
