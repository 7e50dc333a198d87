package org.berrywatch.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command with picocli's streams. */
abstract class BaseCommand implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  PrintWriter out() {
    return Objects.requireNonNull(spec).commandLine().getOut();
  }

  PrintWriter err() {
    return Objects.requireNonNull(spec).commandLine().getErr();
  }

  /** The whole command line, as it was typed. */
  List<String> arguments() {
    return Objects.requireNonNull(spec).root().commandLine().getParseResult().originalArgs();
  }

  static void requireExisting(List<Path> paths) {
    paths.stream()
        .filter(Files::notExists)
        .findFirst()
        .ifPresent(
            path -> {
              throw new SettingsError(path + " does not exist. Check the path.");
            });
  }

  static void requireRoots(Configuration configuration) {
    if (configuration.roots().isEmpty() && configuration.settings().campaigns().isEmpty()) {
      throw new SettingsError(
          "Name a folder to watch, or list some under 'roots' in " + configuration.file() + ".");
    }
  }
}
