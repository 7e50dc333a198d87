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

  FolderKind kindOf(List<Member> inside) {
    return !inside.isEmpty() && isChainFolder(inside)
        ? new FolderKind.ChainFolder("the runs in " + folder.name() + " make a chain without it")
        : asRuns(inside);
  }

  private boolean isChainFolder(List<Member> members) {
    Role own = folder.role();
    // A lone run's prefix is often a role's name by habit, and makes no chain of the folder above.
    List<Role> named =
        members.stream()
            .filter(m -> members.size() > 1 || Codes.plainName(m).equals(m.name()))
            .map(m -> Role.of(m.name().split("/", 2)[0]))
            .filter(Role::isNamed)
            .toList();
    if (FolderName.HOLDER.in(folder.name()) || isRunWithSteps(named)) {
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
    return members.stream().allMatch(m -> stage(m) == FolderName.STAGES.indexOf(FolderName.BERRY));
  }

  /**
   * An end that is beside the other one is a run, even with a step such as "pol" in it. So is any
   * folder with results.
   */
  private boolean isRunWithSteps(List<Role> below) {
    boolean ownResults = folder.contents().code() != null && !below.contains(Role.INTERMEDIATE);
    return (ownResults || (folder.role().isEnd() && folder.isBesideOtherEnd()))
        && !below.containsAll(List.of(Role.NONPOLAR, Role.POLAR));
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
  FolderKind asRuns(List<Member> inside) {
    FolderKind kind = choose(inside);
    return kind instanceof FolderKind.RunFolder one && one.run().results() != null
        ? new FolderKind.RunFolder(withSteps(one, inside), one.rivals(), one.reason())
        : kind;
  }

  /** The other runs in a run's folder matter only if a Berry phase is printed there. */
  private Member withSteps(FolderKind.RunFolder one, List<Member> inside) {
    Member run = one.run();
    var steps = new ArrayList<Member>();
    for (Member inner : inside) {
      if (!Objects.equals(inner.results(), run.results())) {
        boolean rival =
            one.rivals().stream().anyMatch(other -> other.folder().equals(inner.folder()));
        steps.addAll(!rival && images.isStep(inner) ? List.of(inner) : List.of());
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
        || !Codes.plainName(inner).equals(inner.name())
        || (Codes.isOutputRun(inner) && inner.folder().equals(inner.results()));
  }

  private FolderKind choose(List<Member> inside) {
    Folder.Contents contents = folder.contents();
    // What was set aside does not stand in for the run that is prepared here.
    List<Member> members =
        contents.announced() && inside.stream().allMatch(m -> FolderName.BACKUP.in(m.name()))
            ? List.of()
            : inside;
    Member bestStep =
        members.stream()
            .filter(m -> stage(m) >= 0)
            .min(Comparator.comparingInt(this::stage))
            .orElse(null);
    boolean staticBelow =
        bestStep != null && stage(bestStep) <= FolderName.STAGES.indexOf("static");
    if (contents.code() != null
        && !staticBelow
        && !members.stream()
            .map(Member::role)
            .toList()
            .containsAll(List.of(Role.NONPOLAR, Role.POLAR))) {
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

  private FolderKind ownResults(List<Member> members) {
    List<Member> rivals =
        members.stream()
            .filter(m -> isSequel(m, members))
            .map(m -> m.as(folder.name() + "/" + m.name(), folder.role()))
            .toList();
    return new FolderKind.RunFolder(
        here(folder.path(), folder.contents().code()),
        rivals,
        folder.name() + " has results of its own");
  }

  private boolean isSequel(Member member, List<Member> members) {
    // With no first step beside it, the run above is that step.
    boolean secondStep =
        stage(member) == FolderName.STAGES.indexOf("relax2")
            && members.stream().noneMatch(m -> stage(m) == FolderName.STAGES.indexOf("relax1"));
    return member.results() != null
        && !FolderName.BACKUP.in(member.name())
        && (secondStep || FolderName.SEQUEL.in(member.name()));
  }

  private FolderKind withoutResults() {
    Folder.Contents contents = folder.contents();
    Role own = folder.role();
    Folder.Elsewhere away =
        folder
            .elsewhere()
            .filter(place -> own.isNamed() || Files.exists(place.results()))
            .orElse(null);
    if (away != null) {
      return new FolderKind.RunFolder(
          here(folder.path(), away.code()),
          List.of(),
          folder.name() + " has its results in " + away.results());
    }
    // An end's folder that holds other things, and no input, is not a run to wait for.
    boolean expected =
        (own.isNamed() && contents.empty())
            || (own == Role.INTERMEDIATE && folder.name().chars().anyMatch(Character::isDigit));
    if (expected
        || (contents.announced() && !FolderName.TEMPLATE.in(folder.name()))
        || (contents.fault() != null && own != Role.UNKNOWN)) {
      return new FolderKind.RunFolder(
          here(null, null), List.of(), "a run is prepared in " + folder.name());
    }
    return new FolderKind.NoRun(folder.name() + " holds no run");
  }

  private Member here(@Nullable Path results, @Nullable String code) {
    return new Member(
        folder.name(), folder.role(), folder.path(), results, code, folder.contents().fault());
  }

  private FolderKind only(Member run, String reason) {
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
    return new FolderKind.RunFolder(
        new Member(
            folder.name(),
            role,
            folder.path(),
            run.results(),
            run.code(),
            run.fault(),
            run.buried() || !known,
            run.steps()),
        List.of(),
        reason);
  }

  private FolderKind holding(List<Member> members) {
    Role own = folder.role();
    return new FolderKind.Holder(
        members.stream()
            .map(m -> m.as(folder.name() + "/" + m.name(), own.isNamed() ? own : m.role()))
            .toList(),
        folder.name() + " holds runs for the folder above");
  }

  private int stage(Member member) {
    return FolderName.stage(Codes.plainName(member));
  }
}
