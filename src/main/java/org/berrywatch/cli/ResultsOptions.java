package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.berrywatch.daemon.Daemon;
import org.berrywatch.io.Json;
import org.berrywatch.report.OldResults;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.DaemonLock;
import org.berrywatch.store.Requests;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that find a daemon by its results, from any node. */
final class ResultsOptions {
  /** How long a command waits for a running daemon. NFS can hide a new file for a minute. */
  private static final Duration PATIENCE = Duration.ofSeconds(75);

  @Option(
      names = "--results",
      paramLabel = "DIR",
      description = "The daemon's results (default: as in the settings).")
  private @Nullable Path results;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The settings that name the results.")
  private @Nullable Path config;

  Path folder() {
    return results != null
        ? results
        : Configuration.read(
                Optional.ofNullable(config), Configuration.Overrides.NO_ROOTS, System.getenv())
            .results();
  }

  Optional<DaemonLock.Holder> daemon() {
    return DaemonLock.holder(folder(), Clock.systemUTC());
  }

  /** The status as the daemon wrote it, less the chains that it has yet to forget. */
  StatusFile status() throws IOException {
    Path file = folder().resolve(StatusFile.FILE);
    if (Files.notExists(file)) {
      throw noStatus();
    }
    StatusFile all = Json.read(file, StatusFile.class);
    Collection<Requests.Request> pending = new Requests(folder()).pending().values();
    List<StatusFile.Chain> chains =
        all.chains().stream()
            .filter(
                chain ->
                    !pending.contains(new Requests.Request(Requests.Action.FORGET, chain.chain())))
            .map(new OldResults(folder())::shown)
            .toList();
    return new StatusFile(
        all.schema(), all.updated(), chains, all.channels(), all.problems(), all.log());
  }

  /**
   * A chain by its folder, whole or in part, or by its name. A renamed chain keeps its name, but a
   * folder that has that name now comes first.
   */
  Optional<StatusFile.Chain> find(String wanted) throws IOException {
    List<StatusFile.Chain> chains = status().chains();
    Path given = Path.of(wanted).normalize();
    Optional<StatusFile.Chain> named =
        chains.stream().filter(chain -> chain.chain().equals(given.toString())).findFirst();
    List<StatusFile.Chain> there =
        chains.stream()
            .filter(
                chain ->
                    Path.of(chain.folder()).endsWith(given)
                        || isSame(Path.of(chain.folder()), given))
            .toList();
    if (there.isEmpty() || named.filter(there::contains).isPresent()) {
      return named;
    }
    List<StatusFile.Chain> present =
        there.size() == 1
            ? there
            : there.stream().filter(chain -> Files.exists(Path.of(chain.folder()))).toList();
    if (present.size() != 1) {
      throw ambiguous(wanted, there);
    }
    return Optional.of(present.get(0));
  }

  private static boolean isSame(Path folder, Path given) {
    try {
      return folder.equals(given.toAbsolutePath())
          || (Files.isDirectory(given) && Files.isSameFile(folder, given));
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Leaves a request, waits for a running daemon to take it, and says which of the two happened.
   */
  String ask(Requests.Action action, String subject) throws IOException {
    Path request =
        new Requests(folder())
            .add(new Requests.Request(action, subject), Clock.systemUTC().instant());
    if (daemon().isEmpty()) {
      return "No daemon is running; the next 'berrywatch watch' will do that.";
    }
    return await(() -> Files.notExists(request))
        ? "The daemon has taken that up."
        : "The daemon has not answered yet; it will do that at its next poll.";
  }

  static boolean await(BooleanSupplier done) {
    for (long waited = 0; waited < PATIENCE.toMillis() && !done.getAsBoolean(); waited += 100) {
      Daemon.pause(Duration.ofMillis(100));
    }
    return done.getAsBoolean();
  }

  SettingsError unknown(String wanted) {
    return new SettingsError(
        "There is no chain '" + wanted + "' in " + folder() + ". 'berrywatch status' lists them.");
  }

  private SettingsError noStatus() {
    return new SettingsError(
        "%s has no %s. Start 'berrywatch watch' first, or give its --results."
            .formatted(folder(), StatusFile.FILE));
  }

  private static SettingsError ambiguous(String wanted, List<StatusFile.Chain> chains) {
    String names =
        chains.stream().limit(5).map(StatusFile.Chain::chain).collect(Collectors.joining(" or "));
    return new SettingsError(
        PlainText.line("'%s' may mean %s. Give one of those names.".formatted(wanted, names)));
  }
}
