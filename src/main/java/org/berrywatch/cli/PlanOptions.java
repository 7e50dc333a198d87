package org.berrywatch.cli;

import java.nio.file.Path;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.KMesh;
import org.berrywatch.plan.Planner;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How chains are planned, for one crystal or for many. */
final class PlanOptions {
  @Option(
      names = "--pseudos",
      paramLabel = "DIR",
      description = "Find each element's potential in this folder.")
  @Nullable Path pseudos;

  @Option(names = "--primitive", description = "Reduce the polar structure to its smallest cell.")
  boolean primitive;

  @Option(
      names = "--step",
      paramLabel = "Å",
      description = "Longest move in one segment (default: 0.3).")
  double step = Alignment.STEP_LIMIT;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "The number of intermediates, in place of --step.")
  @Nullable Integer count;

  @Option(
      names = "--mesh",
      paramLabel = "AxBxC",
      converter = Converters.Mesh.class,
      description = "The k-mesh (default: that of the inputs, or as dense as the template's).")
  @Nullable KMesh mesh;

  @Option(
      names = "--spacing",
      paramLabel = "1/Å",
      description = "The k-mesh by the distance of its points, with the factor 2π.")
  @Nullable Double spacing;

  @Option(names = "--phases", description = "Also ask the code for its own Berry phase.")
  boolean phases;

  Planner planner(boolean keepOrder) {
    try {
      return new Planner(keepOrder, step, count, mesh, spacing, phases);
    } catch (IllegalArgumentException e) {
      throw new SettingsError(String.valueOf(e.getMessage()));
    }
  }
}
