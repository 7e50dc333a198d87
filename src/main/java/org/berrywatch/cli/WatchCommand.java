package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Files;
import org.berrywatch.daemon.Daemon;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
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

  @Option(
      names = "--detach",
      description =
          "Go on in the background, and return once it is watching. 'berrywatch stop' ends it.")
  private boolean detach;

  /** How --detach starts the daemon itself. */
  @Option(names = Detached.OPTION, hidden = true)
  private boolean detached;

  @Override
  public Integer call() throws IOException {
    Configuration configuration = options.configuration(poll, settle);
    requireRoots(configuration);
    if (once && detach) {
      throw new SettingsError("--once ends by itself, so leave out --detach.");
    }
    if (detached) {
      // Nobody reads its output once it has started, and the log file has it all.
      System.setProperty("quarkus.log.console.level", "OFF");
    } else if (detach) {
      configuration.roots().stream()
          .filter(Files::notExists)
          .forEach(root -> warn(root + " does not exist; is that a typing mistake?"));
      return Detached.start(arguments(), out(), err());
    }
    var daemon = new Daemon(configuration);
    if (once) {
      return options.namesRoots()
          ? daemon.onceAmongOthers(out()::println)
          : daemon.once(out()::println);
    }
    return daemon.forever(
        detached ? () -> out().println(Detached.greeting(configuration)) : () -> {});
  }
}
