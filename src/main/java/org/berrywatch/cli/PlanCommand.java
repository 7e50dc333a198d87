package org.berrywatch.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.InputAdvice;
import org.berrywatch.io.ErrorText;
import org.berrywatch.io.Json;
import org.berrywatch.plan.Decks;
import org.berrywatch.plan.Planner;
import org.berrywatch.report.PlainText;
import org.berrywatch.settings.SettingsError;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "plan",
    description =
        "Write the input folders of a chain to a polar structure, from its nonpolar parent or from"
            + " a given structure.",
    sortOptions = false)
final class PlanCommand extends BaseCommand {
  @Parameters(
      paramLabel = "[NONPOLAR] POLAR",
      arity = "1..2",
      hideParamSyntax = true,
      description = "CIFs, DFT inputs or run folders.")
  private List<Path> ends = List.of();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The chain's folder. Nothing in it is overwritten.")
  private @Nullable Path folder;

  @Option(
      names = "--template",
      paramLabel = "FILE|DIR",
      description = "Take the DFT settings from this input.")
  private @Nullable Path template;

  @Option(
      names = "--parent",
      paramLabel = "N",
      description =
          "Which of the parents that are found to start from (default: the nearest sound one).")
  private @Nullable Integer parent;

  @Option(names = "--keep-order", description = "Pair the atoms as they are listed.")
  private boolean keepOrder;

  @Mixin private PlanOptions options = new PlanOptions();

  @Option(names = "--dry-run", description = "Show the plan, and write nothing.")
  private boolean dryRun;

  @Option(names = "--json", description = "Print the plan as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    requireExisting(ends);
    Planner planner = options.planner(keepOrder);
    if (folder == null && !dryRun) {
      throw new SettingsError(
          "Missing required option: '--out=DIR'. Give the chain's folder, or --dry-run.");
    }
    if (parent != null && (parent < 1 || ends.size() > 1)) {
      throw new SettingsError(
          "--parent counts from 1, and is for a polar structure that is given alone.");
    }
    requireExisting(Stream.ofNullable(template).toList());
    var decks =
        new Decks(
            Optional.ofNullable(template), Optional.ofNullable(options.pseudos), options.primitive);
    Planner.Plan plan = planner.plan(decks.of(ends), parent);
    try {
      if (folder != null && !dryRun) {
        plan.folders().writeTo(folder);
      }
    } catch (IOException e) {
      throw new SettingsError(
          "Nothing was written: %s. Choose another --out; plan never overwrites."
              .formatted(ErrorText.describe(e)));
    }
    out().print(json ? Json.indented(plan.summary()) : text(plan.summary(), plan.advice()));
    return 0;
  }

  private String text(Planner.Summary plan, List<InputAdvice> advice) {
    var rows = new ArrayList<List<String>>();
    rows.add(List.of("atom", "in nonpolar", "in polar", "move, Å", "x, y, z"));
    for (Planner.Move move : plan.moves()) {
      rows.add(
          List.of(
              move.species(),
              String.valueOf(move.nonpolarAtom()),
              String.valueOf(move.polarAtom()),
              PlainText.fixed(move.distance(), 3),
              PlainText.vector(move.cartesian(), 3)));
    }
    var text = new StringBuilder(PlainText.table(rows)).append('\n');
    text.append(plan.parents().isEmpty() ? givenStart(plan) : parents(plan.parents()));
    Double before = plan.maxDisplacementAsGiven();
    text.append("Longest move: " + PlainText.fixed(plan.maxDisplacement(), 3) + " Å")
        .append(before == null ? "" : ", against " + PlainText.fixed(before, 3) + " Å as given")
        .append(dryRun ? ".\nWould write " : ".\nWrote ")
        .append(String.join(", ", plan.folders()) + " and chain.yaml")
        .append(folder == null ? "" : " in " + folder)
        .append(", on the mesh " + plan.mesh().toKMesh() + ".\n");
    advice.forEach(one -> text.append(one.isWarning() ? "" : "Note: ").append(one.line() + "\n"));
    return text.toString();
  }

  private static String givenStart(Planner.Summary plan) {
    String paired = plan.rePaired() ? ", and like atoms were re-paired" : "";
    String shift =
        "The nonpolar structure was shifted by "
            + PlainText.vector(plan.translation(), 4)
            + paired
            + ".\n";
    Matrix3 transformation = Matrix3.ofRows(i -> Vector3.of(plan.transformation().get(i)::get));
    if (transformation.distance(Matrix3.IDENTITY) == 0) {
      return shift;
    }
    String axes =
        plan.transformation().stream()
            .map(row -> PlainText.vector(row, 3).replace(".000", ""))
            .collect(Collectors.joining(", "));
    return """
    The nonpolar cell was put in the polar one's setting, with the axes %s in terms of its \
    own, and a strain of %s %%.
    %s\
    """
        .formatted(axes, PlainText.fixed(100 * plan.strain(), 1), shift);
  }

  private static String parents(List<Planner.Choice> parents) {
    var rows = new ArrayList<List<String>>();
    rows.add(
        List.of(
            "parent",
            "space group",
            "point group",
            "way",
            "longest move, Å",
            "strain, %",
            "estimate of P, µC/cm²",
            ""));
    for (Planner.Choice parent : parents) {
      rows.add(
          List.of(
              String.valueOf(rows.size()),
              parent.symbol() + " (" + parent.spaceGroup() + ")",
              parent.pointGroup(),
              String.valueOf(parent.way()),
              PlainText.fixed(parent.maxDisplacement(), 3),
              PlainText.fixed(100 * parent.strain(), 1),
              parent.estimate() == null ? "" : PlainText.vector(parent.estimate(), 1),
              ((parent.used() ? "used " : "") + (parent.sound() ? "" : "unsound")).strip()));
    }
    return PlainText.table(rows)
        + (parents.stream().anyMatch(parent -> parent.way() > 1)
            ? "P depends on the way; --parent N takes another parent.\n\n"
            : "\n");
  }
}
