package org.berrywatch.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.compute.Computation;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.GivenPaths;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.flux.Workers;
import org.berrywatch.io.Json;
import org.berrywatch.report.ChainReport;
import org.berrywatch.report.PlainText;
import org.jspecify.annotations.Nullable;

/**
 * Computes the polarization of a chain of DFT runs, as {@code berrywatch compute} does.
 *
 * <pre>{@code
 * ChainResult result = new Berrywatch().withThreads(2).compute(Path.of("BaTiO3"));
 * }</pre>
 *
 * <p>An instance never changes, so threads may share it. It only reads the runs.
 */
public final class Berrywatch {
  private final int threads;
  private final OptionalLong memory;
  private final Thresholds thresholds;
  private final boolean fromOpposite;
  private final @Nullable PolarizationMethod method;

  /** With the command's defaults. */
  public Berrywatch() {
    this(1, OptionalLong.empty(), Thresholds.DEFAULT, false, null);
  }

  private Berrywatch(
      int threads,
      OptionalLong memory,
      Thresholds thresholds,
      boolean fromOpposite,
      @Nullable PolarizationMethod method) {
    this.method = method;
    this.threads = threads;
    this.memory = memory;
    this.thresholds = thresholds;
    this.fromOpposite = fromOpposite;
  }

  /** As {@code --threads}. */
  public Berrywatch withThreads(int count) {
    if (count < 1 || count > MemoryPlan.MAX_THREADS) {
      throw new IllegalArgumentException(
          "The threads must be from 1 to " + MemoryPlan.MAX_THREADS + ".");
    }
    return new Berrywatch(count, memory, thresholds, fromOpposite, method);
  }

  /**
   * As {@code --memory}, in bytes. If a chain needs more, {@link #compute} throws {@link
   * MemoryPlan.TooSmall}.
   */
  public Berrywatch withMemory(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("The memory must be above 0 bytes.");
    }
    return new Berrywatch(threads, OptionalLong.of(bytes), thresholds, fromOpposite, method);
  }

  /** The limits within which a gauge counts as stable. */
  public Berrywatch withThresholds(Thresholds limits) {
    return new Berrywatch(threads, memory, Objects.requireNonNull(limits), fromOpposite, method);
  }

  /** As {@code --method}. */
  public Berrywatch withMethod(PolarizationMethod wanted) {
    return new Berrywatch(
        threads, memory, thresholds, fromOpposite, Objects.requireNonNull(wanted));
  }

  /** As {@code --from-opposite}: the chain starts at the reversed image of its first run. */
  public Berrywatch fromOpposite() {
    return new Berrywatch(threads, memory, thresholds, true, method);
  }

  /** The same as {@link #compute(List)}. */
  public ChainResult compute(Path... paths) {
    return compute(List.of(paths));
  }

  /**
   * Computes one chain. What is wrong with its runs is never thrown: it is in the result's status
   * and findings.
   *
   * @param paths a chain's folder, or its runs in order from the nonpolar end
   * @throws IllegalArgumentException if there is no path, or one is neither a folder nor a run
   * @throws CancellationException if the thread is interrupted
   */
  public ChainResult compute(List<Path> paths) {
    Candidate chain;
    try {
      chain = GivenPaths.chain(paths, fromOpposite);
    } finally {
      // An interrupt closes the file that is being read, which would then pass for no run.
      Workers.stopIfInterrupted();
    }
    var computation = Computation.standard(thresholds, threads, memory, (done, all) -> {});
    String name = GivenPaths.nameOf(paths, chain);
    return method == null ? computation.of(name, chain) : computation.of(name, chain, method);
  }

  /** The result as {@code compute --json} prints it. */
  public static String json(ChainResult result) {
    return Json.indented(result);
  }

  /** The result as {@code compute} prints it. */
  public static String text(ChainResult result) {
    return PlainText.of(result);
  }

  /** The page that {@code compute --report} writes. */
  public static String html(ChainResult result) {
    return ChainReport.html(result);
  }
}
