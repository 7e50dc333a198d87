package org.berrywatch.campaign;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.berrywatch.campaign.strategy.CrystalPlan;
import org.berrywatch.campaign.strategy.CrystalRecord;
import org.berrywatch.campaign.strategy.InboxStructure;
import org.berrywatch.campaign.strategy.Outcome;
import org.berrywatch.campaign.strategy.Step;
import org.berrywatch.campaign.strategy.StoredStructure;
import org.berrywatch.campaign.strategy.Strategy;
import org.berrywatch.campaign.strategy.StrategySettings;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.crystal.parents.Parent;
import org.berrywatch.crystal.parents.ParentFinder;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.io.ErrorText;
import org.berrywatch.plan.ParentSearch;
import org.berrywatch.plan.Planner;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a structure and finds its paths. This takes up to seconds, so it has its own thread. */
record Planning(CampaignSetup setup) {
  private static final Logger LOG = LoggerFactory.getLogger(Planning.class);

  /** Gives the crystal its plan. Whatever is wrong with it is in there, and is never thrown. */
  CrystalRecord of(CrystalRecord crystal, Step.Plan step) {
    CrystalRecord read = crystal;
    CrystalPlan plan;
    try {
      InputStructure polar;
      if (step.relaxed() != null) {
        List<Vector3> moments = crystal.layouts().get(0).moments();
        polar = new InputStructure(step.relaxed().structure(), moments, List.of());
      } else {
        InboxStructure given =
            Objects.requireNonNullElseGet(
                crystal.given(), () -> InboxStructure.read(setup.inbox().resolve(crystal.file())));
        read = crystal.holding(given);
        polar = setup.settings().primitive() ? given.crystal().primitive() : given.crystal();
      }
      plan = of(crystal, polar, step.key());
    } catch (RunProblem | IllegalArgumentException e) {
      plan = CrystalPlan.ended(step.key(), Outcome.REFUSED, words(e), "", "");
    } catch (RuntimeException bug) {
      // A bug that one crystal trips must not hold up all the others.
      LOG.error("An internal error; please report it with this trace.", bug);
      plan =
          CrystalPlan.ended(step.key(), Outcome.FAILED, "An internal error: " + words(bug), "", "");
    }
    return read.planned(plan, step.relaxed() != null);
  }

  /** What a crystal's file holds now; empty if it cannot be read, even because of a bug. */
  Optional<InboxStructure> readAgain(CrystalRecord crystal) {
    try {
      return Optional.of(InboxStructure.read(setup.inbox().resolve(crystal.file())));
    } catch (RuntimeException e) {
      // This is called in every poll, which one file must not end for all the others.
      LOG.debug("{} cannot be read again", crystal.file(), e);
      return Optional.empty();
    }
  }

  /** A number holds under these settings if they lead to its computation without a further run. */
  CrystalRecord.Review review(CrystalRecord crystal) {
    CrystalRecord trial = crystal;
    Step step = Strategy.next(trial, setup.rules());
    while (step instanceof Step.Plan request) {
      trial = of(trial, request);
      step = Strategy.next(trial, setup.rules());
    }
    return new CrystalRecord.Review(
        setup.rules().plan(), step instanceof Step.Close close && trial.closed(close).hasNumber());
  }

  static String words(RuntimeException fault) {
    return fault instanceof RunProblem problem
        ? problem.getMessage() + " " + problem.finding().remedy()
        : ErrorText.describe(fault);
  }

  private CrystalPlan of(CrystalRecord crystal, InputStructure given, String key) {
    Structure structure = Vacuum.upright(given.structure());
    String formula = structure.formulaUnit();
    String group = SpaceGroup.nameOf(structure, PointGroup.TOLERANCE).toString();
    BiFunction<Outcome, String, CrystalPlan> end =
        (outcome, reason) -> CrystalPlan.ended(key, outcome, reason, formula, group);
    if (!given.doubts().isEmpty()) {
      return end.apply(Outcome.REFUSED, given.doubts().get(0));
    }
    ParentSearch search = ParentSearch.of(structure);
    if (search instanceof ParentSearch.NotPolar) {
      return end.apply(
          Outcome.NOT_POLAR, "Its space group, " + group + ", allows no polarization.");
    }
    if (!(search instanceof ParentSearch.Found found)) {
      return end.apply(
          Outcome.NO_PARENT,
          "No nonpolar structure was found within " + ParentFinder.LONGEST_MOVE + " Å of it.");
    }
    var seen = new HashSet<Integer>();
    List<CrystalPlan.ParentPath> rivals =
        found.parents().stream()
            .filter(parent -> parent.isSound() && seen.add(parent.wayNumber()))
            .limit(setup.parents())
            .map(parent -> path(parent, found.parents()))
            .toList();
    if (rivals.isEmpty()) {
      String harm = found.preferred().harm().orElse("");
      return end.apply(
          Outcome.NO_PARENT,
          "None of its parents is sound. The way from the nearest " + harm + ".");
    }
    var polar =
        new InputStructure(structure, given.moments(), List.of(), given.fromMagneticInput());
    StrategySettings rules = setup.rules();
    var fits = new TreeMap<String, CrystalPlan.Fit>();
    var unfit = new TreeMap<String, String>();
    for (StrategySettings.Physics physics :
        Stream.concat(rules.physics().stream(), Stream.ofNullable(rules.relax())).toList()) {
      try {
        fits.put(physics.digest(), new RunInputs(setup).check(crystal, polar, physics));
      } catch (RunProblem e) {
        if (physics.equals(rules.relax()) || physics.equals(rules.physics().get(0))) {
          return end.apply(Outcome.REFUSED, words(e));
        }
        unfit.put(physics.digest(), words(e));
      }
    }
    var stored = StoredStructure.of(structure);
    int vacuum = Vacuum.axis(structure).orElse(-1);
    return new CrystalPlan(
        key, null, formula, group, stored, given.moments(), rivals, vacuum, unfit, fits);
  }

  private CrystalPlan.ParentPath path(Parent parent, List<Parent> all) {
    var cautions = new ArrayList<>(parent.caution().stream().toList());
    Parent nearest = all.get(0);
    if (all.stream()
        .noneMatch(other -> other.wayNumber() == nearest.wayNumber() && other.isSound())) {
      cautions.add(
          "The nearest parent, %s, would give another P. It was passed over, as its way %s."
              .formatted(nearest.spaceGroup(), nearest.harm().orElse("")));
    }
    Alignment path = parent.way();
    int between = setup.planning().intermediatesOn(path);
    return new CrystalPlan.ParentPath(
        parent.number(),
        parent.spaceGroup().toString(),
        parent.structure().lattice().vectors(),
        path.moves(),
        path.longestMove(),
        Math.min(Planner.MAX_INTERMEDIATES, between),
        cautions);
  }
}
