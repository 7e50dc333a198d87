package org.berrywatch.watch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Json;
import org.berrywatch.report.Campaign;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What belongs to the other {@code watch --once} calls that share this one's results. This call
 * does not look at their folders, so it knows nothing new of their chains, and leaves them as they
 * are. A daemon has no such others: whatever lies outside its roots is retired.
 *
 * @param rows their chains, as the status last showed them
 */
record OtherRoots(Predicate<Path> folders, List<Campaign.Chain> rows) {
  private static final Logger LOG = LoggerFactory.getLogger(OtherRoots.class);

  static OtherRoots of(Session session) {
    if (!session.amongOthers()) {
      return new OtherRoots(folder -> false, List.of());
    }
    List<Path> own = session.configuration().roots();
    Predicate<Path> folders = folder -> own.stream().noneMatch(folder::startsWith);
    return new OtherRoots(
        folders,
        shown(session.configuration().results().resolve(Campaign.FILE)).stream()
            .filter(row -> folders.test(Path.of(row.folder())))
            .toList());
  }

  /** The status is the only record of a chain that has done nothing but wait. */
  private static List<Campaign.Chain> shown(Path status) {
    try {
      return Files.exists(status)
          ? List.copyOf(Json.read(status, Campaign.class).chains())
          : List.of();
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "{} cannot be read, so it lacks other roots' waiting chains until their next call: {}",
          status,
          Faults.describe(e));
      return List.of();
    }
  }

  boolean have(String folder) {
    return folders.test(Path.of(folder));
  }

  boolean have(ChainState chain) {
    return have(chain.folder());
  }
}
