package org.berrywatch.chain;

import java.util.List;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;

/**
 * A run's structure as the code had it.
 *
 * @param cell its vectors as rows, in Å
 * @param species each atom's, as the code names it
 * @param positions reduced
 * @param elements each atom's, which a species' name need not show
 */
public record Geometry(
    List<List<Double>> cell,
    List<String> species,
    List<List<Double>> positions,
    List<String> elements) {
  public static Geometry of(Structure structure) {
    return new Geometry(
        structure.vectors().limit(3).map(Vector3::toList).toList(),
        structure.labels().stream().map(label -> label.replace("↓", "")).toList(),
        structure.vectors().skip(3).map(Vector3::toList).toList(),
        structure.elements());
  }

  public Matrix3 vectors() {
    return Matrix3.ofRows(i -> Vector3.of(cell.get(i)::get));
  }

  /** The lengths a, b and c in Å, and the angles α, β and γ in degrees. */
  public static List<Double> parameters(Matrix3 cell) {
    return IntStream.range(0, 6)
        .mapToObj(
            i -> {
              Vector3 u = cell.row((i + 1) % 3);
              Vector3 v = cell.row((i + 2) % 3);
              return i < 3
                  ? cell.row(i).norm()
                  : Math.toDegrees(Math.acos(u.dot(v) / u.norm() / v.norm()));
            })
        .toList();
  }
}
