package org.berrywatch.compute;

import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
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
import org.berrywatch.flux.Workers;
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
  /** With every correction on, and the fastest kernel. */
  public static Computation standard(
      Thresholds thresholds, int threads, OptionalLong memory, Progress progress) {
    return new Computation(
        true, true, thresholds, threads, memory, Kernel::best, progress, Clock.systemUTC(), true);
  }

  /**
   * By the flux, or by the printed phases if some run has no wavefunction file at all and every run
   * has those.
   */
  public ChainResult of(String name, Candidate candidate) {
    return of(name, candidate, RunCache.methodFor(candidate));
  }

  /** Throws a {@link CancellationException} if the thread is interrupted. */
  public ChainResult of(String name, Candidate candidate, PolarizationMethod method) {
    try (var cache = new RunCache(method)) {
      var task = new Task(name, candidate, method, cache, System.nanoTime());
      ChainResult result = attempt(task);
      // Whatever came out, a number or a fault, it says nothing of files that changed meanwhile.
      List<Finding> changes = cache.changes();
      return changes.isEmpty() ? result : task.withoutNumber(changes, List.of());
    } finally {
      // An interrupt closes the files in use, which would pass for a fault of the runs or the disk.
      Workers.stopIfInterrupted();
    }
  }

  /** One chain while it is being computed, since {@code start} in nanoseconds. */
  private record Task(
      String name, Candidate candidate, PolarizationMethod method, RunCache cache, long start) {
    ChainResult withoutNumber(List<Finding> findings, List<ChainResult.RunFacts> shown) {
      return ChainResult.without(name, candidate, findings).by(method, shown);
    }
  }

  private ChainResult attempt(Task task) {
    if (task.candidate.fromOpposite() && task.method == PolarizationMethod.PHASES) {
      return task.withoutNumber(List.of(oppositeNeedsStates()), List.of());
    }
    boolean aligned = align && task.candidate.align();
    OrderedRuns ordered = OrderedRuns.of(task.candidate, task.cache, aligned);
    try {
      return ordered.blocked() ? blocked(task, ordered) : measure(task, ordered, aligned);
    } catch (RunProblem e) {
      var findings = new ArrayList<>(ordered.findings());
      findings.add(0, e.finding());
      return task.withoutNumber(findings, List.of());
    }
  }

  /**
   * A run by itself has no polarization, but it has a formal one, which people compare with other
   * programs'.
   */
  private ChainResult blocked(Task task, OrderedRuns ordered) {
    var findings = new ArrayList<>(ordered.findings());
    if (task.candidate.members().size() != 1 || ordered.runs().size() != 1) {
      return task.withoutNumber(findings, List.of());
    }
    NamedRun run = ordered.runs().get(0);
    Vector3 formal =
        run.hasStates() ? new FluxMethod(this).formal(run, findings) : PhaseMethod.formal(run);
    findings.addAll(Compatibility.warnings(List.of(run)));
    var facts =
        RunRecords.of(run, RunRecords.nearZero(formal), null, task.cache.files(run.member()));
    return task.withoutNumber(findings, List.of(facts));
  }

  private ChainResult measure(Task task, OrderedRuns ordered, boolean aligned) {
    List<NamedRun> runs = ordered.runs();
    AtomPath path = AtomPath.of(runs, aligned);
    Measurement measured =
        task.method == PolarizationMethod.FLUX
            ? new FluxMethod(this).measure(path, task.candidate.fromOpposite())
            : PhaseMethod.measure(path);
    Measurement.Flux flux = measured.flux();
    var interpretation = new Interpretation(measured);
    SecondOpinion own = SecondOpinion.of(measured);
    var findings = new ArrayList<>(interpretation.instabilities());
    boolean stable = findings.isEmpty();
    findings.addAll(interpretation.findings(stable));
    findings.addAll(measured.remarks());
    findings.addAll(Compatibility.warnings(runs));
    findings.addAll(measured.path().remarks(stable));
    findings.addAll(ordered.findings());
    findings.addAll(own.findings());
    if (flux != null && !flux.kernel().isNative()) {
      findings.add(slowKernel(flux.kernel()));
    }
    ChainResult.Polarization polarization = interpretation.polarization(own.cartesian());
    Compatibility.requireSameSettings(
        runs, Objects.requireNonNull(polarization.meaning()), polarization.response() != null);
    if (stable
        && (polarization.meaning() == Meaning.DIFFERENCE || polarization.response() != null)) {
      UnseenDensities.requireNone(runs);
    }
    List<ChainResult.Segment> segments = flux == null ? List.of() : flux.segments();
    // From the opposite domain, the path has the halfway structure before the runs.
    List<Vector3> formal = interpretation.formal();
    var facts = new ArrayList<ChainResult.RunFacts>();
    for (NamedRun run : runs) {
      Vector3 shown = stable ? formal.get(formal.size() - runs.size() + facts.size()) : null;
      Double error = flux == null ? null : flux.augmenting().errors().get(run.name());
      facts.add(RunRecords.of(run, shown, error, task.cache.files(run.member())));
    }
    var methods = new MethodsParagraph(runs, measured, task.candidate.fromOpposite());
    methods.corrections(findings);
    return new ChainResult(
        ChainResult.SCHEMA,
        task.name,
        stable ? Status.STABLE : Status.UNSTABLE,
        stable ? polarization : null,
        stable ? null : polarization,
        segments.stream()
            .map(s -> Math.min(s.minSingularValueAcross(), s.minSingularValueAlongK()))
            .min(Double::compare)
            .orElse(null),
        segments.stream().map(ChainResult.Segment::maxEigenphase).max(Double::compare).orElse(null),
        segments,
        List.copyOf(findings),
        flux == null
            ? new PhaseMeshes(runs).shared().map(ChainResult.Mesh::of).orElse(null)
            : ChainResult.Mesh.of(flux.mesh()),
        List.copyOf(facts),
        ChainResult.Source.of(task.candidate),
        provenance(flux, aligned, task.start, methods),
        interpretation.crystal(),
        task.method);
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

  private static Finding oppositeNeedsStates() {
    return Finding.error(
        Finding.Code.INCOMPLETE,
        "A chain from the opposite domain is computed from wavefunctions, and not from printed"
            + " phases.",
        "Keep the wavefunctions and use the flux, or run the nonpolar structure too.");
  }

  private static Finding slowKernel(Kernel kernel) {
    return Finding.note(
        Finding.Code.SLOW_KERNEL,
        "Computed with " + kernel.description() + ", which gives the same result more slowly.",
        "For speed, use Linux on x86-64 or arm64, and install berrywatch where programs may be"
            + " executed.");
  }
}
