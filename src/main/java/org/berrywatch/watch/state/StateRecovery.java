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
import java.util.stream.Collectors;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rebuilds a lost database from the result files when the daemon starts. */
public final class StateRecovery {
  private static final Logger LOG = LoggerFactory.getLogger(StateRecovery.class);

  private StateRecovery() {}

  public static void run(Database database, Path results) throws IOException {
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
      } else if (!alert.findings().isEmpty()
          && alert.findings().get(0).code() != Finding.Code.TEST) {
        open.put(alert.id(), alert);
      }
    }
    Map<Boolean, List<Alert>> ofMachine =
        open.values().stream()
            .collect(
                Collectors.partitioningBy(
                    alert ->
                        alert.chain().startsWith("/")
                            || alert.findings().get(0).code() == Finding.Code.UNDELIVERED));
    Map<String, ChainState> chains = chains(results, ofMachine.getOrDefault(false, List.of()));
    database.transaction(
        sql -> {
          for (Map.Entry<String, ChainState> chain : chains.entrySet()) {
            ChainState.TABLE.put(sql, chain.getKey(), chain.getValue());
          }
          for (Alert alert : ofMachine.getOrDefault(true, List.of())) {
            MachineTroubles.TABLE.put(
                sql,
                alert.chain(),
                new MachineTroubles.Trouble(
                    alert.chain(), "", alert.findings().get(0), alert.id()));
          }
          return chains.size();
        });
  }

  private static Map<String, ChainState> chains(Path results, List<Alert> open) throws IOException {
    // Release 0.1 left an alert open when the next took its place, so of one cause only the last
    // counts.
    var alerts = new HashMap<String, Map<ChainState.Cause, Alert>>();
    open.forEach(
        alert ->
            alerts
                .computeIfAbsent(alert.chain(), chain -> new TreeMap<>())
                .put(
                    alert.findings().get(0).code() == Finding.Code.STALLED
                        ? ChainState.Cause.STALLED_RUN
                        : ChainState.Cause.VERDICT,
                    alert));
    var states = new HashMap<String, ChainState>();
    for (Path file : resultFiles(results)) {
      try {
        ChainResult result = Json.read(file, ChainResult.class);
        // A campaign's results have no inputs, and its own state.
        if (result.source().inputs() != null
            && results.resolve(result.chain()).equals(file.getParent())) {
          states.put(
              Candidate.key(Path.of(result.source().folder()), result.source().group()),
              state(
                  result,
                  alerts.getOrDefault(result.chain(), Map.of()),
                  Files.getLastModifiedTime(file).toInstant()));
          alerts.remove(result.chain());
        }
      } catch (IOException | RuntimeException e) {
        LOG.warn(
            "{} cannot be read, so its chain is computed again: {}", file, ErrorText.describe(e));
      }
    }
    // Of a chain without a result, only the name is left; the scan claims it by that.
    alerts.forEach(
        (name, own) ->
            states.put(
                StateStore.UNCLAIMED + name,
                ChainState.fresh(name, "", "").troubledBy(troubles(own, ""))));
    return states;
  }

  private static List<ChainState.Firing> troubles(
      Map<ChainState.Cause, Alert> alerts, String signature) {
    return alerts.entrySet().stream()
        .map(open -> new ChainState.Firing(open.getKey(), open.getValue().id(), signature))
        .toList();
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

  private static ChainState state(
      ChainResult result, Map<ChainState.Cause, Alert> alerts, Instant written) {
    FileState inputs =
        Objects.requireNonNull(result.source().inputs(), "it was not written by the daemon");
    // If the alerts do not match the result, or it was a failure, computing again sets that right.
    boolean settled =
        (result.status() == Status.STABLE
                ? alerts.isEmpty()
                : alerts.keySet().equals(Set.of(ChainState.Cause.VERDICT)))
            && result.errors().stream()
                .noneMatch(
                    f ->
                        f.code() == Finding.Code.COMPUTATION_FAILED
                            || f.code() == Finding.Code.DISK_FULL);
    var published =
        new ChainState.Published(
            Digests.content(result), inputs, StatusFile.Chain.of(result, written));
    ChainState state =
        ChainState.fresh(result.chain(), result.source().folder(), "")
            .troubledBy(troubles(alerts, Digests.signature(result)));
    return settled ? state.published(published, null) : state.reopened(published);
  }
}
