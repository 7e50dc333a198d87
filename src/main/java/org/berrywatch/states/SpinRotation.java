package org.berrywatch.states;

import java.util.Arrays;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.linalg.ComplexMatrix;

/** The SU(2) matrix of a rotation. */
final class SpinRotation {
  private SpinRotation() {}

  /** cos(θ/2) − i sin(θ/2) n·σ for a proper Cartesian rotation, times iσ_y under time reversal. */
  static ComplexMatrix of(Matrix3 r, boolean timeReversed) {
    // Four times the outer product of the quaternion (w, x, y, z); its largest row is the safest to
    // use.
    double trace = r.get(0, 0) + r.get(1, 1) + r.get(2, 2);
    double[][] outer = new double[4][4];
    outer[0][0] = 1 + trace;
    int largest = 0;
    for (int i = 0; i < 3; i++) {
      outer[0][i + 1] = r.get((i + 2) % 3, (i + 1) % 3) - r.get((i + 1) % 3, (i + 2) % 3);
      outer[i + 1][0] = outer[0][i + 1];
      for (int j = 0; j < 3; j++) {
        outer[i + 1][j + 1] = r.get(i, j) + r.get(j, i) + (i == j ? 1 - trace : 0);
      }
      largest = outer[i + 1][i + 1] > outer[largest][largest] ? i + 1 : largest;
    }
    double norm = Math.sqrt(Arrays.stream(outer[largest]).map(v -> v * v).sum());
    double w = outer[largest][0] / norm;
    double x = outer[largest][1] / norm;
    double y = outer[largest][2] / norm;
    double z = outer[largest][3] / norm;
    return new ComplexMatrix(
        2,
        2,
        timeReversed
            ? new double[] {y, x, w, -z, -w, -z, y, -x}
            : new double[] {w, -z, -y, -x, y, -x, w, z});
  }
}
