package org.berrywatch.states;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.RealMatrix;
import org.berrywatch.linalg.SplitMatrix;

/**
 * Reads stored states and unfolds them onto a node in one pass: k′ = R⁻ᵀk, G′ = R⁻ᵀG and c′(G′) =
 * c(G) exp(−2πi (k′ + G′)·t), with t the operation's translation plus the run's origin. One reader
 * serves one thread.
 */
public final class StateReader {
  /**
   * Scattered writes are cheapest for long rows, so as many bands as fit in this are transposed
   * together.
   */
  private static final long BLOCK_BYTES = 9 << 20;

  /** What is read again, for another link or as another node, need not be checked again. */
  private final Map<String, Set<MeshRun.StoredPoint>> checked = new HashMap<>();

  private final boolean single;
  private final BandBlock block;

  private double[] phases = new double[0];

  /** For rooms in single precision, or in double. */
  public StateReader(boolean single) {
    this.single = single;
    block = BandBlock.of(single);
  }

  /** How many bands are read together. The blocks are equal, so that the last is not short. */
  private int together(int bands, long coefficients) {
    long fitting = BLOCK_BYTES / 2 / RealMatrix.width(single) / coefficients;
    long most = Math.max(1, Math.min(BandBlock.MAX_BANDS, fitting));
    return (int) Math.ceil(bands / Math.ceil((double) bands / most));
  }

  /** The most heap that a reader holds for states of this size. */
  public static long bytes(int bands, int planeWaves) {
    return (Math.min(BLOCK_BYTES, 16L * bands * planeWaves) + 48L * planeWaves) * 17 / 16
        + 150L * planeWaves;
  }

  /** Fills {@code room}, which holds the run's most plane waves times its components and bands. */
  public BlochStates read(MeshRun run, int channel, int node, SplitMatrix room) {
    Unfolding.Image image = run.unfolding().images().get(node);
    Spin spin = run.spin();
    int bands = run.occupied().get(channel);
    MeshRun.StoredPoint source = run.source(channel, node);
    try (Wavefunctions.Stored stored = run.wavefunctions().open(source.channel(), source.k())) {
      Vector3 k = run.mesh().point(node);
      Matrix3 turn = image.turn();
      Vector3 wrap = turn.apply(run.sampling().points().get(source.k())).minus(k).rounded();
      var waves = new PlaneWaves(stored.miller(), stored.halfSphere(), turn, wrap);
      setPhases(waves, k, image.operation().translation().plus(run.origin()));
      Matrix3 rotation = image.operation().axialRotation(run.run().structure().lattice());
      ComplexMatrix spinor =
          spin.components() == 1
              ? null
              : SpinRotation.of(
                  spin.axes().times(rotation).times(spin.axes().transposed()), image.conjugate());
      int storedWaves = stored.miller().length / 3;
      double conjugation = image.conjugate() ? -1 : 1;
      int together =
          together(bands, (long) run.wavefunctions().mostPlaneWaves() * spin.components());
      boolean fresh = checked.computeIfAbsent(run.name(), name -> new HashSet<>()).add(source);
      var checks = new BandChecks(stored, bands, spin.components(), run.normConserving());
      int length = checks.length();
      SplitMatrix rows = room.shaped(waves.size(), spin.components() * bands);
      for (int first = 0; first < bands; first += together) {
        int count = Math.min(together, bands - first);
        for (int n = 0; n < count; n++) {
          block.read(stored, first + n, n, length);
          if (fresh) {
            checks.add(first + n, block.values(n, length));
          }
          if (spinor != null) {
            double[] band = block.values(n, length);
            rotateSpin(band, 2 * storedWaves, spinor.data(), conjugation);
            block.update(n, band, length);
          }
        }
        for (int component = 0; component < spin.components(); component++) {
          // The second half of the places, if there is one, is for the mirrors of half a sphere.
          for (int mirror = 0; mirror < waves.places().length; mirror += storedWaves) {
            double sign = (spinor == null ? conjugation : 1) * (mirror == 0 ? 1 : -1);
            int from = 2 * component * storedWaves;
            int column = component * bands + first;
            var pass =
                new BandBlock.Pass(from, storedWaves, phases, waves.places(), mirror, sign, column);
            block.transpose(pass, count, rows);
          }
        }
      }
      return new BlochStates(
          k, waves, spin.components(), room.shaped(waves.size() * spin.components(), bands));
    } catch (IOException | IllegalArgumentException | RunProblem e) {
      throw run.damaged(source, e);
    }
  }

  /** Reads and checks the states of a node without keeping them. */
  public void check(MeshRun run, int channel, int node) {
    MeshRun.StoredPoint source = run.source(channel, node);
    try (Wavefunctions.Stored stored = run.wavefunctions().open(source.channel(), source.k())) {
      int bands = run.occupied().get(channel);
      var checks = new BandChecks(stored, bands, run.spin().components(), run.normConserving());
      for (int n = 0; n < bands; n++) {
        block.read(stored, n, 0, checks.length());
        checks.add(n, block.values(0, checks.length()));
      }
    } catch (IOException | IllegalArgumentException | RunProblem e) {
      throw run.damaged(source, e);
    }
  }

  private void setPhases(PlaneWaves waves, Vector3 k, Vector3 translation) {
    int[] places = waves.places();
    if (phases.length < 2 * places.length) {
      phases = new double[2 * places.length + places.length / 8];
    }
    var factors = new PhaseFactors(waves, k, translation);
    for (int i = 0; i < places.length; i++) {
      factors.of(Math.max(0, places[i]), phases, 2 * i);
    }
  }

  private static void rotateSpin(double[] c, int second, double[] u, double conjugation) {
    for (int i = 0; i < second; i += 2) {
      double upRe = c[i];
      double upIm = conjugation * c[i + 1];
      double downRe = c[second + i];
      double downIm = conjugation * c[second + i + 1];
      c[i] = u[0] * upRe - u[1] * upIm + u[2] * downRe - u[3] * downIm;
      c[i + 1] = u[0] * upIm + u[1] * upRe + u[2] * downIm + u[3] * downRe;
      c[second + i] = u[4] * upRe - u[5] * upIm + u[6] * downRe - u[7] * downIm;
      c[second + i + 1] = u[4] * upIm + u[5] * upRe + u[6] * downIm + u[7] * downRe;
    }
  }
}
