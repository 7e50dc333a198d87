package org.berrywatch.watch.work;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Outlines;
import org.berrywatch.io.Quantities;
import org.berrywatch.jobs.Executor;
import org.berrywatch.jobs.Job;
import org.berrywatch.jobs.JobFolders;
import org.berrywatch.settings.Configuration;
import org.berrywatch.settings.Settings;
import org.berrywatch.watch.state.DaemonContext;

/** Makes the job that runs {@code berrywatch compute} on a chain. */
public record JobFactory(DaemonContext context, Outlines outlines) {
  /** The Java runtime and its caches. */
  private static final long BASE_MEMORY = 512L << 20;

  /** The k-points that a thread keeps or is reading, which come on top. */
  private static final long STATES_IN_A_THREAD = 8;

  public Job jobFor(
      String name, Candidate chain, int memoryDoublings, int timeDoublings, JobFolders folders) {
    Settings.Compute compute = context.settings().compute();
    Settings.Thresholds thresholds = context.settings().thresholds();
    var configured =
        new Executor.Limits(
            compute.memory().isEmpty() ? 0 : Quantities.bytes(compute.memory()), compute.timeout());
    LongSupplier needed = () -> memoryFor(chain, compute.threads());
    Executor.Limits limits =
        context.executor().limits(configured, needed, memoryDoublings, timeDoublings);
    var command =
        new ArrayList<>(
            List.of(
                Configuration.installation().toAbsolutePath().resolve("bin/berrywatch").toString(),
                "compute",
                "--json",
                "--job=" + name,
                "--threads=" + compute.threads(),
                "--min-singular-value=" + thresholds.minSingularValue(),
                "--max-eigenphase=" + thresholds.maxEigenphase(),
                "--max-string-slip=" + thresholds.maxStringSlip()));
    if (limits.memory() > 0) {
      command.add("--memory=" + (limits.memory() >> 20) + "m");
    }
    if (!compute.align()) {
      command.add("--no-align");
    }
    String token = UUID.randomUUID().toString();
    command.add(folders.chainFile(token).toString());
    return new Job(
        token,
        folders.of(token),
        command,
        compute.threads(),
        limits.memory(),
        limits.time().toSeconds(),
        context.clock().millis());
  }

  private long memoryFor(Candidate chain, int threads) {
    long bytes = chain.members().isEmpty() ? 0 : outlines.of(chain.members().get(0)).stateBytes();
    return BASE_MEMORY + STATES_IN_A_THREAD * threads * bytes;
  }
}
