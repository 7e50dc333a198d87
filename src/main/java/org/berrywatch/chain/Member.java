package org.berrywatch.chain;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;
import org.jspecify.annotations.Nullable;

/**
 * A run's place on disk.
 *
 * @param folder the topmost folder that holds this run and no other
 * @param results where its code keeps the results; none before it has started
 * @param code the name of that code in {@link Codes}
 * @param fault why the folder cannot be looked into
 */
public record Member(
    String name,
    Role role,
    Path folder,
    @Nullable Path results,
    @Nullable String code,
    @Nullable String fault) {
  Member as(String newName, Role newRole) {
    return new Member(newName, newRole, folder, results, code, fault);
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

  /** Why it is plain, without reading much, that the run cannot be used yet. */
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
