package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;

/** The Berry flux through every plaquette of a chain, one structure at a time. */
public final class BerryFlux {
  private final Kernel kernel;
  private final Workers workers;
  private final OrthonormalityErrors errors = new OrthonormalityErrors();
  private final List<Workspace> workspaces;

  public BerryFlux(Kernel kernel, MemoryPlan plan) {
    this.kernel = kernel;
    workers = new Workers(plan.threads());
    workspaces =
        Stream.generate(() -> new Workspace(kernel, plan, errors)).limit(plan.threads()).toList();
  }

  public Kernel kernel() {
    return kernel;
  }

  /**
   * The flux through a chain, for each channel that has electrons.
   *
   * @param corrections of those runs that were to be extrapolated
   * @param ownPhases of those runs whose own Berry phase was asked for, by their places
   */
  public record Fluxes(
      List<SegmentFlux> segments,
      List<StringCorrection> corrections,
      Map<Integer, OwnPhase> ownPhases) {}

  /**
   * Goes through the segments in order, and keeps the links of only two structures at a time.
   *
   * @param extrapolated the places of the runs that also get their {@link Triangles}
   * @param whole the places of the runs that also get their own Berry phase
   */
  public Fluxes through(
      List<MeshRun> runs, Set<Integer> extrapolated, Set<Integer> whole, Progress progress) {
    var plaquettes = new Plaquettes(MeshSymmetry.commonTo(runs));
    var triangles = new HashMap<Integer, Triangles>();
    var strings = new HashMap<Integer, WholeStrings>();
    // The links within each run: those of the plaquettes, and then any that only it needs.
    var alongK = new ArrayList<List<Link>>();
    List<Link> sides = plaquettes.linksAlongK();
    int capacity = sides.size();
    for (int s = 0; s < runs.size(); s++) {
      var links = new LinkedHashSet<>(sides);
      if (extrapolated.contains(s)) {
        triangles.put(s, new Triangles(MeshSymmetry.commonTo(List.of(runs.get(s))), plaquettes));
        links.addAll(triangles.get(s).links());
      }
      if (whole.contains(s)) {
        strings.put(s, new WholeStrings(runs.get(s), sides));
        links.addAll(strings.get(s).links());
      }
      alongK.add(links.size() == sides.size() ? sides : List.copyOf(links));
      capacity += links.size() - sides.size();
    }
    var reversal = new TimeReversal(runs);
    long total =
        runs.get(0).channels().length
            * IntStream.range(1, runs.size())
                .mapToLong(s -> reversal.independent(linksOf(s, plaquettes, alongK)).size())
                .sum();
    var done = new AtomicLong();
    Runnable onLink = () -> progress.advance(done.incrementAndGet(), total);
    int nodes = plaquettes.mesh().size();
    var fluxes = new Fluxes(new ArrayList<>(), new ArrayList<>(), new HashMap<>());
    for (int channel : runs.get(0).channels()) {
      int bands = runs.get(0).occupied().get(channel);
      try (var even = new LinkStore(6 * nodes, capacity, bands);
          var odd = new LinkStore(6 * nodes, capacity, bands);
          var across = new LinkStore(nodes, plaquettes.linksAcross().size(), bands)) {
        checkUnread(reversal, runs.get(0), channel, plaquettes::touches);
        for (int s = 1; s < runs.size(); s++) {
          LinkStore earlier = s % 2 == 0 ? odd : even;
          LinkStore later = s % 2 == 0 ? even : odd;
          MeshRun current = runs.get(s);
          var sweep =
              new LinkSweep(runs.get(s - 1), current, channel, earlier, later, across, reversal);
          compute(sweep, linksOf(s, plaquettes, alongK), plaquettes::place, onLink);
          checkUnread(reversal, current, channel, plaquettes::touches);
          fluxes.segments.add(SegmentFlux.of(s - 1, sweep, plaquettes, kernel, workers));
          for (int run : s == 1 ? List.of(0, 1) : List.of(s)) {
            LinkStore own = run == s ? later : earlier;
            if (triangles.containsKey(run)) {
              fluxes.corrections.add(triangles.get(run).correction(run, own, kernel, workers));
            }
            if (strings.containsKey(run)) {
              OwnPhase phase = strings.get(run).phase(channel, own, kernel, workers);
              fluxes.ownPhases.merge(run, phase, OwnPhase::plus);
            }
          }
        }
      }
    }
    runs.forEach(errors::requireEven);
    return fluxes;
  }

  /**
   * The links that lead to run {@code s} and those within it, and for the first segment those of
   * run 0 too.
   */
  private static List<Link> linksOf(int s, Plaquettes plaquettes, List<List<Link>> alongK) {
    var links = new ArrayList<Link>();
    if (s == 1) {
      alongK.get(0).forEach(link -> links.add(link.inPrevious()));
    }
    links.addAll(plaquettes.linksAcross());
    links.addAll(alongK.get(s));
    return links;
  }

  /** The links are sorted by the places of their nodes, so that each thread's lie together. */
  private void compute(
      LinkSweep sweep, List<Link> wanted, IntUnaryOperator place, Runnable onLink) {
    var links = new ArrayList<>(sweep.reversal().independent(wanted));
    links.sort(Comparator.comparingInt(link -> place.applyAsInt(link.node())));
    workers.share(
        links.size(),
        (worker, from, to) ->
            sweep.compute(links.subList(from, to), workspaces.get(worker), onLink));
    sweep.complete(wanted, Set.copyOf(links));
  }

  /** The Berry phase of a run by itself. */
  public OwnPhase ownPhase(MeshRun run) {
    var strings = new WholeStrings(run, List.of());
    List<Link> links = strings.links();
    OwnPhase sum = OwnPhase.NONE;
    for (int channel : run.channels()) {
      int bands = run.occupied().get(channel);
      try (var store = new LinkStore(3 * run.mesh().size(), links.size(), bands)) {
        compute(LinkSweep.into(store, run, run, channel), links, node -> node, () -> {});
        sum = sum.plus(strings.phase(channel, store, kernel, workers));
      }
    }
    errors.requireEven(run);
    return sum;
  }

  /** The smallest singular value of the links between two runs at the first node. */
  public double overlapAcross(MeshRun previous, MeshRun current) {
    double smallest = 1;
    for (int channel : current.channels()) {
      try (var store = new LinkStore(1, 1, current.occupied().get(channel))) {
        LinkSweep.into(store, previous, current, channel)
            .compute(List.of(Link.across(0)), workspaces.get(0), () -> {});
        smallest = Math.min(smallest, store.singularValue(0));
      }
    }
    return smallest;
  }

  /** How far the run's states at its first node are from orthonormal under its metric. */
  public double orthonormalityError(MeshRun run) {
    return workspaces
        .get(0)
        .load(run, run.occupied().get(0) > 0 ? 0 : 1, 0, 0)
        .orthonormalityError();
  }

  /** A damaged file casts doubt on its run even where symmetry made it needless. */
  private void checkUnread(TimeReversal reversal, MeshRun run, int channel, IntPredicate read) {
    List<Unfolding.Image> used = reversal.gauged(run).unfolding().images();
    var seen = new HashSet<Integer>();
    IntStream.range(0, used.size()).filter(read).forEach(node -> seen.add(used.get(node).stored()));
    check(run, channel, seen);
  }

  /** Looks for damage in each stored k-point that is not yet {@code seen}, and adds it there. */
  private void check(MeshRun run, int channel, Set<Integer> seen) {
    List<Unfolding.Image> images = run.unfolding().images();
    int[] nodes =
        IntStream.range(0, images.size()).filter(k -> seen.add(images.get(k).stored())).toArray();
    workers.share(
        nodes.length,
        (worker, from, to) -> {
          for (int i = from; i < to; i++) {
            workspaces.get(worker).check(run, channel, nodes[i]);
          }
        });
  }
}
