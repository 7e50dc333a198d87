package org.berrywatch.cli;

import java.io.IOException;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
import org.berrywatch.watch.Daemon;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description =
        "Watch folders, compute each chain when its runs have finished, and send results and"
            + " alerts.",
    sortOptions = false)
final class WatchCommand extends BaseCommand {
  @Mixin private DaemonOptions options = new DaemonOptions();

  @Option(names = "--poll", paramLabel = "TIME", description = "How often to look (default: 30s).")
  private @Nullable String poll;

  @Option(
      names = "--settle",
      paramLabel = "TIME",
      description = "How long files must stand still (default: 90s).")
  private @Nullable String settle;

  @Option(names = "--once", description = "Do what is due and exit, for cron.")
  private boolean once;

  @Override
  public Integer call() throws IOException {
    Configuration configuration = options.configuration(poll, settle);
    if (configuration.roots().isEmpty()) {
      throw new SettingsError(
          "Name a folder to watch, or list some under 'roots' in " + configuration.file() + ".");
    }
    var daemon = new Daemon(configuration);
    return once ? daemon.once() : daemon.forever();
  }
}
