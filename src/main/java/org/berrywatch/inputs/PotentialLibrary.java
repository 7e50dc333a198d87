package org.berrywatch.inputs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;

/** A folder of potentials, such as SSSP's, PseudoDojo's, SG15's or VASP's. */
public final class PotentialLibrary {
  private static final int MAX_ENTRIES = 5000;

  private final Path folder;
  private final Template.Dialect dialect;
  private final List<Path> entries;
  private final Map<Path, Optional<Potential>> headers = new ConcurrentHashMap<>();

  public PotentialLibrary(Path folder, Template.Dialect dialect) {
    this.folder = folder.toAbsolutePath().normalize();
    this.dialect = dialect;
    try (Stream<Path> listed = Files.list(this.folder)) {
      entries = listed.limit(MAX_ENTRIES + 1).sorted().toList();
    } catch (IOException e) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          folder + " is no folder that can be read.",
          "Give --pseudos the folder of the potentials.");
    }
    if (entries.size() > MAX_ENTRIES) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          folder + " has more than " + MAX_ENTRIES + " entries.",
          "Give --pseudos a folder with one set of potentials.");
    }
  }

  /** The potential of a species' element. If there are several, the species has to name one. */
  Potential of(Species species) {
    String element = species.element();
    String chosen = species.potentialName().replaceFirst(".*/", "");
    // A file's header decides on its element. Looking at the names first saves reading them all.
    Pattern named = Pattern.compile("(?i)\\d*[-_]?" + Pattern.quote(element) + "([^a-z].*)?");
    List<Potential> found =
        candidates(element, name -> name.equals(chosen) || named.matcher(name).matches());
    if (found.isEmpty()) {
      found = candidates(element, name -> true);
    }
    if (found.isEmpty()) {
      throw Template.refusal(
          "%s holds no whole potential of %s for the template's code.".formatted(folder, element),
          "Add one, or give a --template of the code that these potentials are for.");
    }
    for (Potential potential : found) {
      if (found.size() == 1 || potential.name().equals(chosen)) {
        return potential;
      }
    }
    String names = found.stream().map(Potential::name).collect(Collectors.joining(", "));
    throw Template.refusal(
        "%s holds several potentials of %s: %s.".formatted(folder, element, names),
        "Name the one that you want in the template, or keep only that one in the folder.");
  }

  private List<Potential> candidates(String element, Predicate<String> name) {
    return entries.stream()
        .filter(entry -> name.test(String.valueOf(entry.getFileName())))
        .flatMap(entry -> headers.computeIfAbsent(entry, dialect::potentialAt).stream())
        .filter(potential -> potential.element().equals(element))
        .toList();
  }
}
