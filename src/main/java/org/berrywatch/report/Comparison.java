package org.berrywatch.report;

import static org.berrywatch.report.ComparedProperty.CELL;
import static org.berrywatch.report.ComparedProperty.CODE;
import static org.berrywatch.report.ComparedProperty.COMPOSITION;
import static org.berrywatch.report.ComparedProperty.CUTOFF;
import static org.berrywatch.report.ComparedProperty.HUBBARD;
import static org.berrywatch.report.ComparedProperty.MESH;
import static org.berrywatch.report.ComparedProperty.atoms;
import static org.berrywatch.report.ComparedProperty.cell;
import static org.berrywatch.report.ComparedProperty.last;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Setting;
import org.berrywatch.io.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * Chains side by side: what {@code compare --json} prints.
 *
 * @param varies what differs among them
 * @param convergence for a study of the mesh or the cutoff, from where on P is converged
 */
public record Comparison(
    List<ComparedProperty> varies, List<Row> rows, @Nullable Convergence convergence) {
  /** P counts as converged within this part of its last value. */
  private static final double RELATIVE_TOLERANCE = 0.005;

  /** In µC/cm². A small P counts as converged within this much. */
  private static final double LEAST_TOLERANCE = 0.05;

  /** One chain. */
  public record Row(String name, ChainResult result) {
    Optional<ChainResult.Polarization> polarization() {
      return Optional.ofNullable(result.quoted());
    }
  }

  /**
   * How P behaves as the mesh or the cutoff grows.
   *
   * @param from the first setting from which it stays converged; null if even the last two disagree
   * @param value at the last setting, in µC/cm²
   * @param within the most that it is off that value from there on, or else in the last step
   * @param extrapolated whether these are the values for dense strings
   */
  public record Convergence(
      @Nullable String from, double value, double within, boolean extrapolated) {}

  /** The rows are sorted along what varies, where that is a number. */
  public static Comparison of(List<Row> given) {
    List<ChainResult> results = given.stream().map(Row::result).toList();
    List<ComparedProperty> varies =
        Stream.of(ComparedProperty.values())
            .filter(property -> property.differsIn(results))
            .toList();
    var unsorted = new Comparison(varies, given, null);
    Comparator<Row> order = Comparator.comparingDouble(unsorted.place());
    List<Row> sorted = unsorted.axis().isEmpty() ? given : given.stream().sorted(order).toList();
    Optional<Convergence> convergence = new Comparison(varies, sorted, null).converged();
    return new Comparison(varies, sorted, convergence.orElse(null));
  }

  /**
   * What the plots' axis shows. Another composition brings another cell, and another cell often
   * another mesh, so causes come first.
   */
  private Optional<ComparedProperty> axis() {
    return Stream.of(COMPOSITION, HUBBARD, CELL, CUTOFF, MESH).filter(varies::contains).findFirst();
  }

  /** Where a row lies on the plots' axis; not a number if its result does not hold that. */
  private ToDoubleFunction<Row> place() {
    ComparedProperty axis = axis().orElse(null);
    if (axis == null) {
      return row -> rows.indexOf(row) + 1;
    }
    List<Row> known = recording(axis);
    ToDoubleFunction<Row> place =
        switch (axis) {
          case MESH -> row -> Objects.requireNonNull(row.result.mesh()).toKMesh().size();
          case CUTOFF -> row -> last(row.result).setup().cutoff();
          case HUBBARD -> Comparison::largestU;
          case CELL -> widest(known, IntStream.range(0, 6).mapToObj(i -> strain(known, i)));
          case COMPOSITION -> widest(known, elements(known).map(Comparison::share));
          case FUNCTIONAL, CODE -> rows::indexOf;
        };
    return row -> axis.of(row.result).isEmpty() ? Double.NaN : place.applyAsDouble(row);
  }

  private static double largestU(Row row) {
    return last(row.result).setup().settings().stream()
        .filter(setting -> setting.asHubbardEnergy().orElse("").startsWith("U"))
        .flatMap(setting -> Stream.of(setting.value().split(" and ", -1)))
        .mapToDouble(value -> Numbers.parse(Numbers.words(value).get(0)))
        .max()
        .orElse(0);
  }

  private static Stream<String> elements(List<Row> rows) {
    Stream<String> all = rows.stream().flatMap(row -> atoms(row.result).stream());
    return all.distinct().sorted(Comparator.reverseOrder());
  }

  /** The change of one cell parameter from its median over the rows, in %. */
  private static ToDoubleFunction<Row> strain(List<Row> rows, int parameter) {
    double[] values =
        rows.stream().mapToDouble(row -> cell(row.result).get(parameter)).sorted().toArray();
    double middle = values[(rows.size() - 1) / 2];
    return row -> 100 * (cell(row.result).get(parameter) / middle - 1);
  }

  private static ToDoubleFunction<Row> share(String element) {
    return row ->
        100.0 * Collections.frequency(atoms(row.result), element) / atoms(row.result).size();
  }

  /** The measure whose values are spread most widely over the rows. */
  private static ToDoubleFunction<Row> widest(
      List<Row> rows, Stream<ToDoubleFunction<Row>> measures) {
    return measures.max(Comparator.comparingDouble(measure -> spread(rows, measure))).orElseThrow();
  }

  private static double spread(List<Row> rows, ToDoubleFunction<Row> measure) {
    DoubleSummaryStatistics range = rows.stream().mapToDouble(measure).summaryStatistics();
    return Math.rint(1e6 * (range.getMax() - range.getMin()));
  }

  /** Whether the value of every row is extrapolated along its P. */
  private boolean extrapolated() {
    return rows.stream()
        .flatMap(row -> row.polarization().stream())
        .allMatch(
            p ->
                p.extrapolated() != null
                    && p.extrapolated().unchangedAxes().stream()
                        .allMatch(axis -> Math.abs(p.reduced().get(axis)) < 1e-4));
  }

  private static double magnitude(Row row) {
    return Vector3.of(row.polarization().orElseThrow().cartesian()::get).norm();
  }

  private Optional<Convergence> converged() {
    if ((!varies.equals(List.of(MESH)) && !varies.equals(List.of(CUTOFF)))
        || !otherDifferences().isEmpty()
        || rows.get(rows.size() - 1).result.polarization() == null) {
      return Optional.empty();
    }
    ComparedProperty property = varies.get(0);
    // A setting that gives no number ends the series, whatever the coarser ones gave.
    var series = new ArrayList<Row>();
    for (Row row : rows) {
      if (row.result.polarization() == null) {
        series.clear();
      } else if (!property.of(row.result).isEmpty()) {
        series.add(row);
      }
    }
    if (series.stream().map(row -> property.of(row.result)).distinct().count() < 2
        || (property == MESH && !getsDenser(series))) {
      return Optional.empty();
    }
    boolean dense = extrapolated();
    Row last = series.get(series.size() - 1);
    double value = magnitude(last);
    String from = null;
    double within = 0;
    for (int i = series.size() - 2; i >= 0; i--) {
      double off = Math.abs(magnitude(series.get(i)) - value);
      if (off > Math.max(LEAST_TOLERANCE, RELATIVE_TOLERANCE * value)) {
        return Optional.of(new Convergence(from, value, from == null ? off : within, dense));
      }
      within = Math.max(within, off);
      // A second run with the last setting says nothing about convergence.
      String setting = property.of(series.get(i).result);
      from = setting.equals(property.of(last.result)) ? from : setting;
    }
    return Optional.of(new Convergence(from, value, within, dense));
  }

  /** Whether each mesh is denser than the one before it, and no coarser on any axis. */
  private static boolean getsDenser(List<Row> series) {
    List<KMesh> meshes =
        series.stream()
            .map(row -> Objects.requireNonNull(row.result.mesh()).toKMesh())
            .distinct()
            .toList();
    for (int i = 1; i < meshes.size(); i++) {
      KMesh coarse = meshes.get(i - 1);
      KMesh fine = meshes.get(i);
      if (fine.size() <= coarse.size()
          || IntStream.range(0, 3)
              .anyMatch(axis -> fine.divisions(axis) < coarse.divisions(axis))) {
        return false;
      }
    }
    return true;
  }

  /** The properties that at least two results record, and that do not vary. */
  List<ComparedProperty> agreeing() {
    return Stream.of(ComparedProperty.values())
        .filter(property -> !varies.contains(property) && recording(property).size() > 1)
        .toList();
  }

  private List<Row> recording(ComparedProperty property) {
    return rows.stream().filter(row -> !property.of(row.result).isEmpty()).toList();
  }

  /** What else differs that has no column, and that does not follow from what has one. */
  List<String> otherDifferences() {
    boolean samePotentials = !varies.contains(COMPOSITION) && !varies.contains(CODE);
    boolean sameCrystal = !varies.contains(COMPOSITION) && !varies.contains(CELL);
    var found = new ArrayList<String>();
    if (differs(row -> Optional.ofNullable(last(row.result).spin()))) {
      found.add("spin");
    }
    if (differs(row -> row.polarization().map(ChainResult.Polarization::meaning))) {
      found.add("meaning");
    }
    if (samePotentials && differs(Comparison::potentials)) {
      found.add("potentials");
    }
    if (samePotentials && differs(this::otherSettings)) {
      found.add("other settings");
    }
    if (sameCrystal && differs(Comparison::distortion)) {
      found.add("atomic positions");
    }
    return found;
  }

  /** Rows that do not record the aspect are left out. */
  private boolean differs(Function<Row, Optional<?>> aspect) {
    Stream<Row> computed = rows.stream().filter(row -> !row.result.runs().isEmpty());
    return computed.map(aspect).filter(Optional::isPresent).distinct().count() > 1;
  }

  private static Optional<Set<String>> potentials(Row row) {
    Set<String> checksums = Set.copyOf(last(row.result).setup().checksums().values());
    return checksums.isEmpty() ? Optional.empty() : Optional.of(checksums);
  }

  private static Optional<String> distortion(Row row) {
    return Optional.ofNullable(row.result.crystal())
        .map(crystal -> crystal.distortions().get(crystal.distortions().size() - 1))
        .map(whole -> PlainText.fixed(whole, 3));
  }

  /** Empty for a result of an earlier release, which recorded fewer. */
  private Optional<List<String>> otherSettings(Row row) {
    ChainResult.RunFacts run = last(row.result);
    var topics =
        Set.of(
            Setting.Topic.BASIS, Setting.Topic.FIELD, Setting.Topic.BOUNDARY, Setting.Topic.OTHER);
    // By default these follow the cutoff or the mesh.
    String following = varies.contains(CUTOFF) ? "ecutrho|ecutfock|fft_.*" : "nqx.";
    List<String> settings =
        run.setup().settings().stream()
            .filter(
                setting -> topics.contains(setting.topic()) && !setting.name().matches(following))
            .map(setting -> setting.name() + setting.value())
            .toList();
    return run.structure() == null ? Optional.empty() : Optional.of(settings);
  }

  /** In meV per formula unit, or per atom where the formulas differ. */
  Optional<Double> wellDepth(Row row) {
    ChainResult.Crystal crystal = row.result.crystal();
    if (crystal == null || crystal.wellDepth() == null) {
      return Optional.empty();
    }
    double perAtom = crystal.wellDepth() * crystal.formulaUnits() / atoms(row.result).size();
    return Optional.of(varies.contains(COMPOSITION) ? perAtom : crystal.wellDepth());
  }

  String wellUnit() {
    return varies.contains(COMPOSITION) ? "meV per atom" : "meV per formula unit";
  }

  /** P and the well depth against what varies. */
  List<Plot> plots() {
    ToDoubleFunction<Row> place = place();
    var polarizations = new ArrayList<Plot.Point>();
    var wells = new ArrayList<Plot.Point>();
    for (Row row : rows) {
      double x = place.applyAsDouble(row);
      if (row.polarization().isPresent() && !Double.isNaN(x)) {
        polarizations.add(new Plot.Point(x, magnitude(row), row.name));
        wellDepth(row).ifPresent(depth -> wells.add(new Plot.Point(x, depth, row.name)));
      }
    }
    String caption = extrapolated() ? "P for dense strings." : "P of each chain.";
    return Stream.concat(
            plot(caption, "P, µC/cm²", polarizations),
            plot("How far the polar crystal lies below its parent.", wellUnit(), wells))
        .toList();
  }

  private Stream<Plot> plot(String caption, String up, List<Plot.Point> points) {
    String across = axis().map(ComparedProperty::axis).orElse("Row of the table");
    // A line is drawn only where nothing else changes along it.
    List<Plot.Point> line = axis().isPresent() && varies.size() == 1 ? points : List.of();
    return points.isEmpty()
        ? Stream.empty()
        : Stream.of(Plot.fitted(caption, across, up, points, line));
  }
}
