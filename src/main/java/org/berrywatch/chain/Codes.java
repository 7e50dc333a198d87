package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.berrywatch.dft.Deck;
import org.berrywatch.dft.DftCode;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.qe.QuantumEspresso;
import org.berrywatch.vasp.Vasp;

/** The DFT codes that berrywatch reads. A new one is added here. */
public final class Codes {
  private final Map<String, DftCode> byName = new LinkedHashMap<>();

  public Codes() {
    byName.put("qe", new QuantumEspresso());
    byName.put("vasp", new Vasp());
  }

  public DftCode named(String name) {
    return Objects.requireNonNull(byName.get(name), name);
  }

  Optional<String> holding(String folderName, Set<String> entries) {
    return byName.keySet().stream()
        .filter(name -> named(name).holdsRun(folderName, entries))
        .findFirst();
  }

  Set<String> internalEntries(String folderName, Set<String> entries) {
    return byName.values().stream()
        .flatMap(code -> code.internalEntries(folderName, entries).stream())
        .collect(Collectors.toSet());
  }

  boolean announce(Path folder, Set<String> entries) {
    return byName.values().stream().anyMatch(code -> code.announcesRun(folder, entries));
  }

  Optional<Folder.Elsewhere> elsewhere(Path folder, Set<String> entries) {
    return byName.keySet().stream()
        .flatMap(
            name ->
                named(name)
                    .resultsElsewhere(folder, entries)
                    .map(results -> new Folder.Elsewhere(name, results))
                    .stream())
        .findFirst();
  }

  void requireNoFailedStart(Path folder) {
    try {
      for (DftCode code : byName.values()) {
        code.requireNoFailedStart(folder);
      }
    } catch (IOException e) {
      throw RunProblem.of(folder, e);
    }
  }

  /** The input in a file or a folder, of whichever code. */
  public Optional<Deck> deck(Path path) {
    return byName.values().stream().flatMap(code -> code.deck(path).stream()).findFirst();
  }

  /** The input behind a member, with the final structure if it has finished. */
  public Optional<Deck> deck(Member member) {
    return member.results() == null || member.code() == null
        ? deck(member.folder())
        : named(member.code()).deck(member.results());
  }
}
