package org.berrywatch.codes.vasp;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/** The first and the last structure that an OUTCAR prints. */
final class OutcarGeometry {
  private final List<Vector3> cell = new ArrayList<>();
  private final List<Vector3> reduced = new ArrayList<>();
  private final List<Vector3> cartesian = new ArrayList<>();
  private List<Vector3> firstCell = List.of();
  private List<Vector3> lastCell = List.of();
  private @Nullable List<Vector3> table;

  /** Says whether the line was a part of the geometry. */
  boolean take(String line) {
    if (table != null) {
      double[] numbers = Numbers.decimals(line);
      if (numbers.length >= 3 && table.size() <= Structure.MAX_ATOMS) {
        return table.add(Vector3.from(numbers, 0));
      }
      if (table.isEmpty() && line.contains("-----")) {
        return true;
      }
      table = null;
    }
    if (line.contains("direct lattice vectors")) {
      table = cell;
    } else if (line.startsWith(" position of ions in fractional coordinates")) {
      // An indented table of this name describes the primitive cell, and not the run's.
      firstCell = List.copyOf(cell);
      table = reduced;
    } else if (line.startsWith(" POSITION") && line.contains("TOTAL-FORCE")) {
      lastCell = List.copyOf(cell);
      table = cartesian;
    } else {
      return false;
    }
    table.clear();
    return true;
  }

  Optional<Structure> first() {
    return firstCell.size() == 3 && !reduced.isEmpty()
        ? Optional.of(Structure.unlabelled(new Lattice(Matrix3.ofRows(firstCell::get)), reduced))
        : Optional.empty();
  }

  /**
   * The structure of the last electronic loop. The first is printed with more digits, so it stands
   * if the atoms stayed.
   */
  Optional<Structure> last() {
    if (lastCell.size() != 3 || cartesian.isEmpty()) {
      return first();
    }
    var lattice = new Lattice(Matrix3.ofRows(lastCell::get));
    Structure printed =
        Structure.unlabelled(lattice, cartesian.stream().map(lattice::reduced).toList());
    return first()
        .filter(start -> start.distanceTo(printed) < RunEvidence.SAME_PLACE / 10)
        .or(() -> Optional.of(printed));
  }
}
