package org.berrywatch.states;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Wavefunctions;
import org.jspecify.annotations.Nullable;

/**
 * Ties norm-conserving states to the charge density that their run stored.
 *
 * <p>A converged run's density is the one that its last states give: ρ(G) = Σ_k w_k Σ_n f_nk Σ_G′
 * conj c(G′) c(G′ + G), averaged over the run's symmetry. That holds to rounding, however loosely
 * the loop converged, so a few strong components show a single file of another structure. They are
 * summed while the computation reads the states anyway.
 */
public final class DensityCheck implements Wavefunctions {
  /** As a part of ρ(0). The runs that were tried agree to 1e-10. */
  private static final double TOLERANCE = 1e-9;

  private static final double EMPTY = 1e-13;

  private final Wavefunctions states;
  private final DensityProbes probes;
  private final double[][][] weights;
  private final int components;
  private final Function<String, RunProblem> refusal;
  private final Map<List<Integer>, Tally> tallies = new ConcurrentHashMap<>();

  /**
   * Wraps a run's states.
   *
   * @param weights w_k f_nk by channel, k-point and band
   * @param refusal makes the problem that is thrown, given the size of the mismatch
   */
  public DensityCheck(
      Wavefunctions states,
      DensityProbes probes,
      double[][][] weights,
      int components,
      Function<String, RunProblem> refusal) {
    this.states = states;
    this.probes = probes;
    this.weights = weights;
    this.components = components;
    this.refusal = refusal;
  }

  @Override
  public int mostPlaneWaves() {
    return states.mostPlaneWaves();
  }

  @Override
  public Path file(int channel, int kPoint) {
    return states.file(channel, kPoint);
  }

  @Override
  public void close() {
    states.close();
  }

  /** Only the first reader of a k-point adds to its tally. */
  @Override
  public Stored open(int channel, int kPoint) throws IOException {
    Stored stored = states.open(channel, kPoint);
    var tally = new Tally(weights[channel][kPoint]);
    return tallies.putIfAbsent(List.of(channel, kPoint), tally) == null
        ? new Counted(stored, tally)
        : stored;
  }

  @Override
  public void confirm() {
    double mismatch = mismatch();
    if (!(mismatch < TOLERANCE + probes.slack())) {
      throw refusal.apply(String.format(Locale.ROOT, "%.1e", mismatch));
    }
  }

  /** The largest difference between the two densities, as a part of ρ(0). */
  private double mismatch() {
    double[] density = new double[2 * probes.vectors().size()];
    double electrons = 0;
    for (int channel = 0; channel < weights.length; channel++) {
      for (int k = 0; k < weights[channel].length; k++) {
        Tally tally = completed(channel, k);
        Arrays.setAll(density, i -> density[i] + tally.sums[i]);
        electrons += Arrays.stream(weights[channel][k]).sum();
      }
    }
    return probes.mismatch(density, electrons);
  }

  /**
   * Reads the bands that the computation had no use for, such as those that smearing fills a
   * little.
   */
  private Tally completed(int channel, int kPoint) {
    Tally tally =
        tallies.computeIfAbsent(
            List.of(channel, kPoint), key -> new Tally(weights[channel][kPoint]));
    if (!tally.missing.isEmpty()) {
      try (Stored stored = new Counted(states.open(channel, kPoint), tally)) {
        double[] band = new double[2 * components * (stored.miller().length / 3)];
        while (!tally.missing.isEmpty()) {
          stored.read(tally.missing.nextSetBit(0), band);
        }
      } catch (IOException | IllegalArgumentException e) {
        throw RunProblem.of(file(channel, kPoint), e);
      }
    }
    return tally;
  }

  /** One k-point's share of the density so far. */
  private final class Tally {
    private final double[] weight;
    private final double[] sums = new double[2 * probes.vectors().size()];
    private final BitSet missing = new BitSet();

    Tally(double[] weight) {
      this.weight = weight;
      for (int band = 0; band < weight.length; band++) {
        missing.set(band, Math.abs(weight[band]) > EMPTY);
      }
    }
  }

  /** Stored states that add each band to a tally as it is read. */
  private final class Counted implements Stored {
    private final Stored stored;
    private final Tally tally;
    private @Nullable ShiftedProducts products;

    Counted(Stored stored, Tally tally) {
      this.stored = stored;
      this.tally = tally;
    }

    @Override
    public int[] miller() {
      return stored.miller();
    }

    @Override
    public boolean halfSphere() {
      return stored.halfSphere();
    }

    @Override
    public void read(int band, double[] into) throws IOException {
      stored.read(band, into);
      if (tally.missing.get(band)) {
        if (products == null) {
          products = new ShiftedProducts(miller(), halfSphere(), probes.vectors());
        }
        products.add(into, components, tally.weight[band], tally.sums);
        tally.missing.clear(band);
      }
    }

    @Override
    public void close() throws IOException {
      stored.close();
    }
  }
}
