package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Outline;
import org.berrywatch.discovery.DraftChain.Start;
import org.berrywatch.io.Fingerprint;

/**
 * Sorts the runs of one folder into chains.
 *
 * <p>Names decide where they can: one chain if no end is named twice, and otherwise one for each
 * stem or each crystal. Runs without such names are grouped by what they are of, and their ends are
 * left for geometry to find.
 */
final class Grouping {
  private final Outlines outlines;
  private final Map<Path, Outline> known = new HashMap<>();

  Grouping(Outlines outlines) {
    this.outlines = outlines;
  }

  List<DraftChain> chains(Path folder, List<Member> all) {
    if (all.isEmpty()) {
      return List.of();
    }
    Backups backups = Backups.among(all);
    List<Member> members =
        withoutProcessCounts(
            all.stream().filter(m -> !backups.originals().containsKey(m)).toList());
    // The same role on every run comes from a shared prefix, and says nothing.
    boolean alike =
        members.size() > 1
            && members.stream()
                .allMatch(m -> m.role() == members.get(0).role() && !Role.of(m.name()).isNamed());
    boolean unnamed = alike || members.stream().noneMatch(m -> m.role().isNamed());
    List<DraftChain> chains =
        switching(members)
            .orElseGet(() -> unnamed ? byContents(members) : byNames(folder, members));
    return chains.stream().map(chain -> chain.with(backups.notes(chain))).toList();
  }

  /** The path from pol_down to pol_up, on which even a nonpolar run lies between the ends. */
  private static Optional<List<DraftChain>> switching(List<Member> members) {
    List<Member> polar = Role.POLAR.among(members);
    List<Member> ends =
        DomainNames.endsAmong(polar.stream().map(Member::name).toList()).stream()
            .map(polar::get)
            .toList();
    if (polar.size() != 2 || ends.isEmpty() || Role.NONPOLAR.among(members).size() > 1) {
      return Optional.empty();
    }
    List<Member> between =
        members.stream().filter(m -> m.mayLieBetween() || m.role() == Role.NONPOLAR).toList();
    return Optional.of(List.of(new DraftChain("", Start.DECLARED, ends, between)));
  }

  /**
   * A name such as np4 is an end only if a polar run has its stem, or no other run could be that
   * end.
   */
  private List<Member> withoutProcessCounts(List<Member> members) {
    Set<String> polarStems =
        Role.POLAR.among(members).stream().map(this::stem).collect(Collectors.toSet());
    boolean onlyChoice =
        !polarStems.isEmpty()
            && Role.NONPOLAR.among(members).stream()
                .allMatch(m -> FolderName.PROCESS_COUNT.in(m.name()));
    Predicate<Member> isCount =
        m ->
            m.role() == Role.NONPOLAR
                && FolderName.PROCESS_COUNT.in(m.name())
                && !onlyChoice
                && !polarStems.contains(stem(m));
    return members.stream().map(m -> isCount.test(m) ? m.as(m.name(), Role.UNKNOWN) : m).toList();
  }

  /** Each run's files are looked at once for all that is decided about one folder. */
  Outline outline(Member member) {
    return known.computeIfAbsent(member.folder(), folder -> outlines.of(member));
  }

  private String stem(Member member) {
    return member.role().stem(member.plainName());
  }

  private List<DraftChain> byNames(Path folder, List<Member> members) {
    // Down and up may be other things than domains, so geometry has to confirm them.
    if (members.stream().noneMatch(m -> m.role().isEnd())
        && !DomainNames.endsAmong(members.stream().map(Member::name).toList()).isEmpty()) {
      return byContents(members);
    }
    if (hasNoEndTwice(members) && !ofSeveralCrystals(members)) {
      return List.of(named("", members));
    }
    List<Member> withRoles = members.stream().filter(m -> m.role() != Role.UNKNOWN).toList();
    Map<String, List<Member>> groups = groupedBy(withRoles, this::stem);
    if (!haveBothEnds(groups)) {
      // The ends of one crystal may differ in stem, as by their space groups.
      Map<String, List<Member>> crystals = groupedBy(withRoles, m -> outline(m).formula());
      if (!crystals.containsKey("") && haveBothEnds(crystals)) {
        groups = crystals;
      } else if (groups.containsKey("")
          || !groups.values().stream().allMatch(Grouping::hasNoEndTwice)) {
        return List.of(withAnEndTwice(folder, members));
      }
    }
    return groups.entrySet().stream()
        .map(group -> named(group.getKey(), group.getValue()))
        .toList();
  }

  private static DraftChain withAnEndTwice(Path folder, List<Member> members) {
    List<List<Member>> ends = Role.ENDS.stream().map(end -> end.among(members)).toList();
    List<Member> rivals =
        ends.stream().filter(runs -> runs.size() > 1).flatMap(List::stream).limit(20).toList();
    String message =
        "More than one run has the name of the same end: " + Member.names(rivals) + ".";
    Start start = ends.stream().anyMatch(List::isEmpty) ? Start.GUESSED : Start.DECLARED;
    return new DraftChain("", start, List.of(), members)
        .with(List.of(Manifest.whichEnds(folder, message, members)));
  }

  static boolean hasNoEndTwice(List<Member> members) {
    return Role.NONPOLAR.among(members).size() <= 1 && Role.POLAR.among(members).size() <= 1;
  }

  private static boolean haveBothEnds(Map<String, List<Member>> groups) {
    return groups.values().stream()
        .allMatch(group -> Role.ENDS.stream().allMatch(end -> end.among(group).size() == 1));
  }

  private static Map<String, List<Member>> groupedBy(
      List<Member> members, Function<Member, String> key) {
    return members.stream().collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList()));
  }

  /**
   * Whether the stems of the names differ and the formulas differ with them, as in BTO_np beside
   * PTO_pol.
   */
  private boolean ofSeveralCrystals(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    Set<String> stems = named.stream().map(this::stem).collect(Collectors.toSet());
    return stems.size() > 1
        && !stems.contains("")
        && groupedBy(named, m -> outline(m).formula()).keySet().stream()
                .filter(formula -> !formula.isEmpty())
                .count()
            > 1;
  }

  private DraftChain named(String group, List<Member> members) {
    List<Member> ends = Role.ENDS.stream().flatMap(end -> end.among(members).stream()).toList();
    List<Member> between = members.stream().filter(Member::mayLieBetween).toList();
    return new DraftChain(group, ends.isEmpty() ? Start.GUESSED : Start.DECLARED, ends, between)
        .awaiting(Role.ENDS.stream().filter(end -> end.among(members).isEmpty()).toList())
        .with(ends.size() == 2 ? oddPair(ends.get(0), ends.get(1)) : List.of());
  }

  /**
   * Ends such as np_strain1 and pol_strain2, or np and pol.bak, may be of two chains whose other
   * ends have not come.
   */
  private List<Finding> oddPair(Member start, Member end) {
    String words = stem(start).replaceAll("[^\\p{L}]", "");
    boolean numbers =
        !stem(start).equals(stem(end))
            && words.equals(stem(end).replaceAll("[^\\p{L}]", ""))
            && !words.matches("|run|job|calc|step");
    boolean odd = numbers || start.hasBackupName() != end.hasBackupName();
    return odd ? List.of(mayBeTwoChains(start, end, numbers)) : List.of();
  }

  /** A run whose crystal cannot be told joins none of the others. */
  private List<DraftChain> byContents(List<Member> members) {

    var groups = new TreeMap<String, List<Member>>();
    groupedBy(members, run -> members.size() == 1 ? "" : outline(run).formula())
        .forEach((formula, runs) -> groups.putAll(bySettings(formula, runs)));
    // Beside a single crystal, a run that is still being written is most likely one more of it.
    if (groups.size() == 2 && groups.containsKey("")) {
      return List.of(unnamed("", members));
    }
    return groups.entrySet().stream()
        .map(group -> unnamed(groups.size() == 1 ? "" : group.getKey(), group.getValue()))
        .toList();
  }

  private static DraftChain unnamed(String group, List<Member> all) {
    List<Member> siblings = all.stream().filter(m -> !m.buried()).toList();
    return new DraftChain(group, Start.GUESSED, List.of(), siblings.size() > 1 ? siblings : all);
  }

  private Map<String, List<Member>> bySettings(String formula, List<Member> runs) {
    if (runs.size() <= 2) {
      return Map.of(formula, runs);
    }
    Map<String, List<Member>> settings = groupedBy(runs, m -> outline(m).settings());
    List<Member> unfinished = Objects.requireNonNullElse(settings.remove(""), List.of());
    // A single chain with one odd run is judged whole, so that the odd run is not silently lost.
    if (settings.values().stream().filter(group -> group.size() > 1).count() < 2) {
      return Map.of(formula, runs);
    }
    var groups = new HashMap<String, List<Member>>();
    settings.forEach(
        (text, group) ->
            groups.put(
                formula + "-" + new Fingerprint().add(text).hex().substring(0, 6),
                Stream.concat(group.stream(), unfinished.stream()).toList()));
    return groups;
  }

  private static Finding mayBeTwoChains(Member start, Member end, boolean numbers) {
    String how = numbers ? "differ in a number" : "are of a run and of a copy";
    return Finding.warning(
        Finding.Code.DIFFERENT_SETTINGS,
        "The names %s and %s %s, so they may belong to two chains."
            .formatted(start.name(), end.name(), how),
        "If they are one chain, list them in " + Manifest.NAME + ".");
  }
}
