package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.ChainFinder;
import org.berrywatch.discovery.Folder;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.notify.ResultFiles;
import org.berrywatch.report.PlainText;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.Requests;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "retry",
    description = "Compute a chain again, although its files have not changed.",
    sortOptions = false)
final class RetryCommand extends BaseCommand {
  @Parameters(paramLabel = "CHAIN", arity = "0..1", description = "By name or folder.")
  private @Nullable String name;

  @Option(names = "--all", description = "Every chain in the status.")
  private boolean all;

  @Mixin private ResultsOptions results = new ResultsOptions();

  @Override
  public Integer call() throws IOException {
    if (all == (name != null)) {
      throw new SettingsError("Name one chain, or give --all.");
    }
    if (name == null) {
      String count = PlainText.count(results.status().chains().size(), "chain");
      say(count + " to compute again. " + results.ask(Requests.Action.RETRY_ALL, "chains"));
      return 0;
    }
    Optional<StatusFile.Chain> chain = results.find(name);
    if (chain.isPresent() && chain.get().wasPurged() && !hasRuns(Path.of(chain.get().folder()))) {
      throw new SettingsError(
          "The runs of '%s' have been removed, so it cannot be computed again. Its result is kept."
              .formatted(name));
    }
    // A chain that was forgotten is known by its results alone.
    if (chain.isEmpty()
        && Files.notExists(results.folder().resolve(name).resolve(ResultFiles.RESULT))) {
      throw results.unknown(name);
    }
    String known = chain.isPresent() ? chain.get().chain() : Objects.requireNonNull(name);
    say(known + " is to be computed again. " + results.ask(Requests.Action.RETRY, known));
    return 0;
  }

  /** Whether what is left in a folder could give a number. */
  private static boolean hasRuns(Path folder) {
    for (Candidate chain : new ChainFinder(Folder.scanned(folder), new Outlines()).chains()) {
      if (chain.awaited().isEmpty()
          && chain.members().stream()
              .allMatch(run -> run.stepWithStates().isPresent() || run.printsPhases())) {
        return true;
      }
    }
    return false;
  }
}
