package org.berrywatch.crystal.parents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.GroupName;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.crystal.symmetry.XyzNotation;
import org.berrywatch.io.Resources;
import org.berrywatch.testing.Crystals;
import org.berrywatch.testing.Matrices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParentsTest {
  private static final double ROOT3 = Math.sqrt(3);

  private static Matrix3 hexagonal(double a, double c) {
    return new Matrix3(
        new Vector3(a, 0, 0), new Vector3(-a / 2, a * ROOT3 / 2, 0), new Vector3(0, 0, c));
  }

  private static Parent firstSound(Structure polar) {
    return ParentFinder.of(polar).stream().filter(Parent::isSound).findFirst().orElseThrow();
  }

  /**
   * Each group's own orbits, in a cell with a random shape that the group allows, and any basis.
   */
  @Test
  void everySpaceGroupIsKnownInAnyBasis() {
    var random = new Random(1);
    List<String> lines = Resources.text("/crystal/space-groups.txt").lines().skip(1).toList();
    assertThat(lines).hasSize(230);
    for (String line : lines) {
      List<String> words = List.of(line.split(" "));
      var group = new ArrayList<>(List.of(SymmetryOperation.IDENTITY));
      for (int i = 0; i < group.size(); i++) {
        for (String generator : words.subList(3, words.size())) {
          SymmetryOperation next = XyzNotation.parse(generator).after(group.get(i));
          if (group.stream()
              .noneMatch(known -> known.rotation().code() == next.rotation().code())) {
            group.add(next);
          }
        }
      }
      Matrix3 any =
          Matrix3.ofRows(
              i ->
                  Matrices.vector(random)
                      .times(6)
                      .plus(Vector3.unit(i).times(6 + 14 * random.nextDouble())));
      Matrix3 metric =
          group.stream()
              .map(
                  one ->
                      one.rotation()
                          .transposed()
                          .times(any)
                          .times(any.transposed())
                          .times(one.rotation()))
              .reduce(Matrix3.ZERO, Matrix3::plus)
              .times(1.0 / group.size());
      Vector3 length = Vector3.of(i -> Math.sqrt(metric.get(i, i)));
      Matrix3 directions =
          Lattice.unitVectors(
              Vector3.of(
                  i ->
                      metric.get((i + 1) % 3, (i + 2) % 3)
                          / length.get((i + 1) % 3)
                          / length.get((i + 2) % 3)));
      var atoms = new ArrayList<Atom>();
      for (String element : List.of("C", "N", "O")) {
        Vector3 place = Matrices.vector(random);
        group.forEach(one -> atoms.add(new Atom(element, element, one.apply(place))));
      }
      var crystal =
          new Structure(
              new Lattice(Matrix3.ofRows(i -> directions.row(i).times(length.get(i)))), atoms);
      assertThat(SpaceGroup.nameOf(Crystals.inRandomBasis(crystal, random), 1e-4))
          .isEqualTo(new GroupName(Integer.parseInt(words.get(0)), words.get(1)));
    }
  }

  /** Trigonal selenium's chains wind to the right in P3₁21, as its atoms at (x, 0, 1/3) say. */
  @Test
  void aMirrorImageHasTheOtherScrew() {
    Structure selenium =
        Crystals.of(
            hexagonal(4.37, 4.95),
            "Se .225 0 .33333333",
            "Se 0 .225 .66666667",
            "Se -.225 -.225 0");
    assertThat(SpaceGroup.nameOf(selenium, 1e-3).number()).isEqualTo(152);
    var leftHanded =
        new Structure(new Lattice(selenium.lattice().vectors().times(-1)), selenium.atoms());
    assertThat(SpaceGroup.nameOf(leftHanded, 1e-3).number()).isEqualTo(154);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aNitrateTurnsAndIsNotTorn(int seed) {
    double a = 5.487;
    double c = 9.156;
    var cell =
        new Lattice(
            new Matrix3(
                new Vector3(a / 2, a / 2 / ROOT3, c / 3),
                new Vector3(-a / 2, a / 2 / ROOT3, c / 3),
                new Vector3(0, -a / ROOT3, c / 3)));
    var atoms =
        new ArrayList<>(
            List.of(
                new Atom("K", "K", Vector3.ZERO),
                new Atom("N", "N", new Vector3(.405, .405, .405))));
    for (double angle : new double[] {-Math.PI / 6, Math.PI / 2, 7 * Math.PI / 6}) {
      atoms.add(
          new Atom(
              "O",
              "O",
              cell.reduced(
                  new Vector3(1.245 * Math.cos(angle), 1.245 * Math.sin(angle), .405 * c))));
    }
    Structure polar = Crystals.inRandomBasis(new Structure(cell, atoms), new Random(seed));
    assertThat(firstSound(polar).spaceGroup().symbol()).isEqualTo("R32");
    assertThat(firstSound(polar).way().longestMove()).isCloseTo(0.674, within(1e-2));
    assertThat(ParentFinder.of(polar))
        .anyMatch(parent -> parent.harm().orElse("").contains("N and O"));
  }

  @ParameterizedTest
  @ValueSource(doubles = {12, 20, 35})
  void aBilayerSlidesInOnePieceAndKeepsItsVacuum(double height) {
    double z = 3.3 / height;
    Structure bilayer =
        Crystals.of(
            hexagonal(2.51, height),
            "B 0 0 0",
            "B .33333333 .66666667 " + z,
            "N .66666667 .33333333 " + z,
            "N .33333333 .66666667 0");
    Parent parent = firstSound(bilayer);
    assertThat(parent.spaceGroup().symbol()).isEqualTo("P-6m2");
    assertThat(parent.way().longestMove()).isCloseTo(0.725, within(1e-3));
    assertThat(ParentFinder.of(bilayer))
        .allMatch(
            any ->
                any.structure().lattice().vectors().c().minus(new Vector3(0, 0, height)).norm()
                    < 1e-6);
  }

  @Test
  void noLayerIsShearedToMakeAParent() {
    Structure bilayer =
        Crystals.of(
            hexagonal(3.16, 25),
            "Mo 0 0 0",
            "S .33333333 .66666667 .0625",
            "S .33333333 .66666667 -.0625",
            "Mo .33333333 .66666667 .245",
            "S .66666667 .33333333 .3075",
            "S .66666667 .33333333 .1825");
    assertThat(firstSound(bilayer).spaceGroup().symbol()).isEqualTo("P-6m2");
  }

  @Test
  void anAlloyHasTheParentOfItsSites() {
    var random = new Random(4);
    var cell = new Lattice(hexagonal(3 * 3.2, 5.0));
    var atoms = new ArrayList<Atom>();
    for (int i = 0; i < 36; i++) {
      int layer = i / 9 % 2;
      String element = i >= 18 ? "N" : Set.of(0, 1, 5, 12).contains(i) ? "Sc" : "Al";
      Vector3 site =
          new Vector3(
              (i % 3 + (1 + layer) / 3.0) / 3,
              (i / 3 % 3 + (2 - layer) / 3.0) / 3,
              layer / 2.0 + (i >= 18 ? 0.39 : 0));
      Vector3 off = Vector3.of(axis -> 0.1 * (random.nextDouble() - 0.5));
      atoms.add(new Atom(element, element, site.plus(cell.reduced(off))));
    }
    Parent parent = firstSound(new Structure(cell, atoms));
    assertThat(parent.spaceGroup().symbol()).isEqualTo("P63/mmc");
    assertThat(parent.alike()).containsExactly("Al and Sc");
    assertThat(parent.way().longestMove()).isLessThan(0.4);
  }

  /** With charges of +4 and −2, the way from the tetragonal phase gives 55.4 µC/cm². */
  @Test
  void hafniaHasTwoWays() {
    var atoms = new ArrayList<Atom>();
    for (Atom atom :
        Crystals.of(
                Crystals.box(1, 1, 1),
                "Hf .0338 .2674 .2426",
                "O .1321 .0721 .8768",
                "O .2333 .5402 .4936")
            .atoms()) {
      Stream.of("x,y,z", "-x,-y,z+1/2", "-x+1/2,y,z+1/2", "x+1/2,-y,z")
          .forEach(
              operation -> atoms.add(atom.at(XyzNotation.parse(operation).apply(atom.position()))));
    }
    List<Parent> parents =
        ParentFinder.of(new Structure(new Lattice(Crystals.box(5.269, 5.04, 5.074)), atoms));
    for (Parent first : parents) {
      for (Parent second : parents) {
        double apart = first.estimate().orElseThrow().minus(second.estimate().orElseThrow()).norm();
        assertThat(apart < 1e-3).isEqualTo(first.wayNumber() == second.wayNumber());
      }
    }
    assertThat(parents)
        .anyMatch(parent -> Math.abs(parent.estimate().orElseThrow().norm() - 55.4) < 0.1);
    assertThat(parents)
        .anyMatch(
            parent ->
                parent.spaceGroup().symbol().equals("Pbcm")
                    && parent.estimate().orElseThrow().norm() > 60);
  }
}
