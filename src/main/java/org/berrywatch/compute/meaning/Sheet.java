package org.berrywatch.compute.meaning;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vacuum;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;

/**
 * A layer in vacuum. Its P depends on the vacuum, and its dipole per area does not, unless the
 * layer's images polarize it.
 *
 * @param height of the cell across the layer, in Å; 1 µC/cm² times 1 Å is 1 pC/m
 * @param normal a unit vector
 */
record Sheet(double height, Vector3 normal) {
  private static final double AGREEMENT = 0.05;

  static Optional<Sheet> of(Structure structure) {
    return Vacuum.across(structure)
        .map(across -> new Sheet(across.norm(), across.times(1 / across.norm())));
  }

  /** What casts doubt on the part of the number that lies out of the plane. */
  Optional<Finding> doubt(Measurement measured, MeaningRules rules) {
    AtomPath path = measured.path();
    double across = Math.abs(measured.best().dot(normal)) * height;
    // A nonpolar start has no dipole, and so needs no correction.
    List<NamedRun> ends =
        rules.start().isPolar() && !path.fromOpposite()
            ? List.of(path.first(), path.last())
            : List.of(path.last());
    boolean isolated = ends.stream().allMatch(this::isIsolated);
    Optional<Double> own = isolated ? slabDipole(ends) : Optional.empty();
    if (own.isPresent()) {
      return isNegligible(Math.abs(own.get() - across), own.get())
          ? Optional.empty()
          : Optional.of(dipoleDiffers(across, path.last().setup().code(), own.get()));
    } else if (isNegligible(across, measured.best().norm() * height)) {
      return Optional.empty();
    } else if (!isolated) {
      return Optional.of(notIsolated());
    }
    return measured.dense() != null ? Optional.empty() : Optional.of(unchecked());
  }

  private static boolean isNegligible(double part, double whole) {
    return part <= Math.max(Measurement.NOTICEABLE_IN_A_SHEET, AGREEMENT * whole);
  }

  /** A correction along another axis does not count. */
  private boolean isIsolated(NamedRun run) {
    Vector3 dipole = run.hasStates() ? run.run().states().slabDipole() : null;
    return Electrostatics.of(run.setup()).isolated()
        && (dipole == null || Math.abs(dipole.dot(normal)) >= 1e-6 * dipole.norm());
  }

  /** The size of the change in the dipole that the code printed, in pC/m. */
  private Optional<Double> slabDipole(List<NamedRun> ends) {
    double change = 0;
    for (NamedRun run : ends) {
      Vector3 dipole = run.hasStates() ? run.run().states().slabDipole() : null;
      Sheet own = of(run.structure()).orElse(null);
      if (dipole == null || own == null) {
        return Optional.empty();
      }
      change = dipole.dot(own.normal) * own.height / run.structure().lattice().volume() - change;
    }
    return Optional.of(Math.abs(change) * Units.MICROCOULOMB_PER_CM2);
  }

  private static Finding dipoleDiffers(double across, String code, double printed) {
    return Finding.warning(
        Finding.Code.SLAB_DIPOLE_DIFFERS,
        String.format(
            Locale.ROOT,
            "Out of the plane the Berry phase gives %.3f pC/m, and the dipole that %s printed"
                + " %.3f.",
            across,
            code,
            printed),
        "Quote the printed dipole, or use more k-points across the vacuum.");
  }

  private static Finding notIsolated() {
    return Finding.warning(
        Finding.Code.SHEET_NOT_ISOLATED,
        "P is out of the plane, and no dipole correction or 2D cutoff is known to be on across it."
            + " The sheet's images then polarize it, so the pC/m is not the layer's own, and"
            + " depends on the vacuum.",
        "Rerun the chain with dipfield or assume_isolated = '2D' for pw.x, LDIPOL for VASP, or"
            + " icutcoul 2 for ABINIT.");
  }

  private static Finding unchecked() {
    return Finding.warning(
        Finding.Code.SLAB_DIPOLE_DIFFERS,
        "The part out of the plane was neither extrapolated nor compared with the slab's dipole."
            + " With few k-points across the vacuum it can be off by a third.",
        "Compare it with the dipole that the code printed.");
  }
}
