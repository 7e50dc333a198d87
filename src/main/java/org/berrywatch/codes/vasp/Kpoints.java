package org.berrywatch.codes.vasp;

import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Numbers;

/** A KPOINTS file. */
record Kpoints(List<List<String>> lines) {
  Kpoints(String text) {
    this(Poscar.wordsAfterComment(text));
  }

  private char mode() {
    return lines.size() < 3 ? ' ' : Character.toLowerCase(lines.get(1).get(0).charAt(0));
  }

  boolean isPath() {
    return mode() == 'l';
  }

  /** Empty unless it asks for an automatic mesh along the reciprocal axes. */
  Optional<KMesh> mesh(Lattice lattice) {
    if ("agm".indexOf(mode()) < 0 || Numbers.parse(lines.get(0).get(0)) > 0) {
      return Optional.empty();
    }
    if (mode() == 'a') {
      double length = Numbers.parse(lines.get(2).get(0));
      IntUnaryOperator n =
          axis ->
              Math.max(
                  1, (int) (length * lattice.reciprocal().row(axis).norm() / (2 * Math.PI) + 0.5));
      return Optional.of(
          new KMesh(n.applyAsInt(0), n.applyAsInt(1), n.applyAsInt(2), Vector3.ZERO));
    }
    int[] n = lines.get(2).stream().limit(3).mapToInt(Numbers::integer).toArray();
    Vector3 shift =
        lines.size() > 3 && lines.get(3).size() >= 3
            ? Vector3.of(i -> Numbers.parse(lines.get(3).get(i)))
            : Vector3.ZERO;
    Vector3 offset = Vector3.of(i -> shift.get(i) + (mode() == 'm' && n[i] % 2 == 0 ? 0.5 : 0));
    return Optional.of(new KMesh(n[0], n[1], n[2], offset));
  }

  /** Whether it asks for a density of points, which holds for any cell. */
  boolean isDensity() {
    return mode() == 'a';
  }

  static String text(KMesh mesh) {
    return "One mesh for the whole chain\n0\nGamma\n%s %s %s\n%s\n"
        .formatted(mesh.n1(), mesh.n2(), mesh.n3(), Deck.exact(mesh.offset()));
  }
}
