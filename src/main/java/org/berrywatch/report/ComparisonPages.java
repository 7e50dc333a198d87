package org.berrywatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult.Extrapolated;
import org.berrywatch.chain.ChainResult.Polarization;
import org.berrywatch.io.OwnFile;
import org.berrywatch.report.Comparison.Row;
import org.berrywatch.report.Grid.Column;

/** A comparison as text, as CSV and as a page. */
public record ComparisonPages(Comparison comparison) {
  public static final OwnFile CSV_FILE =
      OwnFile.beginningWith("name,status,([a-z]+,)*magnitude,extrapolated,meaning,");

  private Grid<Row> grid() {
    var columns = new ArrayList<Column<Row>>();
    columns.add(Column.text("name", "chain", Row::name));
    columns.add(Column.text("status", row -> row.result().status().toString()));
    for (ComparedProperty property : comparison.varies()) {
      columns.add(
          Column.text(property.toString(), title(property), row -> property.of(row.result())));
    }
    boolean perAtom = comparison.varies().contains(ComparedProperty.COMPOSITION);
    String well = perAtom ? "well_depth_per_atom" : "well_depth";
    columns.add(
        Column.number(
            "magnitude", "P, µC/cm²", 3, row -> row.polarization().map(Polarization::magnitude)));
    columns.add(Column.number("as_computed", "as computed", 3, ComparisonPages::asComputed));
    columns.add(Column.text("meaning", ComparisonPages::meaning));
    columns.add(Column.number(well, "well, " + comparison.wellUnit(), 1, comparison::wellDepth));
    columns.add(Column.number("polar_gap", "polar gap on the mesh, eV", 2, ComparisonPages::gap));
    columns.add(Column.text("findings", row -> PlainText.troubles(row.result())));
    return new Grid<>(columns, comparison.rows());
  }

  private static String title(ComparedProperty property) {
    return switch (property) {
      case CUTOFF -> "cutoff, eV";
      case CELL -> "cell, Å and °";
      default -> property.toString();
    };
  }

  private static Optional<Double> asComputed(Row row) {
    return row.polarization().map(p -> p.onMesh().magnitude());
  }

  private static Optional<Double> extrapolated(Row row) {
    return row.polarization().map(Polarization::extrapolated).map(Extrapolated::magnitude);
  }

  private static String meaning(Row row) {
    return row.polarization().map(Polarization::meaning).map(String::valueOf).orElse("");
  }

  private static Optional<Double> gap(Row row) {
    boolean unread = row.result().runs().isEmpty();
    return Optional.ofNullable(unread ? null : ComparedProperty.last(row.result()).gap());
  }

  public String text() {
    return grid().text() + "\n" + String.join("\n", remarks()) + "\n";
  }

  /** Users' scripts count on the places that the columns had before there was as_computed. */
  public String csv() {
    Column<Row> limit = Column.number("extrapolated", "", 3, ComparisonPages::extrapolated);
    return grid().displacing("as_computed", limit).csv();
  }

  public String html() {
    return TablePage.html("Comparison", remarks(), comparison.plots(), grid(), row -> "");
  }

  private List<String> remarks() {
    if (comparison.rows().stream().filter(row -> !row.result().runs().isEmpty()).count() < 2) {
      return List.of("Fewer than two of them have a result, so nothing can be compared.");
    }
    var remarks = new ArrayList<String>();
    remarks.add(
        comparison.varies().isEmpty()
            ? listing("They agree in ", comparison.agreeing())
            : listing("What varies: ", comparison.varies()));
    List<String> others = comparison.otherDifferences();
    if (!others.isEmpty()) {
      remarks.add(listing("They differ in what has no column, too: ", others));
    }
    if (comparison.convergence() != null) {
      remarks.add(convergence(comparison.convergence()));
    }
    for (Row row : comparison.rows()) {
      String caution = OldResults.caution(row.result());
      if (!caution.isEmpty()) {
        remarks.add(PlainText.line(row.name()) + ": " + caution);
      }
    }
    return remarks;
  }

  private static String listing(String start, List<?> items) {
    return items.stream().map(String::valueOf).collect(Collectors.joining(", ", start, "."));
  }

  private String convergence(Comparison.Convergence limit) {
    String what = limit.extrapolated() ? "The extrapolated P" : "P";
    String off = PlainText.fixed(limit.within(), 3) + " µC/cm²";
    String value = PlainText.fixed(limit.value(), 3);
    String unit = comparison.varies().contains(ComparedProperty.CUTOFF) ? " eV" : "";
    return limit.from() == null
        ? "%s is not converged: the last step changes it by %s, to %s.".formatted(what, off, value)
        : "%s is converged from %s%s on, to within %s of %s."
            .formatted(what, limit.from(), unit, off, value);
  }
}
