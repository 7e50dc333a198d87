package org.berrywatch.chain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.SpaceGroup;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.PathOrder;
import org.berrywatch.discovery.Role;

/**
 * A candidate's runs, read and put in order.
 *
 * @param runs from the nonpolar end; meaningful only if no finding is an error
 */
record Assembly(List<NamedRun> runs, List<Finding> findings) {
  static final int MOST_RUNS = 500;

  /** In Å: loose enough for a structure relaxed without symmetry, then as tight as pw.x's own. */
  private static final double[] SYMMETRY_TOLERANCES = {1e-2, 1e-3, 1e-4};

  boolean blocked() {
    return findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.ERROR);
  }

  static Assembly of(Candidate candidate, Readings readings, boolean align) {
    var assembly = new Assembly(new ArrayList<>(), new ArrayList<>(candidate.findings()));
    List<Member> members = candidate.members();
    if (members.size() > MOST_RUNS) {
      assembly.findings.add(
          Finding.error(
              Finding.Code.AMBIGUOUS_CHAIN,
              candidate.folder()
                  + " holds "
                  + members.size()
                  + " runs of one crystal, and a chain may have "
                  + MOST_RUNS
                  + ".",
              "List the chain's runs in a chain.yaml."));
      return assembly;
    }
    int fixed = candidate.fixed().size();
    for (int i = 0; i < members.size(); i++) {
      assembly.read(members.get(i), readings, isOptional(members.get(i), i, fixed));
    }
    if (assembly.blocked()) {
      return assembly;
    }
    List<NamedRun> path = assembly.ordered(candidate, fixed);
    for (int i = 1; i < path.size(); i++) {
      assembly.findings.addAll(Compatibility.stepErrors(path.get(i - 1), path.get(i), align));
    }
    if (fixed > 0) {
      assembly.checkDirection(path.get(0), path.get(path.size() - 1));
    }
    return new Assembly(path, assembly.findings);
  }

  private void checkDirection(NamedRun first, NamedRun last) {
    double tolerance = SYMMETRY_TOLERANCES[1];
    if (!SpaceGroup.isPolar(last.structure(), tolerance)
        && SpaceGroup.isPolar(first.structure(), tolerance)) {
      findings.add(
          Finding.warning(
              Finding.Code.ENDS_REVERSED,
              "The chain starts at a polar structure, "
                  + first.name()
                  + ", and ends at a nonpolar one, "
                  + last.name()
                  + ". Its number has the other sign, and is in the nonpolar cell.",
              "For the spontaneous polarization, put the nonpolar run first."));
    }
  }

  /** Beside named ends, a run with a meaningless name takes part only if it fits. */
  private static boolean isOptional(Member member, int index, int fixed) {
    return fixed > 0 && index >= fixed && member.role() == Role.UNKNOWN;
  }

  private void read(Member member, Readings readings, boolean optional) {
    List<Finding> faults;
    try {
      NamedRun run = readings.read(member);
      faults = runs.isEmpty() ? List.of() : Compatibility.errors(runs.get(0), run);
      if (faults.isEmpty()) {
        runs.add(run);
      }
    } catch (RunProblem e) {
      faults = List.of(e.finding());
    }
    if (optional
        && !faults.isEmpty()
        && faults.get(0).code() != Finding.Code.INCOMPLETE
        && !endangersPath(faults.get(0), member, readings)) {
      skip(member, faults.get(0).message());
    } else {
      findings.addAll(faults);
    }
  }

  /** A metal on the way would make the result meaningless, so it is never passed over. */
  private boolean endangersPath(Finding fault, Member member, Readings readings) {
    return fault.code() == Finding.Code.METALLIC
        && !runs.isEmpty()
        && readings.formula(member).equals(runs.get(0).structure().formula());
  }

  private void skip(Member member, String reason) {
    findings.add(
        Finding.note(
            Finding.Code.SKIPPED_RUN,
            member.name() + " was left out. " + reason,
            "If it belongs to the chain, list it in " + Manifest.NAME + "."));
  }

  private List<NamedRun> ordered(Candidate candidate, int fixed) {
    var geometry = new PathOrder(runs.stream().map(NamedRun::structure).toList());
    List<Integer> ends =
        fixed > 0 ? IntStream.range(0, fixed).boxed().toList() : ends(candidate, geometry);
    if (ends.isEmpty()) {
      return List.of();
    }
    var floating = new ArrayList<Integer>();
    for (int i = fixed; i < runs.size(); i++) {
      if (isOptional(runs.get(i).member(), i, fixed) && !geometry.between(0, i, fixed - 1)) {
        skip(runs.get(i).member(), "Its structure does not lie between the two ends.");
      } else if (!ends.contains(i)) {
        floating.add(i);
      }
    }
    return geometry.order(ends, floating).stream().map(runs::get).toList();
  }

  private List<Integer> nonpolarRuns() {
    List<Integer> nonpolar = IntStream.range(0, runs.size()).boxed().toList();
    for (double tolerance : SYMMETRY_TOLERANCES) {
      List<Integer> left =
          nonpolar.stream()
              .filter(i -> !SpaceGroup.isPolar(runs.get(i).structure(), tolerance))
              .toList();
      nonpolar = left.isEmpty() && tolerance < SYMMETRY_TOLERANCES[0] ? nonpolar : left;
      if (nonpolar.size() <= 1) {
        break;
      }
    }
    return nonpolar;
  }

  /** The one run with a nonpolar point group, and the one that all others lie on the way to. */
  private List<Integer> ends(Candidate candidate, PathOrder geometry) {
    List<Integer> nonpolar = nonpolarRuns();
    int start = nonpolar.isEmpty() ? geometry.farthestFrom(0) : nonpolar.get(0);
    List<Integer> others = IntStream.range(0, runs.size()).filter(i -> i != start).boxed().toList();
    OptionalInt end = geometry.farEnd(start, others);
    if (nonpolar.size() == 1 && end.isPresent()) {
      return List.of(start, end.getAsInt());
    }
    int far = geometry.farthestFrom(start);
    List<Integer> guess =
        Stream.of(geometry.farthestFrom(far), far)
            .sorted(
                Comparator.comparing((Integer i) -> !nonpolar.contains(i)).thenComparing(i -> i))
            .toList();
    List<String> order =
        geometry
            .order(
                guess,
                IntStream.range(0, runs.size()).boxed().filter(i -> !guess.contains(i)).toList())
            .stream()
            .map(i -> runs.get(i).name())
            .toList();
    String doubt =
        nonpolar.isEmpty()
            ? "none has a nonpolar point group"
            : nonpolar.size() > 1
                ? "several have a nonpolar point group ("
                    + nonpolar.stream()
                        .map(i -> runs.get(i).name())
                        .collect(Collectors.joining(", "))
                    + ")"
                : "they do not lie on one path from "
                    + runs.get(start).name()
                    + ", the nonpolar one";
    findings.add(
        Manifest.ambiguous(
            candidate.folder(),
            "The names of the runs do not tell the ends, and " + doubt + ".",
            order));
    return List.of();
  }
}
