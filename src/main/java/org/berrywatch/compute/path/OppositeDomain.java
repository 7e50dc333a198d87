package org.berrywatch.compute.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.berrywatch.crystal.match.Twin;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.crystal.symmetry.Polarity;
import org.berrywatch.crystal.symmetry.SymmetryOperation;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.discovery.Member;
import org.berrywatch.discovery.Role;
import org.berrywatch.flux.BerryFlux;

/**
 * Starts a chain with no nonpolar run, at the reversed image of its first run.
 *
 * <p>The image's states follow from the run's by the formulas that unfold a mesh. The segment from
 * the image to the run gives twice the run's polarization, so half of it leads from the structure
 * halfway between them.
 *
 * <p>In a magnet, the atoms that are paired must also have like moments. Not every code records
 * those, so each image that differs in its magnetic order alone is offered, and the states decide.
 */
public final class OppositeDomain {
  private OppositeDomain() {}

  /**
   * The ways to start the path, of which there is at least one. A path that starts at a nonpolar
   * run stays as it is.
   */
  public static List<AtomPath> starts(AtomPath path) {
    NamedRun first = path.first();
    PointGroup end = Polarity.of(path.last().structure()).atoms();
    if (!end.isPolar()) {
      throw new RunProblem(nonpolar(end).about(path.last().name()));
    }
    if (path.runs().size() > 1 && !Polarity.of(first.structure()).isPolar()) {
      return List.of(path);
    }
    Twin nearest = Twin.nearest(first.structure(), first.unfolding().mesh()::fits);
    Spin spin = first.run().states().spin();
    boolean magnetic = spin.channels() == 2 || !spin.timeReversal();
    boolean balanced = !MagneticOrder.hasNetMoment(first);
    var starts = new ArrayList<AtomPath>();
    for (Twin twin : magnetic ? nearest.translated(first.structure()) : List.of(nearest)) {
      for (boolean flipped : magnetic && balanced ? List.of(false, true) : List.of(false)) {
        image(first, twin, flipped)
            .map(image -> path.startingAt(image, twin.way()))
            .ifPresent(starts::add);
      }
    }
    if (starts.isEmpty()) {
      throw new RunProblem(unlikeMesh(first.unfolding().mesh()).about(first.name()));
    }
    return starts;
  }

  private static Optional<NamedRun> image(NamedRun original, Twin twin, boolean flipped) {
    Run run = original.run();
    var operation =
        new SymmetryOperation(twin.operation().rotation(), twin.operation().translation(), flipped);
    Run.States states = run.states();
    Sampling own = states.sampling();
    List<SymmetryOperation> operations =
        own.operations().stream()
            .map(kept -> operation.after(kept).after(operation.inverse()))
            .toList();
    var sampling =
        new Sampling(
            own.points(), own.declared(), operations, own.bandPath(), own.fullMeshAdvice());
    Spin spin = states.spin();
    var moved =
        new Run.States(
            spin, sampling, states.bands(), states.wavefunctions(), states.augmentation(), null);
    List<Double> valences = twin.sources().stream().map(run.valences()::get).toList();
    Run image =
        Run.withStates(
            run.setup(), twin.image(), valences, OptionalDouble.empty(), List.of(), moved);
    Member member = original.member();
    String name = "opposite of " + member.name();
    var named =
        new Member(name, Role.UNKNOWN, member.folder(), member.results(), member.code(), null);
    return original
        .unfolding()
        .moved(operation, spin)
        .map(unfolding -> new NamedRun(named, image.asInsulator(), unfolding, original.datasets()));
  }

  /** The start whose image has the states most like the run's. */
  public static AtomPath likeliest(List<AtomPath> starts, BerryFlux flux) {
    AtomPath best = starts.get(0);
    double most = 0;
    for (AtomPath path : starts.size() > 1 ? starts : List.<AtomPath>of()) {
      List<NamedRun> pair = path.runs().subList(0, 2);
      double overlap =
          path.changeOfValence().isEmpty() ? AugmentedRuns.overlap(pair, path.origins(), flux) : 0;
      if (overlap > most + 1e-6) {
        most = overlap;
        best = path;
      }
    }
    return best;
  }

  static Finding unchecked(AtomPath path) {
    return Finding.note(
        Finding.Code.HALFWAY_UNCHECKED,
        """
        P is counted from the structure halfway between %s and its reversed image. That \
        structure was not run, so it was not checked for a gap.\
        """
            .formatted(path.runs().get(1).name()),
        "To check it, run the chain that 'berrywatch plan' makes from the polar run.");
  }

  /** An instability that more structures would mend gets the halfway structure as its remedy. */
  static Finding withRemedy(Finding weak, AtomPath path) {
    Finding.Place place = weak.where();
    if (place == null || place.segment() != 0 || place.addStructures() == 0) {
      return weak;
    }
    String remedy =
        """
        The step from the opposite domain is too long. Run the halfway structure, or one \
        near it if that is a metal, and put it before %s. 'berrywatch plan %s --out DIR' \
        writes it.\
        """
            .formatted(path.runs().get(1).name(), path.runs().get(1).member().folder());
    return new Finding(weak.code(), weak.severity(), weak.message(), remedy, place);
  }

  private static Finding nonpolar(PointGroup group) {
    return Finding.error(
        Finding.Code.INCOMPATIBLE,
        "it is nonpolar, with the point group " + group.name() + ", and so has no opposite domain.",
        "Give the polar run, and give it last.");
  }

  private static Finding unlikeMesh(KMesh mesh) {
    return Finding.error(
        Finding.Code.INCOMPATIBLE,
        "its " + mesh + " mesh is not that of its reversed image.",
        "Rerun it on a mesh that is not shifted, or shifted by half a step.");
  }
}
