package org.berrywatch.codes.vasp;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.io.Numbers;

/** A KPOINTS file. */
record Kpoints(List<List<String>> lines) {
  Kpoints(String text) {
    this(
        text.lines()
            .skip(1)
            .map(line -> Numbers.words(line.replaceFirst("[!#].*", "")))
            .filter(words -> !words.isEmpty())
            .toList());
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
      return Optional.of(
          centred(
              lattice,
              length -> Numbers.parse(lines.get(2).get(0)) * length / (2 * Math.PI) + 0.5));
    }
    int[] n = lines.get(2).stream().limit(3).mapToInt(Numbers::integer).toArray();
    Vector3 shift =
        lines.size() > 3 && lines.get(3).size() >= 3
            ? Vector3.of(i -> Numbers.parse(lines.get(3).get(i)))
            : Vector3.ZERO;
    return Optional.of(
        new KMesh(
            n[0],
            n[1],
            n[2],
            Vector3.of(i -> shift.get(i) + (mode() == 'm' && n[i] % 2 == 0 ? 0.5 : 0))));
  }

  /** Whether it asks for a density of points, which holds for any cell. */
  boolean isDensity() {
    return mode() == 'a';
  }

  private static KMesh centred(Lattice lattice, DoubleUnaryOperator divisions) {
    int[] n =
        IntStream.range(0, 3)
            .map(
                i -> Math.max(1, (int) divisions.applyAsDouble(lattice.reciprocal().row(i).norm())))
            .toArray();
    return new KMesh(n[0], n[1], n[2], Vector3.ZERO);
  }

  static String text(KMesh mesh) {
    return String.format(
        Locale.ROOT,
        "One mesh for the whole chain\n0\nGamma\n%d %d %d\n%s %s %s\n",
        mesh.n1(),
        mesh.n2(),
        mesh.n3(),
        mesh.offset().x(),
        mesh.offset().y(),
        mesh.offset().z());
  }
}
