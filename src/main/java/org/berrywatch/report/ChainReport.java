package org.berrywatch.report;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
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

  private ChainReport() {}

  record Fact(String name, String value) {}

  record Gauge(String value, String percent, String limit, boolean failed) {}

  record Step(String name, String move, List<Gauge> gauges, List<Figures.FluxMap> maps) {}

  record Run(
      int index,
      String name,
      String gap,
      String bands,
      int points,
      String code,
      String settings,
      String pseudopotentials,
      String fingerprint,
      List<Fact> files) {}

  record View(
      String chain,
      String status,
      String magnitude,
      String headline,
      List<Fact> numbers,
      boolean hasFindings,
      String findingsTitle,
      List<Finding> findings,
      boolean computed,
      List<Figures.Curve> curves,
      List<Step> steps,
      List<Run> runs,
      List<Fact> provenance,
      String limits) {}

  public static String html(ChainResult result) {
    ChainResult.Polarization p = result.polarization();
    ChainResult.Provenance how = result.provenance();
    Thresholds limits = how == null ? Thresholds.DEFAULT : how.thresholds();
    String headline =
        switch (result.status()) {
          case STABLE -> "The gauge is stable in every segment, so this is the right branch.";
          case UNSTABLE -> "The gauge is not stable, so the number is withheld.";
          case REJECTED -> "These runs have no polarization to report.";
          case WAITING -> "The chain is not complete yet.";
        };
    List<Fact> numbers =
        p == null
            ? List.of()
            : List.of(
                new Fact("Cartesian, µC/cm²", Text.vector(p.cartesian(), 3)),
                new Fact("Electronic part", Text.vector(p.electronic(), 3)),
                new Fact("Ionic part", Text.vector(p.ionic(), 3)),
                new Fact("In quanta along a, b, c", Text.vector(p.reduced(), 5)));
    List<Step> steps =
        result.segments().stream()
            .map(
                s ->
                    new Step(
                        s.from() + " → " + s.to(),
                        Text.fixed(s.maxDisplacement(), 3),
                        List.of(
                            gauge(s.minSingularValueAcross(), limits.minSingularValue(), 1),
                            gauge(s.minSingularValueAlongK(), limits.minSingularValue(), 1),
                            gauge(s.maxEigenphase(), limits.maxEigenphase(), Math.PI)),
                        s.strings().stream()
                            .map(
                                strings ->
                                    Figures.map(
                                        strings, Objects.requireNonNull(result.mesh()).divisions()))
                            .toList()))
            .toList();
    return Html.render(
        "report.html",
        new View(
            result.chain(),
            result.status().toString(),
            p == null ? "" : Text.fixed(p.magnitude(), 2),
            headline,
            numbers,
            !result.findings().isEmpty(),
            p == null ? "What to do" : "Worth knowing",
            result.findings(),
            !steps.isEmpty(),
            p == null ? List.of() : Figures.path(result, p),
            steps,
            IntStream.range(0, result.runs().size())
                .mapToObj(i -> run(i, result.runs().get(i)))
                .toList(),
            provenance(result),
            "Singular values must stay above "
                + limits.minSingularValue()
                + ", and eigenphases below "
                + limits.maxEigenphase()
                + "."));
  }

  private static Gauge gauge(double value, double limit, double full) {
    return new Gauge(
        Text.fixed(value, 3),
        Text.fixed(100 * Math.min(1, value / full), 1),
        Text.fixed(100 * limit / full, 1),
        full == 1 ? value < limit : value > limit);
  }

  private static Run run(int index, ChainResult.RunFacts run) {
    return new Run(
        index,
        run.name(),
        Text.gap(run),
        run.occupiedBands().stream().map(String::valueOf).collect(Collectors.joining(" + ")),
        run.storedKPoints(),
        run.setup().code() + " " + run.setup().version(),
        run.setup().functional()
            + ", "
            + Text.fixed(run.setup().cutoff(), 1)
            + " eV, spin "
            + run.spin(),
        String.join(", ", new TreeSet<>(run.setup().pseudopotentials().values())),
        run.fingerprint(),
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
    if (how != null && result.mesh() != null) {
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
