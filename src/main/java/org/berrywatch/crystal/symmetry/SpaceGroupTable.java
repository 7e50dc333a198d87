package org.berrywatch.crystal.symmetry;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/**
 * Tells which of the 230 space groups a crystal has.
 *
 * <p>The table gives each group's generators in one primitive basis. A crystal has that group if it
 * has the same point group, and some change of basis and of origin turns the generators into
 * operations of its own. The crystal's basis is the shortest one, so a change of basis needs no
 * entries but −1, 0 and 1. It must keep the handedness, which is all that tells P3₁ from P3₂.
 */
final class SpaceGroupTable {
  /** In reduced coordinates. The translations of two groups differ by a sixth at least. */
  private static final double SAME_TRANSLATION = 0.07;

  private record Entry(GroupName name, String pointGroup, List<SymmetryOperation> generators) {
    static Entry parse(String line) {
      String[] words = line.split(" ", -1);
      var name = new GroupName(Integer.parseInt(words[0]), words[1]);
      return new Entry(name, words[2], Stream.of(words).skip(3).map(XyzNotation::parse).toList());
    }
  }

  private record Change(Matrix3 forth, Matrix3 back) {}

  private static final List<Entry> ENTRIES = read();
  private static final List<Change> CHANGES = changes();

  private SpaceGroupTable() {}

  /** Atoms of one element count as alike. The tolerance is in Å. */
  static GroupName nameOf(Structure structure, double tolerance) {
    for (double within = tolerance; within > 0; within /= 2) {
      Symmetry symmetry =
          Symmetry.of(PrimitiveCell.of(structure.byElement(), within).structure(), within);
      String pointGroup = PointGroup.of(symmetry).name();
      double hand = Math.signum(symmetry.structure().lattice().vectors().determinant());
      var translations = new HashMap<Long, Vector3>();
      for (SymmetryOperation turn : symmetry.turns()) {
        translations.put(turn.rotation().code(), turn.translation().times(hand));
      }
      for (Entry entry : ENTRIES) {
        if (entry.pointGroup.equals(pointGroup)
            && CHANGES.stream().anyMatch(change -> fits(entry, change, translations))) {
          return entry.name;
        }
      }
      // Operations that only just fit need not form a space group, and then less is tolerated.
    }
    throw new IllegalStateException("no space group fits " + structure.formula());
  }

  /** Moving the origin by o adds (1 − R) o to the translation of a rotation R. */
  private static boolean fits(Entry entry, Change change, Map<Long, Vector3> translations) {
    var rows = new ArrayList<double[]>();
    for (SymmetryOperation generator : entry.generators) {
      Matrix3 rotation = change.forth.times(generator.rotation()).times(change.back);
      Vector3 own = translations.get(rotation.code());
      if (own == null) {
        return false;
      }
      Vector3 miss = own.minus(change.forth.apply(generator.translation()));
      for (int i = 0; i < 3; i++) {
        Vector3 row = Vector3.unit(i).minus(rotation.row(i));
        rows.add(new double[] {row.x(), row.y(), row.z(), miss.get(i)});
      }
    }
    return isSolvableModuloOne(rows);
  }

  /**
   * Each row holds three whole coefficients and a right side. Adding whole multiples of one row to
   * another keeps the solutions, and Euclid's algorithm so leaves one row for each unknown. The
   * other rows have no coefficients left, so their right sides must be whole numbers.
   */
  private static boolean isSolvableModuloOne(List<double[]> rows) {
    for (int unknown = 0; unknown < 3; unknown++) {
      int column = unknown;
      while (true) {
        List<double[]> holding =
            rows.stream()
                .filter(row -> row[column] != 0)
                .sorted(Comparator.comparingDouble(row -> Math.abs(row[column])))
                .toList();
        if (holding.size() < 2) {
          rows.removeAll(holding);
          break;
        }
        double[] pivot = holding.get(0);
        for (double[] row : holding.subList(1, holding.size())) {
          double times = Math.rint(row[column] / pivot[column]);
          Arrays.setAll(row, i -> row[i] - times * pivot[i]);
        }
      }
    }
    return rows.stream().allMatch(row -> Math.abs(row[3] - Math.rint(row[3])) < SAME_TRANSLATION);
  }

  private static List<Change> changes() {
    List<Vector3> rows =
        IntStream.range(0, 27)
            .mapToObj(i -> Vector3.of(axis -> List.of(i / 9, i / 3 % 3, i % 3).get(axis) - 1))
            .toList();
    var changes = new ArrayList<Change>();
    for (Vector3 a : rows) {
      for (Vector3 b : rows) {
        for (Vector3 c : rows) {
          if (a.cross(b).dot(c) == 1) {
            Matrix3 inverse = new Matrix3(b.cross(c), c.cross(a), a.cross(b)).transposed();
            changes.add(new Change(new Matrix3(a, b, c), inverse));
          }
        }
      }
    }
    return changes;
  }

  private static List<Entry> read() {
    try (InputStream in =
        Objects.requireNonNull(
            SpaceGroupTable.class.getResourceAsStream("/crystal/space-groups.txt"))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return text.lines().filter(line -> !line.startsWith("#")).map(Entry::parse).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
