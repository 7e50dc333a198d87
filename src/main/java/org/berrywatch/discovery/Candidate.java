package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;

/**
 * Runs that belong together by their folders, before any is read.
 *
 * @param group tells apart several chains in one folder; otherwise empty
 * @param fixed the runs whose order is known, from the nonpolar end; empty if geometry must find
 *     the ends
 * @param floating the runs that geometry has to place
 * @param findings what the folders alone already show
 * @param remedyRound the number of the last remedy folder that is part of it
 * @param origin the runs that it had before any remedy, less the intermediates between known ends
 * @param guessed whether neither names nor a chain.yaml say that these runs are a chain
 * @param fromOpposite whether it starts at the reversed image of its first run, and so needs no
 *     nonpolar one
 */
public record Candidate(
    Path folder,
    String group,
    List<Member> fixed,
    List<Member> floating,
    List<Finding> findings,
    boolean align,
    int remedyRound,
    List<Member> origin,
    boolean guessed,
    boolean fromOpposite) {
  static Candidate of(
      Path folder,
      String group,
      List<Member> fixed,
      List<Member> floating,
      List<Finding> findings) {
    return new Candidate(
        folder,
        group,
        fixed,
        floating,
        findings,
        true,
        0,
        fixed.isEmpty() ? floating : List.of(fixed.get(0), fixed.get(fixed.size() - 1)),
        false,
        false);
  }

  Candidate guessed(boolean unnamed) {
    return new Candidate(
        folder,
        group,
        fixed,
        floating,
        findings,
        align,
        remedyRound,
        origin,
        unnamed,
        fromOpposite);
  }

  /** These runs as they stand, to be computed from the opposite domain. */
  public Candidate startingOpposite() {
    return new Candidate(
        folder, group, fixed, floating, findings, align, remedyRound, origin, false, true);
  }

  /**
   * The same for runs that were found by name: a nonpolar one is left out, and is not waited for.
   */
  Candidate withoutNonpolarEnd() {
    List<Member> rest =
        fixed.isEmpty() && floating.size() == 1
            ? floating
            : fixed.stream().filter(run -> run.role() != Role.NONPOLAR).toList();
    if (rest.isEmpty() && findings.isEmpty()) {
      return with(List.of(
              Finding.error(
                  Finding.Code.AMBIGUOUS_CHAIN,
                  "The names of the runs do not tell which is the polar one.",
                  "Name it in " + folder.resolve(Manifest.NAME) + ", as in 'polar: NAME'.")))
          .startingOpposite();
    }
    if (rest.isEmpty()) {
      return startingOpposite();
    }
    List<Finding> left =
        findings.stream().filter(finding -> finding.code() != Finding.Code.INCOMPLETE).toList();
    return new Candidate(
        folder,
        group,
        rest,
        fixed.isEmpty() ? List.of() : floating,
        left,
        align,
        remedyRound,
        rest,
        false,
        true);
  }

  public String key() {
    return key(folder, group);
  }

  /** No folder's path holds a double slash. */
  public static String key(Path folder, String group) {
    return folder + "//" + group;
  }

  public List<Member> members() {
    return Stream.concat(fixed.stream(), floating.stream()).toList();
  }

  /** The runs' names, with those that have no place yet between the ends. */
  public List<String> namesAlongPath() {
    var path = new ArrayList<>(fixed);
    path.addAll(fromOpposite ? 0 : Math.min(1, fixed.size()), floating);
    return path.stream().map(Member::name).toList();
  }

  Candidate aligned(boolean wanted) {
    return new Candidate(
        folder,
        group,
        fixed,
        floating,
        findings,
        wanted,
        remedyRound,
        origin,
        guessed,
        fromOpposite);
  }

  Candidate withRemedy(
      int round, List<Member> newFixed, List<Member> newFloating, List<Finding> newFindings) {
    return new Candidate(
        folder,
        group,
        newFixed,
        newFloating,
        newFindings,
        align,
        round,
        origin,
        guessed,
        fromOpposite);
  }

  Candidate with(List<Finding> more) {
    return more.isEmpty()
        ? this
        : new Candidate(
            folder,
            group,
            fixed,
            floating,
            Stream.concat(findings.stream(), more.stream()).toList(),
            align,
            remedyRound,
            origin,
            guessed,
            fromOpposite);
  }

  /** Beside named ends, a run with a meaningless name takes part only if it fits. */
  public boolean isOptional(Member member) {
    return !fixed.isEmpty() && member.role() == Role.UNKNOWN && !fixed.contains(member);
  }

  /**
   * Whether more runs have no wavefunction file at all than lack a Berry phase; a chain waits for
   * those that do. Runs that have not started, or that may yet be left out, have no say.
   */
  public boolean restsOnPhases(Codes codes) {
    List<Member> runs =
        members().stream().filter(run -> run.results() != null && !isOptional(run)).toList();
    long withoutStates = runs.stream().filter(run -> run.stepWithStates(codes).isEmpty()).count();
    return withoutStates > 0
        && runs.stream().filter(run -> !run.printsPhases(codes)).count() < withoutStates;
  }

  /** What the chain has to wait for, as far as that shows without reading its runs. */
  public List<Finding> awaited(Codes codes) {
    return Stream.concat(
            members().stream().flatMap(member -> member.unready(codes).stream()), findings.stream())
        .filter(f -> f.code() == Finding.Code.INCOMPLETE)
        .toList();
  }
}
