package org.berrywatch.dft;

import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.RealMatrix;
import org.berrywatch.linalg.SplitMatrix;
import org.berrywatch.linalg.TallMatrix;
import org.berrywatch.linalg.TallProduct;

/**
 * Converts states to and from release 0.1's layout, in which each real part has its imaginary part
 * beside it.
 */
@Deprecated(since = "0.2")
final class Interleaved {
  private Interleaved() {}

  static SplitMatrix split(TallMatrix matrix) {
    SplitMatrix parts = SplitMatrix.zero(matrix.rows(), matrix.columns(), false);
    DoubleBuffer real = parts.real().doubles();
    DoubleBuffer imaginary = parts.imaginary().doubles();
    for (int i = 0; i < parts.real().size(); i++) {
      real.put(i, matrix.data().get(2 * i));
      imaginary.put(i, matrix.data().get(2 * i + 1));
    }
    return parts;
  }

  /** The states are returned in the reader's own layout, and copied to the room in the old one. */
  static BlochStates read(
      StateReader reader, boolean single, MeshRun run, int channel, int node, DoubleBuffer room) {
    int rows = run.run().wavefunctions().mostPlaneWaves() * run.run().spin().components();
    BlochStates states =
        reader.read(
            run, channel, node, SplitMatrix.zero(rows, run.occupied().get(channel), single));
    SplitMatrix parts = states.coefficients();
    for (int part = 0; part < 2; part++) {
      RealMatrix values = part == 0 ? parts.real() : parts.imaginary();
      FloatBuffer floats = values.floats();
      DoubleBuffer doubles = values.doubles();
      for (int i = 0; i < values.size(); i++) {
        room.put(2 * i + part, single ? floats.get(i) : doubles.get(i));
      }
    }
    return states;
  }

  static ComplexMatrix project(AugmentedMetric metric, Kernel kernel, BlochStates states) {
    boolean single = states.coefficients().real().single();
    int projectors = metric.projectorCount();
    return metric.project(
        states,
        new TallProduct(kernel, projectors, states.components() * states.bands(), single),
        SplitMatrix.zero(TallProduct.PANEL, projectors, single));
  }
}
