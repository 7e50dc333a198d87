package org.berrywatch.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a folder is, from its name and from the runs that its subfolders hand up.
 *
 * <p>Runs travel up the tree. A folder with a single run becomes that run, and lends it its name,
 * so {@code polar/scf/out/x} is the run "polar". The first folder where several runs meet, or where
 * one has a role's name, is a chain folder, and there they stop. The rules are tried in the order
 * in which they stand here.
 */
record FolderRules(Folder folder, ImageGrouping images) {
  private static final Pattern IN_SERIES = Pattern.compile("(.*[-_.])?m?\\d+");

  /**
   * What a folder hands up to the one above it.
   *
   * @param isOneRun whether the folder is the first of these runs, finished or still to come. Any
   *     others lie inside it and may have replaced it, so that the chain is in doubt
   * @param reason why the other runs in it are passed over, in words for the user
   */
  record Verdict(boolean isOneRun, List<Member> runs, String reason) {
    static Verdict oneRun(Member run, String reason) {
      return new Verdict(true, List.of(run), reason);
    }
  }

  /** The runs that its subfolders hand up, with the steps of each structure as one. */
  List<Member> imagesAmong(List<Member> runs) {
    // In a folder of a series, a lone "pol" is that structure's Berry step, and no polar end.
    if (runs.size() == 1
        && runs.get(0).role() == Role.POLAR
        && (folder.role() == Role.NUMBERED || IN_SERIES.matcher(folder.name()).matches())
        && images.isBareBerryStep(runs.get(0))) {
      return List.of(runs.get(0).as(FolderName.BERRY, Role.UNKNOWN));
    }
    return images.among(runs);
  }

  /** Whether the runs in it are sorted into chains here, and go no higher. */
  boolean isChainFolder(List<Member> members) {
    Role own = folder.role();
    // A lone run's prefix is often a role's name by habit, and makes no chain of the folder above.
    List<Role> named =
        members.stream()
            .filter(m -> members.size() > 1 || m.plainName().equals(m.name()))
            .map(m -> Role.of(m.name().split("/", 2)[0]))
            .filter(Role::isNamed)
            .toList();
    if (members.isEmpty() || FolderName.HOLDER.in(folder.name()) || isRunWithSteps(named)) {
      return false;
    }
    if (own.isNamed()
        && named.stream().allMatch(own::equals)
        && !(named.isEmpty() && isWholeStudy(members))) {
      return false;
    }
    boolean oneRun =
        members.size() == 1
            || folder.contents().code() != null
            || (members.stream().allMatch(m -> stage(m) >= 0) && !areBerrySeries(members));
    return !named.isEmpty() || !oneRun;
  }

  /** Berry steps such as 00_berry and 01_berry that were not joined are of several structures. */
  private boolean areBerrySeries(List<Member> members) {
    return members.stream().allMatch(m -> isAt(m, FolderName.BERRY));
  }

  /**
   * An end that is beside the other one is a run, even with a step such as "pol" in it. So is any
   * folder with results.
   */
  private boolean isRunWithSteps(List<Role> below) {
    boolean ownResults = folder.contents().code() != null && !below.contains(Role.INTERMEDIATE);
    return (ownResults || (folder.role().isEnd() && folder.isBesideOtherEnd()))
        && !below.containsAll(Role.ENDS);
  }

  /**
   * Numbered images in "BTO_ferroelectric" are a whole chain; in "interp", beside the ends, they
   * are its middle.
   */
  private boolean isWholeStudy(List<Member> members) {
    if (members.size() < 2 || folder.isBesideOtherEnd()) {
      return false;
    }
    if (members.stream().allMatch(m -> m.role() == Role.NUMBERED)) {
      return FolderName.TOPIC.in(folder.name()) || !folder.role().stem(folder.name()).isEmpty();
    }
    return FolderName.TOPIC.in(folder.name()) && members.stream().noneMatch(m -> stage(m) >= 0);
  }

  /** What the folder is if no chain is sought in it. */
  Verdict asRuns(List<Member> inside) {
    Verdict verdict = choose(inside);
    if (!verdict.isOneRun || verdict.runs.get(0).results() == null) {
      return verdict;
    }
    var runs = new ArrayList<>(verdict.runs);
    runs.set(0, withSteps(runs.get(0), runs.subList(1, runs.size()), inside));
    return new Verdict(true, runs, verdict.reason);
  }

  /** A root may be the folder of a single run, with results of its own or with several steps. */
  List<Member> runsOfRoot(List<Member> inside) {
    Verdict verdict = asRuns(inside);
    boolean oneRun =
        inside.isEmpty()
            ? folder.contents().code() != null
            : verdict.isOneRun && !verdict.runs.get(0).steps().isEmpty();
    return oneRun ? verdict.runs : inside;
  }

  /** The other runs in a run's folder matter only if a Berry phase is printed there. */
  private Member withSteps(Member run, List<Member> rivals, List<Member> inside) {
    var steps = new ArrayList<Member>();
    for (Member inner : inside) {
      if (!Objects.equals(inner.results(), run.results())) {
        boolean rival = rivals.stream().anyMatch(other -> other.folder().equals(inner.folder()));
        steps.addAll(!rival && ImageGrouping.isStep(inner) ? List.of(inner) : List.of());
      } else if (folder.contents().code() != null) {
        steps.add(here(folder.path(), folder.contents().code()));
      } else if (folder.contents().announced() && !isOwnFile(inner)) {
        steps.add(here(null, null));
      }
    }
    Member whole = run.joinedBy(steps);
    return steps.isEmpty() || !whole.printsPhases() ? run : whole;
  }

  /** Whether a run inside the folder is only its outdir or one of its files. */
  private boolean isOwnFile(Member inner) {
    return FolderName.HOLDER.in(inner.name())
        || !inner.plainName().equals(inner.name())
        || inner.isOutputFile();
  }

  private Verdict choose(List<Member> inside) {
    Folder.Contents contents = folder.contents();
    // What was set aside does not stand in for the run that is prepared here.
    List<Member> members =
        contents.announced() && inside.stream().allMatch(Member::hasBackupName)
            ? List.of()
            : inside;
    Member bestStep =
        members.stream()
            .filter(m -> stage(m) >= 0)
            .min(Comparator.comparingInt(this::stage))
            .orElse(null);
    boolean staticBelow =
        bestStep != null && stage(bestStep) <= FolderName.STAGES.indexOf("static");
    boolean bothEndsBelow = members.stream().map(Member::role).toList().containsAll(Role.ENDS);
    if (contents.code() != null && !staticBelow && !bothEndsBelow) {
      return ownResults(members);
    }
    List<Member> others =
        members.stream()
            .filter(
                m -> stage(m) < 0 && !(members.size() > 1 && FolderName.BERRY_STEP.in(m.name())))
            .toList();
    if (folder.role().isNamed()
        && !staticBelow
        && others.size() == 1
        && others.get(0).results() != null
        && FolderName.HOLDER.in(others.get(0).name())) {
      return only(
          others.get(0), folder.name() + " has results of its own, in " + others.get(0).name());
    }
    if (bestStep != null && (contents.code() != null || others.isEmpty())) {
      return only(bestStep, bestStep.name() + " is the most fitting step in " + folder.name());
    }
    List<Member> started = members.stream().filter(m -> m.results() != null).toList();
    if (started.size() == 1 && folder.role().isEnd()) {
      return only(started.get(0), "it is the only run in " + folder.name() + " with results");
    }
    if (members.isEmpty()) {
      return withoutResults();
    }
    return members.size() == 1
        ? only(members.get(0), "it is the only run in " + folder.name())
        : holding(members);
  }

  private Verdict ownResults(List<Member> members) {
    var runs = new ArrayList<>(List.of(here(folder.path(), folder.contents().code())));
    members.stream()
        .filter(m -> isSequel(m, members))
        .forEach(m -> runs.add(m.as(folder.name() + "/" + m.name(), folder.role())));
    return new Verdict(true, runs, folder.name() + " has results of its own");
  }

  private boolean isSequel(Member member, List<Member> members) {
    // With no first step beside it, the run above is that step.
    boolean secondStep =
        isAt(member, "relax2") && members.stream().noneMatch(m -> isAt(m, "relax1"));
    return member.results() != null
        && !member.hasBackupName()
        && (secondStep || FolderName.SEQUEL.in(member.name()));
  }

  private Verdict withoutResults() {
    Folder.Contents contents = folder.contents();
    Role own = folder.role();
    Folder.Elsewhere away = folder.elsewhere().orElse(null);
    if (away != null && (own.isNamed() || Files.exists(away.results()))) {
      String reason = folder.name() + " has its results in " + away.results();
      return Verdict.oneRun(here(folder.path(), away.code()), reason);
    }
    // An end's folder that holds other things, and no input, is not a run to wait for.
    boolean expected =
        (own.isNamed() && contents.empty())
            || (own == Role.INTERMEDIATE && folder.name().chars().anyMatch(Character::isDigit));
    if (expected
        || (contents.announced() && !FolderName.TEMPLATE.in(folder.name()))
        || (contents.fault() != null && own != Role.UNKNOWN)) {
      return Verdict.oneRun(here(null, null), "a run is prepared in " + folder.name());
    }
    return new Verdict(false, List.of(), folder.name() + " holds no run");
  }

  private Member here(@Nullable Path results, @Nullable String code) {
    return new Member(
        folder.name(), folder.role(), folder.path(), results, code, folder.contents().fault());
  }

  private Verdict only(Member run, String reason) {
    if (FolderName.MIDDLE.in(folder.name())) {
      return holding(List.of(run));
    }
    Role own = folder.role();
    Role role =
        own == Role.UNKNOWN || (own == Role.NUMBERED && run.role().isNamed()) ? run.role() : own;
    boolean known =
        folder.contents().announced()
            || stage(run) >= 0
            || FolderName.HOLDER.in(folder.name())
            || isOwnFile(run)
            || !run.steps().isEmpty();
    return Verdict.oneRun(run.standingFor(folder, role, known), reason);
  }

  private Verdict holding(List<Member> members) {
    Role own = folder.role();
    List<Member> runs =
        members.stream()
            .map(m -> m.as(folder.name() + "/" + m.name(), own.isNamed() ? own : m.role()))
            .toList();
    return new Verdict(false, runs, folder.name() + " holds runs for the folder above");
  }

  private int stage(Member member) {
    return FolderName.stage(member.plainName());
  }

  private boolean isAt(Member member, String stage) {
    return stage(member) == FolderName.STAGES.indexOf(stage);
  }
}
