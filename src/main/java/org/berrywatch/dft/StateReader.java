package org.berrywatch.dft;

import java.io.IOException;
import java.nio.DoubleBuffer;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.TallMatrix;

/**
 * Reads stored states and unfolds them onto a node in one pass: k′ = R⁻ᵀk, G′ = R⁻ᵀG and c′(G′) =
 * c(G) exp(−2πi G′·t), with t the operation's translation plus the run's origin. A phase that is
 * common to a whole node is a choice of gauge, and is left out. One reader serves one thread.
 */
public final class StateReader {
  /**
   * Scattered writes are cheapest for long rows, so as many bands as fit in this are transposed
   * together.
   */
  private static final long BLOCK_BYTES = 16 << 20;

  private static final int MOST_IN_BLOCK = 64;
  private static final int TILE = 64;

  private final BandChecks checks = new BandChecks();
  private final double[][] block = new double[MOST_IN_BLOCK][0];
  private final double[] tile = new double[2 * TILE * MOST_IN_BLOCK];
  private double[] phases = new double[0];

  /** Equal blocks, so that the last is not a short one. */
  private static int together(int bands, long coefficients) {
    long most = Math.max(1, Math.min(MOST_IN_BLOCK, BLOCK_BYTES / 16 / coefficients));
    return (int) Math.ceil(bands / Math.ceil((double) bands / most));
  }

  /** The most heap that a reader holds for states of this size. */
  public static long bytes(int bands, int planeWaves) {
    return (Math.min(BLOCK_BYTES, 16L * bands * planeWaves) + 32L * planeWaves) * 17 / 16
        + 150L * planeWaves;
  }

  /** Fills {@code room}, which holds the run's most plane waves times its components and bands. */
  public BlochStates read(MeshRun run, int channel, int node, DoubleBuffer room) {
    Unfolding.Image image = run.unfolding().images().get(node);
    Spin spin = run.run().spin();
    int bands = run.occupied().get(channel);
    try (Wavefunctions.Stored stored =
        run.run().wavefunctions().open(run.storedChannel(channel, node), image.stored())) {
      Vector3 k = run.mesh().point(node);
      Matrix3 turn = image.turn();
      Vector3 wrap =
          turn.apply(run.run().sampling().points().get(image.stored())).minus(k).rounded();
      var waves = new PlaneWaves(stored.miller(), stored.halfSphere(), turn, wrap);
      setPhases(waves, image.operation().translation().plus(run.origin()));
      Matrix3 rotation = image.operation().axialRotation(run.run().structure().lattice());
      ComplexMatrix spinor =
          spin.components() == 1
              ? null
              : SpinRotation.of(
                  spin.axes().times(rotation).times(spin.axes().transposed()), image.conjugate());
      int storedWaves = stored.miller().length / 3;
      double conjugation = image.conjugate() ? -1 : 1;
      int together =
          together(bands, (long) run.run().wavefunctions().mostPlaneWaves() * spin.components());
      for (int first = 0; first < bands; first += together) {
        int count = Math.min(together, bands - first);
        for (int n = 0; n < count; n++) {
          readBand(run, stored, channel, first + n, n);
          if (spinor != null) {
            rotateSpin(block[n], 2 * storedWaves, spinor.data(), conjugation);
          }
        }
        for (int component = 0; component < spin.components(); component++) {
          for (int mirror = 0; mirror < waves.places().length; mirror += storedWaves) {
            double sign = (spinor == null ? conjugation : 1) * (mirror == 0 ? 1 : -1);
            transpose(
                waves.places(),
                storedWaves,
                mirror,
                2 * component * storedWaves,
                sign,
                count,
                room,
                2 * (component * bands + first),
                2 * spin.components() * bands);
          }
        }
      }
      return new BlochStates(
          k,
          waves,
          spin.components(),
          new TallMatrix(waves.size() * spin.components(), bands, room));
    } catch (IOException | IllegalArgumentException | RunProblem e) {
      throw run.damaged(channel, node, e);
    }
  }

  /** Reads and checks the states of a node without keeping them. */
  public void check(MeshRun run, int channel, int node) {
    try (Wavefunctions.Stored stored =
        run.run()
            .wavefunctions()
            .open(run.storedChannel(channel, node), run.unfolding().images().get(node).stored())) {
      for (int band = 0; band < run.occupied().get(channel); band++) {
        readBand(run, stored, channel, band, 0);
      }
    } catch (IOException | IllegalArgumentException | RunProblem e) {
      throw run.damaged(channel, node, e);
    }
  }

  private void readBand(MeshRun run, Wavefunctions.Stored stored, int channel, int band, int slot)
      throws IOException {
    int length = 2 * (stored.miller().length / 3) * run.run().spin().components();
    if (block[slot].length < length) {
      block[slot] = new double[length + length / 16];
    }
    stored.read(band, block[slot]);
    checks.add(
        run.normConserving(),
        band,
        run.occupied().get(channel),
        block[slot],
        length,
        stored.halfSphere());
  }

  private void setPhases(PlaneWaves waves, Vector3 translation) {
    int[] places = waves.places();
    if (phases.length < 2 * places.length) {
      phases = new double[2 * places.length + places.length / 8];
    }
    var factors = new PhaseFactors(waves, Vector3.ZERO, translation);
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

  /**
   * Turns a tile of the bands at a time, within the processor's cache, and copies its rows to their
   * places. {@code mirror} is the number of stored waves to write the mirrors of half a sphere, and
   * otherwise 0.
   */
  private void transpose(
      int[] places,
      int waves,
      int mirror,
      int offset,
      double sign,
      int count,
      DoubleBuffer room,
      int start,
      int stride) {
    for (int first = 0; first < waves; first += TILE) {
      int rows = Math.min(TILE, waves - first);
      for (int n = 0; n < count; n++) {
        fillColumn(
            block[n], offset + 2 * first, 2 * (mirror + first), rows, sign, 2 * n, 2 * count);
      }
      copyRows(places, mirror + first, rows, 2 * count, room, start, stride);
    }
  }

  private void fillColumn(
      double[] band, int from, int phase, int rows, double sign, int column, int width) {
    double[] factors = phases;
    double[] into = tile;
    for (int i = 0; i < rows; i++) {
      double real = band[from + 2 * i];
      double imaginary = sign * band[from + 2 * i + 1];
      double cos = factors[phase + 2 * i];
      double sin = factors[phase + 2 * i + 1];
      into[i * width + column] = real * cos - imaginary * sin;
      into[i * width + column + 1] = real * sin + imaginary * cos;
    }
  }

  private void copyRows(
      int[] places, int first, int rows, int width, DoubleBuffer room, int start, int stride) {
    for (int i = 0; i < rows; i++) {
      if (places[first + i] >= 0) {
        room.put(start + places[first + i] * stride, tile, i * width, width);
      }
    }
  }
}
