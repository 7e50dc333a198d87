package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.codes.DftCode;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A run's place on disk.
 *
 * @param folder the topmost folder that holds this run and no other, or its file if it has none
 * @param results where its code keeps the results; none before it has started
 * @param code the name of that code in {@link Codes}
 * @param fault why the folder cannot be looked into
 * @param buried whether it lies deeper in its folder than any layout that berrywatch knows
 * @param steps the other runs on its structure, such as the one that printed its Berry phase
 */
public record Member(
    String name,
    Role role,
    Path folder,
    @Nullable Path results,
    @Nullable String code,
    @Nullable String fault,
    boolean buried,
    List<Member> steps) {
  public Member {
    // Jobs that release 0.2 queued lack this field.
    steps = Objects.requireNonNullElse(steps, List.of());
  }

  /** A run that lies where it is expected, and has no other steps. */
  public Member(
      String name,
      Role role,
      Path folder,
      @Nullable Path results,
      @Nullable String code,
      @Nullable String fault) {
    this(name, role, folder, results, code, fault, false, List.of());
  }

  boolean hasResults() {
    return results != null && code != null;
  }

  /** The code that wrote its results. Only for a run that has some. */
  public DftCode dftCode() {
    return Codes.named(Objects.requireNonNull(code, "a run without results has no code"));
  }

  /** Its results, or its folder while it has none. */
  public Path location() {
    return Objects.requireNonNullElse(results, folder);
  }

  /** Whether it is a single output file, which stands for a run whose wavefunctions have gone. */
  boolean isOutputFile() {
    return Codes.isOutputRun(this) && folder.equals(results);
  }

  /** The part of its name that the user chose. */
  String plainName() {
    return isOutputFile() ? dftCode().plainName(name) : Codes.plainName(name);
  }

  /** Whether its name says that it was set aside. */
  boolean hasBackupName() {
    return FolderName.BACKUP.in(name);
  }

  Member as(String newName, Role newRole) {
    return new Member(newName, newRole, folder, results, code, fault, buried, steps);
  }

  /** The same run, known by a folder above it. It is buried unless that layout is a usual one. */
  Member standingFor(Folder above, Role newRole, boolean usual) {
    return new Member(
        above.name(), newRole, above.path(), results, code, fault, buried || !usual, steps);
  }

  /** This run with these others, and theirs, as further steps. */
  Member joinedBy(List<Member> more) {
    Stream<Member> added = more.stream().flatMap(step -> step.eachStep().stream());
    return withSteps(Stream.concat(steps.stream(), added).distinct().toList());
  }

  private Member withSteps(List<Member> all) {
    return new Member(name, role, folder, results, code, fault, buried, all);
  }

  /** This run first, and then its other steps, each by itself. */
  public List<Member> eachStep() {
    return Stream.concat(Stream.of(withSteps(List.of())), steps.stream()).toList();
  }

  /** The axes along which some step prints a Berry phase, or is set to. This is a quick look. */
  Set<Integer> phaseAxes() {
    var axes = new TreeSet<Integer>();
    for (Member step : eachStep()) {
      Codes.of(step).forEach(code -> axes.addAll(code.outputRuns().axes(step.location())));
    }
    return axes;
  }

  public boolean printsPhases() {
    return !phaseAxes().isEmpty();
  }

  private boolean hasOwnStates() {
    return hasResults() && dftCode().outputRuns().hasStates(location());
  }

  /**
   * The step that has wavefunction files. A Berry step's are of the same structure, while a
   * relaxation's need not be.
   */
  public Optional<Member> stepWithStates() {
    return hasOwnStates()
        ? Optional.of(withSteps(List.of()))
        : steps.stream().filter(step -> step.hasOwnStates() && step.printsPhases()).findFirst();
  }

  /** The outputs of one of its steps. One without results is taken to be of the same code. */
  public List<Path> outputsOf(Member step) throws IOException {
    return Codes.outputsOf(codeOf(step)).outputs(step.location());
  }

  public String codeOf(Member step) {
    return Objects.requireNonNull(
        step.code == null ? code : step.code, "a run without results has no outputs");
  }

  /** The files of its steps, and its outputs, as far as {@link #files} lacks them. */
  List<Path> furtherFiles(List<Path> own) throws IOException {
    var further = new TreeSet<Path>();
    for (Member step : code == null ? List.<Member>of() : eachStep()) {
      further.addAll(outputsOf(step));
    }
    for (Member step : steps) {
      further.addAll(step.results == null ? List.of() : step.files());
    }
    own.forEach(further::remove);
    return List.copyOf(further);
  }

  /** Whether its number has to come from its steps' files. */
  boolean restsOnSteps() {
    return results != null && !hasOwnStates();
  }

  public static String names(List<Member> members) {
    return members.stream().map(Member::name).collect(Collectors.joining(", "));
  }

  /** Whether its name, or the chain.yaml, says that it is the nonpolar end. */
  public boolean isNamedNonpolar() {
    return role == Role.NONPOLAR || Role.ofPath(name) == Role.NONPOLAR;
  }

  /** Whether its name, or the chain.yaml, says that it is the polar end. */
  public boolean isNamedPolar() {
    return role == Role.POLAR || Role.ofPath(name) == Role.POLAR;
  }

  public boolean isNamedIntermediate() {
    return Role.ofPath(name) == Role.INTERMEDIATE;
  }

  /** Whether the user gave its place, in a list. Such a run has this role whatever its name is. */
  public boolean isListed() {
    return role == Role.INTERMEDIATE;
  }

  /** Beside named ends, an unnamed folder without results is most likely a template. */
  boolean mayLieBetween() {
    return !role.isEnd() && (role != Role.UNKNOWN || results != null);
  }

  /** The files that its state depends on: until it has results, whatever lies in its folder. */
  public List<Path> files() throws IOException {
    if (hasResults()) {
      return dftCode().files(location());
    }
    return Files.exists(folder)
        ? Listing.names(folder).stream().map(folder::resolve).toList()
        : List.of();
  }

  public List<Path> evidence() throws IOException {
    return hasResults() ? dftCode().evidence(location()) : List.of();
  }

  /** The inputs of its steps, any of which can show that their results are to be replaced. */
  List<Path> inputs() {
    var inputs = new ArrayList<Path>();
    for (Member step : code == null ? List.<Member>of() : eachStep()) {
      RunProblem.ifReadable(() -> Codes.outputsOf(codeOf(step)).inputs(step.location()))
          .ifPresent(inputs::addAll);
    }
    return inputs;
  }

  /** The size and time of each of its files; none if they cannot be listed. */
  public List<FileStamp> stamps() {
    try {
      return Stream.concat(files().stream(), evidence().stream()).map(FileStamp::of).toList();
    } catch (IOException e) {
      return List.of();
    }
  }

  /** Why the run cannot be used yet, if a quick look shows that. */
  public Optional<Finding> unready() {
    try {
      if (fault != null) {
        throw new RunProblem(
            Finding.Code.UNREADABLE,
            "%s cannot be opened: %s.".formatted(folder, fault),
            "Mend its name, its permissions or the link.");
      } else if (!hasResults()) {
        if (Files.notExists(folder)) {
          throw new RunProblem(
              Finding.Code.INCOMPLETE,
              folder + " does not exist.",
              "Add the run, or correct its name.");
        }
        Codes.requireNoFailedStart(folder);
        throw RunProblem.incomplete(folder + " holds no results yet.");
      }
      dftCode().requireEnded(location());
      return steps.isEmpty() || hasOwnStates() ? Optional.empty() : unreadyStep();
    } catch (RunProblem e) {
      return Optional.of(e.finding().about(name));
    }
  }

  /** Without states, the Berry steps are all that the run has to offer. */
  private Optional<Finding> unreadyStep() {
    return steps.stream()
        .filter(step -> !step.folder.equals(folder) && step.printsPhases())
        .flatMap(step -> step.as(name, role).unready().stream())
        .findFirst();
  }
}
