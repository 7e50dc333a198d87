package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.flux.BerryFlux;

/**
 * What to do where neighbouring runs differ in their spins, which no structure between them would
 * mend.
 */
public final class MagneticOrder {
  /** In Å. One magnetic state overlaps well with itself across so short a step. */
  private static final double SHORT_STEP = 0.05;

  /** In Å, likewise for any state. */
  private static final double NO_STEP = 1e-3;

  /** A singular value above which the reversed spins are not tried. */
  private static final double GOOD_OVERLAP = 0.5;

  private MagneticOrder() {}

  private static boolean isMagnet(NamedRun run) {
    return run.run().spin() == Spin.Kind.COLLINEAR || !run.run().keepsSymmetry();
  }

  static boolean hasNetMoment(NamedRun run) {
    return run.run().filling() != null && Set.copyOf(run.filling().occupied()).size() > 1;
  }

  /**
   * Reversing all spins leaves P as it is, so each run is taken the way round that fits the run
   * before it.
   */
  public static AtomPath matched(AtomPath path, BerryFlux flux) {
    if (!isMagnet(path.last()) || path.changeOfValence().isPresent() || hasNetMoment(path.last())) {
      return path;
    }
    var reversal = new SymmetryOperation(Matrix3.IDENTITY, Vector3.ZERO, true);
    var runs = new ArrayList<>(path.runs());
    for (int s = path.fromOpposite() ? 2 : 1; s < runs.size(); s++) {
      NamedRun before = runs.get(s - 1);
      NamedRun run = runs.get(s);
      List<Vector3> origins = path.origins().subList(s - 1, s + 1);
      double given = AugmentedRuns.overlap(List.of(before, run), origins, flux);
      Optional<Unfolding> moved =
          given < GOOD_OVERLAP
              ? run.unfolding().moved(reversal, run.run().states().spin())
              : Optional.empty();
      if (moved.isPresent()) {
        var reversed = new NamedRun(run.member(), run.run(), moved.get(), run.datasets());
        if (AugmentedRuns.overlap(List.of(before, reversed), origins, flux) > 2 * given) {
          runs.set(s, reversed);
        }
      }
    }
    return new AtomPath(runs, path.alignments(), path.fromOpposite());
  }

  /**
   * Whether a magnet's sublattices or its total moment show. A run with two channels and no moments
   * has neither.
   */
  private static boolean showsMoments(NamedRun run) {

    return isMagnet(run)
        && (!run.run().keepsSymmetry()
            || !run.structure().labels().equals(run.structure().elements())
            || hasNetMoment(run));
  }

  /** How far apart a segment's two structures are, in Å. */
  private static double step(AtomPath path, int segment) {
    Lattice from = path.runs().get(segment).structure().lattice();
    Lattice to = path.runs().get(segment + 1).structure().lattice();
    return Math.max(path.alignments().get(segment).longestMove(), from.deformation(to) / 2);
  }

  /** The two runs, in words, whose states join, but far less well than one magnetic order would. */
  public static Optional<String> changeOfOrder(Measurement measured) {
    AtomPath path = measured.path();
    if (measured.flux() == null || !showsMoments(path.last())) {
      return Optional.empty();
    }
    List<ChainResult.Segment> segments = measured.flux().segments();
    return IntStream.range(0, segments.size())
        .filter(s -> segments.get(s).minSingularValueAcross() < GOOD_OVERLAP)
        .filter(s -> step(path, s) <= 2 * SHORT_STEP)
        .mapToObj(path::between)
        .findFirst();
  }

  /**
   * For a segment whose two states do not join. Throws if its structures are so alike that another
   * between them would not help.
   */
  public static void requireRoomBetween(AtomPath path, int segment) {
    NamedRun to = path.runs().get(segment + 1);
    if (step(path, segment) > (showsMoments(to) ? SHORT_STEP : NO_STEP)) {
      return;
    }
    throw new RunProblem(
        Finding.Code.INCOMPATIBLE,
        """
        Runs %s have the same atoms, or nearly, and yet unlike states, so they most likely \
        differ in their %s order.\
        """
            .formatted(path.between(segment), isMagnet(to) ? "magnetic or orbital" : "electronic"),
        "Keep one order along the chain, with the same starting moments in every run. For the P"
            + " that an order causes, 'berrywatch compute RUN' gives each run's formal"
            + " polarization, modulo its quantum.");
  }
}
