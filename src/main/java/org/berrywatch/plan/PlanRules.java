package org.berrywatch.plan;

import java.util.Optional;
import java.util.OptionalInt;
import org.berrywatch.crystal.Structure;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.PhaseDeck;
import org.jspecify.annotations.Nullable;

/**
 * The choices that hold for the plan of any crystal.
 *
 * @param spacing of the mesh, in Å⁻¹ with the factor 2π
 * @param phases whether the code is to print its own Berry phase too
 */
public record PlanRules(
    boolean keepOrder,
    double step,
    @Nullable Integer count,
    @Nullable KMesh mesh,
    @Nullable Double spacing,
    boolean phases) {
  public PlanRules {
    if (!(step > 0) || (count != null && count < 0)) {
      throw new IllegalArgumentException("--step must be above 0, and --count at least 0.");
    }
    if (spacing != null && (mesh != null || !(spacing > 0))) {
      throw new IllegalArgumentException(
          "--spacing must be above 0, and stands in place of --mesh.");
    }
  }

  public Planner planner(Structure polar) {
    try {
      return new Planner(
          keepOrder,
          step,
          count == null ? OptionalInt.empty() : OptionalInt.of(count),
          spacing == null
              ? Optional.ofNullable(mesh)
              : Optional.of(KMesh.spaced(polar.lattice(), spacing).flatFor(polar)));
    } catch (IllegalArgumentException e) {
      throw new RunProblem(
          Finding.Code.INCOMPATIBLE,
          "With --spacing " + spacing + ", " + e.getMessage() + ".",
          "Give a wider spacing.");
    }
  }

  public Deck asking(Deck deck) {
    return phases ? new PhaseDeck(deck) : deck;
  }
}
