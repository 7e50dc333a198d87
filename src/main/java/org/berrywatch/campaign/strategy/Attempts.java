package org.berrywatch.campaign.strategy;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.berrywatch.inputs.Tuning;

/**
 * Reads a crystal's attempts: which runs it has, which it still needs, and how a failed one is
 * mended.
 */
record Attempts(CrystalRecord crystal, StrategySettings rules) {
  private static final int MAX_ATTEMPTS = 5;
  private static final List<Tuning.Mend> FOR_THE_DENSITY =
      List.of(
          Tuning.Mend.LESS_MIXING,
          Tuning.Mend.OTHER_MIXING,
          Tuning.Mend.SECOND_SOLVER,
          Tuning.Mend.THIRD_SOLVER);

  /** A failure under another script says nothing of this one. */
  private List<Attempt> at(RunSpec spec) {
    return crystal.attempts().stream()
        .filter(attempt -> attempt.spec().equals(spec) && !attempt.excused())
        .filter(attempt -> !attempt.hasFailed() || attempt.script().equals(rules.script()))
        .toList();
  }

  Optional<Attempt> last(RunSpec spec) {
    return at(spec).stream().reduce((earlier, later) -> later);
  }

  /** The attempt that settled a run for which {@link #require} asks nothing more. */
  Attempt settled(RunSpec spec) {
    return last(spec).orElseThrow();
  }

  boolean isMetal(RunSpec spec) {
    return last(spec).filter(attempt -> attempt.is(Attempt.Kind.METAL)).isPresent();
  }

  /** The mends of the next attempt at a run; empty if there is to be none. */
  private Optional<List<Tuning.Mend>> next(RunSpec spec) {
    List<Attempt> tried = at(spec);
    if (tried.isEmpty()) {
      return Optional.of(List.of());
    }
    Attempt last = tried.get(tried.size() - 1);
    if (!last.hasFailed() || tried.size() >= MAX_ATTEMPTS) {
      return Optional.empty();
    }
    Stream<Tuning.Mend> mends =
        switch (last.found().kind()) {
          // Without its smearing a metal may never converge, and that is answer enough.
          case UNCONVERGED -> isProbe(spec) ? Stream.empty() : untried(FOR_THE_DENSITY, last);
          case SOLVER_FAILED -> untried(FOR_THE_DENSITY.subList(2, 4), last);
          case STOPPED_IN_TIME -> Stream.of(Tuning.Mend.RESUMED);
          case STILL_MOVING -> Stream.of(Tuning.Mend.CONTINUED);
          case OUT_OF_TIME -> Stream.of(Tuning.Mend.LONGER);
          case LOST, KILLED -> Stream.of(Tuning.Mend.AGAIN);
          case INSULATOR, METAL, CRASHED -> Stream.empty();
        };
    return mends
        .findFirst()
        .map(mend -> Stream.concat(last.mends().stream(), Stream.of(mend)).toList());
  }

  private static Stream<Tuning.Mend> untried(List<Tuning.Mend> mends, Attempt last) {
    return mends.stream().filter(mend -> !last.mends().contains(mend));
  }

  private boolean isProbe(RunSpec spec) {
    return spec.sharp() && !sharpens(spec.physics());
  }

  /** Whether narrowing the smearing has opened a gap, so that the whole chain has to have it. */
  boolean sharpens(String physics) {
    return crystal.attempts().stream()
        .anyMatch(
            attempt ->
                attempt.spec().physics().equals(physics)
                    && attempt.spec().sharp()
                    && attempt.is(Attempt.Kind.INSULATOR));
  }

  /**
   * What has to be done before all of these runs have an answer; empty once they do. No run starts
   * unless the budget covers them all, and {@code later} more, without which there is no number.
   */
  Optional<Step> require(List<RunSpec> specs, int later) {
    List<RunSpec> wanted = specs.stream().filter(spec -> next(spec).isPresent()).toList();
    Attempt hopeless =
        specs.stream()
            .filter(spec -> !wanted.contains(spec))
            .map(this::settled)
            .filter(this::isHopeless)
            .findFirst()
            .orElse(null);
    int needed = crystal.attempts().size() + wanted.size() + later;
    if (hopeless == null && !wanted.isEmpty() && needed <= rules.budget()) {
      return Optional.of(new Step.Run(wanted.get(0), next(wanted.get(0)).orElseThrow()));
    } else if (specs.stream().flatMap(spec -> last(spec).stream()).anyMatch(Attempt::isOpen)) {
      return Optional.of(new Step.Await());
    } else if (hopeless != null) {
      return Optional.of(close(Outcome.FAILED, hopeless.failure(at(hopeless.spec()).size())));
    }
    return wanted.isEmpty() ? Optional.empty() : Optional.of(overBudget(needed, wanted));
  }

  private boolean isHopeless(Attempt last) {
    return last.hasFailed() && !(isProbe(last.spec()) && last.is(Attempt.Kind.UNCONVERGED));
  }

  Step.Close close(Outcome outcome, String reason) {
    return new Step.Close(outcome, reason, rules.digest());
  }

  private Step overBudget(int needed, List<RunSpec> wanted) {
    String reason =
        String.format(
            Locale.ROOT,
            "A number would take at least %d runs in all, and the budget is %d.",
            needed,
            rules.budget());
    Optional<Attempt> failed = wanted.stream().flatMap(spec -> last(spec).stream()).findFirst();
    return close(Outcome.OVER_BUDGET, reason + failed.map(run -> " " + run.failure(1)).orElse(""));
  }
}
