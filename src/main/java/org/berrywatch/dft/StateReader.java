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
  /** Bands that are transposed together, so that each cache line of the result is written once. */
  public static final int BLOCK = 8;

  private final BandChecks checks = new BandChecks();
  private final double[][] block = new double[BLOCK][0];
  private double[] phases = new double[0];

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
      int[] sources = waves.sources();
      double conjugation = image.conjugate() ? -1 : 1;
      for (int first = 0; first < bands; first += BLOCK) {
        int count = Math.min(BLOCK, bands - first);
        for (int n = 0; n < count; n++) {
          readBand(run, stored, channel, first + n, n);
          if (spinor != null) {
            rotateSpin(block[n], 2 * (stored.miller().length / 3), spinor.data(), conjugation);
          }
        }
        for (int component = 0; component < spin.components(); component++) {
          transpose(
              sources,
              2 * component * (stored.miller().length / 3),
              spinor == null ? conjugation : 1,
              count,
              room,
              2 * (component * bands + first),
              2 * spin.components() * bands);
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
    if (phases.length < 2 * waves.size()) {
      phases = new double[2 * waves.size() + waves.size() / 8];
    }
    var factors = new PhaseFactors(waves, Vector3.ZERO, translation);
    for (int wave = 0; wave < waves.size(); wave++) {
      factors.of(wave, phases, 2 * wave);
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

  private void transpose(
      int[] sources,
      int offset,
      double conjugation,
      int count,
      DoubleBuffer room,
      int start,
      int stride) {
    for (int wave = 0; wave < sources.length; wave++) {
      int source = sources[wave];
      writeRow(
          offset + 2 * (source < 0 ? ~source : source),
          source < 0 ? -conjugation : conjugation,
          wave,
          count,
          room,
          start + wave * stride);
    }
  }

  private void writeRow(int from, double sign, int wave, int count, DoubleBuffer room, int at) {
    double cos = phases[2 * wave];
    double sin = phases[2 * wave + 1];
    for (int n = 0; n < count; n++) {
      double real = block[n][from];
      double imaginary = sign * block[n][from + 1];
      room.put(at + 2 * n, real * cos - imaginary * sin);
      room.put(at + 2 * n + 1, real * sin + imaginary * cos);
    }
  }
}
