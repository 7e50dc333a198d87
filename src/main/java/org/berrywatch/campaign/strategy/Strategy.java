package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;

/**
 * What to do next for a crystal, as a pure function of its runs and results.
 *
 * <p>It keeps no place in a sequence. Each call goes through the whole of it again, passes over
 * what has been done, and stops at the first thing that has not:
 *
 * <pre>plan → [relax → plan] → polar run → rival parents → intermediates → compute → remedy → …
 * </pre>
 *
 * So a crash, a larger budget or a new fallback needs no code of its own.
 */
public final class Strategy {
  private final CrystalRecord crystal;
  private final StrategySettings rules;
  private final Attempts attempts;
  private final List<Finding> remarks = new ArrayList<>();

  private Strategy(CrystalRecord crystal, StrategySettings rules) {
    this.crystal = crystal;
    this.rules = rules;
    attempts = new Attempts(crystal, rules);
  }

  public static Step next(CrystalRecord crystal, StrategySettings rules) {
    Step step = new Strategy(crystal, rules).fromTheStart();
    // A run that is no longer needed still has to be seen to its end.
    return (step instanceof Step.Close || step instanceof Step.Plan) && !crystal.open().isEmpty()
        ? new Step.Await()
        : step;
  }

  private Step fromTheStart() {
    List<CrystalPlan> plans = crystal.layouts();
    if (plans.isEmpty() || !plans.get(0).key().equals(rules.plan())) {
      return new Step.Plan(rules.plan(), null);
    }
    CrystalPlan given = plans.get(0);
    if (given.end() != null) {
      return attempts.close(given.end().outcome(), given.end().reason());
    }
    if (rules.relax() == null) {
      return underEachTemplate(given, "");
    }
    RunSpec relaxation = RunSpec.relaxation(given.fit(rules.relax()).inputs());
    Optional<Step> step = attempts.require(List.of(relaxation), 1 + fewest(given));
    if (step.isPresent()) {
      return step.get();
    }
    Attempt relaxed = attempts.settled(relaxation);
    String key = rules.plan() + relaxed.folder();
    CrystalPlan plan = crystal.plan();
    if (!plan.key().equals(key)) {
      return new Step.Plan(key, relaxed.found().reached());
    } else if (plan.end() != null) {
      return attempts.close(plan.end().outcome(), "It was relaxed. " + plan.end().reason());
    }
    remarks.addAll(CampaignFindings.ofRelaxation(rules.relax(), given, relaxed));
    return underEachTemplate(plan, " " + relaxed.folder());
  }

  /** The runs that have to follow the polar one. */
  private static int fewest(CrystalPlan plan) {
    return plan.ways().size()
        + plan.ways().stream().mapToInt(CrystalPlan.ParentPath::between).min().orElse(0);
  }

  /**
   * A fallback is for what another Hamiltonian can cure: a metal, or a density that will not
   * settle.
   */
  private Step underEachTemplate(CrystalPlan plan, String origin) {
    Step step = new Step.Await();
    for (StrategySettings.Physics physics : rules.physics()) {
      if (step instanceof Step.Close earlier) {
        String unfit = plan.unfit().get(physics.digest());
        if (unfit != null) {
          String reason = earlier.reason() + " A fallback could not be tried: " + unfit;
          step = attempts.close(earlier.outcome(), reason);
          continue;
        }
        remarks.add(CampaignFindings.fellBack(physics.name(), earlier.reason()));
      }
      String digest = plan.fit(physics).inputs() + origin;
      step = under(plan, RunSpec.polar(digest, attempts.sharpens(digest)), physics);
      if (!(step instanceof Step.Close close
          && (close.outcome() == Outcome.METAL
              || (close.outcome() == Outcome.FAILED && neverSettled(digest))))) {
        return step;
      }
    }
    return step;
  }

  private boolean neverSettled(String physics) {
    return crystal.attempts().stream()
        .filter(attempt -> attempt.spec().physics().equals(physics) && attempt.hasFailed())
        .reduce((earlier, later) -> later)
        .filter(last -> last.is(Attempt.Kind.UNCONVERGED) || last.is(Attempt.Kind.SOLVER_FAILED))
        .isPresent();
  }

  private Step under(CrystalPlan plan, RunSpec polar, StrategySettings.Physics physics) {
    boolean smeared = physics.smeared();
    Optional<Step> step = answers(List.of(polar), fewest(plan), smeared);
    if (step.isPresent()) {
      return step.get();
    } else if (attempts.isMetal(polar)) {
      return metal("The polar crystal is a metal: " + attempts.settled(polar).found().detail());
    }
    List<RunSpec> rivals = plan.ways().stream().map(path -> polar.at(path.number(), 0)).toList();

    var found = new ArrayList<>(remarks);
    found.addAll(CampaignFindings.ofTemplate(physics, plan));
    RunSpec lowest = rivals.get(0);
    if (rivals.size() > 1) {
      step = answers(rivals, fewest(plan) - rivals.size(), smeared);
      if (step.isPresent()) {
        return step.get();
      }
      List<Attempt> runs = rivals.stream().map(attempts::settled).toList();
      if (runs.stream().anyMatch(run -> run.found().energy() == null)) {
        return metal(
            "A metallic parent gave no energy, so the way cannot be chosen. A template with"
                + " smearing would give one for a metal too.");
      }
      Attempt winner = Collections.min(runs, Comparator.comparingDouble(Attempt::energy));
      found.add(CampaignFindings.ofRivals(plan, winner, runs));
      lowest = winner.spec();
    }
    return along(plan, plan.path(lowest.parent()), polar, smeared, found);
  }

  /** As {@link Attempts#require}, but a metal counts as one only once its smearing is ruled out. */
  private Optional<Step> answers(List<RunSpec> specs, int later, boolean smeared) {
    List<RunSpec> probes =
        specs.stream()
            .filter(spec -> smeared && !spec.sharp() && attempts.isMetal(spec))
            .map(RunSpec::sharpened)
            .toList();
    return attempts.require(specs, later).or(() -> attempts.require(probes, later));
  }

  /** Runs and computes the chain, and then each remedy, until one is stable. */
  private Step along(
      CrystalPlan plan,
      CrystalPlan.ParentPath path,
      RunSpec polar,
      boolean smeared,
      List<Finding> found) {
    var samples = new PathSamples(path, plan.vacuum());
    while (true) {
      RunSpec settings = polar.on(samples.denser());
      List<RunSpec> specs =
          samples.fractions().stream().map(place -> settings.at(path.number(), place)).toList();
      Optional<Step> step = answers(specs, 0, smeared);
      if (step.isPresent()) {
        return step.get();
      }
      List<RunSpec> metals = specs.stream().filter(attempts::isMetal).toList();
      List<Double> closed = metals.stream().map(RunSpec::fraction).toList();
      if (closed.contains(1.0)) {
        return metal(
            "The polar crystal is a metal on a denser mesh: "
                + attempts.settled(settings).found().detail());
      } else if (closed.contains(0.0) && !samples.reachesItsParent(closed)) {
        if (samples.approach()) {
          continue;
        }
        return metal("The parent " + path.group() + " and the structures near it are metals.");
      }
      List<Attempt> runs =
          specs.stream().filter(spec -> !metals.contains(spec)).map(attempts::settled).toList();
      List<Attempt> skipped = metals.stream().map(attempts::settled).toList();
      var findings = new ArrayList<>(found);
      findings.addAll(CampaignFindings.ofChain(path, runs, skipped));
      List<String> folders = runs.stream().map(Attempt::folder).toList();
      var compute = new Step.Compute(folders, closed.contains(0.0), path.group(), findings);
      CrystalRecord.Computed result =
          crystal.computed().stream()
              .filter(known -> known.key().equals(compute.key()))
              .reduce((earlier, later) -> later)
              .orElse(null);
      if (result == null) {
        return compute;
      } else if (result.row().status() == Status.STABLE) {
        return withNumber(Outcome.STABLE, result.verdict(), compute);
      } else if (result.row().status() != Status.UNSTABLE) {
        return attempts.close(
            result.metallic() ? Outcome.METAL : Outcome.FAILED,
            "Its chain gave no number: " + result.row().detail());
      } else if (!samples.mend(result.weak(), closed)) {
        String reason = "No further run would make it stable: " + result.row().detail();
        return metals.isEmpty() ? withNumber(Outcome.UNSTABLE, reason, compute) : metal(reason);
      }
    }
  }

  /**
   * The table and the result file show the latest computation. If a template was edited and then
   * restored, that may be of other runs, and these have to be computed again.
   */
  private Step withNumber(Outcome outcome, String reason, Step.Compute compute) {
    boolean latest = crystal.last().orElseThrow().key().equals(compute.key());
    return latest ? attempts.close(outcome, reason) : compute;
  }

  private Step metal(String reason) {
    return attempts.close(Outcome.METAL, reason);
  }
}
