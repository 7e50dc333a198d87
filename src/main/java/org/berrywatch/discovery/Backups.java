package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.berrywatch.dft.Finding;

/**
 * Backups, side calculations and second names that lie beside a named run, and share its role.
 *
 * @param originals the run that each is a backup of
 */
record Backups(Map<Member, Member> originals) {
  static Backups among(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    Predicate<Member> isMarked = m -> m.hasBackupName() || FolderName.SIDE.in(m.name());
    List<Member> plain = named.stream().filter(isMarked.negate()).toList();
    var originals = new LinkedHashMap<Member, Member>();
    for (Member spare : named.stream().filter(isMarked).toList()) {
      plain.stream()
          .filter(run -> isNamedAfter(spare, run))
          .findFirst()
          .ifPresent(run -> originals.put(spare, run));
    }
    for (Member link : plain.stream().filter(m -> Files.isSymbolicLink(m.folder())).toList()) {
      plain.stream()
          .filter(run -> leadsTo(link, run))
          .findFirst()
          .ifPresent(run -> originals.put(link, run));
    }
    return new Backups(originals);
  }

  private static boolean isNamedAfter(Member marked, Member run) {
    String unmarked = FolderName.SIDE.replaceIn(FolderName.BACKUP.replaceIn(marked.name(), ""), "");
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
    String reason = "%s was left out, as a copy or a side calculation of %s.";
    return Optional.ofNullable(originals.get(run))
        .map(original -> reason.formatted(run.name(), original.name()));
  }

  /** A note for each spare of a run of this chain. */
  List<Finding> notes(DraftChain chain) {
    String remedy = "If it belongs to the chain, list it in " + Manifest.NAME + ".";
    return originals.entrySet().stream()
        .filter(spare -> chain.contains(spare.getValue()))
        .flatMap(spare -> reason(spare.getKey()).stream())
        .map(reason -> Finding.note(Finding.Code.SKIPPED_RUN, reason, remedy))
        .toList();
  }
}
