package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;

/**
 * Backups, side calculations and second names that lie beside a named run, and share its role.
 *
 * @param originals the run that each is a backup of
 */
record Backups(Map<Member, Member> originals) {
  static Backups among(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    List<Member> plain = named.stream().filter(m -> !isMarked(m)).toList();
    var backups = new Backups(new LinkedHashMap<>());
    backups.pair(
        named.stream().filter(Backups::isMarked),
        plain,
        (marked, run) -> isNamedAfter(marked, run));
    backups.pair(
        plain.stream().filter(m -> Files.isSymbolicLink(m.folder())), plain, Backups::leadsTo);
    return backups;
  }

  private void pair(
      Stream<Member> suspects, List<Member> runs, BiPredicate<Member, Member> isSpareOf) {
    suspects.forEach(
        spare ->
            runs.stream()
                .filter(run -> isSpareOf.test(spare, run))
                .findFirst()
                .ifPresent(run -> originals.put(spare, run)));
  }

  private static boolean isNamedAfter(Member marked, Member run) {
    String unmarked =
        FolderName.SIDE
            .matcher(FolderName.BACKUP.matcher(marked.name()).replaceAll(""))
            .replaceAll("");
    Role role = marked.role();
    return run.role() == role
        && (run.name().equals(unmarked)
            || (role.isEnd()
                && role.stem(Codes.plainName(run.name()))
                    .replaceFirst("(^|_)(new|out|scf|static)$", "")
                    .equals(role.stem(Codes.plainName(unmarked)))));
  }

  private static boolean leadsTo(Member link, Member run) {
    try {
      return run.role() == link.role()
          && !Files.isSymbolicLink(run.folder())
          && Files.isSameFile(link.folder(), run.folder());
    } catch (IOException e) {
      return false;
    }
  }

  /** Why a run is left out, if it is a spare. */
  Optional<String> reason(Member run) {
    return Optional.ofNullable(originals.get(run))
        .map(
            original ->
                run.name()
                    + " was left out, as a copy or a side calculation of "
                    + original.name()
                    + ".");
  }

  private static boolean isMarked(Member run) {
    return FolderName.BACKUP.in(run.name()) || FolderName.SIDE.in(run.name());
  }

  /** A note for each spare of a run of this chain. */
  List<Finding> notes(DraftChain chain) {
    return originals.entrySet().stream()
        .filter(spare -> chain.members().contains(spare.getValue()))
        .map(
            spare ->
                Finding.note(
                    Finding.Code.SKIPPED_RUN,
                    reason(spare.getKey()).orElseThrow(),
                    "If it belongs to the chain, list it in " + Manifest.NAME + "."))
        .toList();
  }
}
