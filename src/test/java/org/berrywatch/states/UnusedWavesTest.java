package org.berrywatch.states;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import org.berrywatch.dft.Wavefunctions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With dilatmx, ABINIT stores plane waves beyond the cutoff, which are zero in every band. */
class UnusedWavesTest {
  private static final int WAVES = 1000;

  private record Bands(double[][] numbers) implements Wavefunctions.Stored {
    @Override
    public int[] miller() {
      return new int[3 * WAVES];
    }

    @Override
    public boolean halfSphere() {
      return false;
    }

    @Override
    public void read(int band, double[] into) {
      System.arraycopy(numbers[band], 0, into, 0, 2 * WAVES);
    }

    @Override
    public void close() {}
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void theyAreNoLostPageAndHideNone(int band) {
    var random = new Random(band);
    double[][] numbers = new double[3][];
    Arrays.setAll(numbers, n -> random.doubles(2 * WAVES).toArray());
    Arrays.stream(numbers).forEach(values -> Arrays.fill(values, 900, 1100, 0));
    assertThatCode(
            () ->
                new LostPages(new Bands(numbers), 3, 1, 2 * WAVES).requireNone(band, numbers[band]))
        .doesNotThrowAnyException();
    Arrays.fill(numbers[band], 800, 1312, 0);
    assertThatThrownBy(
            () ->
                new LostPages(new Bands(numbers), 3, 1, 2 * WAVES).requireNone(band, numbers[band]))
        .hasMessageContaining("512 zeros in a row");
  }
}
