package org.berrywatch.watch;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Json;
import org.jspecify.annotations.Nullable;

/**
 * Keeps printed phases from replacing the flux's result for runs that have only lost their
 * wavefunctions.
 */
final class FluxResults {
  /** In Å and in eV: what a text output and a binary one can differ by. */
  private static final double PRINTED = 1e-3;

  private FluxResults() {}

  /** Whether the file has a stable result of the flux that says more than this one. */
  static boolean outranks(Path file, ChainResult later) {
    if (later.method() != PolarizationMethod.PHASES) {
      return false;
    }
    try {
      ChainResult earlier = Json.read(file, ChainResult.class);
      return earlier.method() == PolarizationMethod.FLUX
          && earlier.status() == Status.STABLE
          && !showsOtherRuns(later, earlier);
    } catch (IOException noEarlierResult) {
      return false;
    }
  }

  private static boolean showsOtherRuns(ChainResult later, ChainResult earlier) {
    ChainResult.Crystal now = later.crystal();
    if (now == null) {
      return later.errors().stream().anyMatch(error -> error.code() != Finding.Code.UNSOUND_PHASE);
    }
    ChainResult.Crystal then = earlier.crystal();
    return later.runs().size() != earlier.runs().size()
        || IntStream.range(0, later.runs().size())
            .anyMatch(
                i ->
                    differ(later.runs().get(i).energy(), earlier.runs().get(i).energy())
                        || (then != null
                            && differ(now.distortions().get(i), then.distortions().get(i))));
  }

  private static boolean differ(@Nullable Double one, @Nullable Double other) {
    return one != null && other != null && Math.abs(one - other) > PRINTED;
  }
}
