package org.berrywatch.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.berrywatch.settings.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that {@code watch} and {@code doctor} share. */
final class DaemonOptions {
  @Parameters(
      paramLabel = "DIR",
      arity = "0..*",
      description = "Folders to watch (default: 'roots' in the settings).")
  private List<Path> roots = List.of();

  @Option(
      names = "--results",
      paramLabel = "DIR",
      description = "Where results go (default: ~/.local/share/berrywatch/results).")
  private @Nullable Path results;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Where the database and the log go (default: under ~/.local/state/berrywatch).")
  private @Nullable Path state;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The settings (default: ~/.config/berrywatch/berrywatch.yaml).")
  private @Nullable Path config;

  boolean namesRoots() {
    return !roots.isEmpty();
  }

  Configuration configuration(@Nullable String poll, @Nullable String settle) {
    var overrides =
        new Configuration.Overrides(
            roots.isEmpty()
                ? null
                : roots.stream().map(root -> root.toAbsolutePath().toString()).toList(),
            absolute(results),
            absolute(state),
            poll,
            settle);
    return Configuration.read(Optional.ofNullable(config), overrides, System.getenv()).checked();
  }

  private static @Nullable String absolute(@Nullable Path path) {
    return path == null ? null : path.toAbsolutePath().toString();
  }
}
