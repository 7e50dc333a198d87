package org.berrywatch.inputs;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Slab;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Listing;

/**
 * A template's settings as they are for another crystal.
 *
 * @param sites one for each atom
 * @param species those that the atoms use, in the template's order
 * @param mesh empty if the template has none
 * @param netMoment of the crystal's collinear moments, as the whole number that fixed occupations
 *     need
 * @param slab where the vacuum is, if a dipole correction has to be put into it
 * @param advice what the user should know of how these were fitted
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
    Optional<Slab> slab,
    List<InputAdvice> advice) {

  /** Where the moments come from. The crystal's are in µB, and may need spin to be turned on. */
  public enum Moments {
    TEMPLATE,
    CRYSTAL_COLLINEAR,
    CRYSTAL_NONCOLLINEAR
  }

  /** The folder of the potentials, if they are at hand and are named without a folder. */
  public Optional<Path> potentialFolder() {
    return species.stream().anyMatch(kind -> kind.potentialName().contains("/"))
        ? Optional.empty()
        : species.get(0).potential().map(potential -> Listing.parentOf(potential.file()));
  }

  /** Says why a template's code cannot be given these settings. */
  public RunProblem refusal(Path template, String reason, String remedy) {
    return Template.refusal(
        "%s does not serve for %s: %s.".formatted(template, structure.formula(), reason), remedy);
  }

  public static String text(List<Double> values) {
    return values.stream().map(FittedSettings::text).collect(Collectors.joining(" "));
  }

  /** A number as people type it, without a needless decimal point. */
  public static String text(double value) {
    return BigDecimal.valueOf(value)
        .setScale(8, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }
}
