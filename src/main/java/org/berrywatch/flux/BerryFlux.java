package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.states.MeshRun;

/** The Berry flux through every plaquette of a chain, one structure at a time. */
public final class BerryFlux {
  private final Kernel kernel;
  private final Team team;
  private final OrthonormalityErrors misses = new OrthonormalityErrors();
  private final List<Workspace> workspaces;

  public BerryFlux(Kernel kernel, MemoryPlan plan) {
    this.kernel = kernel;
    team = new Team(plan.threads());
    workspaces =
        Stream.generate(() -> new Workspace(kernel, plan, misses)).limit(plan.threads()).toList();
  }

  /** How far the run's states at its first node are from orthonormal under its metric. */
  public double orthonormalityError(MeshRun run) {
    int channel = run.occupied().get(0) > 0 ? 0 : 1;
    return workspaces.get(0).load(run, channel, 0, 0).orthonormalityError();
  }

  /**
   * Holds every stored k-point against the run's metric, for a run whose links will go without it.
   */
  public void verify(MeshRun run) {
    var seen = new HashSet<Integer>();
    int[] nodes =
        IntStream.range(0, run.mesh().size())
            .filter(node -> seen.add(run.unfolding().images().get(node).stored()))
            .toArray();
    for (int channel :
        IntStream.range(0, run.occupied().size())
            .filter(c -> run.occupied().get(c) > 0)
            .toArray()) {
      check(run, channel, nodes);
    }
    misses.requireEven(run);
  }

  /** The smallest singular value of the links between two runs at the first node. */
  public double overlapAcross(MeshRun previous, MeshRun current) {
    double smallest = 1;
    var reversal = new TimeReversal(List.of(previous, current));
    for (int channel = 0; channel < current.occupied().size(); channel++) {
      if (current.occupied().get(channel) > 0) {
        try (var store = new LinkStore(1, 1, current.occupied().get(channel))) {
          new LinkSweep(
                  reversal.gauged(previous),
                  reversal.gauged(current),
                  channel,
                  store,
                  store,
                  store,
                  reversal)
              .compute(List.of(Link.across(0)), workspaces.get(0), () -> {});
          smallest = Math.min(smallest, store.singularValue(0));
        }
      }
    }
    return smallest;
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
      Map<Integer, OwnPhase> ownPhases) {
    public Fluxes(List<SegmentFlux> segments, List<StringCorrection> corrections) {
      this(segments, corrections, Map.of());
    }
  }

  /** The Berry phase of a run by itself. */
  public OwnPhase ownPhase(MeshRun run) {
    var strings = new WholeStrings(run, List.of());
    List<Link> links = strings.links();
    var reversal = new TimeReversal(List.of(run));
    MeshRun gauged = reversal.gauged(run);
    OwnPhase sum = OwnPhase.NONE;
    for (int channel = 0; channel < run.occupied().size(); channel++) {
      if (run.occupied().get(channel) > 0) {
        try (var store =
            new LinkStore(3 * run.mesh().size(), links.size(), run.occupied().get(channel))) {
          compute(
              new LinkSweep(gauged, gauged, channel, store, store, store, reversal),
              links,
              Link::node,
              () -> {});
          sum = sum.plus(strings.phase(channel, store, kernel, team));
        }
      }
    }
    misses.requireEven(run);
    return sum;
  }

  /** One entry for each segment and each channel that has electrons. */
  public List<SegmentFlux> through(List<MeshRun> runs, Progress progress) {
    return through(runs, Set.of(), progress).segments();
  }

  /** The runs at the places {@code extrapolated} also get their {@link Triangles}. */
  public Fluxes through(List<MeshRun> runs, Set<Integer> extrapolated, Progress progress) {
    return through(runs, extrapolated, Set.of(), progress);
  }

  /** And those at the places {@code whole} get their own Berry phase. */
  public Fluxes through(
      List<MeshRun> runs, Set<Integer> extrapolated, Set<Integer> whole, Progress progress) {
    var plaquettes = new Plaquettes(CommonSymmetry.of(runs));
    var strings = new HashMap<Integer, WholeStrings>();
    whole.forEach(s -> strings.put(s, new WholeStrings(runs.get(s), plaquettes.linksAlongK())));
    var triangles = new HashMap<Integer, Triangles>();
    extrapolated.forEach(
        s -> triangles.put(s, new Triangles(CommonSymmetry.of(List.of(runs.get(s))), plaquettes)));
    List<Integer> occupied = runs.get(0).occupied();
    int alongK = plaquettes.linksAlongK().size();
    var further = new HashMap<Integer, Set<Link>>();
    triangles.forEach(
        (s, own) -> further.computeIfAbsent(s, place -> new LinkedHashSet<>()).addAll(own.links()));
    strings.forEach(
        (s, own) -> further.computeIfAbsent(s, place -> new LinkedHashSet<>()).addAll(own.links()));
    int extra = further.values().stream().mapToInt(Set::size).sum();
    var reversal = new TimeReversal(runs);
    long total =
        occupied.stream().filter(n -> n > 0).count()
            * IntStream.range(1, runs.size())
                .mapToLong(s -> reversal.independent(linksOf(s, plaquettes, further)).size())
                .sum();
    var done = new AtomicLong();
    int nodes = plaquettes.mesh().size();
    var fluxes = new Fluxes(new ArrayList<>(), new ArrayList<>(), new HashMap<>());
    for (int channel = 0; channel < occupied.size(); channel++) {
      int bands = occupied.get(channel);
      if (bands == 0) {
        continue;
      }
      try (var even = new LinkStore(6 * nodes, alongK + extra, bands);
          var odd = new LinkStore(6 * nodes, alongK + extra, bands);
          var across = new LinkStore(nodes, plaquettes.linksAcross().size(), bands)) {
        checkTheRest(runs.get(0), channel, plaquettes, reversal);
        for (int s = 1; s < runs.size(); s++) {
          var sweep =
              new LinkSweep(
                  reversal.gauged(runs.get(s - 1)),
                  reversal.gauged(runs.get(s)),
                  channel,
                  s % 2 == 0 ? odd : even,
                  s % 2 == 0 ? even : odd,
                  across,
                  reversal);
          compute(
              sweep,
              linksOf(s, plaquettes, further),
              link -> plaquettes.place(link.node()),
              () -> progress.advance(done.incrementAndGet(), total));
          checkTheRest(runs.get(s), channel, plaquettes, reversal);
          fluxes.segments.add(
              SegmentFlux.of(
                  s - 1,
                  channel,
                  plaquettes,
                  sweep.earlier(),
                  sweep.later(),
                  across,
                  kernel,
                  team));
          for (int run : s == 1 ? List.of(0, 1) : List.of(s)) {
            if (triangles.containsKey(run)) {
              fluxes.corrections.add(
                  triangles.get(run).correction(run, run % 2 == 0 ? even : odd, kernel, team));
            }
            if (strings.containsKey(run)) {
              fluxes.ownPhases.merge(
                  run,
                  strings.get(run).phase(channel, run % 2 == 0 ? even : odd, kernel, team),
                  OwnPhase::plus);
            }
          }
        }
      }
    }
    runs.forEach(misses::requireEven);
    return fluxes;
  }

  /**
   * The links that lead to run {@code s} and those within it, and for the first segment those of
   * run 0 too.
   */
  private static List<Link> linksOf(int s, Plaquettes plaquettes, Map<Integer, Set<Link>> further) {
    IntFunction<Stream<Link>> within =
        run ->
            Stream.concat(
                plaquettes.linksAlongK().stream(), further.getOrDefault(run, Set.of()).stream());
    Stream<Link> first = s == 1 ? within.apply(0).map(Link::inPrevious) : Stream.empty();
    Stream<Link> later = Stream.concat(plaquettes.linksAcross().stream(), within.apply(s));
    return Stream.concat(first, later).toList();
  }

  /** In the order of their places in a sweep through the zone, each thread's links lie together. */
  private void compute(
      LinkSweep sweep, List<Link> wanted, ToIntFunction<Link> place, Runnable onLink) {
    List<Link> links =
        sweep.reversal().independent(wanted).stream()
            .sorted(Comparator.comparingInt(place))
            .toList();
    team.share(
        links.size(),
        (member, from, to) ->
            sweep.compute(links.subList(from, to), workspaces.get(member), onLink));
    sweep.complete(wanted, Set.copyOf(links));
  }

  /** A damaged file casts doubt on its run even where symmetry made it needless. */
  private void checkTheRest(
      MeshRun run, int channel, Plaquettes plaquettes, TimeReversal reversal) {
    List<Unfolding.Image> images = run.unfolding().images();
    List<Unfolding.Image> used = reversal.gauged(run).unfolding().images();
    var seen = new HashSet<Integer>();
    IntStream.range(0, images.size())
        .filter(plaquettes::touches)
        .forEach(node -> seen.add(used.get(node).stored()));
    int[] rest =
        IntStream.range(0, images.size())
            .filter(node -> seen.add(images.get(node).stored()))
            .toArray();
    check(run, channel, rest);
  }

  /** Looks for damage, and holds the states against their metric if they have one. */
  private void check(MeshRun run, int channel, int[] nodes) {
    team.share(
        nodes.length,
        (member, from, to) -> {
          Workspace own = workspaces.get(member);
          for (int node : Arrays.copyOfRange(nodes, from, to)) {
            try {
              if (run.metric() == null) {
                own.reader().check(run, channel, node);
              } else {
                own.verify(own.load(run, channel, node, 0), channel, node);
              }
            } catch (IllegalArgumentException e) {
              throw run.damaged(channel, node, e);
            }
          }
        });
  }
}
