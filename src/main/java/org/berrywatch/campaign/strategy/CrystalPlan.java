package org.berrywatch.campaign.strategy;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.inputs.InputStructure;
import org.jspecify.annotations.Nullable;

/**
 * What planning found for one structure, before any DFT.
 *
 * @param key the digest of what it was made from
 * @param end why the crystal can have no number, if that shows already
 * @param moments those of a magnetic CIF
 * @param ways the paths from the rival parents, nearest first
 * @param vacuum the axis across a sheet's vacuum, or −1
 * @param unfit why a fallback cannot be fitted to this crystal, by its digest
 * @param fits what each of the other templates gives this crystal, likewise
 */
public record CrystalPlan(
    String key,
    Step.@Nullable Close end,
    String formula,
    String group,
    @Nullable StoredStructure polar,
    List<Vector3> moments,
    List<ParentPath> ways,
    int vacuum,
    Map<String, String> unfit,
    Map<String, Fit> fits) {

  /**
   * A template as it is for this crystal.
   *
   * @param inputs the digest of the polar crystal's input and potentials. Comments, folders, the
   *     order of settings and the settings of other elements are not in it, so editing those starts
   *     no run again
   * @param order for each atom of that input, which may have sorted them, the crystal's atom
   * @param notes what the result should say of how the template was fitted
   */
  public record Fit(String inputs, List<Integer> order, List<String> notes) {}

  /**
   * The path from one parent.
   *
   * @param number the parent's, as {@code plan} lists it
   * @param longest the longest of its moves, in Å
   * @param between how many intermediates it starts with
   */
  public record ParentPath(
      int number,
      String group,
      Matrix3 cell,
      List<Vector3> moves,
      double longest,
      int between,
      List<String> cautions) {}

  public static CrystalPlan ended(
      String key, Outcome outcome, String reason, String formula, String group) {
    var end = new Step.Close(outcome, reason, "");
    return new CrystalPlan(
        key, end, formula, group, null, List.of(), List.of(), -1, Map.of(), Map.of());
  }

  /** Runs can be compared only if they have the same settings and potentials. */
  public Fit fit(StrategySettings.Physics template) {
    return fit(template.digest());
  }

  public Fit fit(String template) {
    return Objects.requireNonNull(fits.get(template));
  }

  /** The digest of the template that a run's input is made from. */
  public Optional<String> templateOf(RunSpec spec) {
    return fits.keySet().stream()
        .filter(key -> fit(key).inputs.equals(spec.inputs()))
        .min(String::compareTo);
  }

  public InputStructure crystal() {
    return new InputStructure(Objects.requireNonNull(polar).structure(), moments, List.of());
  }

  ParentPath path(int parent) {
    return ways.stream().filter(path -> path.number == parent).findFirst().orElseThrow();
  }

  public Structure structureOf(RunSpec spec) {
    Structure end = crystal().structure();
    if (spec.parent() == 0) {
      return end;
    }
    ParentPath path = path(spec.parent());
    return new Alignment(
            end.lattice(),
            IntStream.range(0, end.size()).boxed().toList(),
            Vector3.ZERO,
            path.moves)
        .interpolate(new Structure(new Lattice(path.cell), end.atoms()), end, spec.fraction());
  }
}
