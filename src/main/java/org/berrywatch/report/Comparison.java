package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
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
  /**
   * P counts as converged within this part of its last value, or this many µC/cm² if that is more.
   */
  private static final double PART = 0.005;

  private static final double LEAST = 0.05;

  /** One chain. */
  public record Row(String name, ChainResult result) {}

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
        Stream.of(ComparedProperty.values()).filter(facet -> facet.differsIn(results)).toList();
    var unsorted = new Comparison(varies, given, null);
    ToDoubleFunction<Row> place = unsorted.place();
    var sorted =
        new Comparison(
            varies,
            unsorted.axis().isEmpty()
                ? given
                : given.stream().sorted(Comparator.comparingDouble(place)).toList(),
            null);
    return new Comparison(varies, sorted.rows, sorted.converged().orElse(null));
  }

  /**
   * Another composition brings another cell, and another cell often another mesh, so causes come
   * first.
   */
  private Optional<ComparedProperty> axis() {
    return Stream.of(
            ComparedProperty.COMPOSITION,
            ComparedProperty.HUBBARD,
            ComparedProperty.CELL,
            ComparedProperty.CUTOFF,
            ComparedProperty.MESH)
        .filter(varies::contains)
        .findFirst();
  }

  /** Where a row lies on the plots' axis; not a number if its result does not hold that. */
  private ToDoubleFunction<Row> place() {
    ComparedProperty axis = axis().orElse(null);
    if (axis == null) {
      return row -> rows.indexOf(row) + 1;
    }
    List<Row> known = rows.stream().filter(row -> !axis.of(row.result).isEmpty()).toList();
    ToDoubleFunction<Row> place =
        switch (axis) {
          case MESH -> row -> Objects.requireNonNull(row.result.mesh()).toKMesh().size();
          case CUTOFF -> row -> ComparedProperty.last(row.result).setup().cutoff();
          case HUBBARD ->
              row ->
                  ComparedProperty.last(row.result).setup().settings().stream()
                      .filter(setting -> setting.asHubbardEnergy().orElse("").startsWith("U"))
                      .flatMap(setting -> Stream.of(setting.value().split(" and ", -1)))
                      .mapToDouble(value -> Numbers.parse(Numbers.words(value).get(0)))
                      .max()
                      .orElse(0);
          case CELL -> widest(known, IntStream.range(0, 6).mapToObj(i -> strain(known, i)));
          case COMPOSITION ->
              widest(
                  known,
                  known.stream()
                      .flatMap(row -> ComparedProperty.atoms(row.result).keySet().stream())
                      .distinct()
                      .sorted(Comparator.reverseOrder())
                      .map(Comparison::share));
          case FUNCTIONAL, CODE -> rows::indexOf;
        };
    return row -> axis.of(row.result).isEmpty() ? Double.NaN : place.applyAsDouble(row);
  }

  /** In %, from the middle one of the rows. */
  private static ToDoubleFunction<Row> strain(List<Row> rows, int parameter) {
    double middle =
        rows.stream()
            .mapToDouble(row -> ComparedProperty.cell(row.result).get(parameter))
            .sorted()
            .toArray()[(rows.size() - 1) / 2];
    return row -> 100 * (ComparedProperty.cell(row.result).get(parameter) / middle - 1);
  }

  private static ToDoubleFunction<Row> share(String element) {
    return row ->
        100.0 * ComparedProperty.atoms(row.result).getOrDefault(element, 0) / atomsOf(row.result);
  }

  private static ToDoubleFunction<Row> widest(
      List<Row> rows, Stream<ToDoubleFunction<Row>> measures) {
    return measures
        .max(
            Comparator.comparingDouble(
                measure -> {
                  DoubleSummaryStatistics range =
                      rows.stream().mapToDouble(measure).summaryStatistics();
                  return Math.rint(1e6 * (range.getMax() - range.getMin()));
                }))
        .orElseThrow();
  }

  public static int atomsOf(ChainResult result) {
    return ComparedProperty.atoms(result).values().stream().mapToInt(count -> count).sum();
  }

  List<Row> stable() {
    return rows.stream().filter(row -> row.result.polarization() != null).toList();
  }

  /** Values for dense strings are set beside each other only if every row has one along its P. */
  boolean extrapolated() {
    return stable().stream()
        .map(row -> Objects.requireNonNull(row.result.polarization()))
        .allMatch(
            p ->
                p.extrapolated() != null
                    && p.extrapolated().unchangedAxes().stream()
                        .allMatch(axis -> Math.abs(p.reduced().get(axis)) < 1e-4));
  }

  private Vector3 polarization(Row row, boolean extrapolated) {
    ChainResult.Polarization p = Objects.requireNonNull(row.result.polarization());
    return Vector3.of(
        (extrapolated ? Objects.requireNonNull(p.extrapolated()).cartesian() : p.cartesian())::get);
  }

  private Optional<Convergence> converged() {
    if ((!varies.equals(List.of(ComparedProperty.MESH))
            && !varies.equals(List.of(ComparedProperty.CUTOFF)))
        || !besides().isEmpty()
        || rows.get(rows.size() - 1).result.polarization() == null) {
      return Optional.empty();
    }
    ComparedProperty facet = varies.get(0);
    // A setting that gives no number ends the series, whatever the coarser ones gave.
    var series = new ArrayList<Row>();
    for (Row row : rows) {
      if (row.result.polarization() == null) {
        series.clear();
      } else if (!facet.of(row.result).isEmpty()) {
        series.add(row);
      }
    }
    if (series.stream().map(row -> facet.of(row.result)).distinct().count() < 2
        || (facet == ComparedProperty.MESH && !refine(series))) {
      return Optional.empty();
    }
    boolean dense = extrapolated();
    Row last = series.get(series.size() - 1);
    double value = polarization(last, dense).norm();
    String from = null;
    double within = 0;
    for (int i = series.size() - 2; i >= 0; i--) {
      double off = Math.abs(polarization(series.get(i), dense).norm() - value);
      if (off > Math.max(LEAST, PART * value)) {
        return Optional.of(new Convergence(from, value, from == null ? off : within, dense));
      }
      within = Math.max(within, off);
      // A second copy of the last run shows nothing.
      from =
          facet.of(series.get(i).result).equals(facet.of(last.result))
              ? from
              : facet.of(series.get(i).result);
    }
    return Optional.of(new Convergence(from, value, within, dense));
  }

  /** Whether each mesh is denser than the one before it, and no coarser on any axis. */
  private static boolean refine(List<Row> series) {
    List<KMesh> meshes =
        series.stream()
            .map(row -> Objects.requireNonNull(row.result.mesh()).toKMesh())
            .distinct()
            .toList();
    return IntStream.range(1, meshes.size())
        .allMatch(
            i ->
                meshes.get(i).size() > meshes.get(i - 1).size()
                    && IntStream.range(0, 3)
                        .allMatch(
                            axis ->
                                meshes.get(i).divisions(axis)
                                    >= meshes.get(i - 1).divisions(axis)));
  }

  /** What at least two results hold, and have alike. */
  List<ComparedProperty> agreeing() {
    return Stream.of(ComparedProperty.values())
        .filter(
            facet ->
                !varies.contains(facet)
                    && rows.stream().filter(row -> !facet.of(row.result).isEmpty()).count() > 1)
        .toList();
  }

  /** What else differs that has no column, and that does not follow from what has one. */
  List<String> besides() {
    List<ChainResult> results =
        rows.stream().map(Row::result).filter(result -> !result.runs().isEmpty()).toList();
    var aspects = new LinkedHashMap<String, Function<ChainResult, String>>();
    aspects.put("spin", result -> Objects.toString(ComparedProperty.last(result).spin(), ""));
    aspects.put(
        "meaning",
        result ->
            result.polarization() == null
                ? ""
                : Objects.toString(result.polarization().meaning(), ""));
    if (!varies.contains(ComparedProperty.COMPOSITION) && !varies.contains(ComparedProperty.CODE)) {
      aspects.put(
          "potentials",
          result ->
              ComparedProperty.last(result).setup().checksums().values().stream()
                  .distinct()
                  .sorted()
                  .collect(Collectors.joining()));
      aspects.put("other settings", this::otherSettings);
    }
    if (!varies.contains(ComparedProperty.COMPOSITION) && !varies.contains(ComparedProperty.CELL)) {
      aspects.put(
          "atomic positions",
          result ->
              result.crystal() == null
                  ? ""
                  : PlainText.fixed(
                      result.crystal().distortions().get(result.crystal().distortions().size() - 1),
                      3));
    }
    aspects
        .values()
        .removeIf(
            aspect ->
                results.stream().map(aspect).filter(value -> !value.isEmpty()).distinct().count()
                    < 2);
    return List.copyOf(aspects.keySet());
  }

  /** Empty for a result of an earlier release, which recorded fewer. */
  private String otherSettings(ChainResult result) {
    ChainResult.RunFacts run = ComparedProperty.last(result);
    var topics =
        Set.of(
            Setting.Topic.BASIS, Setting.Topic.FIELD, Setting.Topic.BOUNDARY, Setting.Topic.OTHER);
    // By default these follow the cutoff or the mesh.
    String following =
        varies.contains(ComparedProperty.CUTOFF) ? "ecutrho|ecutfock|fft_.*" : "nqx.";
    return run.structure() == null
        ? ""
        : run.setup().settings().stream()
            .filter(
                setting -> topics.contains(setting.topic()) && !setting.name().matches(following))
            .map(setting -> setting.name() + setting.value())
            .collect(Collectors.joining(" ", "settings ", ""));
  }

  /** In meV per formula unit, or per atom where the formulas differ. */
  Optional<Double> wellDepth(Row row) {
    ChainResult.Crystal crystal = row.result.crystal();
    return Optional.ofNullable(crystal == null ? null : crystal.wellDepth())
        .map(
            depth ->
                varies.contains(ComparedProperty.COMPOSITION)
                    ? depth * Objects.requireNonNull(crystal).formulaUnits() / atomsOf(row.result)
                    : depth);
  }

  String wellUnit() {
    return varies.contains(ComparedProperty.COMPOSITION) ? "meV per atom" : "meV per formula unit";
  }

  /** P and the well depth against what varies. */
  List<Plot> plots() {
    ToDoubleFunction<Row> place = place();
    boolean dense = extrapolated();
    var polarizations = new ArrayList<Plot.Point>();
    var wells = new ArrayList<Plot.Point>();
    for (Row row : stable()) {
      double x = place.applyAsDouble(row);
      if (!Double.isNaN(x)) {
        polarizations.add(new Plot.Point(x, polarization(row, dense).norm(), row.name));
        wellDepth(row).ifPresent(depth -> wells.add(new Plot.Point(x, depth, row.name)));
      }
    }
    String across = axis().map(ComparedProperty::axis).orElse("Row of the table");
    // A line is drawn only where nothing else changes along it.
    boolean joined = axis().isPresent() && varies.size() == 1;
    var plots = new ArrayList<Plot>();
    if (!polarizations.isEmpty()) {
      plots.add(
          Plot.fitted(
              dense ? "P for dense strings." : "P on each mesh.",
              across,
              "P, µC/cm²",
              polarizations,
              joined ? polarizations : List.of()));
    }
    if (!wells.isEmpty()) {
      plots.add(
          Plot.fitted(
              "How far the polar crystal lies below its parent.",
              across,
              wellUnit(),
              wells,
              joined ? wells : List.of()));
    }
    return plots;
  }
}
