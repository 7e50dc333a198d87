package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;

/**
 * Backups, side calculations and second names that lie beside a named run, and share its role.
 *
 * @param originals the run that each is a spare of
 */
record Spares(Map<Member, Member> originals) {
  private static final Pattern MARK =
      Pattern.compile(
          "(?i)(?:^|[-_./"
              + " ]+)\\(?(?:bak|backup|old|copy|bands?|p?dos)(?:[-_.]?\\d+)*\\)?(?![a-z])|~$|\\.orig$");

  /** The steps of a workflow before and after its static run. */
  private static final Pattern STEP =
      Pattern.compile("(?i)(?<![a-z])(relax(ation)?|polarization)(?![a-z])");

  static boolean isMarked(String name) {
    return MARK.matcher(name).find();
  }

  static Spares among(List<Member> members) {
    List<Member> named = members.stream().filter(m -> m.role().isNamed()).toList();
    List<Member> plain = named.stream().filter(m -> !isMarked(m.name())).toList();
    var spares = new Spares(new LinkedHashMap<>());
    spares.pair(named.stream().filter(m -> isMarked(m.name())), plain, Spares::isNamedAfter);
    spares.pair(
        plain.stream().filter(m -> Files.isSymbolicLink(m.folder())), plain, Spares::leadsTo);
    spares.pair(
        plain.stream().filter(m -> STEP.matcher(m.name()).find()), plain, Spares::isStaticOf);
    return spares;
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
    String unmarked = MARK.matcher(marked.name()).replaceAll("");
    Role role = marked.role();
    return run.role() == role
        && (run.name().equals(unmarked)
            || (role.isEnd()
                && role.stem(run.name())
                    .replaceFirst("(^|_)(new|out)$", "")
                    .equals(role.stem(unmarked))));
  }

  private static boolean isStaticOf(Member step, Member run) {
    return Stream.of("static", "scf")
        .anyMatch(word -> STEP.matcher(step.name()).replaceAll(word).equalsIgnoreCase(run.name()));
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
