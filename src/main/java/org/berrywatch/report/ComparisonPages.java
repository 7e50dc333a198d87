package org.berrywatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.OwnFile;

/** A comparison as text, as CSV and as a page. */
public record ComparisonPages(Comparison comparison) {
  public static final OwnFile CSV_FILE =
      OwnFile.beginningWith("name,status,([a-z]+,)*magnitude,extrapolated,meaning,");

  private Grid<Comparison.Row> grid() {
    var columns = new ArrayList<Grid.Column<Comparison.Row>>();
    columns.add(Grid.Column.text("name", "chain", Comparison.Row::name));
    columns.add(Grid.Column.text("status", "status", row -> row.result().status().toString()));
    for (ComparedProperty facet : comparison.varies()) {
      String title =
          facet == ComparedProperty.CUTOFF
              ? "cutoff, eV"
              : facet == ComparedProperty.CELL ? "cell, Å and °" : facet.toString();
      columns.add(Grid.Column.text(facet.toString(), title, row -> facet.of(row.result())));
    }
    Function<Comparison.Row, Optional<ChainResult.Polarization>> p =
        row -> Optional.ofNullable(row.result().polarization());
    columns.add(
        Grid.Column.number(
            "magnitude",
            "P, µC/cm²",
            3,
            row -> p.apply(row).map(ChainResult.Polarization::magnitude)));
    columns.add(
        Grid.Column.number(
            "extrapolated",
            "extrapolated",
            3,
            row ->
                p.apply(row)
                    .map(ChainResult.Polarization::extrapolated)
                    .map(ChainResult.Extrapolated::magnitude)));
    columns.add(
        Grid.Column.text(
            "meaning",
            "meaning",
            row ->
                p.apply(row)
                    .map(ChainResult.Polarization::meaning)
                    .map(String::valueOf)
                    .orElse("")));
    columns.add(
        Grid.Column.number(
            comparison.varies().contains(ComparedProperty.COMPOSITION)
                ? "well_depth_per_atom"
                : "well_depth",
            "well, " + comparison.wellUnit(),
            1,
            comparison::wellDepth));
    columns.add(
        Grid.Column.number(
            "polar_gap",
            "polar gap on the mesh, eV",
            2,
            row ->
                row.result().runs().isEmpty()
                    ? Optional.empty()
                    : Optional.ofNullable(ComparedProperty.last(row.result()).gap())));
    columns.add(
        Grid.Column.text("findings", "findings", row -> PlainText.codes(row.result().findings())));
    return new Grid<>(columns, comparison.rows());
  }

  private List<String> remarks() {
    List<ComparedProperty> varies = comparison.varies();
    if (comparison.rows().stream().filter(row -> !row.result().runs().isEmpty()).count() < 2) {
      return List.of("Fewer than two of them have a result, so nothing can be compared.");
    }
    var remarks = new ArrayList<String>();
    remarks.add(
        varies.isEmpty()
            ? "They agree in "
                + comparison.agreeing().stream()
                    .map(ComparedProperty::toString)
                    .collect(Collectors.joining(", "))
                + "."
            : "What varies: "
                + varies.stream().map(ComparedProperty::toString).collect(Collectors.joining(", "))
                + ".");
    if (!comparison.besides().isEmpty()) {
      remarks.add(
          "They differ in what has no column, too: "
              + String.join(", ", comparison.besides())
              + ".");
    }
    Comparison.Convergence limit = comparison.convergence();
    if (limit != null) {
      String what = limit.extrapolated() ? "The extrapolated P" : "P";
      String off = PlainText.fixed(limit.within(), 3) + " µC/cm²";
      remarks.add(
          limit.from() == null
              ? what
                  + " is not converged: the last step changes it by "
                  + off
                  + ", to "
                  + PlainText.fixed(limit.value(), 3)
                  + "."
              : what
                  + " is converged from "
                  + limit.from()
                  + (varies.contains(ComparedProperty.CUTOFF) ? " eV" : "")
                  + " on, to within "
                  + off
                  + " of "
                  + PlainText.fixed(limit.value(), 3)
                  + ".");
    }
    return remarks;
  }

  public String text() {
    return grid().text() + "\n" + String.join("\n", remarks()) + "\n";
  }

  public String csv() {
    return grid().csv();
  }

  public String html() {
    return TablePage.html("Comparison", remarks(), comparison.plots(), grid(), row -> "");
  }
}
