package org.berrywatch.chain;

import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.discovery.Candidate;
import org.berrywatch.discovery.Codes;
import org.berrywatch.flux.BerryFlux;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.flux.Progress;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.flux.Thresholds;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Fingerprint;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TimedKernel;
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

  public ChainResult of(String name, Candidate candidate, Codes codes) {
    long start = System.nanoTime();
    try (var readings = new Readings(codes)) {
      Assembly assembly = Assembly.of(candidate, readings, align && candidate.align());
      ChainResult result;
      try {
        result =
            assembly.blocked()
                ? ChainResult.without(name, candidate, assembly.findings())
                : compute(name, candidate, assembly, readings, start);
      } catch (RunProblem e) {
        result =
            ChainResult.without(
                name,
                candidate,
                Stream.concat(Stream.of(e.finding()), assembly.findings().stream()).toList());
      }
      // Whatever came out, a number or a fault, it says nothing of files that changed meanwhile.
      List<Finding> changes = readings.changes();
      return changes.isEmpty() ? result : ChainResult.without(name, candidate, changes);
    }
  }

  private ChainResult compute(
      String name, Candidate candidate, Assembly assembly, Readings readings, long start) {
    List<NamedRun> runs = assembly.runs();
    boolean aligned = align && candidate.align();
    AtomPath own = AtomPath.of(runs, aligned);
    List<AtomPath> starts = candidate.fromOpposite() ? OppositeDomain.starts(own) : List.of(own);
    var timed = new TimedKernel(kernel.get());
    Augmenting likely =
        Augmenting.of(starts.get(0).runs(), starts.get(0).origins(), augment, timed);
    MemoryPlan plan = MemoryPlan.of(likely.runs(), threads, memory);
    var berryFlux = new BerryFlux(timed, plan);
    AtomPath steps = OppositeDomain.likeliest(starts, berryFlux, timed);
    if (!steps.errors().isEmpty()) {
      return ChainResult.without(name, candidate, steps.errors());
    }
    Augmenting augmenting =
        (starts.size() == 1 ? likely : Augmenting.of(steps.runs(), steps.origins(), augment, timed))
            .checked(berryFlux);
    BerryFlux.Fluxes all =
        berryFlux.through(
            augmenting.runs(), extrapolate ? steps.weights().keySet() : Set.of(), progress);
    List<SegmentFlux> fluxes = all.segments();
    runs.forEach(NamedRun::confirm);

    var findings = new ArrayList<>(steps.instabilities(fluxes, thresholds));
    boolean stable = findings.isEmpty();
    DenseStrings dense =
        extrapolate
            ? DenseStrings.of(
                all.corrections(),
                steps.weights(),
                steps.last().run().spin().electronsPerBand(),
                thresholds)
            : null;
    var interpretation = new Interpretation(steps, steps.polarization(fluxes), dense);
    Stream.of(
            interpretation.findings(stable),
            augmenting.findings(),
            Compatibility.warnings(runs),
            steps.remarks(stable),
            assembly.findings())
        .forEach(findings::addAll);
    if (!timed.isNative()) {
      findings.add(
          Finding.note(
              Finding.Code.SLOW_KERNEL,
              "Computed with " + timed.description() + ", which gives the same result more slowly.",
              "For speed, use Linux on x86-64 or arm64, and install berrywatch where programs may"
                  + " be executed."));
    }
    ChainResult.Polarization polarization = interpretation.polarization();
    List<ChainResult.Segment> segments = steps.segments(fluxes);
    KMesh mesh = runs.get(0).unfolding().mesh();
    return new ChainResult(
        ChainResult.SCHEMA,
        name,
        stable ? Status.STABLE : Status.UNSTABLE,
        stable ? polarization : null,
        stable ? null : polarization,
        segments.stream()
            .mapToDouble(s -> Math.min(s.minSingularValueAcross(), s.minSingularValueAlongK()))
            .min()
            .orElseThrow(),
        segments.stream().mapToDouble(ChainResult.Segment::maxEigenphase).max().orElseThrow(),
        segments,
        findings,
        new ChainResult.Mesh(List.of(mesh.n1(), mesh.n2(), mesh.n3()), mesh.offset().toList()),
        runs.stream()
            .map(
                run ->
                    facts(run, augmenting.errors().get(run.name()), readings.files(run.member())))
            .toList(),
        ChainResult.Source.of(candidate),
        new ChainResult.Provenance(
            Version.NUMBER,
            clock.instant().truncatedTo(ChronoUnit.SECONDS).toString(),
            timed.description(),
            thresholds,
            aligned,
            augmenting.used(),
            plan.threads(),
            (System.nanoTime() - start) / 1e9,
            timed.seconds()),
        interpretation.crystal());
  }

  private static ChainResult.RunFacts facts(
      NamedRun named, @Nullable Double orthonormalityError, List<FileStamp> files) {
    Run run = named.run();
    var fingerprint = new Fingerprint().add(run.structure().labels().toString());
    Stream.concat(run.structure().vectors(), run.sampling().points().stream())
        .forEach(v -> fingerprint.add(v.x(), v.y(), v.z()));
    Arrays.stream(run.bands().energies()).flatMap(Arrays::stream).forEach(fingerprint::add);
    return new ChainResult.RunFacts(
        named.name(),
        String.valueOf(named.member().results()),
        run.structure().formula(),
        run.setup(),
        run.spin().kind(),
        named.filling().occupied(),
        named.filling().gap(),
        run.sampling().points().size(),
        orthonormalityError,
        fingerprint.hex(),
        FileStamp.folded(files),
        run.energy().isPresent() ? run.energy().getAsDouble() : null);
  }

  /**
   * @deprecated It takes a type of release 0.1.
   */
  @Deprecated(since = "0.2")
  public ChainResult of(
      String name, org.berrywatch.chain.Candidate candidate, org.berrywatch.chain.Codes codes) {
    return of(name, candidate.current(), codes.current());
  }
}
