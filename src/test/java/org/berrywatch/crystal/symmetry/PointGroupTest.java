package org.berrywatch.crystal.symmetry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.testing.Crystals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PointGroupTest {
  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, m-3m",
    "0, 0, .02, 4mm",
    ".02, .02, 0, mm2",
    ".02, .02, .02, 3m",
    ".02, .04, 0, m",
    ".02, .04, .06, 1"
  })
  void thePerovskitePhasesInAnyBasis(double x, double y, double z, String name) {
    Structure structure =
        Crystals.inRandomBasis(Crystals.perovskite(Crystals.box(4, 4, 4), x, y, z), new Random(1));
    assertThat(PointGroup.of(structure, 1e-3).name()).isEqualTo(name);
  }

  @Test
  void aSupercellOfLowerSymmetryHidesNothing() {
    Structure doubled =
        Crystals.of(
            new Matrix3(new Vector3(0, 2, 2), new Vector3(2, 0, 2), new Vector3(4, 4, 0)),
            "B 0 0 0",
            "B 0 0 .5",
            "N .25 .25 .125",
            "N .25 .25 .625");
    assertThat(PointGroup.of(doubled, 1e-3).name()).isEqualTo("-43m");
    assertThat(PointGroup.of(doubled, 1e-3).isPolar()).isFalse();
  }

  @Test
  void onlyAReversedImageIsTheOppositeDomain() {
    Matrix3 cube = Crystals.box(4, 4, 4);
    Structure up = Crystals.perovskite(cube, 0, 0, 0.03);
    assertThat(
            Polarity.of(up, 0.3)
                .isReversedIn(
                    Crystals.shuffled(Crystals.perovskite(cube, 0, 0, -0.03), new Random(2))))
        .isTrue();
    assertThat(Polarity.of(up, 0.3).isReversedIn(Crystals.perovskite(cube, 0.03, 0, 0))).isFalse();
    assertThat(Polarity.of(up, 0.3).isReversedIn(Crystals.perovskite(cube, 0, 0, -0.05))).isFalse();
  }

  @Test
  void aSheetHasVacuumOnOneAxisOnly() {
    var leaning = new Matrix3(new Vector3(3, 0, 0), new Vector3(0, 3, 0), new Vector3(7, 1, 12));
    assertThat(Vacuum.sheetHeight(Crystals.of(leaning, "Al 0 0 .98", "N .5 .5 .03")))
        .hasValueCloseTo(12.0, within(1e-9));
    assertThat(Vacuum.sheetHeight(Crystals.of(leaning, "Al 0 0 0", "N .5 .5 .33", "N 0 0 .66")))
        .isEmpty();
    assertThat(Vacuum.sheetHeight(Crystals.of(Crystals.box(10, 10, 10), "H 0 0 0", "F 0 0 .1")))
        .isEmpty();
  }
}
