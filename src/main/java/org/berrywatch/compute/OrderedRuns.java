package org.berrywatch.compute;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.match.SmallSteps;
import org.berrywatch.crystal.match.Twin;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.DomainNames;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.PathEnds;
import org.berrywatch.discovery.PathOrder;
import org.berrywatch.discovery.Series;

/**
 * A candidate's runs, read and put in order.
 *
 * @param runs from the nonpolar end; meaningful only if no finding is an error
 * @param skipped why each run that was left out was, by its name
 */
record OrderedRuns(List<NamedRun> runs, List<Finding> findings, Map<String, String> skipped) {
  static final int MAX_RUNS = 500;

  boolean blocked() {
    return findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.ERROR);
  }

  static OrderedRuns of(Candidate candidate, RunCache readings, boolean align) {
    var assembly =
        new OrderedRuns(
            new ArrayList<>(), new ArrayList<>(candidate.findings()), new LinkedHashMap<>());
    List<Member> members = candidate.members();
    if (members.size() > MAX_RUNS) {
      assembly.findings.add(
          Finding.error(
              Finding.Code.AMBIGUOUS_CHAIN,
              candidate.folder()
                  + " holds "
                  + members.size()
                  + " runs of one crystal, and a chain may have "
                  + MAX_RUNS
                  + ".",
              "List the chain's runs in a chain.yaml."));
      return assembly;
    }
    int fixed = candidate.fixed().size();
    var shared = new HashMap<Finding, List<String>>();
    for (int i = 0; i < members.size(); i++) {
      assembly.read(members.get(i), readings, candidate.isOptional(members.get(i)), shared);
      if (i == 0 && fixed > 1 && !candidate.fromOpposite()) {
        assembly.findings.replaceAll(OrderedRuns::withWayPastAMetal);
      }
    }
    if (assembly.blocked()) {
      return assembly;
    }
    Optional<List<NamedRun>> smallSteps = fixed == 0 ? assembly.asSmallSteps() : Optional.empty();
    boolean series = smallSteps.isPresent();
    List<NamedRun> path =
        smallSteps.orElseGet(
            () ->
                candidate.fromOpposite()
                    ? assembly.orderedFromOpposite(candidate, fixed)
                    : assembly.ordered(candidate, fixed));
    for (int i = 1; i < path.size(); i++) {
      assembly.findings.addAll(Compatibility.stepErrors(path.get(i - 1), path.get(i), align));
    }
    if (candidate.guessed()
        && !path.isEmpty()
        && !DomainNames.areEnds(path.get(0).name(), path.get(path.size() - 1).name())
        && !series) {
      assembly.findings.add(
          Finding.warning(
              Finding.Code.GUESSED_CHAIN,
              "Neither names nor a chain.yaml say that these runs are a chain. Their geometry fits"
                  + " one, but so does a displacement for phonons.",
              "If they are one, save this as "
                  + candidate.folder().resolve(Manifest.NAME)
                  + ":\n"
                  + Manifest.text(
                      path.stream()
                          .map(NamedRun::name)
                          .filter(name -> !name.startsWith("remedy-"))
                          .toList())));
    }
    return new OrderedRuns(path, assembly.findings, assembly.skipped);
  }

  private static Finding withWayPastAMetal(Finding fault) {
    return fault.code() != Finding.Code.METALLIC
        ? fault
        : Finding.error(
            fault.code(),
            fault.message(),
            fault.remedy()
                + " If the nonpolar structure really is a metal, 'compute --from-opposite', or"
                + " 'from-opposite: true' in "
                + Manifest.NAME
                + ", steps over it.");
  }

  /**
   * {@code shared} has the runs of each fault so far, so that runs with the same one share a
   * finding.
   */
  private void read(
      Member member, RunCache readings, boolean optional, Map<Finding, List<String>> shared) {
    List<Finding> faults = readings.unready(member).stream().toList();
    Finding own = null;
    try {
      if (faults.isEmpty()) {
        NamedRun run = readings.read(member);
        faults = runs.isEmpty() ? List.of() : Compatibility.errors(runs.get(0), run);
        runs.addAll(faults.isEmpty() ? List.of(run) : List.of());
      }
    } catch (RunProblem e) {
      own = e.finding();
      faults = List.of(own.about(member.name()));
    }
    if (optional
        && !faults.isEmpty()
        && faults.get(0).code() != Finding.Code.INCOMPLETE
        && !endangersPath(faults.get(0), member, readings)) {
      skip(member, faults.get(0).message());
    } else if (own != null) {
      List<String> names = shared.computeIfAbsent(own, fault -> new ArrayList<>());
      findings.remove(own.about(names));
      names.add(member.name());
      findings.add(own.about(names));
    } else {
      findings.addAll(faults);
    }
  }

  /** A metal on the way would make the result meaningless, so it is never passed over. */
  private boolean endangersPath(Finding fault, Member member, RunCache readings) {
    return fault.code() == Finding.Code.METALLIC
        && !runs.isEmpty()
        && readings.formula(member).equals(runs.get(0).structure().formula());
  }

  private void skip(Member member, String reason) {
    skipped.put(member.name(), member.name() + " was left out. " + reason);
    findings.add(
        Finding.note(
            Finding.Code.SKIPPED_RUN,
            member.name() + " was left out. " + reason,
            "If it belongs to the chain, list it in " + Manifest.NAME + "."));
  }

  /**
   * Runs without ends may be a series of small steps. The daemon takes no such guess, so whoever
   * asks for one means it.
   */
  private Optional<List<NamedRun>> asSmallSteps() {
    List<Structure> structures = runs.stream().map(NamedRun::structure).toList();
    return SmallSteps.order(structures)
        .filter(
            order ->
                PathEnds.of(
                        structures,
                        runs.stream().map(NamedRun::name).toList(),
                        new PathOrder(structures))
                    instanceof PathEnds.Doubtful)
        .map(order -> order.stream().map(runs::get).toList());
  }

  private List<NamedRun> ordered(Candidate candidate, int fixed) {
    var geometry = new PathOrder(runs.stream().map(NamedRun::structure).toList());
    List<String> names = runs.stream().map(NamedRun::name).toList();
    List<Integer> ends =
        fixed > 0 ? IntStream.range(0, fixed).boxed().toList() : ends(candidate, names, geometry);
    if (fixed == 2) {
      ends = Series.between(names, geometry).orElse(ends);
    }
    if (ends.isEmpty()) {
      return List.of();
    }
    return around(candidate, ends, geometry, fixed);
  }

  /**
   * The last run's reversed image stands in for the missing end, so that other runs can lie before
   * the first.
   */
  private List<NamedRun> orderedFromOpposite(Candidate candidate, int fixed) {
    if (runs.size() == fixed) {
      return runs;
    }
    Structure image =
        Twin.nearest(runs.get(fixed - 1).structure(), runs.get(0).unfolding().mesh()::fits).image();
    var geometry =
        new PathOrder(
            Stream.concat(runs.stream().map(NamedRun::structure), Stream.of(image)).toList());
    return around(
        candidate,
        IntStream.concat(IntStream.of(runs.size()), IntStream.range(0, fixed)).boxed().toList(),
        geometry,
        fixed);
  }

  /** Places the other runs among those whose order is known. */
  private List<NamedRun> around(
      Candidate candidate, List<Integer> known, PathOrder geometry, int fixed) {
    var floating = new ArrayList<Integer>();
    for (int i = fixed; i < runs.size(); i++) {
      if (known.contains(i)) {
        continue;
      }
      if (candidate.isOptional(runs.get(i).member())
          && !geometry.between(known.get(0), i, fixed - 1)) {
        skip(runs.get(i).member(), "Its structure does not lie between the two ends.");
      } else {
        floating.add(i);
      }
    }
    return geometry.order(known, floating).stream()
        .filter(i -> i < runs.size())
        .map(runs::get)
        .toList();
  }

  private List<Integer> ends(Candidate candidate, List<String> names, PathOrder geometry) {
    PathEnds ends = PathEnds.of(runs.stream().map(NamedRun::structure).toList(), names, geometry);
    if (ends instanceof PathEnds.Doubtful doubt) {
      findings.add(
          Manifest.ambiguous(
              candidate.folder(),
              "The names of the runs do not tell the ends, and " + doubt.reason() + ".",
              doubt.likely().stream().map(names::get).toList()));
    }
    return ends instanceof PathEnds.Certain certain ? certain.fixed() : List.of();
  }
}
