package org.berrywatch.campaign.strategy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.campaign.JobScript;
import org.berrywatch.chain.Status;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Json;
import org.berrywatch.report.StatusFile;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Crystals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Plays the DFT code and the computation, and records what the strategy asks of them. */
class StrategyTest {
  private static final StoredStructure SHAPE =
      StoredStructure.of(Crystals.perovskite(Crystals.box(4, 4, 4.2), 0, 0, 0.04));

  private final List<StrategySettings.Physics> physics =
      new ArrayList<>(List.of(new StrategySettings.Physics("plain", "plain.in", false)));
  private List<CrystalPlan.ParentPath> ways = List.of(path(1, 0.25));
  private int budget = 20;
  private String script = "script";
  private StrategySettings.Physics relax;
  private Function<Attempt, Attempt.Kind> code = attempt -> Attempt.Kind.INSULATOR;
  private Function<Step.Compute, List<Finding.Place>> weak = chain -> List.of();
  private CrystalRecord crystal = CrystalRecord.of("x.cif", "x", "", "x", "x");
  private Step.Compute computed;

  private static CrystalPlan.ParentPath path(int number, double longest) {
    return new CrystalPlan.ParentPath(
        number,
        "group" + number,
        Matrix3.IDENTITY,
        List.of(),
        longest,
        (int) (longest / 0.3),
        List.of());
  }

  private Step.Close finish() {
    var rules = new StrategySettings("plan" + physics, physics, relax, script, budget);
    for (int turn = 0; turn < 200; turn++) {
      Step step = Strategy.next(crystal, rules);
      assertThat(Strategy.next(stored(), rules)).isEqualTo(step);
      if (step instanceof Step.Close close) {
        return close;
      } else if (step instanceof Step.Plan plan) {
        crystal =
            crystal.planned(
                new CrystalPlan(
                    plan.key(), null, "X", "P4mm", SHAPE, List.of(), ways, -1, Map.of(), fits()),
                plan.relaxed() != null);
      } else if (step instanceof Step.Run run) {
        Attempt attempt =
            Attempt.planned(run.spec().stem() + "#" + crystal.runs(), run.spec(), run.mends())
                .submittedAt(1, "", script);
        // The second parent is the lowest.
        crystal =
            crystal.with(
                attempt.judged(
                    new Attempt.Verdict(
                        code.apply(attempt),
                        "",
                        0.01 * Math.abs(run.spec().parent() - 2),
                        1.0,
                        SHAPE)));
      } else {
        computed = (Step.Compute) step;
        List<Finding.Place> places = weak.apply(computed);
        var row =
            new StatusFile.Chain(
                "x",
                "",
                places.isEmpty() ? Status.STABLE : Status.UNSTABLE,
                null,
                null,
                null,
                null,
                "",
                "",
                "",
                "",
                true,
                null,
                null);
        crystal =
            crystal.with(
                new CrystalRecord.Computed(
                    computed.key(), computed.parent(), false, places, "", row, false));
      }
    }
    throw new AssertionError("it never ends");
  }

  private Map<String, CrystalPlan.Fit> fits() {
    return Stream.concat(physics.stream(), Stream.ofNullable(relax))
        .map(StrategySettings.Physics::digest)
        .collect(
            Collectors.toMap(key -> key, key -> new CrystalPlan.Fit(key, List.of(), List.of())));
  }

  private CrystalRecord stored() {
    try {
      return Json.parse(Json.line(crystal), CrystalRecord.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<String> started() {
    return crystal.attempts().stream().map(attempt -> attempt.spec().stem()).toList();
  }

  private static List<Finding.Place> needs(int structures, Integer axis) {
    return List.of(new Finding.Place(0, axis, null, null, structures));
  }

  @Test
  void onlyTheLowestRivalGetsItsIntermediates() {
    ways = List.of(path(1, 0.35), path(2, 0.4), path(5, 0.7));
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(started())
        .containsExactly("polar", "nonpolar_1", "nonpolar_2", "nonpolar_5", "interp_50");
    assertThat(computed.remarks().get(0).message())
        .contains("group2 is the lowest", "parent 5, lost by 30.0 meV");
  }

  @Test
  void aMetalCostsOneRunUntilAFallbackIsGiven() {
    code =
        attempt ->
            attempt.spec().physics().equals("plain") ? Attempt.Kind.METAL : Attempt.Kind.INSULATOR;
    assertThat(finish().outcome()).isEqualTo(Outcome.METAL);
    physics.add(new StrategySettings.Physics("spin", "spin.in", false));
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(started()).containsExactly("polar", "polar", "nonpolar_1");
    assertThat(computed.remarks().get(0).message()).contains("spin.in");
  }

  @Test
  void aRestoredTemplateEndsWithItsOwnNumberAndNoFurtherRun() {
    finish();
    String first = computed.key();
    StrategySettings.Physics restored =
        physics.set(0, new StrategySettings.Physics("harder", "plain.in", false));
    finish();
    physics.set(0, restored);
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(crystal.last().orElseThrow().key()).isEqualTo(first);
    assertThat(started()).containsExactly("polar", "nonpolar_1", "polar", "nonpolar_1");
  }

  @Test
  void aSmearingThatClosesOneGapIsNarrowedInEveryRun() {
    physics.set(0, new StrategySettings.Physics("plain", "plain.in", true));
    code =
        attempt ->
            attempt.spec().fraction() == 0 && !attempt.spec().sharp()
                ? Attempt.Kind.METAL
                : Attempt.Kind.INSULATOR;
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(computed.runs()).containsExactly("nonpolar_1#2", "polar#3");
  }

  @Test
  void aMetallicParentIsSteppedOverOnItsOwnWay() {
    ways = List.of(path(1, 0.2), path(2, 0.25));
    code = attempt -> attempt.spec().fraction() == 0 ? Attempt.Kind.METAL : Attempt.Kind.INSULATOR;
    weak = chain -> chain.runs().size() < 3 ? needs(2, null) : List.of();
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(computed.key()).isEqualTo("opposite interp_25#4 interp_50#3 polar#0");
    assertThat(Cli.codes(computed.remarks())).contains("through-a-metal");
  }

  @Test
  void eachAttemptHasAnotherMendAndTheFifthIsTheLast() {
    code = attempt -> Attempt.Kind.UNCONVERGED;
    assertThat(finish().outcome()).isEqualTo(Outcome.FAILED);
    assertThat(crystal.attempts()).hasSize(5).extracting(Attempt::mends).doesNotHaveDuplicates();
    script = "mended";
    code = attempt -> Attempt.Kind.INSULATOR;
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
  }

  @Test
  void noRunStartsThatTheBudgetCannotFollowUp() {
    relax = new StrategySettings.Physics("relax", "relax.in", false);
    budget = 2;
    assertThat(finish().outcome()).isEqualTo(Outcome.OVER_BUDGET);
    assertThat(started()).isEmpty();
    budget = 4;
    weak = chain -> chain.runs().contains("polar#1") ? needs(0, 2) : List.of();
    assertThat(finish().reason()).contains("at least 5 runs");
    budget = 5;
    assertThat(finish().outcome()).isEqualTo(Outcome.STABLE);
    assertThat(started()).containsExactly("relax", "polar", "nonpolar_1", "nonpolar_1", "polar");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whateverHappensAChainHasOnePhysicsAndNoAnswerIsBoughtTwice(int seed) {
    var random = new Random(seed);
    ways = List.of(path(1, 0.4), path(2, 0.7));
    physics.set(0, new StrategySettings.Physics("plain", "plain.in", true));
    physics.add(new StrategySettings.Physics("spin", "spin.in", false));
    code =
        attempt ->
            random.nextInt(5) < 3
                ? Attempt.Kind.INSULATOR
                : Attempt.Kind.values()[1 + random.nextInt(7)];
    weak = chain -> random.nextBoolean() ? List.of() : needs(random.nextInt(3), 1);
    Step.Close end = finish();
    assertThat(crystal.runs()).isLessThanOrEqualTo(budget);
    assertThat(
            crystal.attempts().stream().filter(attempt -> !attempt.hasFailed()).map(Attempt::spec))
        .doesNotHaveDuplicates();
    if (end.outcome() == Outcome.STABLE) {
      List<Attempt> chain =
          crystal.attempts().stream()
              .filter(attempt -> computed.runs().contains(attempt.folder()))
              .toList();
      assertThat(chain).allMatch(attempt -> attempt.is(Attempt.Kind.INSULATOR));
      assertThat(chain.stream().map(attempt -> attempt.spec().at(0, 1)).distinct()).hasSize(1);
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @ParameterizedTest
  @CsvSource({
    "--time=90, PT1H30M",
    "-t 1:30, PT1M30S",
    "-N 1 --time 2:00:00, PT2H",
    "--time=1-12, PT36H",
    "--time=1-0:30, PT24H30M"
  })
  void aScriptsTimeLimitIsReadAsSlurmReadsIt(String option, Duration limit) {
    assertThat(new JobScript("#!/bin/sh\n#SBATCH " + option + "\npw.x\n#SBATCH -t 5\n").limit())
        .contains(limit);
  }
}
