package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.codes.PhaseReader;
import org.berrywatch.codes.abinit.Abinit;
import org.berrywatch.codes.qe.QuantumEspresso;
import org.berrywatch.codes.vasp.Vasp;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;

/** The DFT codes that berrywatch reads. A new one is added here. */
public final class Codes {
  private final Map<String, DftCode> byName = new LinkedHashMap<>();

  /** The same codes' runs of which only outputs are left, and the runs of any other code. */
  private final Map<String, OutputRuns> withoutStates = new LinkedHashMap<>();

  private final Map<String, PhaseReader> readers = new HashMap<>();

  public Codes() {
    var espresso = new QuantumEspresso();
    var abinit = new Abinit();
    var vasp = new Vasp();
    add("qe", espresso, espresso.phases());
    add("abinit", abinit, abinit.phases());
    add("vasp", vasp, vasp.phases());
    withoutStates.put("other", new OutputRuns(PhaseFiles.CODE, new PhaseFiles(vasp)));
  }

  private void add(String key, DftCode code, PhaseReader reader) {
    byName.put(key, code);
    readers.put(key, reader);
    withoutStates.put(key + "-output", new OutputRuns(code.name(), reader));
  }

  public PhaseReader phases(String name) {
    OutputRuns outputs = withoutStates.get(name);
    return outputs != null ? outputs.reader() : Objects.requireNonNull(readers.get(name), name);
  }

  /** The axes along which a folder without results is set to print a Berry phase. */
  Set<Integer> phaseAxes(Path folder) {
    return readers.values().stream()
        .flatMap(reader -> reader.axes(folder).stream())
        .collect(Collectors.toSet());
  }

  /** The runs among the entries of a folder without results: outputs with a Berry phase in them. */
  List<Member> outputRuns(Path folder, Set<String> entries) {
    var runs = new ArrayList<Member>();
    withoutStates.forEach(
        (key, code) ->
            code.reader()
                .runsWithoutStates(folder, entries)
                .forEach(name -> runs.add(fileRun(folder, name, key))));
    return runs;
  }

  private Member fileRun(Path folder, String name, String code) {
    return new Member(
        name,
        Role.of(named(code).plainName(name)),
        folder.resolve(name),
        folder.resolve(name),
        code,
        null);
  }

  /** The part of a run's name that the user chose. */
  String plainName(Member run) {
    return run.folder().equals(run.results()) && run.code() != null && isOutputRun(run)
        ? named(run.code()).plainName(run.name())
        : plainName(run.name());
  }

  boolean isOutputRun(Member run) {
    return run.code() != null && withoutStates.containsKey(run.code());
  }

  /** The programs' names, for messages. */
  public String names() {
    return byName.values().stream()
        .map(DftCode::name)
        .collect(Collectors.joining(", "))
        .replaceFirst(", ([^,]*)$", " or $1");
  }

  String plainName(String name) {
    String plain = name;
    for (DftCode code : byName.values()) {
      plain = code.plainName(plain);
    }
    return plain;
  }

  /** The runs that are single files among these entries of a folder. */
  public List<Member> runFiles(Path folder, Set<String> entries) {
    var runs = new ArrayList<Member>();
    byName.forEach(
        (key, code) ->
            code.runFiles(folder, entries).forEach(name -> runs.add(fileRun(folder, name, key))));
    return runs;
  }

  public DftCode named(String name) {
    return Objects.requireNonNull(
        byName.containsKey(name) ? byName.get(name) : withoutStates.get(name), name);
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

  /** Whether a run's own output shows that it has not ended, whatever else it lacks. */
  public boolean isAtWork(Member run) {
    try {
      for (DftCode code : run.code() == null ? byName.values() : List.of(named(run.code()))) {
        if (code.isAtWork(Objects.requireNonNullElse(run.results(), run.folder()))) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * The total energies that a run's outputs show, whatever else it lacks; none if they cannot be
   * read.
   */
  public List<Double> energies(Member run) {
    return (run.code() == null ? byName.keySet().stream() : Stream.of(run.code()))
        .flatMap(
            code -> {
              try {
                return phases(code)
                    .energies(Objects.requireNonNullElse(run.results(), run.folder()))
                    .stream();
              } catch (IOException | RuntimeException notOfThisCode) {
                return Stream.<Double>empty();
              }
            })
        .toList();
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

  Optional<Structure> plannedStructure(Path folder) throws IOException {
    for (DftCode code : byName.values()) {
      Optional<Structure> planned = code.plannedStructure(folder);
      if (planned.isPresent()) {
        return planned;
      }
    }
    return Optional.empty();
  }

  /** The input in a file or a folder, of whichever code. */
  public Optional<Deck> deck(Path path) {
    return byName.values().stream().flatMap(code -> code.deck(path).stream()).findFirst();
  }

  /** The settings in a file or a folder, of whichever code, applied to a structure. */
  public Optional<Deck> template(Path path, Structure structure) {
    return byName.values().stream()
        .flatMap(code -> code.template(path, structure).stream())
        .findFirst();
  }

  /** The settings in a file or a folder, of whichever code their content shows. */
  public Optional<Template> template(Path path) {
    return byName.values().stream().flatMap(code -> code.template(path).stream()).findFirst();
  }

  /** The settings for a structure that came with none. */
  public Template plainTemplate() {
    return byName.values().stream()
        .flatMap(code -> code.plainTemplate().stream())
        .findFirst()
        .orElseThrow();
  }

  /** A deck for a structure that came with no settings. */
  public Deck plainDeck(Structure structure) {
    return byName.values().stream()
        .flatMap(code -> code.plainDeck(structure).stream())
        .findFirst()
        .orElseThrow();
  }

  /** The input behind a member, with the final structure if it has finished. */
  public Optional<Deck> deck(Member member) {
    return member.results() == null || member.code() == null
        ? deck(member.folder())
        : named(member.code()).deck(member.results());
  }
}
