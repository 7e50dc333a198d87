package org.berrywatch.watch.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Json;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.Configuration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What belongs to the other {@code watch --once} calls that share this one's results. This call
 * does not look at their folders, so it knows nothing new of their chains and troubles, and leaves
 * them as they are. A daemon has no such others: whatever lies outside its roots is retired.
 */
public final class OtherRoots {
  private static final Logger LOG = LoggerFactory.getLogger(OtherRoots.class);

  private final boolean exist;
  private final List<Path> own;
  private final Set<Path> known;

  /** Roots that lie inside this call's own, in a folder that its scan skips. */
  private final List<Path> hidden;

  private final List<StatusFile.Chain> shown;
  private final Set<Path> retired = ConcurrentHashMap.newKeySet();

  /** The roots that are {@code known} are those that any call has seen. */
  OtherRoots(DaemonContext context, Set<Path> known) {
    Configuration configuration = context.configuration();
    this.known = known;
    exist = context.amongOthers();
    own = configuration.roots();
    Predicate<Path> isSkipped =
        root -> own.stream().anyMatch(outer -> configuration.ignored().hides(outer, root));
    hidden = exist ? known.stream().filter(isSkipped).toList() : List.of();
    shown = exist ? shown(configuration.results().resolve(StatusFile.FILE)) : List.of();
  }

  /** The status is the only record of a chain that has done nothing but wait. */
  private static List<StatusFile.Chain> shown(Path status) {
    try {
      var rows =
          Files.exists(status)
              ? Json.read(status, StatusFile.class).chains()
              : List.<StatusFile.Chain>of();
      if (rows == null
          || rows.stream()
              .anyMatch(row -> row == null || row.chain() == null || row.folder() == null)) {
        throw new IOException("its list of chains is incomplete");
      }
      return rows;
    } catch (IOException e) {
      LOG.warn(
          "{} cannot be read, so it lacks other roots' waiting chains until their next call: {}",
          status,
          ErrorText.describe(e));
      return List.of();
    }
  }

  /** Their chains, as the status last showed them. */
  public List<StatusFile.Chain> rows() {
    return shown.stream().filter(row -> have(Path.of(row.folder()))).toList();
  }

  boolean have(Path folder) {
    return exist
        && retired.stream().noneMatch(folder::startsWith)
        && (own.stream().noneMatch(folder::startsWith)
            || hidden.stream().anyMatch(folder::startsWith));
  }

  public boolean have(ChainState chain) {
    return have(Path.of(chain.folder()));
  }

  /** The root under which this call's troubles are filed, so that no other call ends them. */
  String owner() {
    return exist && !own.isEmpty() ? own.get(0).toString() : "";
  }

  /** Whether a chain lies where it did, and not merely under another name of this root. */
  public boolean stillHold(ChainState chain, Path root) {
    Path folder = Path.of(chain.folder());
    return have(chain)
        && Files.exists(folder)
        && known.stream().filter(folder::startsWith).noneMatch(former -> isSame(former, root));
  }

  private static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }

  /** From now on this call treats a root as a daemon would. */
  public void retire(Path root) {
    retired.add(root);
  }
}
