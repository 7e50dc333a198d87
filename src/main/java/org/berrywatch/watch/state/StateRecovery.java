package org.berrywatch.watch.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.FileState;
import org.berrywatch.discovery.Folder;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Json;
import org.berrywatch.notify.Alert;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.StatusFile;
import org.berrywatch.store.Database;
import org.berrywatch.watch.state.ChainState.Cause;
import org.berrywatch.watch.state.ChainState.Firing;
import org.berrywatch.watch.state.ChainState.Published;
import org.berrywatch.watch.state.MachineTroubles.Trouble;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rebuilds a lost database from the result files when the daemon starts. */
final class StateRecovery {
  private static final Logger LOG = LoggerFactory.getLogger(StateRecovery.class);
  private static final Set<Finding.Code> FAILURES =
      Set.of(Finding.Code.COMPUTATION_FAILED, Finding.Code.DISK_FULL);

  private StateRecovery() {}

  static void run(Database database, Path results) throws IOException {
    boolean empty =
        database.transaction(
            sql ->
                ChainState.TABLE.all(sql).isEmpty()
                    && KnownRoot.TABLE.all(sql).isEmpty()
                    && MachineTroubles.TABLE.all(sql).isEmpty());
    if (!empty) {
      return;
    }
    var open = new LinkedHashMap<String, Alert>();
    for (Alert alert : new ResultFiles(results).alerts()) {
      if (alert.state() == Alert.State.RESOLVED) {
        open.remove(alert.resolves());
      } else if (!alert.findings().isEmpty() && codeOf(alert) != Finding.Code.TEST) {
        open.put(alert.id(), alert);
      }
    }
    Map<String, ChainState> chains =
        chains(results, open.values().stream().filter(alert -> !isOfMachine(alert)).toList());
    database.transaction(
        sql -> {
          for (Map.Entry<String, ChainState> chain : chains.entrySet()) {
            ChainState.TABLE.put(sql, chain.getKey(), chain.getValue());
          }
          for (Alert alert : open.values().stream().filter(StateRecovery::isOfMachine).toList()) {
            var trouble = new Trouble(alert.chain(), "", alert.findings().get(0), alert.id());
            MachineTroubles.TABLE.put(sql, alert.chain(), trouble);
          }
          return chains.size();
        });
  }

  private static Finding.Code codeOf(Alert alert) {
    return alert.findings().get(0).code();
  }

  private static boolean isOfMachine(Alert alert) {
    return alert.chain().startsWith("/") || codeOf(alert) == Finding.Code.UNDELIVERED;
  }

  private static Map<String, ChainState> chains(Path results, List<Alert> open) throws IOException {
    // Release 0.1 left an alert open when the next took its place, so of one cause only the last
    // counts.
    var alerts = new HashMap<String, Map<Cause, Alert>>();
    for (Alert alert : open) {
      Cause cause = codeOf(alert) == Finding.Code.STALLED ? Cause.STALLED_RUN : Cause.VERDICT;
      alerts.computeIfAbsent(alert.chain(), chain -> new TreeMap<>()).put(cause, alert);
    }
    var states = new HashMap<String, ChainState>();
    for (Path file : resultFiles(results)) {
      try {
        ChainResult result = Json.read(file, ChainResult.class);
        ChainResult.Source source = result.source();
        // A campaign's results have no inputs, and the campaign has a state of its own.
        if (source.inputs() != null && results.resolve(result.chain()).equals(file.getParent())) {
          Instant written = Files.getLastModifiedTime(file).toInstant();
          states.put(
              Candidate.key(Path.of(source.folder()), source.group()),
              state(result, alerts.getOrDefault(result.chain(), Map.of()), written));
          alerts.remove(result.chain());
        }
      } catch (IOException | RuntimeException e) {
        // An edited result can lack any field, and no such file may keep the daemon from starting.

        LOG.warn(
            "{} cannot be read, so its chain is computed again: {}", file, ErrorText.describe(e));
      }
    }
    // Of a chain without a result, only the name is left; the scan claims it by that.
    for (var chain : alerts.entrySet()) {
      ChainState state = ChainState.fresh(chain.getKey(), "", "");
      states.put(
          StateStore.UNCLAIMED + state.name(), state.troubledBy(troubles(chain.getValue(), "")));
    }
    return states;
  }

  private static List<Firing> troubles(Map<Cause, Alert> alerts, String signature) {
    return alerts.entrySet().stream()
        .map(open -> new Firing(open.getKey(), open.getValue().id(), signature))
        .toList();
  }

  private static List<Path> resultFiles(Path results) throws IOException {
    Path real = Files.createDirectories(results).toRealPath();
    try (Stream<Path> files =
        Files.find(real, Folder.DEEPEST + 2, (file, any) -> file.endsWith(ResultFiles.RESULT))) {
      return files.map(file -> results.resolve(real.relativize(file))).toList();
    }
  }

  private static ChainState state(ChainResult result, Map<Cause, Alert> alerts, Instant written) {
    FileState inputs = Objects.requireNonNull(result.source().inputs());
    // If the alerts do not match the result, or it was a failure, computing again sets that right.
    Set<Cause> expected = result.status() == Status.STABLE ? Set.of() : Set.of(Cause.VERDICT);
    boolean settled =
        alerts.keySet().equals(expected)
            && result.errors().stream().map(Finding::code).noneMatch(FAILURES::contains);
    var published =
        new Published(Digests.content(result), inputs, StatusFile.Chain.of(result, written));
    ChainState state =
        ChainState.fresh(result.chain(), result.source().folder(), "")
            .troubledBy(troubles(alerts, Digests.signature(result)));
    return settled ? state.published(published, null) : state.reopened(published);
  }
}
