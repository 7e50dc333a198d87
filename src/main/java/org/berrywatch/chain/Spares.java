package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.berrywatch.dft.Finding;

/**
 * Backups, side calculations and second names that lie beside a named run, and share its role.
 *
 * @param originals the run that each is a spare of
 */
record Spares(Map<Member, Member> originals) {
  private static final Pattern MARK =
      Pattern.compile(
          "(?i)(?:^|[-_./ ]+)\\(?(?:bak|backup|old|copy|bands?|p?dos)\\d*\\)?(?![a-z])|~$");

  static Spares among(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    List<Member> plain = named.stream().filter(m -> !MARK.matcher(m.name()).find()).toList();
    var originals = new LinkedHashMap<Member, Member>();
    named.stream()
        .filter(m -> MARK.matcher(m.name()).find())
        .forEach(
            marked ->
                plain.stream()
                    .filter(run -> isNamedAfter(marked, run))
                    .findFirst()
                    .ifPresent(run -> originals.put(marked, run)));
    plain.stream()
        .filter(m -> Files.isSymbolicLink(m.folder()))
        .forEach(
            link ->
                plain.stream()
                    .filter(run -> leadsTo(link, run))
                    .findFirst()
                    .ifPresent(run -> originals.put(link, run)));
    return new Spares(originals);
  }

  private static boolean isNamedAfter(Member marked, Member run) {
    String unmarked = MARK.matcher(marked.name()).replaceAll("");
    Role role = marked.role();
    return run.role() == role
        && (run.name().equals(unmarked)
            || (role.isEnd()
                && role.stem(run.name())
                    .replaceFirst("(^|_)(new|out)$", "")
                    .equals(role.stem(unmarked))));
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

  /** A note for each spare of a run of this chain. */
  List<Finding> notes(Candidate chain) {
    return originals.entrySet().stream()
        .filter(spare -> chain.members().contains(spare.getValue()))
        .map(
            spare ->
                Finding.note(
                    Finding.Code.SKIPPED_RUN,
                    spare.getKey().name()
                        + " was left out, as a copy or a side calculation of "
                        + spare.getValue().name()
                        + ".",
                    "If it belongs to the chain, list it in " + Manifest.NAME + "."))
        .toList();
  }
}
