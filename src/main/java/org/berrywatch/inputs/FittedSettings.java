package org.berrywatch.inputs;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.KMesh;

/**
 * A template's settings as they are for another crystal.
 *
 * @param sites one for each atom
 * @param species those that the atoms use, in the template's order
 * @param mesh empty if the template has none
 * @param netMoment of the crystal's collinear moments, as the whole number that fixed occupations
 *     need
 * @param slab where the vacuum is, if a dipole correction has to be put into it
 */
public record FittedSettings(
    Structure structure,
    List<Site> sites,
    List<Species> species,
    Moments moments,
    OptionalInt bands,
    Map<String, Double> totals,
    Optional<KMesh> mesh,
    long netMoment,
    Optional<Slab> slab) {

  /** Where the moments come from. The crystal's are in µB, and may need spin to be turned on. */
  public enum Moments {
    TEMPLATE,
    CRYSTAL_COLLINEAR,
    CRYSTAL_NONCOLLINEAR
  }

  /** A number as people type it, without a needless decimal point. */
  public static String text(double value) {
    return BigDecimal.valueOf(value)
        .setScale(8, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }
}
