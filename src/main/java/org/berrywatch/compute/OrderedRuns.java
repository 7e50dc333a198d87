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
import org.berrywatch.discovery.Outlines;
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
  private static final int MAX_RUNS = 500;

  boolean blocked() {
    return findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.ERROR);
  }

  static OrderedRuns of(Candidate candidate, RunCache cache, boolean align) {
    var chain =
        new OrderedRuns(
            new ArrayList<>(), new ArrayList<>(candidate.findings()), new LinkedHashMap<>());
    List<Member> members = candidate.members();
    if (members.size() > MAX_RUNS) {
      chain.findings.add(tooMany(candidate));
      return chain;
    }
    int fixed = candidate.fixed().size();
    var shared = new HashMap<Finding, List<String>>();
    for (int i = 0; i < members.size(); i++) {
      chain.read(members.get(i), cache, candidate.isOptional(members.get(i)), shared);
      if (i == 0 && fixed > 1 && !candidate.fromOpposite()) {
        chain.findings.replaceAll(OrderedRuns::withWayPastAMetal);
      }
    }
    if (chain.blocked()) {
      return chain;
    }
    Optional<List<NamedRun>> smallSteps = fixed == 0 ? chain.asSmallSteps() : Optional.empty();
    List<NamedRun> path = smallSteps.orElseGet(() -> chain.ordered(candidate, fixed));
    for (int i = 1; i < path.size(); i++) {
      chain.findings.addAll(Compatibility.stepErrors(path.get(i - 1), path.get(i), align));
    }
    if (candidate.guessed()
        && !path.isEmpty()
        && !DomainNames.areEnds(path.get(0).name(), path.get(path.size() - 1).name())
        && smallSteps.isEmpty()) {
      chain.findings.add(guessed(candidate, path));
    }
    return new OrderedRuns(path, chain.findings, chain.skipped);
  }

  List<String> names() {
    return runs.stream().map(NamedRun::name).toList();
  }

  private List<Structure> structures() {
    return runs.stream().map(NamedRun::structure).toList();
  }

  /**
   * {@code shared} has the runs of each fault so far, so that runs with the same one share a
   * finding.
   */
  private void read(
      Member member, RunCache cache, boolean optional, Map<Finding, List<String>> shared) {
    List<Finding> faults = cache.unready(member).stream().toList();
    Finding own = null;
    try {
      if (faults.isEmpty()) {
        NamedRun run = cache.read(member);
        faults = runs.isEmpty() ? List.of() : Compatibility.errors(runs.get(0), run);
        runs.addAll(faults.isEmpty() ? List.of(run) : List.of());
      }
    } catch (RunProblem e) {
      own = e.finding();
      faults = List.of(own.about(member.name()));
    }
    if (optional
        && !faults.isEmpty()
        && !faults.get(0).awaitsFiles()
        && !endangersPath(faults.get(0), member)) {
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
  private boolean endangersPath(Finding fault, Member member) {
    return fault.code() == Finding.Code.METALLIC
        && !runs.isEmpty()
        && new Outlines().of(member).formula().equals(runs.get(0).structure().formula());
  }

  private void skip(Member member, String reason) {
    String message = member.name() + " was left out. " + reason;
    skipped.put(member.name(), message);
    String remedy = "If it belongs to the chain, list it in " + Manifest.NAME + ".";
    findings.add(Finding.note(Finding.Code.SKIPPED_RUN, message, remedy));
  }

  /**
   * Runs without ends may be a series of small steps. The daemon takes no such guess, so whoever
   * asks for one means it.
   */
  private Optional<List<NamedRun>> asSmallSteps() {
    return SmallSteps.order(structures())
        .filter(order -> ends(new PathOrder(structures())) instanceof PathEnds.Doubtful)
        .map(order -> order.stream().map(runs::get).toList());
  }

  private PathEnds ends(PathOrder geometry) {
    return PathEnds.of(structures(), names(), geometry);
  }

  private List<NamedRun> ordered(Candidate candidate, int fixed) {
    if (candidate.fromOpposite()) {
      return orderedFromOpposite(candidate, fixed);
    }
    var geometry = new PathOrder(structures());
    List<Integer> ends =
        fixed > 0 ? IntStream.range(0, fixed).boxed().toList() : certainEnds(candidate, geometry);
    if (fixed == 2) {
      ends = Series.between(names(), geometry).orElse(ends);
    }
    return ends.isEmpty() ? List.of() : around(candidate, ends, geometry, fixed);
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
    var geometry = new PathOrder(Stream.concat(structures().stream(), Stream.of(image)).toList());
    IntStream known = IntStream.concat(IntStream.of(runs.size()), IntStream.range(0, fixed));
    return around(candidate, known.boxed().toList(), geometry, fixed);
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

  private List<Integer> certainEnds(Candidate candidate, PathOrder geometry) {
    PathEnds ends = ends(geometry);
    if (ends instanceof PathEnds.Doubtful doubt) {
      String why = "The names of the runs do not tell the ends, and " + doubt.reason() + ".";
      List<String> likely = doubt.likely().stream().map(names()::get).toList();
      findings.add(Manifest.ambiguous(candidate.folder(), why, likely));
    }
    return ends instanceof PathEnds.Certain certain ? certain.fixed() : List.of();
  }

  private static Finding tooMany(Candidate candidate) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        "%s holds %s runs of one crystal, and a chain may have %s."
            .formatted(candidate.folder(), candidate.members().size(), MAX_RUNS),
        "List the chain's runs in a chain.yaml.");
  }

  private static Finding guessed(Candidate candidate, List<NamedRun> path) {
    List<String> names =
        path.stream().map(NamedRun::name).filter(name -> !name.startsWith("remedy-")).toList();
    return Finding.warning(
        Finding.Code.GUESSED_CHAIN,
        "Neither names nor a chain.yaml say that these runs are a chain. Their geometry fits one,"
            + " but so does a displacement for phonons.",
        "If they are one, save this as "
            + candidate.folder().resolve(Manifest.NAME)
            + ":\n"
            + Manifest.text(names));
  }

  private static Finding withWayPastAMetal(Finding fault) {
    if (fault.code() != Finding.Code.METALLIC) {
      return fault;
    }
    String remedy =
        """
        %s If the nonpolar structure really is a metal, 'compute --from-opposite', or \
        'from-opposite: true' in %s, steps over it.\
        """
            .formatted(fault.remedy(), Manifest.NAME);
    return Finding.error(fault.code(), fault.message(), remedy);
  }
}
