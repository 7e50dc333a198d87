package org.berrywatch.compute.meaning;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.RunProblem;

/**
 * A layer in vacuum. Its P depends on the vacuum, and its dipole per area does not, unless the
 * layer's images polarize it.
 *
 * @param height of the cell across the layer, in Å; 1 µC/cm² times 1 Å is 1 pC/m
 * @param normal a unit vector
 */
record Sheet(double height, Vector3 normal) {
  /** The Berry phase stands if it is within this part of the dipole that the code printed. */
  private static final double AGREEMENT = 0.05;

  /** A part out of the plane that is less than this share of P is taken for noise. */
  private static final double NOISE = 0.005;

  /** In pC/m. Where the dipole is near zero, coarse strings may still give this much. */
  private static final double MOST_FROM_STRINGS = 1;

  /**
   * In Å, the cell's height times the k-points across it. One point in 12 Å is off by 30 %, and the
   * error falls with the square of this length, to the 2 % of any usual mesh.
   */
  private static final double DENSE = 45;

  /**
   * What becomes of the part out of the plane.
   *
   * @param added to the Berry phase's value, in µC/cm²
   * @param settled whether that part needs no more k-points
   */
  record Across(Vector3 added, boolean settled, List<Finding> notes) {
    static final Across AS_IT_IS = new Across(Vector3.ZERO, false, List.of());
  }

  static Optional<Sheet> of(Structure structure) {
    return Vacuum.across(structure)
        .map(across -> new Sheet(across.norm(), across.times(1 / across.norm())));
  }

  /**
   * Judges the part of a value, in µC/cm², that lies out of the plane. Throws a {@link RunProblem}
   * if that is not the layer's own, or if nothing shows it to be right.
   */
  Across across(Vector3 value, Measurement measured, MeaningRules rules) {
    AtomPath path = measured.path();
    double across = value.dot(normal) * height;
    // A nonpolar start has no dipole, and so needs no correction.
    List<NamedRun> ends =
        rules.start().isPolar() && !path.fromOpposite()
            ? List.of(path.first(), path.last())
            : List.of(path.last());
    List<String> exposed =
        ends.stream().filter(run -> !isIsolated(run)).map(NamedRun::name).toList();
    Optional<Double> printed = exposed.isEmpty() ? slabDipole(ends) : Optional.empty();
    if (printed.isPresent()) {
      return byDipole(across, printed.get(), path.last());
    } else if (isNegligible(across, NOISE * value.norm() * height)) {
      return Across.AS_IT_IS;
    } else if (ends.stream().allMatch(Sheet::isOnlyStated)) {
      return new Across(Vector3.ZERO, true, List.of(takenAsStated()));
    } else if (!exposed.isEmpty()) {
      throw new RunProblem(notIsolated().about(exposed));
    }
    boolean dense = ends.stream().allMatch(this::hasDenseStrings);
    if (!dense && measured.dense() == null) {
      throw new RunProblem(unchecked().about(ends.stream().map(NamedRun::name).toList()));
    }
    return new Across(Vector3.ZERO, dense, List.of());
  }

  /** The dipole of the charge density has no error from the strings. Both are in pC/m. */
  private Across byDipole(double across, double printed, NamedRun run) {
    if (isNegligible(printed - across, AGREEMENT * printed)) {
      return new Across(Vector3.ZERO, true, List.of());
    }
    String both = bothValues(across, run.setup().code(), printed);
    // Coarse strings have been seen to add half. More is the sign of a misplaced correction.
    double smaller = Math.min(Math.abs(printed), Math.abs(across));
    if (Math.abs(printed - across) > Math.max(MOST_FROM_STRINGS, smaller)) {
      throw new RunProblem(contradiction(both).about(run.name()));
    }
    return new Across(normal.times((printed - across) / height), true, List.of(dipoleLeads(both)));
  }

  private static boolean isNegligible(double part, double limit) {
    return Math.abs(part) <= Math.max(Measurement.NOTICEABLE_IN_A_SHEET, Math.abs(limit));
  }

  /** A phase.json says nothing of its run, not even the cutoff, so it is taken as it stands. */
  private static boolean isOnlyStated(NamedRun run) {
    return run.setup().cutoff() == 0;
  }

  /** The lattice vectors that cross the vacuum. */
  IntStream axes(Lattice cell) {
    Vector3 levels = Vacuum.levels(cell, normal.times(height));
    return IntStream.range(0, 3).filter(axis -> levels.get(axis) != 0);
  }

  private boolean hasDenseStrings(NamedRun run) {
    IntUnaryOperator points =
        run.hasStates()
            ? run.unfolding().mesh()::divisions
            : axis -> run.run().phase(axis).map(PrintedPhase::points).orElse(0);
    return axes(run.structure().lattice()).map(points).allMatch(n -> n * height >= DENSE);
  }

  /** A correction along another axis does not count. */
  private boolean isIsolated(NamedRun run) {
    Vector3 dipole = run.hasStates() ? run.run().states().slabDipole() : null;
    return Electrostatics.of(run.setup()).isolated()
        && (dipole == null || Math.abs(dipole.dot(normal)) >= 1e-6 * dipole.norm());
  }

  /** The change of the dipole that the code printed, along the normal and in pC/m. */
  private Optional<Double> slabDipole(List<NamedRun> ends) {
    double change = 0;
    for (NamedRun run : ends) {
      Vector3 dipole = run.hasStates() ? run.run().states().slabDipole() : null;
      Sheet own = of(run.structure()).orElse(null);
      if (dipole == null || own == null) {
        return Optional.empty();
      }
      change = dipole.dot(own.normal) - change;
    }
    // Like the change of the reduced P, this leaves out what a strain does to the area.
    double area = ends.get(ends.size() - 1).structure().lattice().volume() / height;
    return Optional.of(change / area * Units.MICROCOULOMB_PER_CM2);
  }

  private static String bothValues(double across, String code, double printed) {
    return String.format(
        Locale.ROOT,
        "the Berry phase gives %.3f pC/m out of the plane, and the dipole that %s printed %.3f.",
        across,
        code,
        printed);
  }

  private static Finding dipoleLeads(String both) {
    return Finding.note(
        Finding.Code.SLAB_DIPOLE_DIFFERS,
        "The printed dipole is used for the part across the sheet: " + both,
        "Nothing needs doing. With more k-points across the vacuum, the two come together.");
  }

  private static Finding contradiction(String both) {
    return Finding.error(
        Finding.Code.SLAB_DIPOLE_DIFFERS,
        both + " One of them is wrong.",
        "Put the step of the dipole correction in the middle of the vacuum, and rerun the chain. If"
            + " it is there already, use more k-points across the vacuum.");
  }

  private static Finding takenAsStated() {
    return Finding.note(
        Finding.Code.UNVERIFIED,
        "P is out of the sheet's plane, and its phase.json is taken as it stands.",
        "See that its run had a dipole correction, and several k-points across the vacuum.");
  }

  private static Finding notIsolated() {
    return Finding.error(
        Finding.Code.SHEET_NOT_ISOLATED,
        "P is out of the sheet's plane, and no dipole correction or 2D cutoff is known to be on"
            + " across it. The sheet's images then polarize it, so the number would depend on the"
            + " vacuum, and be a third too large or more.",
        "Rerun the chain with dipfield or assume_isolated = '2D' for pw.x, LDIPOL for VASP, or"
            + " icutcoul 2 for ABINIT.");
  }

  private Finding unchecked() {
    return Finding.error(
        Finding.Code.SLAB_DIPOLE_DIFFERS,
        "P is out of the sheet's plane, where it was neither extrapolated nor compared with the"
            + " slab's dipole. With few k-points across the vacuum it can be off by a third.",
        "Keep the wavefunctions and let the flux be extrapolated, or use at least %s k-points across"
                .formatted((int) Math.ceil(DENSE / height))
            + " the vacuum.");
  }
}
