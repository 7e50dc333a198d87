package org.berrywatch.chain;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Fingerprint;

/**
 * Sorts the runs of one folder into chains: by their names where those tell, else by what they are
 * of.
 */
record Grouping(Outlines outlines) {
  List<Candidate> chains(Path folder, List<Member> members) {
    Spares spares = Spares.among(members);
    return withoutSpares(
            folder, members.stream().filter(m -> !spares.originals().containsKey(m)).toList())
        .stream()
        .map(chain -> chain.with(spares.notes(chain)))
        .toList();
  }

  private List<Candidate> withoutSpares(Path folder, List<Member> members) {
    // The same role on every run comes from a shared prefix or stem, and says nothing.
    boolean alike =
        members.size() > 1
            && members.stream()
                .allMatch(m -> m.role() == members.get(0).role() && !Role.of(m.name()).isNamed());
    if (alike || members.stream().noneMatch(m -> m.role().isNamed())) {
      return byContents(folder, members);
    } else if (count(members, Role.NONPOLAR) <= 1
        && count(members, Role.POLAR) <= 1
        && !ofSeveralCrystals(members)) {
      return List.of(named(folder, "", members));
    }
    Map<String, List<Member>> stems = withRolesBy(members, m -> m.role().stem(m.name()));
    boolean distinct =
        stems.values().stream()
            .allMatch(group -> count(group, Role.NONPOLAR) <= 1 && count(group, Role.POLAR) <= 1);
    boolean complete = haveBothEnds(stems);
    // The ends of one crystal may differ in stem, as by their space groups.
    Map<String, List<Member>> crystals =
        complete ? Map.of() : withRolesBy(members, m -> outlines.of(m).formula());
    boolean byCrystal = !complete && !crystals.containsKey("") && haveBothEnds(crystals);
    if (byCrystal || (distinct && (complete || !stems.containsKey("")))) {
      return (byCrystal ? crystals : stems)
          .entrySet().stream()
              .map(group -> named(folder, group.getKey(), group.getValue()))
              .toList();
    }
    List<String> guess =
        Stream.of(
                first(members, Role.NONPOLAR),
                members.stream().filter(m -> m.role() == Role.INTERMEDIATE),
                first(members, Role.POLAR))
            .flatMap(s -> s)
            .map(Member::name)
            .toList();
    String ends =
        members.stream()
            .filter(m -> m.role().isEnd() && count(members, m.role()) > 1)
            .map(Member::name)
            .limit(20)
            .collect(Collectors.joining(", "));
    return List.of(
        Candidate.of(
            folder,
            "",
            List.of(),
            members,
            List.of(
                ambiguous(
                    folder,
                    "More than one run has the name of the same end: " + ends + ".",
                    guess))));
  }

  private static Map<String, List<Member>> withRolesBy(
      List<Member> members, Function<Member, String> key) {
    return members.stream()
        .filter(m -> m.role() != Role.UNKNOWN)
        .collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList()));
  }

  private static boolean haveBothEnds(Map<String, List<Member>> groups) {
    return groups.values().stream()
        .allMatch(group -> count(group, Role.NONPOLAR) == 1 && count(group, Role.POLAR) == 1);
  }

  /**
   * Ends such as np_strain1 and pol_strain2, or np and pol.bak, may be of two chains whose other
   * ends have not come.
   */
  private static List<Finding> oddPair(List<Member> members) {
    List<Member> ends = members.stream().filter(m -> m.role().isEnd()).toList();
    List<String> stems = ends.stream().map(m -> m.role().stem(m.name())).distinct().toList();
    List<String> words =
        stems.stream().map(stem -> stem.replaceAll("[^\\p{L}]", "")).distinct().toList();
    boolean numbers =
        stems.size() == 2 && words.size() == 1 && !words.get(0).matches("|run|job|calc|step");
    boolean backup =
        ends.size() == 2
            && Spares.isMarked(ends.get(0).name()) != Spares.isMarked(ends.get(1).name());
    return numbers || backup
        ? List.of(
            Finding.warning(
                Finding.Code.DIFFERENT_SETTINGS,
                "The names "
                    + ends.get(0).name()
                    + " and "
                    + ends.get(1).name()
                    + (numbers ? " differ in a number" : " are of a run and of a copy")
                    + ", so they may belong to two chains.",
                "If they are one chain, list them in " + Manifest.NAME + "."))
        : List.of();
  }

  /**
   * Whether the stems of the names differ and the formulas differ with them, as in BTO_np beside
   * PTO_pol.
   */
  private boolean ofSeveralCrystals(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    Function<Member, String> stem = m -> m.role().stem(m.name());
    return named.stream().map(stem).distinct().count() > 1
        && named.stream().map(stem).noneMatch(String::isEmpty)
        && named.stream()
                .map(m -> outlines.of(m).formula())
                .filter(formula -> !formula.isEmpty())
                .distinct()
                .count()
            > 1;
  }

  static Finding ambiguous(Path folder, String message, List<String> guess) {
    return Finding.error(
        Finding.Code.AMBIGUOUS_CHAIN,
        message,
        "List the runs from the nonpolar end to the polar in "
            + folder.resolve(Manifest.NAME)
            + ", for example:\n"
            + Manifest.text(guess));
  }

  private static long count(List<Member> members, Role role) {
    return members.stream().filter(m -> m.role() == role).count();
  }

  private static Stream<Member> first(List<Member> members, Role role) {
    return members.stream().filter(m -> m.role() == role).limit(1);
  }

  private static Candidate named(Path folder, String group, List<Member> members) {
    List<Member> ends =
        Stream.concat(first(members, Role.NONPOLAR), first(members, Role.POLAR)).toList();
    // Beside named runs, an unnamed folder without results is more likely a template than a run to
    // come.
    List<Member> others =
        members.stream()
            .filter(m -> !m.role().isEnd() && (m.role() != Role.UNKNOWN || m.results() != null))
            .toList();
    List<Finding> missing =
        Stream.of(Role.NONPOLAR, Role.POLAR)
            .filter(role -> count(members, role) == 0)
            .map(role -> role.name().toLowerCase(Locale.ROOT))
            .map(
                end ->
                    Finding.error(
                        Finding.Code.INCOMPLETE,
                        "The " + end + " run is missing.",
                        "Add it in a folder with '"
                            + end
                            + "' in its name, or list the runs in "
                            + folder.resolve(Manifest.NAME)
                            + "."))
            .toList();
    return Candidate.of(folder, group, ends, others, missing).with(oddPair(members));
  }

  private List<Candidate> byContents(Path folder, List<Member> members) {
    var chains = new ArrayList<Candidate>();
    var formulas = new TreeMap<String, List<Member>>();
    for (Member member : members) {
      if (member.fault() != null) {
        chains.add(Candidate.of(member.folder(), "", List.of(), List.of(member), List.of()));
      } else {
        formulas
            .computeIfAbsent(
                members.size() == 1 ? "" : outlines.of(member).formula(),
                formula -> new ArrayList<>())
            .add(member);
      }
    }
    // A run of unknown contents may belong to any of the chains, so all wait for it.
    List<Member> unknown =
        formulas.size() > 1
            ? Objects.requireNonNullElse(formulas.remove(""), List.of())
            : List.of();
    var groups = new TreeMap<String, List<Member>>();
    formulas.forEach((formula, runs) -> groups.putAll(bySettings(formula, runs)));
    groups.forEach(
        (group, runs) -> {
          List<Member> all = Stream.concat(runs.stream(), unknown.stream()).toList();
          List<Finding> alone =
              all.size() > 1
                  ? List.of()
                  : List.of(
                      Finding.error(
                          Finding.Code.INCOMPLETE,
                          all.get(0).name() + " is the only run of its crystal and settings.",
                          "Add the other end of its chain beside it."));
          chains.add(Candidate.of(folder, groups.size() == 1 ? "" : group, List.of(), all, alone));
        });
    return chains;
  }

  private Map<String, List<Member>> bySettings(String formula, List<Member> runs) {
    if (runs.size() <= 2) {
      return Map.of(formula, runs);
    }
    Map<String, List<Member>> settings =
        runs.stream()
            .collect(
                Collectors.groupingBy(
                    m -> outlines.of(m).settings(), HashMap::new, Collectors.toList()));
    List<Member> unfinished = Objects.requireNonNullElse(settings.remove(""), List.of());
    // A single chain with one odd run is judged whole, so that the odd run is not silently lost.
    if (settings.values().stream().filter(group -> group.size() > 1).count() < 2) {
      return Map.of(formula, runs);
    }
    return settings.entrySet().stream()
        .collect(
            Collectors.toMap(
                e -> formula + "-" + new Fingerprint().add(e.getKey()).hex().substring(0, 6),
                e -> Stream.concat(e.getValue().stream(), unfinished.stream()).toList()));
  }
}
