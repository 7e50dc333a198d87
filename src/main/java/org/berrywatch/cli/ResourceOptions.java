package org.berrywatch.cli;

import java.util.OptionalLong;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how much of the machine a computation may take. */
final class ResourceOptions {

  @Option(names = "--threads", paramLabel = "N", description = "Threads to use (default: 1).")
  private int threads = 1;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description =
          "Most memory for the whole process, such as 512m (default: as little as is efficient).")
  private @Nullable Long memory;

  int threads() {
    if (threads < 1 || threads > MemoryPlan.MAX_THREADS) {
      throw new SettingsError("--threads must be from 1 to " + MemoryPlan.MAX_THREADS + ".");
    }
    return threads;
  }

  OptionalLong memory() {
    return memory == null ? OptionalLong.empty() : OptionalLong.of(memory);
  }
}
