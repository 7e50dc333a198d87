package org.berrywatch.states;

import org.berrywatch.crystal.Vector3;

/** exp(−2πi (k + G)·t) over a set of plane waves, from one short table for each axis. */
final class PhaseFactors {
  private final PlaneWaves waves;
  private final double[][] tables = new double[3][];

  PhaseFactors(PlaneWaves waves, Vector3 k, Vector3 t) {
    this.waves = waves;
    for (int axis = 0; axis < 3; axis++) {
      tables[axis] = new double[2 * waves.extent(axis)];
      for (int i = 0; i < waves.extent(axis); i++) {
        double angle = -2 * Math.PI * (k.get(axis) + waves.lowest(axis) + i) * t.get(axis);
        tables[axis][2 * i] = Math.cos(angle);
        tables[axis][2 * i + 1] = Math.sin(angle);
      }
    }
  }

  void of(int wave, double[] into, int offset) {
    double real = 1;
    double imaginary = 0;
    for (int axis = 0; axis < 3; axis++) {
      double[] table = tables[axis];
      int i = 2 * (waves.miller(wave, axis) - waves.lowest(axis));
      double turned = real * table[i] - imaginary * table[i + 1];
      imaginary = real * table[i + 1] + imaginary * table[i];
      real = turned;
    }
    into[offset] = real;
    into[offset + 1] = imaginary;
  }
}
