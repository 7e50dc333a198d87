package org.berrywatch.chain;

import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a folder is, by its name and the runs in it.
 *
 * <p>Runs are handed up the tree. A folder with a single run is that run; the first folder where
 * several meet, or where one has a role's name, is a chain folder. Folders such as {@code interp/}
 * and {@code out/} only hold runs for the folder above.
 */
final class Nesting {
  private static final Pattern HOLDER =
      Pattern.compile(
          "(?i)_?(out|outdir|output|tmp|temp|tempdir|images|(launcher|block)_\\d{4}-\\d\\d-[-\\d]+)");

  /** The steps that people keep side by side for one structure, the most fitting first. */
  private static final List<String> STAGES =
      List.of(
          "scf",
          "static",
          "nscf",
          "berry",
          "relax2",
          "relax1",
          "relax",
          "vc-relax",
          "vcrelax",
          "opt",
          "dos",
          "bands",
          "band");

  /** Names of a run that may have taken the place of the one in the folder above it. */
  private static final Pattern SEQUEL =
      Pattern.compile("(?i)(restart|rerun|cont|continu[a-z]+|final|static|scf|run)([^a-z].*)?");

  private Nesting() {}

  static boolean isChainFolder(Folder folder, List<Member> members) {
    Role own = Role.of(folder.name());
    List<Role> named =
        members.stream()
            .filter(m -> !m.name().endsWith(".save") || members.size() > 1)
            .map(m -> Role.of(m.name().replaceFirst("/.*", "")))
            .filter(Role::isNamed)
            .toList();
    // Numbered images in "BTO_ferroelectric" are a whole chain; in "interp", beside the ends, they
    // are its middle.
    boolean whole =
        named.isEmpty()
            && members.size() > 1
            && (members.stream().allMatch(m -> m.role() == Role.NUMBERED)
                ? !own.stem(folder.name()).isEmpty() || isTopic(folder)
                : isTopic(folder) && members.stream().noneMatch(m -> stage(m) >= 0))
            && !folder.hasSibling(name -> Role.of(name).isEnd() && Role.of(name) != own);
    if (HOLDER.matcher(folder.name()).matches()
        || (own.isNamed() && !whole && named.stream().allMatch(own::equals))) {
      return false;
    }
    boolean oneRun =
        members.size() == 1
            || folder.contents().code() != null
            || members.stream().allMatch(m -> stage(m) >= 0);
    return !named.isEmpty() || !oneRun;
  }

  /** This word names a study more often than an end. */
  private static boolean isTopic(Folder folder) {
    return folder.name().toLowerCase(Locale.ROOT).contains("ferroelectric");
  }

  private static boolean isSequel(Member member, List<Member> members) {
    // With no first step beside it, the run above is that step.
    boolean secondStep =
        stage(member) == STAGES.indexOf("relax2")
            && members.stream().noneMatch(m -> stage(m) == STAGES.indexOf("relax1"));
    return member.results() != null
        && !Spares.isMarked(member.name())
        && (secondStep || SEQUEL.matcher(member.name()).matches());
  }

  private static int stage(Member member) {
    return STAGES.indexOf(
        member
            .name()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("\\.save$", "")
            .replaceFirst("^(.*/)?\\d*[-_.]?", ""));
  }

  /** The runs in a folder as the folder above sees them. */
  static List<Member> handUp(Folder folder, List<Member> inside) {
    Folder.Contents contents = folder.contents();
    // What was set aside does not stand in for the run that is prepared here.
    List<Member> members =
        contents.announced() && inside.stream().allMatch(m -> Spares.isMarked(m.name()))
            ? List.of()
            : inside;
    List<Member> outdirs = members.stream().filter(m -> stage(m) < 0).toList();
    Role own = Role.of(folder.name());
    List<Member> kept = members;
    Optional<Member> best =
        members.stream().filter(m -> stage(m) >= 0).min(Comparator.comparingInt(Nesting::stage));
    boolean staticBelow = best.filter(m -> stage(m) <= STAGES.indexOf("static")).isPresent();
    if (contents.code() != null
        && !staticBelow
        && members.stream().noneMatch(m -> m.role().isNamed() && m.role() != own)) {
      return Stream.concat(
              Stream.of(
                  new Member(
                      folder.name(), own, folder.path(), folder.path(), contents.code(), null)),
              members.stream()
                  .filter(m -> isSequel(m, members))
                  .map(m -> m.as(folder.name() + "/" + m.name(), own)))
          .toList();
    } else if (own.isNamed()
        && outdirs.size() == 1
        && outdirs.get(0).results() != null
        && HOLDER.matcher(outdirs.get(0).name()).matches()
        && !staticBelow) {
      kept = outdirs;
    } else if (best.isPresent()
        && (contents.code() != null || members.stream().allMatch(m -> stage(m) >= 0))) {
      kept = List.of(best.get());
    } else if (members.stream().filter(m -> m.results() != null).count() == 1 && own.isEnd()) {
      kept = members.stream().filter(m -> m.results() != null).toList();
    }
    Optional<Folder.Elsewhere> away =
        folder.elsewhere().filter(place -> own.isNamed() || Files.exists(place.results()));
    if (kept.isEmpty() && away.isPresent()) {
      return List.of(
          new Member(folder.name(), own, folder.path(), folder.path(), away.get().code(), null));
    } else if (kept.isEmpty()) {
      boolean expected =
          own.isEnd()
              || (own == Role.INTERMEDIATE
                  && (contents.empty() || folder.name().matches(".*\\d.*")));
      boolean idle =
          own.isEnd() && !contents.announced() && !contents.empty() && contents.fault() == null;
      return (expected && !idle) || contents.announced() || contents.fault() != null
          ? List.of(new Member(folder.name(), own, folder.path(), null, null, contents.fault()))
          : List.of();
    } else if (kept.size() == 1
        && !folder.name().matches("(?i)images|interp[a-z]*|intermediates")) {
      Member only = kept.get(0);
      return List.of(
          new Member(
              folder.name(),
              own == Role.UNKNOWN || (own == Role.NUMBERED && only.role().isNamed())
                  ? only.role()
                  : own,
              folder.path(),
              only.results(),
              only.code(),
              only.fault()));
    }
    return kept.stream()
        .map(m -> m.as(folder.name() + "/" + m.name(), own.isNamed() ? own : m.role()))
        .toList();
  }
}
