package org.berrywatch.report;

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

  record Run(
      String name,
      String energy,
      String relativeEnergy,
      String gap,
      String bands,
      String points,
      String formal,
      String code,
      String settings,
      String pseudopotentials,
      String fingerprint,
      List<Fact> checksums,
      List<Fact> files) {}

  record View(
      String chain,
      List<String> words,
      String status,
      String crystal,
      List<Headline.Line> values,
      String headline,
      List<Fact> numbers,
      boolean hasFindings,
      String findingsTitle,
      List<Finding> findings,
      boolean computed,
      List<Plot> plots,
      String movesRemark,
      List<Move> moves,
      List<Step> steps,
      boolean hasRuns,
      List<Run> runs,
      List<Fact> provenance,
      String limits,
      String methods,
      String bibtex) {}

  public static String html(ChainResult result) {
    ChainResult.Polarization p = result.polarization();
    ChainResult.Provenance how = result.provenance();
    Thresholds limits = how == null ? Thresholds.DEFAULT : how.thresholds();
    boolean flux = result.method() == PolarizationMethod.FLUX;
    String headline =
        switch (result.status()) {
          case STABLE ->
              (flux
                      ? "The gauge is stable in every segment, so this is the right branch. "
                      : Headline.FROM_PHASES)
                  + Headline.advice(Objects.requireNonNull(p));
          case UNSTABLE ->
              (flux ? "The gauge is not stable" : "The printed phases leave the branch open")
                  + ", so the number is withheld.";
          case REJECTED -> "These runs have no polarization to report.";
          case WAITING -> "The chain is not complete yet.";
        };
    List<Step> steps =
        result.segments().stream()
            .map(s -> step(s, Objects.requireNonNull(result.mesh()).divisions(), limits))
            .toList();
    List<ChainResult.Move> moves = result.crystal() == null ? List.of() : result.crystal().moves();
    String movesRemark =
        "From the first structure to the last, in Å, less the mean move of all atoms."
            + (moves.size() > MAX_MOVES
                ? " These are the "
                    + MAX_MOVES
                    + " longest of "
                    + moves.size()
                    + "; the JSON has them all."
                : "");
    return Html.render(
        "report.html",
        new View(
            result.chain(),
            Html.words(result.chain()),
            result.status().toString(),
            Headline.crystal(result),
            p == null ? List.of() : Headline.lines(result, p, 2),
            headline,
            p == null ? List.of() : numbers(p),
            !result.findings().isEmpty(),
            p == null ? "What to do" : "Worth knowing",
            result.findings(),
            !steps.isEmpty(),
            p == null ? List.of() : Figures.plots(result, p),
            moves.isEmpty() ? "" : movesRemark,
            moves(moves),
            steps,
            !result.runs().isEmpty(),
            IntStream.range(0, result.runs().size()).mapToObj(i -> run(i, result)).toList(),
            provenance(result),
            "Singular values must stay above "
                + limits.minSingularValue()
                + ", and eigenphases below "
                + limits.maxEigenphase()
                + ".",
            how == null ? "" : Objects.toString(how.methods(), ""),
            how == null ? "" : Objects.toString(how.bibtex(), "")));
  }

  private static List<Fact> numbers(ChainResult.Polarization p) {
    var facts = new ArrayList<Fact>();
    if (p.extrapolated() != null) {
      facts.add(
          new Fact("Extrapolated, µC/cm²", PlainText.vector(p.extrapolated().cartesian(), 3)));
    }
    facts.add(new Fact("As computed", PlainText.vector(p.cartesian(), 3)));
    if (p.electronic() != null && p.ionic() != null) {
      facts.add(new Fact("Electronic part", PlainText.vector(p.electronic(), 3)));
      facts.add(new Fact("Ionic part", PlainText.vector(p.ionic(), 3)));
    }
    if (p.ownPhase() != null) {
      facts.add(
          new Fact(
              "From the code's own Berry phase", PlainText.vector(p.ownPhase().cartesian(), 3)));
    }
    Headline.vectors(p)
        .forEach((name, vector) -> facts.add(new Fact(name, PlainText.vector(vector, 3))));
    facts.add(new Fact("In quanta along a, b, c", PlainText.vector(p.reduced(), 5)));
    return facts;
  }

  private static Step step(ChainResult.Segment segment, List<Integer> mesh, Thresholds limits) {
    var overlaps = new ArrayList<Figures.ZoneMap>();
    for (ChainResult.Strings strings : segment.strings()) {
      if (strings.minSingularValue() != null) {
        overlaps.add(
            Figures.singularValues(
                strings, strings.minSingularValue(), mesh, limits.minSingularValue()));
      }
    }
    return new Step(
        segment.from() + " → " + segment.to(),
        PlainText.fixed(segment.maxDisplacement(), 3),
        List.of(
            gauge(segment.minSingularValueAcross(), limits.minSingularValue(), 1),
            gauge(segment.minSingularValueAlongK(), limits.minSingularValue(), 1),
            gauge(segment.maxEigenphase(), limits.maxEigenphase(), Math.PI)),
        overlaps,
        segment.strings().stream().map(strings -> Figures.fluxes(strings, mesh)).toList());
  }

  private static List<Move> moves(List<ChainResult.Move> all) {
    double[] lengths =
        all.stream().mapToDouble(move -> Vector3.of(move.cartesian()::get).norm()).toArray();
    double longest = Math.max(1e-3, Arrays.stream(lengths).max().orElse(0));
    return IntStream.range(0, lengths.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -lengths[i]))
        .limit(MAX_MOVES)
        .sorted()
        .map(
            i ->
                new Move(
                    i + 1,
                    all.get(i).species(),
                    all.get(i).cartesian().stream().map(x -> PlainText.fixed(x, 3)).toList(),
                    PlainText.fixed(lengths[i], 3),
                    PlainText.fixed(100 * lengths[i] / longest, 1)))
        .toList();
  }

  private static Gauge gauge(double value, double limit, double full) {
    return new Gauge(
        PlainText.fixed(value, 3),
        PlainText.fixed(100 * Math.min(1, value / full), 1),
        PlainText.fixed(100 * limit / full, 1),
        full == 1 ? value < limit : value > limit);
  }

  private static Run run(int index, ChainResult result) {
    ChainResult.RunFacts run = result.runs().get(index);
    return new Run(
        run.name(),
        PlainText.fixedOrEmpty(run.energy(), 4),
        PlainText.fixedOrEmpty(PathPoint.relativeEnergy(result, index), 1),
        PlainText.gap(run),
        run.occupiedBands().stream().map(String::valueOf).collect(Collectors.joining(" + ")),
        run.storedKPoints() == 0 ? "" : String.valueOf(run.storedKPoints()),
        PlainText.formal(run),
        run.setup().code() + " " + run.setup().version(),
        run.spin() == null
            ? "settings unknown"
            : (new SettingsDescription(run.setup()).theory()
                        + ", "
                        + new SettingsDescription(run.setup()).hubbard())
                    .replaceFirst(", $", "")
                + ", "
                + PlainText.fixed(run.setup().cutoff(), 1)
                + " eV, spin "
                + run.spin(),
        String.join(", ", new TreeSet<>(run.setup().pseudopotentials().values())),
        run.fingerprint(),
        run.setup().checksums().entrySet().stream()
            .map(sum -> new Fact(sum.getKey(), sum.getValue()))
            .toList(),
        run.files().stream()
            .map(
                file ->
                    new Fact(
                        file.path(),
                        file.size()
                            + " bytes, "
                            + Instant.ofEpochSecond(
                                TimeUnit.NANOSECONDS.toSeconds(file.modified()))))
            .toList());
  }

  private static List<Fact> provenance(ChainResult result) {
    var facts = new ArrayList<>(List.of(new Fact("Folder", result.source().folder())));
    ChainResult.Provenance how = result.provenance();
    if (how != null && result.method() == PolarizationMethod.PHASES) {
      facts.add(new Fact("Crystal", result.runs().get(0).formula()));
      facts.add(
          new Fact(
              "Computed",
              how.computed()
                  + " by berrywatch "
                  + how.berrywatch()
                  + " from the Berry phases that the code printed"));
    } else if (how != null && result.mesh() != null) {
      facts.add(
          new Fact(
              "Crystal",
              result.runs().get(0).formula() + " on a " + result.mesh().toKMesh() + " mesh"));
      facts.add(
          new Fact(
              "Computed",
              how.computed() + " by berrywatch " + how.berrywatch() + " with " + how.kernel()));
      facts.add(
          new Fact(
              "Settings",
              "alignment "
                  + (how.aligned() ? "on" : "off")
                  + ", augmentation term "
                  + (how.augmented() ? "included" : "not included")
                  + ", largest slip "
                  + how.thresholds().maxStringSlip()
                  + " turns"));
    }
    return facts;
  }
}
