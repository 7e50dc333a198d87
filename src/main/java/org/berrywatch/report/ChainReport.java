package org.berrywatch.report;

import static org.berrywatch.report.PlainText.fixed;
import static org.berrywatch.report.PlainText.fixedOrEmpty;
import static org.berrywatch.report.PlainText.vector;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.compute.path.SettingsDescription;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.OwnFile;

/** A chain's report: one HTML file that needs nothing else. An untrusted number is not in it. */
public final class ChainReport {
  /** Knows a report by its title and by the first line of its style. */
  public static final OwnFile FILE =
      OwnFile.beginningWith(
          "<!doctype html>.*?<title>[^<]*:"
              + " (stable|unstable|rejected|waiting)</title>\\s*<style>\\s*:root \\{ --ink:");

  private static final int MAX_MOVES = 24;

  private ChainReport() {}

  record Fact(String name, String value) {}

  record Gauge(String value, String percent, String limit, boolean failed) {}

  record Step(
      String name,
      String move,
      List<Gauge> gauges,
      List<Figures.ZoneMap> overlaps,
      List<Figures.ZoneMap> fluxes) {}

  record Move(int atom, String species, List<String> components, String length, String percent) {}

  /** The template reads whatever needs no formatting from {@code facts}. */
  record Run(
      ChainResult.RunFacts facts,
      String energy,
      String relativeEnergy,
      String gap,
      String bands,
      String points,
      String formal,
      String settings,
      String pseudopotentials,
      List<Fact> checksums,
      List<Fact> files) {}

  /** The template reads whatever needs no formatting from {@code result} and {@code limits}. */
  record View(
      ChainResult result,
      Thresholds limits,
      List<String> words,
      String crystal,
      List<Headline.Line> values,
      String headline,
      List<Fact> numbers,
      List<Plot> plots,
      String movesRemark,
      List<Move> moves,
      List<Step> steps,
      List<Run> runs,
      List<Fact> provenance,
      boolean hasFindings,
      boolean hasSteps,
      boolean hasRuns) {}

  public static String html(ChainResult result) {
    ChainResult.Polarization p = result.quoted();
    ChainResult.Provenance how = result.provenance();
    Thresholds limits = how == null ? Thresholds.DEFAULT : how.thresholds();
    List<ChainResult.Move> moves = result.crystal() == null ? List.of() : result.crystal().moves();
    return Html.render(
        "report.html",
        new View(
            result,
            limits,
            Html.words(result.chain()),
            Headline.crystal(result),
            p == null ? List.of() : Headline.lines(result, p, 2),
            headline(result),
            p == null ? List.of() : numbers(p),
            p == null ? List.of() : Figures.plots(result, p),
            moves.isEmpty() ? "" : movesRemark(moves.size()),
            longest(moves),
            result.segments().stream().map(segment -> step(segment, result, limits)).toList(),
            IntStream.range(0, result.runs().size()).mapToObj(i -> run(i, result)).toList(),
            provenance(result),
            !result.findings().isEmpty(),
            !result.segments().isEmpty(),
            !result.runs().isEmpty()));
  }

  private static List<Fact> numbers(ChainResult.Polarization p) {
    var facts = new ArrayList<Fact>();
    facts.add(new Fact("P, µC/cm²", vector(p.cartesian(), 3)));
    if (Headline.hasTwoValues(p)) {
      facts.add(new Fact("As computed", vector(p.onMesh().cartesian(), 3)));
    }
    if (p.electronic() != null && p.ionic() != null) {
      facts.add(new Fact("Electronic part", vector(p.electronic(), 3)));
      facts.add(new Fact("Ionic part", vector(p.ionic(), 3)));
    }
    if (p.ownPhase() != null) {
      facts.add(new Fact("From the code's own Berry phase", vector(p.ownPhase().cartesian(), 3)));
    }
    Headline.vectors(p).forEach((name, vector) -> facts.add(new Fact(name, vector(vector, 3))));
    facts.add(new Fact("In quanta along a, b, c", vector(p.reduced(), 5)));
    return facts;
  }

  private static Step step(ChainResult.Segment segment, ChainResult result, Thresholds limits) {
    List<Integer> mesh = Objects.requireNonNull(result.mesh()).divisions();
    var overlaps = new ArrayList<Figures.ZoneMap>();
    for (ChainResult.Strings strings : segment.strings()) {
      List<Double> values = strings.minSingularValue();
      if (values != null) {
        overlaps.add(Figures.singularValues(strings, values, mesh, limits.minSingularValue()));
      }
    }
    return new Step(
        segment.from() + " → " + segment.to(),
        fixed(segment.maxDisplacement(), 3),
        List.of(
            gauge(segment.minSingularValueAcross(), limits.minSingularValue(), 1),
            gauge(segment.minSingularValueAlongK(), limits.minSingularValue(), 1),
            gauge(segment.maxEigenphase(), limits.maxEigenphase(), Math.PI)),
        overlaps,
        segment.strings().stream().map(strings -> Figures.fluxes(strings, mesh)).toList());
  }

  /** The longest moves, in the order of their atoms. */
  private static List<Move> longest(List<ChainResult.Move> all) {
    double[] lengths =
        all.stream().mapToDouble(move -> Vector3.of(move.cartesian()::get).norm()).toArray();
    double longest = Math.max(1e-3, Arrays.stream(lengths).max().orElse(0));
    return IntStream.range(0, lengths.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -lengths[i]))
        .limit(MAX_MOVES)
        .sorted()
        .map(i -> move(i + 1, all.get(i), lengths[i], longest))
        .toList();
  }

  private static Move move(int atom, ChainResult.Move move, double length, double longest) {
    List<String> parts = move.cartesian().stream().map(x -> fixed(x, 3)).toList();
    return new Move(
        atom, move.species(), parts, fixed(length, 3), fixed(100 * length / longest, 1));
  }

  private static Gauge gauge(double value, double limit, double full) {
    return new Gauge(
        fixed(value, 3),
        fixed(100 * Math.min(1, value / full), 1),
        fixed(100 * limit / full, 1),
        full == 1 ? value < limit : value > limit);
  }

  private static Run run(int index, ChainResult result) {
    ChainResult.RunFacts run = result.runs().get(index);
    var checksums = new ArrayList<Fact>();
    run.setup().checksums().forEach((species, sum) -> checksums.add(new Fact(species, sum)));
    return new Run(
        run,
        fixedOrEmpty(run.energy(), 4),
        fixedOrEmpty(PathPoint.relativeEnergy(result, index), 1),
        PlainText.gap(run),
        run.occupiedBands().stream().map(String::valueOf).collect(Collectors.joining(" + ")),
        run.storedKPoints() == 0 ? "" : String.valueOf(run.storedKPoints()),
        PlainText.formal(run),
        run.spin() == null ? "settings unknown" : settings(run),
        String.join(", ", new TreeSet<>(run.setup().pseudopotentials().values())),
        checksums,
        run.files().stream().map(ChainReport::file).toList());
  }

  private static String settings(ChainResult.RunFacts run) {
    var words = new SettingsDescription(run.setup());
    String theory = words.theory() + (words.hubbard().isEmpty() ? "" : ", " + words.hubbard());
    return "%s, %s eV, spin %s".formatted(theory, fixed(run.setup().cutoff(), 1), run.spin());
  }

  private static Fact file(FileStamp file) {
    Instant modified = Instant.ofEpochSecond(TimeUnit.NANOSECONDS.toSeconds(file.modified()));
    return new Fact(file.path(), file.size() + " bytes, " + modified);
  }

  private static List<Fact> provenance(ChainResult result) {
    var facts = new ArrayList<>(List.of(new Fact("Folder", result.source().folder())));
    ChainResult.Provenance how = result.provenance();
    boolean phases = result.method() == PolarizationMethod.PHASES;
    if (how == null || (!phases && result.mesh() == null)) {
      return facts;
    }
    String mesh =
        phases || result.mesh() == null ? "" : " on a " + result.mesh().toKMesh() + " mesh";
    String means = phases ? "from the Berry phases that the code printed" : "with " + how.kernel();
    facts.add(new Fact("Crystal", result.runs().get(0).formula() + mesh));
    facts.add(
        new Fact(
            "Computed",
            "%s by berrywatch %s %s".formatted(how.computed(), how.berrywatch(), means)));
    if (!phases) {
      facts.add(new Fact("Settings", options(how)));
    }
    return facts;
  }

  private static String options(ChainResult.Provenance how) {
    return "alignment %s, augmentation term %s, largest slip %s turns"
        .formatted(
            how.aligned() ? "on" : "off",
            how.augmented() ? "included" : "not included",
            how.thresholds().maxStringSlip());
  }

  private static String headline(ChainResult result) {
    boolean flux = result.method() == PolarizationMethod.FLUX;
    return switch (result.status()) {
      case STABLE ->
          ((flux
                      ? "The gauge is stable in every segment, so this is the right branch."
                      : Headline.FROM_PHASES)
                  + " "
                  + Headline.advice(result, Objects.requireNonNull(result.quoted())))
              .strip();
      case UNSTABLE -> instability(result, flux) + ", so the number is withheld.";
      case REJECTED -> "These runs have no polarization to report.";
      case WAITING -> "The chain is not complete yet.";
    };
  }

  private static String instability(ChainResult result, boolean flux) {
    if (result.errors().stream().anyMatch(e -> e.code() == Finding.Code.NOT_EXTRAPOLATED)) {
      return "The mesh has too few k-points";
    }
    return flux ? "The gauge is not stable" : "The printed phases leave the branch open";
  }

  private static String movesRemark(int atoms) {
    String cut =
        " These are the %s longest of %s; the JSON has them all.".formatted(MAX_MOVES, atoms);
    return "From the first structure to the last, in Å, less the mean move of all atoms."
        + (atoms > MAX_MOVES ? cut : "");
  }
}
