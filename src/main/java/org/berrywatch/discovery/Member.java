package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  public Member(
      String name,
      Role role,
      Path folder,
      @Nullable Path results,
      @Nullable String code,
      @Nullable String fault,
      boolean buried) {
    this(name, role, folder, results, code, fault, buried, List.of());
  }

  public Member(
      String name,
      Role role,
      Path folder,
      @Nullable Path results,
      @Nullable String code,
      @Nullable String fault) {
    this(name, role, folder, results, code, fault, false);
  }

  Member as(String newName, Role newRole) {
    return new Member(newName, newRole, folder, results, code, fault, buried, steps);
  }

  /** This run with these others, and theirs, as further steps. */
  Member joinedBy(List<Member> more) {
    List<Member> all =
        Stream.concat(steps.stream(), more.stream().flatMap(step -> step.eachStep().stream()))
            .distinct()
            .toList();
    return new Member(name, role, folder, results, code, fault, buried, all);
  }

  /** This run first, and then its other steps, each by itself. */
  public List<Member> eachStep() {
    return Stream.concat(
            Stream.of(new Member(name, role, folder, results, code, fault, buried)), steps.stream())
        .toList();
  }

  /** The axes along which some step prints a Berry phase, or is set to. This is a quick look. */
  public Set<Integer> phaseAxes() {
    var axes = new TreeSet<Integer>();
    for (Member step : eachStep()) {
      axes.addAll(
          step.code == null || step.results == null
              ? Codes.phaseAxes(step.folder)
              : Codes.outputsOf(step.code).axes(step.results));
    }
    return axes;
  }

  public boolean printsPhases() {
    return !phaseAxes().isEmpty();
  }

  private boolean hasOwnStates() {
    return code != null && results != null && Codes.outputsOf(code).hasStates(results);
  }

  /**
   * The step that has wavefunction files. A Berry step's are of the same structure, while a
   * relaxation's need not be.
   */
  public Optional<Member> stepWithStates() {
    return hasOwnStates()
        ? Optional.of(eachStep().get(0))
        : steps.stream().filter(step -> step.hasOwnStates() && step.printsPhases()).findFirst();
  }

  /** The outputs of one of its steps. One without results is taken to be of the same code. */
  public List<Path> outputsOf(Member step) throws IOException {
    return Codes.outputsOf(codeOf(step))
        .outputs(Objects.requireNonNullElse(step.results, step.folder));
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

  /**
   * Beside named ends, an unnamed folder without results is more likely a template than a run to
   * come.
   */
  boolean mayLieBetween() {
    return !role.isEnd() && (role != Role.UNKNOWN || results != null);
  }

  /** The files that its state depends on: until it has results, whatever lies in its folder. */
  public List<Path> files() throws IOException {
    if (results != null && code != null) {
      return Codes.named(code).files(results);
    }
    return Files.exists(folder)
        ? Listing.names(folder).stream().map(folder::resolve).toList()
        : List.of();
  }

  public List<Path> evidence() throws IOException {
    return results != null && code != null ? Codes.named(code).evidence(results) : List.of();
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
        return Optional.of(
            Finding.error(
                    Finding.Code.UNREADABLE,
                    folder + " cannot be opened: " + fault + ".",
                    "Mend its name, its permissions or the link.")
                .about(name));
      } else if (results == null || code == null) {
        if (Files.notExists(folder)) {
          throw new RunProblem(
              Finding.Code.INCOMPLETE,
              folder + " does not exist.",
              "Add the run, or correct its name.");
        }
        Codes.requireNoFailedStart(folder);
        throw RunProblem.incomplete(folder + " holds no results yet.");
      }
      Codes.named(code).requireEnded(results);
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
