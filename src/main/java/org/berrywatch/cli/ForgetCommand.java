package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.berrywatch.discovery.IgnoredFolders;
import org.berrywatch.report.StatusFile;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.store.Requests;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "forget",
    description =
        "Drop a chain from the status and end its alert, until its files change. No file is"
            + " deleted.",
    sortOptions = false)
final class ForgetCommand extends BaseCommand {
  @Parameters(
      paramLabel = "CHAIN",
      description = "By name or folder; or a root that no cron line names any more.")
  private String name = "";

  @Mixin private ResultsOptions results = new ResultsOptions();

  @Override
  public Integer call() throws IOException {
    Optional<StatusFile.Chain> found = results.find(name);
    String chain = found.isPresent() ? found.get().chain() : root();
    say(chain + " is to be forgotten. " + results.ask(Requests.Action.FORGET, chain));
    return 0;
  }

  /** The status knows a root by the chains below it, or by the problem that it is unavailable. */
  private String root() throws IOException {
    Path root = Path.of(name).toAbsolutePath().normalize();
    StatusFile status = results.status();
    if (status.chains().stream().noneMatch(chain -> Path.of(chain.folder()).startsWith(root))
        && status.problems().stream()
            .noneMatch(problem -> problem.message().contains(" " + root + " "))) {
      throw results.unknown(name);
    }
    if (results.daemon().filter(holder -> !holder.once()).isPresent()) {
      throw new SettingsError(
          name
              + " is no chain. To have the daemon leave that folder alone, put a file "
              + IgnoredFolders.MARKER
              + " in it, or take it out of the roots.");
    }
    return root.toString();
  }
}
