package org.berrywatch.campaign.strategy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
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
    List<CrystalPlan> layouts = crystal.layouts();
    if (layouts.isEmpty() || !layouts.get(0).key().equals(rules.plan())) {
      return new Step.Plan(rules.plan(), null);
    }
    CrystalPlan given = layouts.get(0);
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
    CrystalPlan layout = crystal.layout();
    if (!layout.key().equals(key)) {
      return new Step.Plan(key, relaxed.found().reached());
    } else if (layout.end() != null) {
      return attempts.close(layout.end().outcome(), "It was relaxed. " + layout.end().reason());
    }
    remarks.add(
        CampaignFindings.changed(
            "The structure was relaxed with "
                + rules.relax().name()
                + ", in "
                + relaxed.folder()
                + "."));
    remarks.addAll(CampaignFindings.ofMends(List.of(relaxed)));
    remarks.addAll(CampaignFindings.ofTemplate(rules.relax(), given));
    return underEachTemplate(layout, " " + relaxed.folder());
  }

  /** The runs that have to follow the polar one. */
  private static int fewest(CrystalPlan layout) {
    return layout.ways().size()
        + layout.ways().stream().mapToInt(CrystalPlan.Way::between).min().orElse(0);
  }

  /**
   * A fallback is for what another Hamiltonian can cure: a metal, or a density that will not
   * settle.
   */
  private Step underEachTemplate(CrystalPlan layout, String origin) {
    Step step = new Step.Await();
    for (StrategySettings.Physics physics : rules.physics()) {
      if (layout.unfit().containsKey(physics.digest()) && step instanceof Step.Close earlier) {
        step =
            attempts.close(
                earlier.outcome(),
                earlier.reason()
                    + " A fallback could not be tried: "
                    + layout.unfit().get(physics.digest()));
        continue;
      }
      if (step instanceof Step.Close earlier) {
        remarks.add(CampaignFindings.fellBack(physics.name(), earlier.reason()));
      }
      String digest = layout.fit(physics).inputs() + origin;
      step = under(layout, RunSpec.polar(digest, attempts.sharpens(digest)), physics);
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

  private Step under(CrystalPlan layout, RunSpec polar, StrategySettings.Physics physics) {
    boolean smeared = physics.smeared();
    Optional<Step> step = answers(List.of(polar), fewest(layout), smeared);
    if (step.isPresent()) {
      return step.get();
    } else if (attempts.isMetal(polar)) {
      return attempts.close(
          Outcome.METAL,
          "The polar crystal is a metal: " + attempts.settled(polar).found().detail());
    }
    List<RunSpec> rivals = layout.ways().stream().map(way -> polar.at(way.number(), 0)).toList();
    step =
        rivals.size() == 1
            ? Optional.empty()
            : answers(rivals, fewest(layout) - rivals.size(), smeared);
    if (step.isPresent()) {
      return step.get();
    }
    var found = new ArrayList<>(remarks);
    found.addAll(CampaignFindings.ofTemplate(physics, layout));
    RunSpec lowest = rivals.get(0);
    if (rivals.size() > 1) {
      List<Attempt> runs = rivals.stream().map(attempts::settled).toList();
      if (runs.stream().anyMatch(run -> run.found().energy() == null)) {
        return attempts.close(
            Outcome.METAL,
            "A metallic parent gave no energy, so the way cannot be chosen. A template with"
                + " smearing would give one for a metal too.");
      }
      Attempt winner =
          Collections.min(
              runs,
              Comparator.comparingDouble(run -> Objects.requireNonNull(run.found().energy())));
      found.add(CampaignFindings.ofRivals(layout, winner, runs));
      lowest = winner.spec();
    }
    return along(layout, layout.way(lowest.parent()), polar, smeared, found);
  }

  /** As {@link Attempts#require}, but a metal counts as one only once its smearing is ruled out. */
  private Optional<Step> answers(List<RunSpec> specs, int later, boolean smeared) {
    return attempts
        .require(specs, later)
        .or(
            () ->
                attempts.require(
                    specs.stream()
                        .filter(spec -> smeared && !spec.sharp() && attempts.isMetal(spec))
                        .map(RunSpec::sharpened)
                        .toList(),
                    later));
  }

  /** Runs and computes the chain, and then each remedy, until one is stable. */
  private Step along(
      CrystalPlan layout,
      CrystalPlan.Way way,
      RunSpec polar,
      boolean smeared,
      List<Finding> found) {
    var path = new PathSamples(way, layout.vacuum());
    while (true) {
      RunSpec settings = polar.on(path.denser());
      List<RunSpec> specs =
          path.fractions().stream().map(place -> settings.at(way.number(), place)).toList();
      Optional<Step> step = answers(specs, 0, smeared);
      if (step.isPresent()) {
        return step.get();
      }
      List<RunSpec> metals = specs.stream().filter(attempts::isMetal).toList();
      List<Double> closed = metals.stream().map(RunSpec::fraction).toList();
      if (closed.contains(1.0)) {
        return attempts.close(
            Outcome.METAL,
            "The polar crystal is a metal on a denser mesh: "
                + attempts.settled(settings).found().detail());
      } else if (closed.contains(0.0) && !path.showsItsWay(closed)) {
        if (path.approach()) {
          continue;
        }
        return attempts.close(
            Outcome.METAL, "The parent " + way.group() + " and the structures near it are metals.");
      }
      List<Attempt> runs =
          specs.stream().filter(spec -> !metals.contains(spec)).map(attempts::settled).toList();
      var compute =
          new Step.Compute(
              runs.stream().map(Attempt::folder).toList(),
              closed.contains(0.0),
              way.group(),
              Stream.concat(
                      found.stream(),
                      CampaignFindings.ofChain(
                          way,
                          runs,
                          metals.stream().map(attempts::settled).toList(),
                          specs.size() - 2 - way.between())
                          .stream())
                  .toList());
      CrystalRecord.Computed result =
          crystal.computed().stream()
              .filter(known -> known.key().equals(compute.key()))
              .findFirst()
              .orElse(null);
      if (result == null) {
        return compute;
      } else if (result.row().status() == Status.STABLE) {
        return attempts.close(Outcome.STABLE, result.verdict());
      } else if (result.row().status() != Status.UNSTABLE) {
        return attempts.close(
            result.metallic() ? Outcome.METAL : Outcome.FAILED,
            "Its chain gave no number: " + result.row().detail());
      } else if (!path.mend(result.weak(), closed)) {
        return attempts.close(
            metals.isEmpty() ? Outcome.UNSTABLE : Outcome.METAL,
            "No further run would make it stable: " + result.row().detail());
      }
    }
  }
}
