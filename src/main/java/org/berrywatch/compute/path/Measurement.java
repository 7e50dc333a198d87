package org.berrywatch.compute.path;

import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.linalg.TimedKernel;
import org.jspecify.annotations.Nullable;

/**
 * What a method makes of a chain's runs. The rest of a result is the same for both methods.
 *
 * @param instabilities why the number cannot be trusted; empty if it can
 * @param remarks what else the method has to say
 * @param start the formal polarization where the path starts, in quanta and modulo 1; not a number
 *     along an axis that no run gives
 * @param split whether the change is parted into that of the electrons and that of the ions
 * @param flux what only the flux has
 */
public record Measurement(
    AtomPath path,
    PolarizationChange change,
    List<Finding> instabilities,
    List<Finding> remarks,
    Vector3 start,
    boolean split,
    @Nullable Flux flux) {
  /** In pC/m. The dipole of a sliding bilayer is some tens of times this. */
  public static final double NOTICEABLE_IN_A_SHEET = 0.01;

  /**
   * The flux's own figures.
   *
   * @param dense the limit of dense strings, if it was asked for
   * @param augmenting whether the augmentation term was used, and its self-check
   */
  public record Flux(
      List<ChainResult.Segment> segments,
      KMesh mesh,
      @Nullable DenseStrings dense,
      AugmentedRuns augmenting,
      TimedKernel kernel,
      int threads) {}

  /** In quanta, for dense strings where that is known. */
  public Vector3 bestReduced() {
    DenseStrings dense = dense();
    return dense == null ? change.reduced() : change.reduced().plus(dense.reduced());
  }

  /** The same in µC/cm². */
  public Vector3 best() {
    return change.quanta().combine(bestReduced());
  }

  /**
   * In µC/cm². Less than this is not worth a warning. A sheet's P is diluted by its vacuum, and a
   * sliding bilayer has under 1 pC/m.
   */
  public double noticeable() {
    return Vacuum.across(path.last().structure())
        .map(height -> NOTICEABLE_IN_A_SHEET / height.norm())
        .orElse(0.1);
  }

  public boolean stable() {
    return instabilities.isEmpty();
  }

  public @Nullable DenseStrings dense() {
    return flux == null ? null : flux.dense;
  }
}
