package org.berrywatch.campaign;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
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
import org.berrywatch.crystal.parents.ParentFinder;
import org.berrywatch.crystal.parents.Reference;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.io.ErrorText;
import org.berrywatch.plan.ParentSearch;
import org.berrywatch.plan.Planner;

/**
 * Reads a structure and lays out its ways. This takes up to seconds, and runs on a thread of its
 * own.
 */
record Planning(CampaignSetup setup) {
  /** Gives the crystal its layout. Whatever is wrong with it is in there, and is never thrown. */
  CrystalRecord of(CrystalRecord crystal, Step.Plan step) {
    CrystalRecord read = crystal;
    CrystalPlan layout;
    try {
      if (step.relaxed() != null) {
        List<Vector3> moments = crystal.layouts().get(0).moments();
        layout = of(new InputStructure(step.relaxed().structure(), moments, List.of()), step.key());
      } else {
        InboxStructure given =
            Objects.requireNonNullElseGet(
                crystal.given(), () -> InboxStructure.read(setup.inbox().resolve(crystal.file())));
        read = crystal.holding(given);
        layout =
            of(
                setup.settings().primitive() ? given.crystal().primitive() : given.crystal(),
                step.key());
      }
    } catch (RuntimeException e) {
      layout = CrystalPlan.ended(step.key(), Outcome.REFUSED, words(e), "", "");
    }
    return read.planned(layout, step.relaxed() != null);
  }

  /** A number holds under these settings if they lead to it without any further run. */
  CrystalRecord.Review review(CrystalRecord crystal) {
    CrystalRecord trial = crystal;
    Step step = Strategy.next(trial, setup.rules());
    while (step instanceof Step.Plan plan) {
      trial = of(trial, plan);
      step = Strategy.next(trial, setup.rules());
    }
    Step.Close end = Objects.requireNonNull(crystal.end());
    return new CrystalRecord.Review(
        setup.rules().plan(),
        step instanceof Step.Close close
            && close.outcome() == end.outcome()
            && close.reason().equals(end.reason()));
  }

  static String words(RuntimeException fault) {
    return fault instanceof RunProblem problem
        ? problem.getMessage() + " " + problem.finding().remedy()
        : ErrorText.describe(fault);
  }

  private CrystalPlan of(InputStructure given, String key) {
    Structure structure = Vacuum.upright(given.structure());
    String formula = structure.formulaUnit();
    String group = SpaceGroup.nameOf(structure, PointGroup.TOLERANCE).toString();
    if (!given.doubts().isEmpty()) {
      return CrystalPlan.ended(key, Outcome.REFUSED, given.doubts().get(0), formula, group);
    }
    ParentSearch search = ParentSearch.of(structure);
    if (search instanceof ParentSearch.NotPolar) {
      return CrystalPlan.ended(
          key,
          Outcome.NOT_POLAR,
          "Its space group, " + group + ", allows no polarization.",
          formula,
          group);
    }
    if (!(search instanceof ParentSearch.Found found)) {
      return CrystalPlan.ended(
          key,
          Outcome.NO_PARENT,
          "No nonpolar structure was found within " + ParentFinder.LONGEST_MOVE + " Å of it.",
          formula,
          group);
    }
    var ways = new HashSet<Integer>();
    List<Reference> rivals =
        found.parents().stream()
            .filter(parent -> parent.isSound() && ways.add(parent.way()))
            .limit(setup.parents())
            .toList();
    if (rivals.isEmpty()) {
      return CrystalPlan.ended(
          key,
          Outcome.NO_PARENT,
          "None of its parents is sound. The way from the nearest "
              + found.preferred().harm().orElse("")
              + ".",
          formula,
          group);
    }
    var crystal =
        new InputStructure(structure, given.moments(), List.of(), given.fromMagneticInput());
    StrategySettings rules = setup.rules();
    var fits = new TreeMap<String, CrystalPlan.Fit>();
    var unfit = new TreeMap<String, String>();
    for (StrategySettings.Physics physics :
        Stream.concat(rules.physics().stream(), Stream.ofNullable(rules.relax())).toList()) {
      try {
        fits.put(
            physics.digest(),
            new RunInputs(setup).check(crystal, physics, physics.equals(rules.relax())));
      } catch (RuntimeException e) {
        if (physics.equals(rules.relax()) || physics.equals(rules.physics().get(0))) {
          return CrystalPlan.ended(key, Outcome.REFUSED, words(e), formula, group);
        }
        unfit.put(physics.digest(), words(e));
      }
    }
    return new CrystalPlan(
        key,
        null,
        formula,
        group,
        StoredStructure.of(structure),
        given.moments(),
        rivals.stream().map(rival -> way(rival, found.parents())).toList(),
        Vacuum.axis(structure).orElse(-1),
        unfit,
        fits);
  }

  private CrystalPlan.Way way(Reference reference, List<Reference> all) {
    Stream<String> passed =
        all.stream()
            .limit(1)
            .filter(
                nearest ->
                    all.stream()
                        .noneMatch(other -> other.way() == nearest.way() && other.isSound()))
            .map(
                nearest ->
                    "The nearest parent, "
                        + nearest.group()
                        + ", would give another P. It was passed over, as its way "
                        + nearest.harm().orElse("")
                        + ".");
    Alignment way = reference.parent().way();
    return new CrystalPlan.Way(
        reference.number(),
        reference.group().toString(),
        reference.parent().structure().lattice().vectors(),
        way.moves(),
        way.longestMove(),
        Math.min(
            Planner.MAX_INTERMEDIATES,
            Objects.requireNonNullElse(
                setup.planning().count(), way.intermediatesFor(setup.planning().step()))),
        Stream.concat(reference.caution().stream(), passed).toList());
  }
}
