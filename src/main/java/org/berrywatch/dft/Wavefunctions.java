package org.berrywatch.dft;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A run's plane-wave coefficients, read a band at a time. Several threads may open k-points at
 * once.
 */
public interface Wavefunctions extends AutoCloseable {
  int MAX_PLANE_WAVES = 20_000_000;

  /** The most plane waves at any k-point, counting the whole sphere and one spinor component. */
  int mostPlaneWaves();

  /**
   * Whether the files hold single-precision numbers, so that nothing is lost by computing with
   * such.
   */
  default boolean singlePrecision() {
    return false;
  }

  /** The file that holds a stored k-point, for messages. */
  Path file(int channel, int kPoint);

  Stored open(int channel, int kPoint) throws IOException;

  /**
   * Makes the checks that need all of the states. It is called after the computation, so that what
   * was read for that need not be read again.
   *
   * @throws RunProblem if the states are not the run's
   */
  default void confirm() {}

  /** Frees anything that was unpacked. */
  @Override
  default void close() {}

  /** The states of one stored k-point and channel. */
  interface Stored extends Closeable {
    /** Three Miller indices for each plane wave. */
    int[] miller();

    /** Whether only one of each pair ±G is stored, with c(−G) = conj c(G). */
    boolean halfSphere();

    /** Writes a band as real and imaginary parts, one whole spinor component after the other. */
    void read(int band, double[] into) throws IOException;

    /** The same without widening, for states that have {@link #singlePrecision}. */
    default void read(int band, float[] into) throws IOException {
      throw new UnsupportedOperationException("these states are stored in double precision");
    }
  }
}
