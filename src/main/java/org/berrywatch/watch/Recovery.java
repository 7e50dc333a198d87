package org.berrywatch.watch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Folder;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Json;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.Campaign;
import org.berrywatch.store.Database;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rebuilds a lost database from the result files when the daemon starts. */
final class Recovery {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  private Recovery() {}

  static void run(Database database, Path results) throws IOException {
    Map<String, ChainState> known = database.transaction(ChainState.TABLE::all);
    Map<String, ChainState> changed = known.isEmpty() ? rebuilt(results) : Map.of();
    database.transaction(
        sql -> {
          for (Map.Entry<String, ChainState> entry : changed.entrySet()) {
            ChainState.TABLE.put(sql, entry.getKey(), entry.getValue());
          }
          return changed.size();
        });
  }

  private static Map<String, ChainState> rebuilt(Path results) throws IOException {
    var latest = new HashMap<String, Alert>();
    new ResultFiles(results).alerts().forEach(alert -> latest.put(alert.chain(), alert));
    latest
        .values()
        .removeIf(alert -> alert.state() != Alert.State.FIRING || alert.findings().isEmpty());
    var states = new HashMap<String, ChainState>();
    for (Path file : resultFiles(results)) {
      try {
        ChainResult result = Json.read(file, ChainResult.class);
        if (results.resolve(result.chain()).equals(file.getParent())) {
          states.put(
              Candidate.key(Path.of(result.source().folder()), result.source().group()),
              state(
                  result,
                  latest.remove(result.chain()),
                  Files.getLastModifiedTime(file).toInstant()));
        }
      } catch (IOException | RuntimeException e) {
        LOG.warn("{} cannot be read, so its chain is computed again: {}", file, Faults.describe(e));
      }
    }
    for (Alert alert : latest.values()) {
      var firing = new ChainState.Firing(alert.id(), alert.findings().get(0).code().toString());
      if (alert.chain().startsWith("/")) {
        states.put(
            Alerts.TROUBLE + alert.chain(),
            ChainState.fresh(alert.chain(), alert.chain(), "")
                .showing(alert.findings())
                .alerting(firing));
      } else {
        // Of a chain without a result, only the name is left; the scan claims it by that.
        states.put(
            Ledger.UNCLAIMED + alert.chain(),
            ChainState.fresh(alert.chain(), "", "").alerting(firing));
      }
    }
    return states;
  }

  private static List<Path> resultFiles(Path results) throws IOException {
    try (Stream<Path> files =
        Files.find(
            Files.createDirectories(results).toRealPath(),
            Folder.DEEPEST + 2,
            (file, attributes) -> file.endsWith(ResultFiles.RESULT))) {
      Path real = results.toRealPath();
      return files.map(file -> results.resolve(real.relativize(file))).toList();
    }
  }

  private static ChainState state(ChainResult result, @Nullable Alert alert, Instant written) {
    FileState inputs =
        Objects.requireNonNull(result.source().inputs(), "it was not written by the daemon");
    boolean stalled = alert != null && alert.findings().get(0).code() == Finding.Code.STALLED;
    ChainState.Firing firing =
        alert == null
            ? null
            : new ChainState.Firing(
                alert.id(), stalled ? Finding.Code.STALLED.toString() : Digests.signature(result));
    // If the alerts do not match the result, or it was a failure, computing again sets that right.
    boolean settled =
        (result.status() == Status.STABLE) == (alert == null)
            && result.errors().stream()
                .noneMatch(
                    f ->
                        f.code() == Finding.Code.COMPUTATION_FAILED
                            || f.code() == Finding.Code.DISK_FULL);
    var published =
        new ChainState.Published(
            Digests.content(result), inputs, Campaign.Chain.of(result, written));
    ChainState state =
        ChainState.fresh(result.chain(), result.source().folder(), "").alerting(firing);
    return settled ? state.published(published, null) : state.reopened(published);
  }
}
