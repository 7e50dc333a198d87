package org.berrywatch.compute;

import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.chain.Status;
import org.berrywatch.chain.Version;
import org.berrywatch.compute.meaning.Interpretation;
import org.berrywatch.compute.meaning.RunRecords;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.phases.PhaseMeshes;
import org.berrywatch.compute.phases.PhaseMethod;
import org.berrywatch.compute.phases.SecondOpinion;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.flux.Progress;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.linalg.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * Computes a chain's polarization, or says why there is none.
 *
 * @param memory a budget in bytes for the whole process
 * @param kernel asked for only if the runs can be compared
 * @param extrapolate whether the limit of dense strings is wanted too
 */
public record Computation(
    boolean align,
    boolean augment,
    Thresholds thresholds,
    int threads,
    OptionalLong memory,
    Supplier<Kernel> kernel,
    Progress progress,
    Clock clock,
    boolean extrapolate) {
  public Computation(
      boolean align,
      boolean augment,
      Thresholds thresholds,
      int threads,
      OptionalLong memory,
      Supplier<Kernel> kernel,
      Progress progress,
      Clock clock) {
    this(align, augment, thresholds, threads, memory, kernel, progress, clock, true);
  }

  /**
   * By the flux, or by the printed phases if some run has no wavefunction file at all and every run
   * has those.
   */
  public ChainResult of(String name, Candidate candidate) {
    return of(name, candidate, RunCache.methodFor(candidate));
  }

  public ChainResult of(String name, Candidate candidate, PolarizationMethod method) {
    long start = System.nanoTime();
    if (candidate.fromOpposite() && method == PolarizationMethod.PHASES) {
      return ChainResult.without(
              name,
              candidate,
              List.of(
                  Finding.error(
                      Finding.Code.INCOMPLETE,
                      "A chain from the opposite domain is computed from wavefunctions, and not"
                          + " from printed phases.",
                      "Keep the wavefunctions and use the flux, or run the nonpolar structure"
                          + " too.")))
          .by(method, List.of());
    }
    try (var readings = new RunCache(method)) {
      OrderedRuns assembly = OrderedRuns.of(candidate, readings, align && candidate.align());
      ChainResult result;
      try {
        result =
            assembly.blocked()
                ? blocked(name, candidate, assembly, readings, method)
                : compute(name, candidate, assembly, readings, method, start);
      } catch (RunProblem e) {
        result =
            ChainResult.without(
                    name,
                    candidate,
                    Stream.concat(Stream.of(e.finding()), assembly.findings().stream()).toList())
                .by(method, List.of());
      }
      // Whatever came out, a number or a fault, it says nothing of files that changed meanwhile.
      List<Finding> changes = readings.changes();
      return changes.isEmpty()
          ? result
          : ChainResult.without(name, candidate, changes).by(method, List.of());
    }
  }

  /**
   * A run by itself has no polarization, but it has a formal one, which people compare with other
   * programs'.
   */
  private ChainResult blocked(
      String name,
      Candidate candidate,
      OrderedRuns assembly,
      RunCache readings,
      PolarizationMethod method) {
    var findings = new ArrayList<>(assembly.findings());
    if (candidate.members().size() != 1 || assembly.runs().size() != 1) {
      return ChainResult.without(name, candidate, findings).by(method, List.of());
    }
    NamedRun run = assembly.runs().get(0);
    Vector3 formal =
        RunRecords.nearZero(
            run.hasStates() ? new FluxMethod(this).formal(run, findings) : PhaseMethod.formal(run));
    findings.addAll(Compatibility.warnings(List.of(run)));
    return ChainResult.without(name, candidate, findings)
        .by(method, List.of(RunRecords.of(run, formal, null, readings.files(run.member()))));
  }

  private ChainResult compute(
      String name,
      Candidate candidate,
      OrderedRuns assembly,
      RunCache readings,
      PolarizationMethod method,
      long start) {
    List<NamedRun> runs = assembly.runs();
    boolean aligned = align && candidate.align();
    AtomPath path = AtomPath.of(runs, aligned);
    Measurement measured =
        method == PolarizationMethod.FLUX
            ? new FluxMethod(this).measure(path, candidate.fromOpposite())
            : PhaseMethod.measure(path);
    boolean stable = measured.stable();
    Measurement.Flux flux = measured.flux();
    var interpretation = new Interpretation(measured);
    SecondOpinion own = SecondOpinion.of(measured);
    List<Finding> findings =
        Stream.of(
                measured.instabilities(),
                interpretation.findings(stable),
                measured.remarks(),
                Compatibility.warnings(runs),
                measured.path().remarks(stable),
                assembly.findings(),
                own.findings(),
                slowKernel(flux))
            .flatMap(List::stream)
            .toList();
    ChainResult.Polarization polarization = interpretation.polarization(own.cartesian());
    List<ChainResult.Segment> segments = flux == null ? List.of() : flux.segments();
    // From the opposite domain, the path has the halfway structure before the runs.
    List<Vector3> formal = interpretation.formal();
    List<ChainResult.RunFacts> facts =
        IntStream.range(0, runs.size())
            .mapToObj(
                i ->
                    RunRecords.of(
                        runs.get(i),
                        stable ? formal.get(formal.size() - runs.size() + i) : null,
                        flux == null ? null : flux.augmenting().errors().get(runs.get(i).name()),
                        readings.files(runs.get(i).member())))
            .toList();
    return new ChainResult(
        ChainResult.SCHEMA,
        name,
        stable ? Status.STABLE : Status.UNSTABLE,
        stable ? polarization : null,
        stable ? null : polarization,
        segments.stream()
            .map(s -> Math.min(s.minSingularValueAcross(), s.minSingularValueAlongK()))
            .min(Double::compare)
            .orElse(null),
        segments.stream().map(ChainResult.Segment::maxEigenphase).max(Double::compare).orElse(null),
        segments,
        findings,
        flux == null
            ? new PhaseMeshes(runs).shared().map(ChainResult.Mesh::of).orElse(null)
            : ChainResult.Mesh.of(flux.mesh()),
        facts,
        ChainResult.Source.of(candidate),
        provenance(
            flux,
            aligned,
            start,
            new MethodsParagraph(runs, measured, polarization, candidate.fromOpposite())),
        interpretation.crystal(),
        method);
  }

  private static List<Finding> slowKernel(Measurement.@Nullable Flux flux) {
    if (flux == null || flux.kernel().isNative()) {
      return List.of();
    }
    return List.of(
        Finding.note(
            Finding.Code.SLOW_KERNEL,
            "Computed with "
                + flux.kernel().description()
                + ", which gives the same result more slowly.",
            "For speed, use Linux on x86-64 or arm64, and install berrywatch where programs may be"
                + " executed."));
  }

  private ChainResult.Provenance provenance(
      Measurement.@Nullable Flux flux, boolean aligned, long start, MethodsParagraph methods) {
    return new ChainResult.Provenance(
        Version.NUMBER,
        clock.instant().truncatedTo(ChronoUnit.SECONDS).toString(),
        flux == null ? "none" : flux.kernel().description(),
        thresholds,
        aligned,
        flux != null && flux.augmenting().used(),
        flux == null ? 1 : flux.threads(),
        (System.nanoTime() - start) / 1e9,
        flux == null ? 0 : flux.kernel().seconds(),
        methods.paragraph(),
        methods.bibtex());
  }
}
