package org.berrywatch.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.PlainText;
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
    for (Path path : paths) {
      if (Files.notExists(path)) {
        throw new SettingsError(path + " does not exist. Check the path.");
      }
    }
  }

  static void requireRoots(Configuration configuration) {
    if (configuration.roots().isEmpty() && configuration.settings().campaigns().isEmpty()) {
      throw new SettingsError(
          "Name a folder to watch, or list some under 'roots' in " + configuration.file() + ".");
    }
  }

  /** Refuses an option's output file if a file of the user's lies there. */
  static void requireReplaceable(@Nullable Path file, OwnFile kind, String what, String option)
      throws IOException {
    if (file != null && !kind.mayReplace(file)) {
      throw new SettingsError(
          "%s exists, and is not a %s of berrywatch's. Give %s another name."
              .formatted(file, what, option));
    }
  }

  /** Prints one line, from which users' text cannot break out. */
  void say(String line) {
    out().println(PlainText.line(line));
  }

  /** The same on standard error. */
  void warn(String line) {
    err().println("berrywatch: " + PlainText.line(line));
  }
}
