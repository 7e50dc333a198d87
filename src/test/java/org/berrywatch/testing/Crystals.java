package org.berrywatch.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Numbers;

/** Small structures, and other ways to write the same crystal. */
public final class Crystals {
  private Crystals() {}

  /** Each atom is its element and three reduced coordinates. */
  public static Structure of(Matrix3 cell, String... atoms) {
    return new Structure(
        new Lattice(cell),
        Stream.of(atoms)
            .map(atom -> atom.split(" ", 2))
            .map(
                words ->
                    new Atom(
                        words[0], Elements.of(words[0]), Vector3.from(Numbers.all(words[1]), 0)))
            .toList());
  }

  public static Matrix3 box(double a, double b, double c) {
    return new Matrix3(new Vector3(a, 0, 0), new Vector3(0, b, 0), new Vector3(0, 0, c));
  }

  /** BaTiO3 with its Ti off centre by a reduced vector. */
  public static Structure perovskite(Matrix3 cell, double x, double y, double z) {
    return of(
        cell,
        "Ba 0 0 0",
        "Ti " + (0.5 + x) + " " + (0.5 + y) + " " + (0.5 + z),
        "O .5 .5 0",
        "O .5 0 .5",
        "O 0 .5 .5");
  }

  /** With another origin, and its like atoms in another order. */
  public static Structure shuffled(Structure structure, Random random) {
    Vector3 origin = Matrices.vector(random);
    var atoms =
        new ArrayList<>(
            structure.atoms().stream().map(atom -> atom.at(atom.position().plus(origin))).toList());
    Collections.shuffle(atoms, random);
    atoms.sort(Comparator.comparingInt(atom -> structure.labels().indexOf(atom.label())));
    return new Structure(structure.lattice(), atoms);
  }

  /** Shuffled, in a sheared basis, and turned. */
  public static Structure inRandomBasis(Structure structure, Random random) {
    Vector3[] rows =
        IntStream.range(0, 3).mapToObj(structure.lattice().vectors()::row).toArray(Vector3[]::new);
    for (int shear = 0; shear < 5; shear++) {
      int row = random.nextInt(3);
      rows[row] =
          rows[row].plus(
              rows[(row + 1 + random.nextInt(2)) % 3].times(random.nextBoolean() ? 1 : -1));
    }
    var sheared = new Lattice(Matrix3.ofRows(i -> rows[i]));
    List<Atom> atoms =
        structure.atoms().stream()
            .map(atom -> atom.at(sheared.reduced(structure.lattice().cartesian(atom.position()))))
            .toList();
    Vector3 axis = Matrices.vector(random);
    Matrix3 halfTurn =
        Matrix3.ofRows(i -> axis.times(2 * axis.get(i) / axis.dot(axis)).minus(Vector3.unit(i)));
    return shuffled(new Structure(new Lattice(sheared.vectors().times(halfTurn)), atoms), random);
  }

  public static String poscar(Structure structure) {
    var text = new StringBuilder("made by a test\n1\n");
    IntStream.range(0, 3)
        .forEach(i -> text.append(Deck.row(structure.lattice().vectors().row(i))).append('\n'));
    List<String> elements = structure.elements().stream().distinct().toList();
    text.append(String.join(" ", elements)).append('\n');
    elements.forEach(
        element -> text.append(Collections.frequency(structure.elements(), element)).append(' '));
    text.append("\nDirect\n");
    elements.forEach(
        element ->
            structure.atoms().stream()
                .filter(atom -> atom.element().equals(element))
                .forEach(atom -> text.append(Deck.row(atom.position())).append('\n')));
    return text.toString();
  }
}
