package org.berrywatch.flux;

import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.linalg.RealMatrix;
import org.berrywatch.linalg.TallProduct;
import org.berrywatch.states.MeshRun;
import org.berrywatch.states.StateReader;

/**
 * How many threads run and how many k-points each keeps.
 *
 * @param width the most bands times spinor components
 * @param single whether the states are kept and multiplied in single precision, as they are stored
 */
public record MemoryPlan(
    int threads, int statesPerThread, int planeWaves, int width, int projectors, boolean single) {
  /** The most threads that a user may ask for. */
  public static final int MAX_THREADS = 256;

  /** The Java runtime, OpenBLAS and the link stores, with room to spare. */
  private static final long RUNTIME_BYTES = 176L << 20;

  /**
   * Without a budget, a thread's cache is this large, or as large as {@link #DEFAULT_STATES} in
   * double precision if that is more.
   */
  private static final long DEFAULT_CACHE_BYTES = 24L << 20;

  private static final long COMPLEX = 16;

  /** A plane wave's key and its place. */
  private static final long INDEX_BYTES = 12;

  private static final long BLAS_BUFFER_BYTES = 8L << 20;

  /** Band-by-band matrices that a link and its decomposition hold at one time. */
  private static final int MATRICES_IN_USE = 24;

  private static final int DEFAULT_STATES = 6;
  private static final int MAX_STATES = 1024;

  /** The budget cannot hold the two ends of a link. */
  public static final class TooSmall extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooSmall(long budget, long needed) {
      super(
          """
          --memory %sm is too small for one plaquette of this chain. It needs at least \
          --memory %sm.\
          """
              .formatted(budget >> 20, (needed >> 20) + 1));
    }
  }

  /** Fits the work into a budget for the whole process, with fewer threads if need be. */
  public static MemoryPlan of(List<MeshRun> runs, int threads, OptionalLong budget) {
    int planeWaves =
        runs.stream().mapToInt(r -> r.wavefunctions().mostPlaneWaves()).max().orElseThrow();
    int width = Collections.max(runs.get(0).occupied()) * runs.get(0).spin().components();
    int projectors = runs.stream().mapToInt(MeshRun::projectorCount).max().orElseThrow();
    if (16L * planeWaves * width > Integer.MAX_VALUE) {
      throw new RunProblem(
          Finding.Code.UNREADABLE,
          "The occupied states of one k-point take %s MB, and berrywatch takes 2047 MB."
              .formatted((16L * planeWaves * width) >> 20),
          "Use a smaller cell or a lower cutoff.");
    }
    boolean single = runs.stream().allMatch(r -> r.wavefunctions().singlePrecision());
    var shape = new MemoryPlan(1, 2, planeWaves, width, projectors, single);
    if (budget.isEmpty()) {
      int least = single ? 2 * DEFAULT_STATES - 1 : DEFAULT_STATES;
      return shape.with(threads, Math.max(least, DEFAULT_CACHE_BYTES / shape.stateBytes()));
    }
    if (budget.getAsLong() < shape.bytes()) {
      throw new TooSmall(budget.getAsLong(), shape.bytes());
    }
    long free = budget.getAsLong() - RUNTIME_BYTES;
    int affordable = (int) Math.min(threads, free / (shape.bytes() - RUNTIME_BYTES));
    return shape.with(affordable, (free / affordable - shape.threadBytes()) / shape.stateBytes());
  }

  private MemoryPlan with(int threadCount, long states) {
    return new MemoryPlan(
        threadCount, (int) Math.min(states, MAX_STATES), planeWaves, width, projectors, single);
  }

  /** The most that the whole process takes under this plan. */
  private long bytes() {
    return RUNTIME_BYTES + threads * (threadBytes() + statesPerThread * stateBytes());
  }

  /** Heap data counts twice, as it lies beside its garbage until that is collected. */
  private long stateBytes() {
    return 2L * RealMatrix.width(single) * planeWaves * width
        + 2 * (INDEX_BYTES * planeWaves + COMPLEX * width * (2 * width + projectors));
  }

  private long threadBytes() {
    // Half as much again, for buffers that have grown and are not yet collected.
    long reading = StateReader.bytes(width, planeWaves) * 3 / 2;
    long panels = COMPLEX * TallProduct.PANEL * (2 * width + 4 * projectors);
    return BLAS_BUFFER_BYTES
        + reading
        + panels
        + MATRICES_IN_USE * COMPLEX * width * (width + projectors / 2);
  }
}
