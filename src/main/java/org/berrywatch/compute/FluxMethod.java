package org.berrywatch.compute;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.AugmentedRuns;
import org.berrywatch.compute.path.MagneticOrder;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.path.OppositeDomain;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.BerryFlux;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.MemoryPlan;
import org.berrywatch.flux.OwnPhase;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.flux.SegmentFlux;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TimedKernel;

/** Measures a chain by Berry flux diagonalization. */
record FluxMethod(Computation settings) {
  /** In turns. Bands that cross between two strings part their phases by a half. */
  private static final double JUMP = 0.4;

  /** Throws a {@link RunProblem} if the states cannot be used. */
  Measurement measure(AtomPath own, boolean fromOpposite) {
    List<AtomPath> starts = fromOpposite ? OppositeDomain.starts(own) : List.of(own);
    var timed = new TimedKernel(settings.kernel().get());
    AugmentedRuns likely =
        AugmentedRuns.of(starts.get(0).runs(), starts.get(0).origins(), settings.augment(), timed);
    MemoryPlan plan = MemoryPlan.of(likely.runs(), settings.threads(), settings.memory());
    var berryFlux = new BerryFlux(timed, plan);
    AtomPath path = MagneticOrder.matched(OppositeDomain.likeliest(starts, berryFlux), berryFlux);
    path.requireSameValences();
    AugmentedRuns augmenting =
        (path.runs().equals(starts.get(0).runs())
                ? likely
                : AugmentedRuns.of(path.runs(), path.origins(), settings.augment(), timed))
            .checked(berryFlux);
    // The path gives each run's formal polarization from that of the first.
    int first = path.runs().size() - own.runs().size();
    Set<Integer> ends = settings.extrapolate() ? path.weights().keySet() : Set.of();
    BerryFlux.Fluxes all =
        berryFlux.through(augmenting.runs(), ends, Set.of(first), settings.progress());
    own.runs().forEach(NamedRun::confirm);
    int electrons = path.last().run().states().spin().electronsPerBand();
    DenseStrings dense =
        settings.extrapolate()
            ? DenseStrings.of(all.corrections(), path.weights(), electrons, settings.thresholds())
            : null;
    PolarizationChange change = path.polarization(all.segments());
    OwnPhase phase = Objects.requireNonNull(all.ownPhases().get(first));
    Vector3 formal = phase.formal(augmenting.runs().get(first));
    List<Finding> instabilities = path.instabilities(all.segments(), settings.thresholds());
    for (Finding weak : instabilities) {
      if (weak.code() == Finding.Code.LOW_OVERLAP_ACROSS) {
        MagneticOrder.requireRoomBetween(path, Objects.requireNonNull(weak.where()).segment());
      }
    }
    List<ChainResult.Segment> segments = path.segments(all.segments());
    KMesh mesh = own.last().unfolding().mesh();
    // Where neighbouring k-points barely overlap, the strings' phases mean nothing.
    boolean coarse =
        instabilities.stream().anyMatch(weak -> weak.code() == Finding.Code.LOW_OVERLAP_ALONG_K);
    int last = path.runs().size() - 1;
    for (int s = first; s <= last && !coarse; s++) {
      // Strings that slip pass half a turn on the way, and the slip has the better remedy.
      if (s == first || s == last || instabilities.isEmpty()) {
        requireSmoothStrings(path.runs().get(s), phase, between(first, s, all.segments()));
      }
    }
    var flux = new Measurement.Flux(segments, mesh, dense, augmenting, timed, plan.threads());
    Vector3 start = formal.minus(change.path().get(first));
    return new Measurement(path, change, instabilities, augmenting.findings(), start, true, flux);
  }

  /**
   * The formal polarization of a run by itself, in quanta and modulo 1. What makes it doubtful is
   * added to the findings.
   */
  Vector3 formal(NamedRun run, List<Finding> findings) {
    Kernel kernel = settings.kernel().get();
    AugmentedRuns placed =
        AugmentedRuns.of(List.of(run), List.of(Vector3.ZERO), settings.augment(), kernel);
    var berryFlux =
        new BerryFlux(kernel, MemoryPlan.of(placed.runs(), settings.threads(), settings.memory()));
    AugmentedRuns checked = placed.checked(berryFlux);
    OwnPhase phase = berryFlux.ownPhase(checked.runs().get(0));
    run.confirm();
    requireSmoothStrings(run, phase, List.of());
    findings.addAll(checked.findings());
    return phase.formal(checked.runs().get(0));
  }

  private static List<SegmentFlux> between(int from, int to, List<SegmentFlux> fluxes) {
    return fluxes.stream().filter(flux -> flux.segment() >= from && flux.segment() < to).toList();
  }

  /** The segments lead to the run from the one whose phase is given. */
  private static void requireSmoothStrings(NamedRun run, OwnPhase phase, List<SegmentFlux> onward) {
    KMesh mesh = run.unfolding().mesh();
    double jump = phase.largestJump(mesh, onward);
    if (jump > JUMP) {
      throw new RunProblem(bandsCross(jump, mesh).about(run.name()));
    }
  }

  private static Finding bandsCross(double jump, KMesh mesh) {
    return Finding.error(
        Finding.Code.METALLIC,
        String.format(
            Locale.ROOT,
            "its Berry phase jumps by %.2f turns between neighbouring strings, so its bands most"
                + " likely cross between the points of its %s mesh. A semimetal has no"
                + " polarization.",
            jump,
            mesh),
        "Check its gap on a denser mesh, and if it has one, rerun the chain on that mesh. If it is"
            + " the nonpolar end, leave it out and step over it with --from-opposite.");
  }
}
