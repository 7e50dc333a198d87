package org.berrywatch.campaign.internal;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.berrywatch.crystal.Alignment;
import org.berrywatch.crystal.Parents;
import org.berrywatch.crystal.PointGroup;
import org.berrywatch.crystal.SpaceGroup;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.internal.Crystal;
import org.berrywatch.crystal.internal.Reference;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Faults;
import org.berrywatch.plan.Planner;
import org.berrywatch.plan.internal.ParentSearch;

/**
 * Reads a structure and lays out its ways. This takes up to seconds, and runs on a thread of its
 * own.
 */
record Planning(Setup setup) {
  /** Gives the crystal its layout. Whatever is wrong with it is in there, and is never thrown. */
  Dossier of(Dossier crystal, Step.Plan step) {
    Dossier read = crystal;
    Layout layout;
    try {
      if (step.relaxed() != null) {
        List<Vector3> moments = crystal.layouts().get(0).moments();
        layout = of(new Crystal(step.relaxed().structure(), moments, List.of()), step.key());
      } else {
        Given given =
            Objects.requireNonNullElseGet(
                crystal.given(), () -> Given.read(setup.inbox().resolve(crystal.file())));
        read = crystal.holding(given);
        layout =
            of(
                setup.settings().primitive() ? given.crystal().primitive() : given.crystal(),
                step.key());
      }
    } catch (RuntimeException e) {
      layout = Layout.ended(step.key(), Outcome.REFUSED, words(e), "", "");
    }
    return read.planned(layout, step.relaxed() != null);
  }

  /** A number holds under these settings if they lead to it without any further run. */
  Dossier.Review review(Dossier crystal) {
    Dossier trial = crystal;
    Step step = Strategy.next(trial, setup.rules());
    while (step instanceof Step.Plan plan) {
      trial = of(trial, plan);
      step = Strategy.next(trial, setup.rules());
    }
    Step.Close end = Objects.requireNonNull(crystal.end());
    return new Dossier.Review(
        setup.rules().plan(),
        step instanceof Step.Close close
            && close.outcome() == end.outcome()
            && close.reason().equals(end.reason()));
  }

  static String words(RuntimeException fault) {
    return fault instanceof RunProblem problem
        ? problem.getMessage() + " " + problem.finding().remedy()
        : Faults.describe(fault);
  }

  private Layout of(Crystal given, String key) {
    Structure structure = Vacuum.upright(given.structure());
    String formula = structure.formulaUnit();
    String group = SpaceGroup.nameOf(structure, PointGroup.TOLERANCE).toString();
    if (!given.doubts().isEmpty()) {
      return Layout.ended(key, Outcome.REFUSED, given.doubts().get(0), formula, group);
    }
    ParentSearch search = ParentSearch.of(structure);
    if (search instanceof ParentSearch.NotPolar) {
      return Layout.ended(
          key,
          Outcome.NOT_POLAR,
          "Its space group, " + group + ", allows no polarization.",
          formula,
          group);
    }
    if (!(search instanceof ParentSearch.Found found)) {
      return Layout.ended(
          key,
          Outcome.NO_PARENT,
          "No nonpolar structure was found within " + Parents.LONGEST_MOVE + " Å of it.",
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
      return Layout.ended(
          key,
          Outcome.NO_PARENT,
          "None of its parents is sound. The way from the nearest "
              + found.preferred().harm().orElse("")
              + ".",
          formula,
          group);
    }
    var crystal = new Crystal(structure, given.moments(), List.of(), given.fromMagneticInput());
    Rules rules = setup.rules();
    var fits = new TreeMap<String, Layout.Fit>();
    var unfit = new TreeMap<String, String>();
    for (Rules.Physics physics :
        Stream.concat(rules.physics().stream(), Stream.ofNullable(rules.relax())).toList()) {
      try {
        fits.put(
            physics.digest(),
            new RunInputs(setup).check(crystal, physics, physics.equals(rules.relax())));
      } catch (RuntimeException e) {
        if (physics.equals(rules.relax()) || physics.equals(rules.physics().get(0))) {
          return Layout.ended(key, Outcome.REFUSED, words(e), formula, group);
        }
        unfit.put(physics.digest(), words(e));
      }
    }
    return new Layout(
        key,
        null,
        formula,
        group,
        Shape.of(structure),
        given.moments(),
        rivals.stream().map(rival -> way(rival, found.parents())).toList(),
        Vacuum.axis(structure).orElse(-1),
        unfit,
        fits);
  }

  private Layout.Way way(Reference reference, List<Reference> all) {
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
    return new Layout.Way(
        reference.number(),
        reference.group().toString(),
        reference.parent().structure().lattice().vectors(),
        way.moves(),
        way.longestMove(),
        Math.min(
            Planner.MOST_INTERMEDIATES,
            Objects.requireNonNullElse(
                setup.planning().count(), way.intermediatesFor(setup.planning().step()))),
        Stream.concat(reference.caution().stream(), passed).toList());
  }
}
