package org.berrywatch.discovery;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
 */
public record Member(
    String name,
    Role role,
    Path folder,
    @Nullable Path results,
    @Nullable String code,
    @Nullable String fault,
    boolean buried) {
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
    return new Member(newName, newRole, folder, results, code, fault, buried);
  }

  public static String names(List<Member> members) {
    return members.stream().map(Member::name).collect(Collectors.joining(", "));
  }

  /** Whether its name, or the chain.yaml, says that it is the nonpolar end. */
  public boolean isNamedNonpolar() {
    return role == Role.NONPOLAR || Role.ofPath(name) == Role.NONPOLAR;
  }

  /**
   * Beside named ends, an unnamed folder without results is more likely a template than a run to
   * come.
   */
  boolean mayLieBetween() {
    return !role.isEnd() && (role != Role.UNKNOWN || results != null);
  }

  /** The files that its state depends on: until it has results, whatever lies in its folder. */
  public List<Path> files(Codes codes) throws IOException {
    if (results != null && code != null) {
      return codes.named(code).files(results);
    }
    return Files.exists(folder)
        ? Listing.names(folder).stream().map(folder::resolve).toList()
        : List.of();
  }

  public List<Path> evidence(Codes codes) throws IOException {
    return results != null && code != null ? codes.named(code).evidence(results) : List.of();
  }

  /** The size and time of each of its files; none if they cannot be listed. */
  public List<FileStamp> stamps(Codes codes) {
    try {
      return Stream.concat(files(codes).stream(), evidence(codes).stream())
          .map(FileStamp::of)
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }

  /** Why the run cannot be used yet, if a quick look shows that. */
  public Optional<Finding> unready(Codes codes) {
    try {
      if (fault != null) {
        return Optional.of(
            Finding.error(
                    Finding.Code.UNREADABLE,
                    folder + " cannot be opened: " + fault + ".",
                    "Mend its permissions or the link.")
                .about(name));
      } else if (results == null || code == null) {
        if (Files.notExists(folder)) {
          throw new RunProblem(
              Finding.Code.INCOMPLETE,
              folder + " does not exist.",
              "Add the run, or correct its name.");
        }
        codes.requireNoFailedStart(folder);
        throw RunProblem.incomplete(folder + " holds no results yet.");
      }
      codes.named(code).requireEnded(results);
      return Optional.empty();
    } catch (RunProblem e) {
      return Optional.of(e.finding().about(name));
    }
  }
}
