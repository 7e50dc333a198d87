package org.berrywatch.crystal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.testing.Crystals;
import org.berrywatch.testing.Matrices;
import org.junit.jupiter.api.Test;

class AlignmentTest {
  private static final Lattice SKEWED =
      new Lattice(
          new Matrix3(new Vector3(4, 0, 0), new Vector3(7.1, 3, 0), new Vector3(-5.3, 4.4, 3.5)));

  private static Structure random(int atoms, Random random) {
    return new Structure(
        SKEWED,
        IntStream.range(0, atoms)
            .mapToObj(
                i ->
                    new Atom(
                        i % 3 == 0 ? "Ti" : "O", i % 3 == 0 ? "Ti" : "O", Matrices.vector(random)))
            .toList());
  }

  @Test
  void minimumImageIsTheShortestOfAll() {
    var random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      Vector3 v = SKEWED.cartesian(Matrices.vector(random));
      double shortest =
          IntStream.range(0, 17 * 17 * 17)
              .mapToDouble(
                  i ->
                      v.plus(
                              SKEWED.cartesian(
                                  new Vector3(i % 17 - 8, i / 17 % 17 - 8, i / 289 - 8)))
                          .norm())
              .min()
              .orElseThrow();
      assertThat(SKEWED.minimumImage(v).norm()).isCloseTo(shortest, within(1e-9));
    }
  }

  @Test
  void noShiftInTheCellBeatsTheBest() {
    var random = new Random(2);
    for (int trial = 0; trial < 10; trial++) {
      Structure from = random(6, random);
      Structure to = random(6, random);
      Alignment best = Alignment.keepingOrder(from, to);
      double sampled =
          Stream.generate(
                  () -> Alignment.withShift(from, to, best.partner(), Matrices.vector(random)))
              .limit(4000)
              .mapToDouble(Alignment::longestMove)
              .min()
              .orElseThrow();
      assertThat(best.longestMove()).isBetween(sampled - 0.3, sampled + 1e-9);
    }
  }

  @Test
  void originAndAtomOrderAreRecovered() {
    var random = new Random(3);
    for (int trial = 0; trial < 20; trial++) {
      Structure from = random(12, random);
      Vector3 origin = Matrices.vector(random);
      var moved =
          new ArrayList<>(
              from.atoms().stream()
                  .map(
                      a ->
                          a.at(
                              a.position()
                                  .plus(origin)
                                  .plus(SKEWED.reduced(Matrices.vector(random).times(0.1)))))
                  .toList());
      double inOrder = Alignment.best(from, new Structure(SKEWED, moved)).longestMove();
      Collections.shuffle(moved, random);
      Alignment shuffled = Alignment.best(from, new Structure(SKEWED, moved));
      assertThat(shuffled.rePaired()).isTrue();
      assertThat(shuffled.longestMove()).isCloseTo(inOrder, within(1e-8)).isLessThan(0.1);
    }
  }

  @Test
  void aMagnetHasFewerOperationsThanItsAtoms() {
    var iron =
        new Structure(
            new Lattice(Matrix3.IDENTITY.times(3)),
            List.of(
                new Atom("Fe", "Fe", Vector3.ZERO),
                new Atom("Fe", "Fe", new Vector3(0.5, 0.5, 0.5))));
    Vector3 up = Vector3.unit(2);
    assertThat(SpaceGroup.of(iron, 1e-4)).hasSize(96);
    assertThat(SpaceGroup.magnetic(iron, List.of(up, up.times(2)), false, 1e-4)).hasSize(48);
    assertThat(SpaceGroup.magnetic(iron, List.of(up, up.times(-1)), false, 1e-4))
        .filteredOn(SymmetryOperation::reversesMoments)
        .hasSize(48);
    assertThat(SpaceGroup.magnetic(iron, List.of(up, up), true, 1e-4)).hasSize(32);
  }

  /**
   * In the given order both O go forward by 0.4 of the cell; the short way takes each back by 0.1.
   */
  @Test
  void aRePairingThatCarriesAnElementRoundTheCellIsNamed() {
    Structure from =
        Crystals.of(
            Crystals.box(4, 3, 3), "B 0 .5 .5", "C .4 0 .5", "N .7 .5 0", "O 0 0 0", "O .5 0 0");
    Structure to =
        Crystals.of(
            Crystals.box(4, 3, 3), "B 0 .5 .5", "C .4 0 .5", "N .7 .5 0", "O .4 0 0", "O .9 0 0");
    Alignment way = Alignment.best(from, to);
    assertThat(way.longestMove()).isCloseTo(0.2, within(1e-9));
    assertThat(way.carriedRound(from, to)).containsExactly("O");
  }

  @Test
  void theGivenOrderStandsAgainstASmallSaving() {
    Structure from =
        Crystals.of(
            Crystals.box(4, 3, 3), "B 0 .5 .5", "C .4 0 .5", "N .7 .5 0", "O 0 0 0", "O .5 0 0");
    Structure to =
        Crystals.of(
            Crystals.box(4, 3, 3),
            "B 0 .5 .5",
            "C .4 0 .5",
            "N .7 .5 0",
            "O .255 0 0",
            "O .755 0 0");
    assertThat(Alignment.best(from, to).rePaired()).isFalse();
  }

  @Test
  void theWorkedExampleInTheCommentHolds() {
    Matrix3 cell = Crystals.box(4, 9, 9);
    Structure from = Crystals.of(cell, "Ti 0 0 0", "O .25 0 0", "O .75 0 0");
    Structure to = Crystals.of(cell, "Ti .3 0 0", "O 0 0 0", "O .5 0 0");
    assertThat(Alignment.keepingOrder(from, to).longestMove()).isCloseTo(0.9, within(1e-9));
    Alignment best = Alignment.best(from, to);
    assertThat(best.partner()).containsExactly(0, 2, 1);
    assertThat(4 * best.shift().x()).isCloseTo(1.1, within(1e-9));
    assertThat(best.longestMove()).isCloseTo(0.1, within(1e-9));
  }

  @Test
  void aCellInAnotherSettingIsToldFromAStrainedOne() {
    var cube = new Lattice(Crystals.box(4, 4, 4));
    var sheared = new Matrix3(new Vector3(4, 0, 0), new Vector3(4, 4, 0), new Vector3(0, 0, 4));
    assertThat(cube.settingMismatch(new Lattice(Crystals.box(4, 4, 5)))).isEmpty();
    assertThat(cube.settingMismatch(new Lattice(Crystals.box(4, 8, 4))))
        .contains("lattice vector b is 4.000 Å against 8.000 Å");
    assertThat(cube.settingMismatch(new Lattice(sheared)))
        .contains("the angle between a and b is 90.0° against 45.0°");
  }
}
