package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.Run;

/**
 * P = (e/Ω) Σ_i (electronic_i + ionic_i) a_i, in the cell of the last run.
 *
 * @param electronic the mean Berry flux on each axis in turns, times the electrons in a band
 * @param ionic Σ Z Δx, with each atom's valence and reduced move
 * @param path the sum of both at each run, from zero
 */
public record PolarizationChange(
    Lattice cell, Vector3 electronic, Vector3 ionic, List<Vector3> path) {
  /** {@code steps} leads from each run to the next. */
  public static PolarizationChange along(
      List<Run> runs, List<Alignment> steps, List<SegmentFlux> fluxes) {
    Vector3 electronic = Vector3.ZERO;
    Vector3 ionic = Vector3.ZERO;
    var path = new ArrayList<>(List.of(Vector3.ZERO));
    for (int s = 0; s < steps.size(); s++) {
      Run later = runs.get(s + 1);
      for (int atom = 0; atom < later.structure().size(); atom++) {
        ionic = ionic.plus(steps.get(s).moves().get(atom).times(later.valences().get(atom)));
      }
      for (SegmentFlux flux : fluxes) {
        if (flux.segment() == s) {
          electronic =
              electronic.plus(flux.meanFlux().times(later.states().spin().electronsPerBand()));
        }
      }
      path.add(electronic.plus(ionic));
    }
    if (!Double.isFinite(electronic.plus(ionic).norm())) {
      throw new ArithmeticException("the polarization is not a number");
    }
    return new PolarizationChange(
        runs.get(runs.size() - 1).structure().lattice(), electronic, ionic, path);
  }

  /** The change from halfway along the first step. */
  public PolarizationChange lessHalfOf(PolarizationChange firstStep) {
    Vector3 half = firstStep.reduced().times(0.5);
    return new PolarizationChange(
        cell,
        electronic.minus(firstStep.electronic.times(0.5)),
        ionic.minus(firstStep.ionic.times(0.5)),
        Stream.concat(Stream.of(Vector3.ZERO), path.stream().skip(1).map(p -> p.minus(half)))
            .toList());
  }

  /** In quanta. */
  public Vector3 reduced() {
    return electronic.plus(ionic);
  }

  /** Rows e a_i/Ω, in µC/cm². */
  public static Matrix3 quanta(Lattice cell) {
    return cell.vectors().times(Units.MICROCOULOMB_PER_CM2 / cell.volume());
  }

  public Matrix3 quanta() {
    return quanta(cell);
  }

  /** The size of the quantum along a lattice vector, in µC/cm². */
  public double quantum(int axis) {
    return quanta().row(axis).norm();
  }

  /** In µC/cm². */
  public Vector3 cartesian() {
    return quanta().combine(reduced());
  }
}
