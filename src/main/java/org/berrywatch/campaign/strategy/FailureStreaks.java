package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The rule by which a campaign stops: three crystals have failed at one stage, and none has got
 * through that stage in between. Each stage counts for itself, since a relaxation that works says
 * nothing of the runs after it, nor a run of the computation.
 */
public record FailureStreaks(List<Failure> failures) {
  public static final FailureStreaks NONE = new FailureStreaks(List.of());

  /** The stage after the runs. */
  public static final String COMPUTATION = "computation";

  private static final int MAX_IN_A_ROW = 3;

  /**
   * One crystal's latest failure at a stage.
   *
   * @param words what failed where, with the error
   */
  public record Failure(String stage, String file, String words) {}

  public FailureStreaks after(Failure failure) {
    var all = new ArrayList<>(failures);
    all.removeIf(old -> old.stage.equals(failure.stage) && old.file.equals(failure.file));
    all.add(failure);
    return new FailureStreaks(all);
  }

  public FailureStreaks afterSuccessAt(String stage) {
    return new FailureStreaks(failures.stream().filter(old -> !old.stage.equals(stage)).toList());
  }

  public List<String> files() {
    return failures.stream().map(Failure::file).distinct().toList();
  }

  /** Why the campaign has to stop, once it has to. */
  public Optional<String> cause() {
    for (Failure failure : failures) {
      List<Failure> streak =
          failures.stream().filter(other -> other.stage.equals(failure.stage)).toList();
      if (streak.size() >= MAX_IN_A_ROW) {
        String last = streak.get(streak.size() - 1).words;
        return Optional.of(streak.size() + " crystals failed in a row. The last was " + last);
      }
    }
    return Optional.empty();
  }
}
