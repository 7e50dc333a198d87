package org.berrywatch.discovery;

import java.nio.file.Path;
import java.util.ArrayList;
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
    List<Member> polar = with(members, Role.POLAR);
    List<Member> ends =
        DomainNames.endsAmong(polar.stream().map(Member::name).toList()).stream()
            .map(polar::get)
            .toList();
    if (polar.size() != 2 || ends.isEmpty() || with(members, Role.NONPOLAR).size() > 1) {
      return Optional.empty();
    }
    List<Member> between =
        members.stream().filter(m -> m.mayLieBetween() || m.role() == Role.NONPOLAR).toList();
    return Optional.of(List.of(DraftChain.listed(ends, between, List.of())));
  }

  /**
   * Such a name stands for an end only with a polar run of its stem, or with no other run that
   * could be that end.
   */
  private List<Member> withoutProcessCounts(List<Member> members) {
    Set<String> polarStems =
        with(members, Role.POLAR).stream().map(this::stem).collect(Collectors.toSet());
    boolean onlyChoice =
        !polarStems.isEmpty()
            && with(members, Role.NONPOLAR).stream()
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
    return member.role().stem(Codes.plainName(member));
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
    Map<String, List<Member>> groups = withRolesBy(members, this::stem);
    if (!haveBothEnds(groups)) {
      // The ends of one crystal may differ in stem, as by their space groups.
      Map<String, List<Member>> crystals = withRolesBy(members, m -> outline(m).formula());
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

    List<Member> rivals =
        Stream.of(Role.NONPOLAR, Role.POLAR)
            .map(role -> with(members, role))
            .filter(ends -> ends.size() > 1)
            .flatMap(List::stream)
            .limit(20)
            .toList();
    ChainStart start = new ChainStart.Guessed(members, List.of());
    return new DraftChain(
        "",
        with(members, Role.NONPOLAR).isEmpty() || with(members, Role.POLAR).isEmpty()
            ? start
            : start.declared(),
        List.of(
            Manifest.whichEnds(
                folder,
                "More than one run has the name of the same end: " + Member.names(rivals) + ".",
                members)));
  }

  private static List<Member> with(List<Member> members, Role role) {
    return members.stream().filter(m -> m.role() == role).toList();
  }

  static boolean hasNoEndTwice(List<Member> members) {
    return with(members, Role.NONPOLAR).size() <= 1 && with(members, Role.POLAR).size() <= 1;
  }

  private static boolean haveBothEnds(Map<String, List<Member>> groups) {
    return groups.values().stream()
        .allMatch(
            group -> with(group, Role.NONPOLAR).size() == 1 && with(group, Role.POLAR).size() == 1);
  }

  private static Map<String, List<Member>> withRolesBy(
      List<Member> members, Function<Member, String> key) {
    return members.stream()
        .filter(m -> m.role() != Role.UNKNOWN)
        .collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList()));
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
        && named.stream()
                .map(m -> outline(m).formula())
                .filter(formula -> !formula.isEmpty())
                .distinct()
                .count()
            > 1;
  }

  private DraftChain named(String group, List<Member> members) {
    List<Role> roles = List.of(Role.NONPOLAR, Role.POLAR);
    List<Member> ends = roles.stream().flatMap(role -> with(members, role).stream()).toList();
    List<Role> missing = roles.stream().filter(role -> with(members, role).isEmpty()).toList();
    List<Member> between = members.stream().filter(Member::mayLieBetween).toList();
    return new DraftChain(
        group,
        ends.isEmpty()
            ? new ChainStart.Guessed(between, missing)
            : new ChainStart.Declared(ends, between, missing),
        ends.size() == 2 ? oddPair(ends.get(0), ends.get(1)).stream().toList() : List.of());
  }

  /**
   * Ends such as np_strain1 and pol_strain2, or np and pol.bak, may be of two chains whose other
   * ends have not come.
   */
  private Optional<Finding> oddPair(Member start, Member end) {
    String words = stem(start).replaceAll("[^\\p{L}]", "");
    boolean numbers =
        !stem(start).equals(stem(end))
            && words.equals(stem(end).replaceAll("[^\\p{L}]", ""))
            && !words.matches("|run|job|calc|step");
    if (!numbers && FolderName.BACKUP.in(start.name()) == FolderName.BACKUP.in(end.name())) {
      return Optional.empty();
    }
    return Optional.of(
        Finding.warning(
            Finding.Code.DIFFERENT_SETTINGS,
            "The names "
                + start.name()
                + " and "
                + end.name()
                + (numbers ? " differ in a number" : " are of a run and of a copy")
                + ", so they may belong to two chains.",
            "If they are one chain, list them in " + Manifest.NAME + "."));
  }

  /** A run whose crystal cannot be told joins none of the others. */
  private List<DraftChain> byContents(List<Member> members) {
    var formulas = new TreeMap<String, List<Member>>();
    for (Member member : members) {
      formulas
          .computeIfAbsent(
              members.size() == 1 ? "" : outline(member).formula(), formula -> new ArrayList<>())
          .add(member);
    }
    var groups = new TreeMap<String, List<Member>>();
    formulas.forEach((formula, runs) -> groups.putAll(bySettings(formula, runs)));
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
    return new DraftChain(
        group, new ChainStart.Guessed(siblings.size() > 1 ? siblings : all, List.of()), List.of());
  }

  private Map<String, List<Member>> bySettings(String formula, List<Member> runs) {
    if (runs.size() <= 2) {
      return Map.of(formula, runs);
    }
    Map<String, List<Member>> settings =
        runs.stream()
            .collect(
                Collectors.groupingBy(
                    m -> outline(m).settings(), HashMap::new, Collectors.toList()));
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
}
