package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.codes.abinit.Abinit;
import org.berrywatch.codes.qe.QuantumEspresso;
import org.berrywatch.codes.vasp.Vasp;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;

/** The DFT codes that berrywatch reads. A new one is added here. */
public final class Codes {
  /** By the keys that queued jobs have stored, in the order in which the codes are asked. */
  private static final Map<String, DftCode> WITH_STATES = new LinkedHashMap<>();

  /** The same codes' runs of which only outputs are left, and the runs of any other code. */
  private static final Map<String, DftCode> WITHOUT_STATES = new LinkedHashMap<>();

  static {
    WITH_STATES.put("qe", new QuantumEspresso());
    WITH_STATES.put("abinit", new Abinit());
    WITH_STATES.put("vasp", new Vasp());
    WITH_STATES.forEach((key, code) -> WITHOUT_STATES.put(key + "-output", code.outputRuns()));
    WITHOUT_STATES.put("other", new PhaseFiles(named("vasp")));
  }

  private Codes() {}

  public static OutputRuns outputsOf(String name) {
    return named(name).outputRuns();
  }

  /** The code of a run, or every code that may yet turn out to be its own. */
  static Collection<DftCode> of(Member run) {
    return run.code() == null ? WITH_STATES.values() : List.of(run.dftCode());
  }

  /** The runs among the entries of a folder without results: outputs with a Berry phase in them. */
  static List<Member> outputRuns(Path folder, Set<String> entries) {
    return fileRuns(WITHOUT_STATES, folder, entries);
  }

  private static List<Member> fileRuns(
      Map<String, DftCode> among, Path folder, Set<String> entries) {
    var runs = new ArrayList<Member>();
    for (Map.Entry<String, DftCode> code : among.entrySet()) {
      for (String name : code.getValue().runFiles(folder, entries)) {
        Role role = Role.of(code.getValue().plainName(name));
        Path file = folder.resolve(name);
        runs.add(new Member(name, role, file, file, code.getKey(), null));
      }
    }
    return runs;
  }

  static boolean isOutputRun(Member run) {
    return run.code() != null && WITHOUT_STATES.containsKey(run.code());
  }

  /** The programs' names, for messages. */
  public static String names() {
    return WITH_STATES.values().stream()
        .map(DftCode::name)
        .collect(Collectors.joining(", "))
        .replaceFirst(", ([^,]*)$", " or $1");
  }

  static String plainName(String name) {
    String plain = name;
    for (DftCode code : WITH_STATES.values()) {
      plain = code.plainName(plain);
    }
    return plain;
  }

  /** The runs that are single files among these entries of a folder. */
  static List<Member> runFiles(Path folder, Set<String> entries) {
    return fileRuns(WITH_STATES, folder, entries);
  }

  public static DftCode named(String name) {
    return Objects.requireNonNull(
        WITH_STATES.containsKey(name) ? WITH_STATES.get(name) : WITHOUT_STATES.get(name), name);
  }

  static Optional<String> holding(String folderName, Set<String> entries) {
    return WITH_STATES.keySet().stream()
        .filter(name -> named(name).holdsRun(folderName, entries))
        .findFirst();
  }

  static Set<String> internalEntries(String folderName, Set<String> entries) {
    return WITH_STATES.values().stream()
        .flatMap(code -> code.internalEntries(folderName, entries).stream())
        .collect(Collectors.toSet());
  }

  static boolean announcesRun(Path folder, Set<String> entries) {
    return WITH_STATES.values().stream().anyMatch(code -> code.announcesRun(folder, entries));
  }

  static Optional<Folder.Elsewhere> elsewhere(Path folder, Set<String> entries) {
    for (String key : WITH_STATES.keySet()) {
      Optional<Path> results = named(key).resultsElsewhere(folder, entries);
      if (results.isPresent()) {
        return Optional.of(new Folder.Elsewhere(key, results.get()));
      }
    }
    return Optional.empty();
  }

  /** Whether a run's own output shows that it has not ended, whatever else it lacks. */
  public static boolean isAtWork(Member run) {
    return of(run).stream()
        .anyMatch(code -> RunProblem.ifReadable(() -> code.isAtWork(run.location())).orElse(false));
  }

  /** The total energies that a run's outputs show, whatever else it lacks, if they can be read. */
  public static List<Double> energies(Member run) {
    var energies = new ArrayList<Double>();
    for (DftCode code : of(run)) {
      RunProblem.ifReadable(() -> code.outputRuns().energies(run.location()))
          .ifPresent(energies::addAll);
    }
    return energies;
  }

  static void requireNoFailedStart(Path folder) {
    try {
      for (DftCode code : WITH_STATES.values()) {
        code.requireNoFailedStart(folder);
      }
    } catch (IOException e) {
      throw RunProblem.of(folder, e);
    }
  }

  /** The structure in a folder's input, if that can be read. */
  static Optional<Structure> plannedStructure(Path folder) {
    return RunProblem.ifReadable(
            () ->
                firstAnswer(
                    code -> RunProblem.reading(folder, () -> code.plannedStructure(folder))))
        .orElse(Optional.empty());
  }

  private static <T> Optional<T> firstAnswer(Function<DftCode, Optional<T>> question) {
    return WITH_STATES.values().stream().map(question).flatMap(Optional::stream).findFirst();
  }

  /** The input in a file or a folder, of whichever code. */
  public static Optional<Deck> deck(Path path) {
    return firstAnswer(code -> code.deck(path));
  }

  /** The settings in a file or a folder, of whichever code their content shows. */
  public static Optional<Template> template(Path path) {
    return firstAnswer(code -> code.template(path));
  }

  /** The settings for a structure that came with none. */
  public static Template plainTemplate() {
    return firstAnswer(DftCode::plainTemplate).orElseThrow();
  }

  /** The input behind a member, with the final structure if it has finished. */
  public static Optional<Deck> deck(Member member) {
    return member.hasResults() ? member.dftCode().deck(member.location()) : deck(member.folder());
  }
}
