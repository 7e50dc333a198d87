package org.berrywatch.crystal;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A crystal: a cell and its atoms. */
public record Structure(Lattice lattice, List<Atom> atoms) {
  public static final int MAX_ATOMS = 2_000;

  public Structure {
    if (atoms.isEmpty() || atoms.size() > MAX_ATOMS) {
      throw new IllegalArgumentException(
          "there are " + atoms.size() + " atoms, and berrywatch takes 1 to " + MAX_ATOMS);
    }
    atoms = List.copyOf(atoms);
  }

  public int size() {
    return atoms.size();
  }

  public Vector3 position(int atom) {
    return atoms.get(atom).position();
  }

  /** The lattice vectors, and then the atoms' positions. */
  public Stream<Vector3> vectors() {
    return Stream.concat(
        IntStream.range(0, 3).mapToObj(lattice.vectors()::row), atoms.stream().map(Atom::position));
  }

  /**
   * The farthest, in Å, that a lattice vector or an atom is from its counterpart in the same order.
   * Elements are not compared, since not every file names them.
   */
  public double distanceTo(Structure other) {
    if (size() != other.size()) {
      return Double.POSITIVE_INFINITY;
    }
    double farthest = lattice.vectors().distance(other.lattice.vectors());
    for (int i = 0; i < size(); i++) {
      farthest =
          Math.max(
              farthest, lattice.cartesian(position(i).minus(other.position(i)).wrapped()).norm());
    }
    return farthest;
  }

  /** A structure whose elements are not known, from reduced positions. */
  public static Structure unlabelled(Lattice lattice, List<Vector3> positions) {
    return new Structure(
        lattice, positions.stream().map(position -> new Atom("?", "?", position)).toList());
  }

  public List<String> elements() {
    return atoms.stream().map(Atom::element).toList();
  }

  public List<String> labels() {
    return atoms.stream().map(Atom::label).toList();
  }

  /** The same crystal with all atoms of an element as one species. */
  public Structure byElement() {
    return new Structure(
        lattice,
        atoms.stream().map(a -> new Atom(a.element(), a.element(), a.position())).toList());
  }

  /** The same cell with each atom at R x. */
  public Structure turnedBy(Matrix3 rotation) {
    return new Structure(
        lattice, atoms.stream().map(atom -> atom.at(rotation.apply(atom.position()))).toList());
  }

  /** The cell's contents with elements in alphabetical order, such as BaO3Ti. */
  public String formula() {
    return formula(elements().stream().sorted().toList(), 1);
  }

  /** How many times the cell holds its smallest formula. */
  public int formulaUnits() {
    return formulaUnits(elements());
  }

  private static int formulaUnits(List<String> atoms) {
    return sitesByKind(atoms).values().stream()
        .map(sites -> BigInteger.valueOf(sites.size()))
        .reduce(BigInteger.ZERO, BigInteger::gcd)
        .intValue();
  }

  /** The smallest formula, with the elements in the order of the atoms, such as BaTiO3. */
  public String formulaUnit() {
    return formulaUnit(elements());
  }

  /** The same, from the element of each atom. */
  public static String formulaUnit(List<String> atoms) {
    return formula(atoms, formulaUnits(atoms));
  }

  private static String formula(List<String> atoms, int units) {
    var text = new StringBuilder();
    for (String element : new LinkedHashSet<>(atoms)) {
      int count = Collections.frequency(atoms, element) / units;
      text.append(element).append(count > 1 ? String.valueOf(count) : "");
    }
    return text.toString();
  }

  public static Map<String, List<Integer>> sitesByKind(List<String> kinds) {
    var sites = new TreeMap<String, List<Integer>>();
    for (int i = 0; i < kinds.size(); i++) {
      sites.computeIfAbsent(kinds.get(i), kind -> new ArrayList<>()).add(i);
    }
    return sites;
  }

  public static List<Integer> sitesOfRarestKind(List<String> kinds) {
    return Collections.min(sitesByKind(kinds).values(), Comparator.comparingInt(List::size));
  }
}
