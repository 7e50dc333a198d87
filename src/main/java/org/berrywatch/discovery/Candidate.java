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

  /** The same chain once a remedy has added runs to it, or replaced them. */
  Candidate remedied(int round, List<Member> ordered, List<Member> others, List<Finding> shown) {
    return new Candidate(
        folder, group, ordered, others, shown, align, round, origin, guessed, fromOpposite);
  }

  /** The runs' names, with those that have no place yet between the ends. */
  public List<String> namesAlongPath() {
    var path = new ArrayList<>(fixed);
    path.addAll(fromOpposite ? 0 : Math.min(1, fixed.size()), floating);
    return path.stream().map(Member::name).toList();
  }

  /** Beside named ends, a run with a meaningless name takes part only if it fits. */
  public boolean isOptional(Member member) {
    return !fixed.isEmpty() && member.role() == Role.UNKNOWN && !fixed.contains(member);
  }

  /**
   * Whether more runs have no wavefunction file at all than lack a Berry phase; a chain waits for
   * those that do. Runs that have not started, or that may yet be left out, have no say.
   */
  public boolean restsOnPhases() {
    List<Member> runs =
        members().stream().filter(run -> run.results() != null && !isOptional(run)).toList();
    long withoutStates = runs.stream().filter(run -> run.stepWithStates().isEmpty()).count();
    return withoutStates > 0
        && runs.stream().filter(run -> !run.printsPhases()).count() < withoutStates;
  }

  /** What the chain has to wait for, as far as that shows without reading its runs. */
  public List<Finding> awaited() {
    return Stream.concat(
            members().stream().flatMap(member -> member.unready().stream()), findings.stream())
        .filter(f -> f.code() == Finding.Code.INCOMPLETE)
        .toList();
  }
}
