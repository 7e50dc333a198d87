package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.berrywatch.crystal.Alignment;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.Codes;
import org.berrywatch.io.Faults;
import org.berrywatch.io.Json;
import org.berrywatch.plan.Planner;
import org.berrywatch.report.Text;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "plan",
    description = "Write the input folders of a chain between two structures.",
    sortOptions = false)
final class PlanCommand extends BaseCommand {
  @Parameters(
      paramLabel = "NONPOLAR POLAR",
      arity = "2",
      hideParamSyntax = true,
      description = "Two DFT inputs or run folders.")
  private List<Path> ends = List.of();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The chain's folder. Nothing in it is overwritten.")
  private Path folder = Path.of("");

  @Option(names = "--keep-order", description = "Pair the atoms as they are listed.")
  private boolean keepOrder;

  @Option(
      names = "--step",
      paramLabel = "Å",
      description = "Longest move in one segment (default: 0.3).")
  private double step = Alignment.STEP_LIMIT;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "The number of intermediates, in place of --step.")
  private @Nullable Integer count;

  @Option(
      names = "--mesh",
      paramLabel = "AxBxC",
      converter = Converters.Mesh.class,
      description = "The k-mesh (default: the denser of the two inputs').")
  private @Nullable KMesh mesh;

  @Option(names = "--json", description = "Print the plan as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    requireExisting(ends);
    if (!(step > 0) || (count != null && count < 0)) {
      throw new SettingsError("--step must be above 0, and --count at least 0.");
    }
    var codes = new Codes();
    Planner.Plan plan =
        new Planner(
                keepOrder,
                step,
                count == null ? OptionalInt.empty() : OptionalInt.of(count),
                Optional.ofNullable(mesh))
            .plan(Planner.deck(ends.get(0), codes), Planner.deck(ends.get(1), codes));
    try {
      plan.folders().writeTo(folder);
    } catch (IOException e) {
      throw new SettingsError(
          "Nothing was written: "
              + Faults.describe(e)
              + ". Choose another --out; plan never overwrites.");
    }
    out().print(json ? Json.indented(plan.summary()) : text(plan.summary()));
    return 0;
  }

  private String text(Planner.Summary plan) {
    var rows =
        new ArrayList<>(List.of(List.of("atom", "in nonpolar", "in polar", "move, Å", "x, y, z")));
    plan.moves()
        .forEach(
            m ->
                rows.add(
                    List.of(
                        m.species(),
                        String.valueOf(m.nonpolarAtom()),
                        String.valueOf(m.polarAtom()),
                        Text.fixed(m.distance(), 3),
                        Text.vector(m.cartesian(), 3))));
    Double before = plan.maxDisplacementAsGiven();
    return Text.table(rows)
        + "\nLongest move: "
        + Text.fixed(plan.maxDisplacement(), 3)
        + " Å"
        + (before == null ? "" : ", against " + Text.fixed(before, 3) + " Å as given")
        + ".\nThe nonpolar structure was shifted by "
        + Text.vector(plan.translation(), 4)
        + (plan.rePaired() ? ", and like atoms were re-paired" : "")
        + ".\nWrote "
        + String.join(", ", plan.folders())
        + " and chain.yaml in "
        + folder
        + ", on the mesh "
        + plan.mesh().toKMesh()
        + ".\n"
        + plan.advice().stream()
            .map(advice -> "Note: " + advice + "\n")
            .collect(Collectors.joining());
  }
}
