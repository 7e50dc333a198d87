package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.berrywatch.dft.MeshRun;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.linalg.Kernel;

/** The Berry flux through every plaquette of a chain, one structure at a time. */
public final class BerryFlux {
  private final Kernel kernel;
  private final Team team;
  private final List<Workspace> workspaces;

  public BerryFlux(Kernel kernel, MemoryPlan plan) {
    this.kernel = kernel;
    team = new Team(plan.threads());
    workspaces = Stream.generate(() -> new Workspace(kernel, plan)).limit(plan.threads()).toList();
  }

  /** How far the run's states at its first node are from orthonormal under its metric. */
  public double orthonormalityError(MeshRun run) {
    int channel = run.occupied().get(0) > 0 ? 0 : 1;
    return workspaces.get(0).load(run, channel, 0, 0).orthonormalityError();
  }

  /** One entry for each segment and each channel that has electrons. */
  public List<SegmentFlux> through(List<MeshRun> runs, Progress progress) {
    var plaquettes =
        new Plaquettes(
            runs.get(0).mesh(),
            CommonSymmetry.of(runs),
            runs.stream().allMatch(r -> r.run().spin().timeReversal()));
    List<Integer> occupied = runs.get(0).occupied();
    List<Link> later = plaquettes.links(false, true);
    // With room for two structures, one sweep over the first segment saves reading its first
    // structure twice.
    List<List<Link>> first =
        workspaces.get(0).capacity() >= 2 * plaquettes.frontier()
            ? List.of(plaquettes.links(true, true))
            : List.of(plaquettes.links(true, false), later);
    long total =
        occupied.stream().filter(n -> n > 0).count()
            * (first.stream().mapToInt(List::size).sum() + (runs.size() - 2L) * later.size());
    var done = new AtomicLong();
    int nodes = plaquettes.mesh().size();
    var segments = new ArrayList<SegmentFlux>();
    for (int channel = 0; channel < occupied.size(); channel++) {
      int bands = occupied.get(channel);
      if (bands == 0) {
        continue;
      }
      try (var even = new LinkStore(3 * nodes, bands);
          var odd = new LinkStore(3 * nodes, bands);
          var across = new LinkStore(nodes, bands)) {
        checkTheRest(runs.get(0), channel, plaquettes);
        for (int s = 1; s < runs.size(); s++) {
          var sweep =
              new LinkSweep(
                  runs.get(s - 1),
                  runs.get(s),
                  channel,
                  s % 2 == 0 ? odd : even,
                  s % 2 == 0 ? even : odd,
                  across);
          for (List<Link> links : s == 1 ? first : List.of(later)) {
            team.share(
                links.size(),
                (member, from, to) ->
                    sweep.compute(
                        links.subList(from, to),
                        workspaces.get(member),
                        () -> progress.advance(done.incrementAndGet(), total)));
          }
          checkTheRest(runs.get(s), channel, plaquettes);
          segments.add(
              SegmentFlux.of(
                  s - 1,
                  channel,
                  plaquettes,
                  sweep.earlier(),
                  sweep.later(),
                  across,
                  kernel,
                  team));
        }
      }
    }
    return segments;
  }

  /** A damaged file casts doubt on its run even where symmetry made it needless. */
  private void checkTheRest(MeshRun run, int channel, Plaquettes plaquettes) {
    List<Unfolding.Image> images = run.unfolding().images();
    var seen = new HashSet<Integer>();
    IntStream.range(0, images.size())
        .filter(plaquettes::touches)
        .forEach(node -> seen.add(images.get(node).stored()));
    int[] rest =
        IntStream.range(0, images.size())
            .filter(node -> seen.add(images.get(node).stored()))
            .toArray();
    team.share(
        rest.length,
        (member, from, to) -> {
          for (int i = from; i < to; i++) {
            workspaces.get(member).reader().check(run, channel, rest[i]);
          }
        });
  }
}
