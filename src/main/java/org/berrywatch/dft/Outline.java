package org.berrywatch.dft;

import java.util.Locale;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.jspecify.annotations.Nullable;

/**
 * What a run is of, for grouping runs whose folder names say nothing.
 *
 * @param geometry a hash of the cell and the positions, to a millionth
 * @param settings the code, mesh, spin, functional and cutoff; empty until the run has results
 * @param stateBytes about how large the occupied states of one k-point are
 * @param structure none until the run has results
 */
public record Outline(
    String formula,
    String geometry,
    String settings,
    long stateBytes,
    @Nullable Structure structure) {
  public Outline(String formula, String geometry, String settings, long stateBytes) {
    this(formula, geometry, settings, stateBytes, null);
  }

  public static Outline of(
      Structure structure,
      String code,
      @Nullable KMesh mesh,
      Spin spin,
      String functional,
      double cutoff,
      double electrons) {
    double planeWaves =
        structure.lattice().volume()
            * Math.pow(cutoff / Units.KINETIC, 1.5)
            / (6 * Math.PI * Math.PI);
    double columns = electrons * spin.components() / spin.electronsPerBand() / spin.channels();
    return new Outline(
        structure.formula(),
        Integer.toHexString(
            structure
                .vectors()
                .flatMap(v -> v.toList().stream())
                .map(x -> Math.round(1e6 * x))
                .toList()
                .hashCode()),
        String.format(
            Locale.ROOT, "%s, %s, %s, %s, %.0f eV", code, mesh, spin.kind(), functional, cutoff),
        (long) (16 * planeWaves * columns),
        structure);
  }
}
