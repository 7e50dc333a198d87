package org.berrywatch.compute;

import java.util.List;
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
import org.berrywatch.linalg.Kernel;
import org.berrywatch.linalg.TimedKernel;

/** Measures a chain by Berry flux diagonalization. */
record FluxMethod(Computation settings) {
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
    var flux =
        new Measurement.Flux(
            segments, mesh, dense, phase.largestJump(), augmenting, timed, plan.threads());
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
    Vector3 formal = berryFlux.ownPhase(checked.runs().get(0)).formal(checked.runs().get(0));
    run.confirm();
    findings.addAll(checked.findings());
    return formal;
  }
}
