package org.berrywatch.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.linalg.Kernel;
import org.junit.jupiter.api.Test;

class BenchTest {
  @Test
  void bareProductsTakeTimeInEitherPrecision() {
    assertThat(BareProducts.seconds(Kernel.best(), 8, 2000, 10)).isPositive().isFinite();
    assertThat(BareProducts.secondsInSingle(Kernel.best(), 8, 2000, 10)).isPositive().isFinite();
    assertThat(BareProducts.seconds(Kernel.best(), 8, 2000, 0)).isZero();
  }

  @Test
  void tooFewPlaneWavesAreRefusedWithTheNumberNeeded() {
    assertThatThrownBy(() -> new GaussianCrystal(8, 100, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1))
        .hasMessageEndingWith("two or more structures, and for 8 bands at least 1280 plane waves.");
  }
}
