package org.berrywatch.codes.qe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.io.Numbers;

/** The structures that one run prints: the summary at its start, and each step of a relaxation. */
final class PwPrintedGeometry {
  /** The summary prints the cell with six decimals, in units of a rounded lattice parameter. */
  private static final double ROUNDING = 2e-6;

  private final List<Vector3> axes = new ArrayList<>();
  private final List<Vector3> start = new ArrayList<>();
  private final List<Vector3> latest = new ArrayList<>();
  private double alat = Double.NaN;
  private String unit = "";
  private boolean cellMoved;
  private Table table = Table.NONE;

  private enum Table {
    NONE,
    START,
    STEP
  }

  /** Says whether the stripped line was a part of the geometry. */
  boolean take(String line) {
    if (table != Table.NONE) {
      double[] numbers = Numbers.decimals(line);
      List<Vector3> rows = table == Table.START ? start : latest;
      if (numbers.length == 3 && rows.size() <= Structure.MAX_ATOMS) {
        return rows.add(Vector3.from(numbers, 0));
      }
      table = Table.NONE;
    }
    if (line.startsWith("celldm(1)=") && Double.isNaN(alat)) {
      alat = Arrays.stream(Numbers.decimals(line)).findFirst().orElse(Double.NaN) * Units.BOHR;
    } else if (line.startsWith("a(") && axes.size() < 3 && Numbers.decimals(line).length == 3) {
      axes.add(Vector3.from(Numbers.decimals(line), 0));
    } else if (line.startsWith("site n.") && line.contains("alat units") && start.isEmpty()) {
      table = Table.START;
    } else if (line.startsWith("ATOMIC_POSITIONS")) {
      table = Table.STEP;
      unit = line;
      latest.clear();
    } else if (line.startsWith("CELL_PARAMETERS")) {
      cellMoved = true;
    } else {
      return false;
    }
    return true;
  }

  /** The lattice parameter, in Å. */
  double alat() {
    return alat;
  }

  boolean moved() {
    return !unit.isEmpty();
  }

  /** The last structure, with the atoms of the summary; empty if the cell has changed. */
  Optional<Structure> structure(List<Atom> kinds) {
    List<Vector3> positions = moved() ? latest : start;
    if (cellMoved || axes.size() < 3 || positions.isEmpty() || positions.size() > kinds.size()) {
      return Optional.empty();
    }
    var lattice = new Lattice(Matrix3.ofRows(axes::get).times(alat));
    var atoms = new ArrayList<Atom>();
    positions.forEach(place -> atoms.add(kinds.get(atoms.size()).at(reduced(place, lattice))));
    return Optional.of(new Structure(lattice, atoms));
  }

  private Vector3 reduced(Vector3 printed, Lattice lattice) {
    double scale = unit.contains("angstrom") ? 1 : unit.contains("bohr") ? Units.BOHR : alat;
    return unit.contains("crystal") ? printed : lattice.reduced(printed.times(scale));
  }

  /** Whether the run started from this structure. What it did not print cannot disagree. */
  boolean startsAt(Structure structure) {
    return hasCell(structure)
        && (Double.isNaN(alat)
            || hasAtoms(
                start, position -> structure.lattice().reduced(position.times(alat)), structure));
  }

  boolean endsAt(Structure structure) {
    if (!moved()) {
      return startsAt(structure);
    }
    return (cellMoved || hasCell(structure))
        && hasAtoms(latest, position -> reduced(position, structure.lattice()), structure);
  }

  private boolean hasCell(Structure structure) {
    return axes.size() < 3
        || !(Matrix3.ofRows(axes::get).times(alat).distance(structure.lattice().vectors())
            > tolerance());
  }

  private boolean hasAtoms(
      List<Vector3> printed, UnaryOperator<Vector3> reduced, Structure structure) {
    if (printed.size() != structure.size()) {
      return printed.isEmpty();
    }
    for (int i = 0; i < printed.size(); i++) {
      Vector3 apart = reduced.apply(printed.get(i)).minus(structure.position(i)).wrapped();
      if (structure.lattice().cartesian(apart).norm() > tolerance()) {
        return false;
      }
    }
    return true;
  }

  private double tolerance() {
    return RunEvidence.SAME_PLACE + (Double.isNaN(alat) ? 0 : ROUNDING * alat);
  }
}
