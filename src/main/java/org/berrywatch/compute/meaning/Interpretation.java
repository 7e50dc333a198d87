package org.berrywatch.compute.meaning;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.compute.path.AtomPath;
import org.berrywatch.compute.path.Compatibility;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.compute.path.NamedRun;
import org.berrywatch.compute.phases.PhaseMeshes;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.SmallSteps;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.PolarizationChange;
import org.berrywatch.flux.Troubles;
import org.jspecify.annotations.Nullable;

/** Says what a chain's number is, from the symmetry of its ends, and what is doubtful about it. */
public final class Interpretation {
  private static final double COARSE = 0.05;

  private final Measurement measurement;
  private final AtomPath path;
  private final PolarizationChange change;
  private final @Nullable DenseStrings dense;
  private final MeaningRules rules;
  private final Optional<SmallSteps> series;
  private final Optional<ResponseFit> fit;
  private final Optional<Sheet> sheet;
  private final Sheet.Across across;
  private final Meaning meaning;

  /** The change that is to be quoted, in quanta. */
  private final Vector3 quoted;

  /** Throws a {@link RunProblem} if a sheet's runs cannot give the part out of its plane. */
  public Interpretation(Measurement measurement) {
    this.measurement = measurement;
    path = measurement.path();
    change = measurement.change();
    dense = measurement.dense();
    // A field that differs between the runs would count as part of the response.
    boolean oneField = path.runs().stream().map(NamedRun::inField).distinct().count() == 1;
    Optional<SmallSteps> steps = path.smallSteps().filter(small -> oneField);
    sheet = Sheet.of(path.last().structure());
    rules = MeaningRules.of(measurement, steps.filter(SmallSteps::isShort).isPresent());
    series = steps.filter(small -> small.isShort() || rules.suggested() == Meaning.DIFFERENCE);
    // The flux has refused runs on unlike meshes by now.
    if (series.isPresent() && measurement.flux() == null) {
      new PhaseMeshes(path.runs()).requireShared();
    }
    Vector3 allowed = measurement.bestReduced().minus(rules.meshError());
    across =
        sheet
            .filter(layer -> measurement.stable())
            .map(layer -> layer.across(change.quanta().combine(allowed), measurement, rules))
            .orElse(Sheet.Across.AS_IT_IS);
    quoted = allowed.plus(change.quanta().inverse().combine(across.added()));
    fit = series.map(small -> ResponseFit.of(small, measurement, quoted));
    meaning = rules.meaning();
  }

  /**
   * The formal polarization at each point of the path. It starts on the branch nearest to zero; a
   * switching path passes that one halfway.
   */
  public List<Vector3> formal() {
    Vector3 middle = meaning == Meaning.SWITCHING ? change.reduced().times(0.5) : Vector3.ZERO;
    Vector3 origin = RunRecords.nearZero(measurement.start().plus(middle)).minus(middle);
    return change.path().stream().map(origin::plus).toList();
  }

  public ChainResult.Polarization polarization(@Nullable Vector3 ownPhase) {
    Matrix3 quanta = change.quanta();
    Vector3 best = quanta.combine(quoted);
    Function<Vector3, @Nullable Double> perArea =
        p -> sheet.map(layer -> p.norm() * layer.height()).orElse(null);
    Function<Vector3, @Nullable List<Double>> signed =
        p -> sheet.map(layer -> p.times(layer.height()).toList()).orElse(null);
    return new ChainResult.Polarization(
        best.norm(),
        best.toList(),
        quoted.toList(),
        measurement.split() ? quanta.combine(change.electronic()).toList() : null,
        measurement.split() ? quanta.combine(change.ionic()).toList() : null,
        List.of(quanta.a().toList(), quanta.b().toList(), quanta.c().toList()),
        change.path().stream().map(Vector3::toList).toList(),
        meaning,
        meaning.spontaneous(best.norm()),
        perArea.apply(best),
        dense == null
            ? null
            : new ChainResult.Extrapolated(
                best.norm(),
                best.toList(),
                meaning.spontaneous(best.norm()),
                perArea.apply(best),
                dense.unstableAxes(),
                signed.apply(best)),
        ownPhase == null ? null : new ChainResult.OwnPhase(ownPhase.toList()),
        signed.apply(best),
        fit.filter(line -> line.notLinear(meaning).isEmpty())
            .map(ResponseFit::response)
            .orElse(null),
        new ChainResult.AsComputed(
            change.cartesian().norm(),
            change.cartesian().toList(),
            change.reduced().toList(),
            meaning.spontaneous(change.cartesian().norm()),
            perArea.apply(change.cartesian()),
            signed.apply(change.cartesian())));
  }

  public ChainResult.Crystal crystal() {
    Structure last = path.last().structure();
    return new ChainResult.Crystal(
        last.formulaUnit(),
        last.formulaUnits(),
        List.of(rules.start().atoms().name(), rules.end().atoms().name()),
        wellDepth(),
        path.distortions(),
        path.moves());
  }

  /**
   * In meV for a formula unit: how far the polar end lies below the nonpolar one, or below the
   * highest run between two domains.
   */
  private @Nullable Double wellDepth() {
    List<NamedRun> runs = path.runs();
    if (rules.suggested() == Meaning.DIFFERENCE
        || rules.doubts().stream().anyMatch(doubt -> doubt.severity() != Finding.Severity.NOTE)
        || runs.stream().anyMatch(run -> run.run().energy().isEmpty())
        || !Compatibility.differences(runs).isEmpty()) {
      return null;
    }
    List<NamedRun> tops =
        rules.suggested() == Meaning.SPONTANEOUS
            ? runs.subList(0, 1)
            : runs.subList(1, runs.size() - 1);
    OptionalDouble top = tops.stream().mapToDouble(run -> run.run().energy().orElseThrow()).max();
    double polar = path.last().run().energy().orElseThrow();
    int units = path.last().structure().formulaUnits();
    return top.isEmpty() ? null : 1000 * (top.getAsDouble() - polar) / units;
  }

  /**
   * Why the number is withheld: the method's reasons, or else that an axis which carries P is too
   * coarse to say anything of its own error. With one k-point that error can be a third of P.
   */
  public List<Finding> instabilities() {
    if (!measurement.stable() || dense == null) {
      return measurement.instabilities();
    }
    KMesh mesh = path.last().unfolding().mesh();
    List<Integer> axes =
        dense.unstableAxes().stream()
            .filter(axis -> along(axis, quoted) > significant())
            .filter(axis -> crossesVacuum(axis) ? !across.settled() : mesh.divisions(axis) == 1)
            .toList();
    var findings = new ArrayList<Finding>();
    for (int axis : axes) {
      Finding error = tooCoarse(axis, mesh.doubled(Set.copyOf(axes)));
      findings.add(findings.isEmpty() ? error : Troubles.furtherAxis(error));
    }
    return findings;
  }

  private boolean crossesVacuum(int axis) {
    return sheet.stream().flatMapToInt(layer -> layer.axes(change.cell())).anyMatch(i -> i == axis);
  }

  /** The remarks on the ends, and for a stable chain those on its number too. */
  public List<Finding> findings(boolean stable) {
    var findings = new ArrayList<Finding>();
    NamedRun first = path.first();
    PointGroup start = rules.start().atoms();
    PointGroup end = rules.end().atoms();
    if (start.isPolar() && !end.isPolar() && (series.isEmpty() || first.member().isNamedPolar())) {
      findings.add(endsReversed());
    }
    notSpontaneous(first, start)
        .or(() -> notSpontaneous(path.last(), end))
        .ifPresent(findings::add);
    if (stable) {
      findings.addAll(rules.doubts());
      findings.addAll(across.notes());
      Vector3 leftOut = change.quanta().combine(rules.meshError());
      if (leftOut.norm() > significant()) {
        findings.add(forbiddenPart(leftOut));
      }
      if (fit.isPresent() && measurement.flux() == null) {
        new PhaseMeshes(path.runs()).unseen().ifPresent(findings::add);
      }
      fit.flatMap(line -> line.notLinear(meaning)).ifPresent(findings::add);
      if (dense != null) {
        coarse(dense).ifPresent(findings::add);
        notExtrapolated(
                dense.unstableAxes().stream()
                    .filter(axis -> !(across.settled() && crossesVacuum(axis)))
                    .toList())
            .ifPresent(findings::add);
      }
    }
    return findings;
  }

  /** In µC/cm². A part of P that is larger than this matters. A slope magnifies a small one. */
  private double significant() {
    double least = Math.min(measurement.noticeable(), fit.isPresent() ? ResponseFit.NOISE : 1);
    return Math.max(least, COARSE * change.quanta().combine(quoted).norm());
  }

  /** The size, in µC/cm², of a reduced vector's part along a lattice vector. */
  private double along(int axis, Vector3 reduced) {
    return Math.abs(reduced.get(axis)) * change.quantum(axis);
  }

  private Optional<Finding> coarse(DenseStrings limit) {
    Vector3 added = measurement.best().minus(change.cartesian());
    if (added.toList().stream().allMatch(part -> Math.abs(part) <= significant())) {
      return Optional.empty();
    }
    Comparator<Integer> byPart = Comparator.comparingDouble(axis -> along(axis, limit.reduced()));
    return Optional.of(coarseAlong(Collections.max(List.of(0, 1, 2), byPart)));
  }

  private Optional<Finding> notExtrapolated(List<Integer> axes) {
    if (axes.isEmpty()) {
      return Optional.empty();
    }
    KMesh mesh = path.last().unfolding().mesh();
    String message =
        """
        The strings along %s are too coarse to be extrapolated, so that part of P is as \
        computed, and may be far from converged.\
        """
            .formatted(axes.stream().map(Lattice::axisName).collect(Collectors.joining(", ")));
    String remedy = "Rerun the chain on a mesh such as " + mesh.doubled(Set.copyOf(axes)) + ".";
    return Optional.of(Finding.note(Finding.Code.NOT_EXTRAPOLATED, message, remedy));
  }

  private Optional<Finding> notSpontaneous(NamedRun run, PointGroup group) {
    if (!group.isPolar() || !run.member().isNamedNonpolar()) {
      return Optional.empty();
    }
    String fact =
        "Run %s is named as the nonpolar end, but its point group, %s, is polar. "
            .formatted(run.name(), group.name());
    return Optional.of(
        meaning == Meaning.SWITCHING
            ? Finding.warning(
                Finding.Code.NOT_SPONTANEOUS,
                fact + "The ends are opposite domains, so the number is the change on switching.",
                "Quote half of it as the spontaneous polarization. Folders named down and up say"
                    + " what is meant.")
            : Finding.warning(
                Finding.Code.NOT_SPONTANEOUS,
                fact + "The number is only the difference between the two structures.",
                "For the spontaneous polarization, start from a nonpolar structure; 'berrywatch"
                    + " plan POLAR' finds one."));
  }

  private Finding endsReversed() {
    return Finding.warning(
        Finding.Code.ENDS_REVERSED,
        """
        The chain starts at a polar structure, %s, and ends at a nonpolar one, %s. Its \
        number has the other sign, and is in the nonpolar cell.\
        """
            .formatted(path.first().name(), path.last().name()),
        "For the spontaneous polarization, put the nonpolar run first.");
  }

  private Finding coarseAlong(int axis) {
    return Finding.note(
        Finding.Code.COARSE_STRINGS,
        String.format(
            Locale.ROOT,
            "The strings along %s are coarse: extrapolation took P from %.3f to %.3f µC/cm².",
            Lattice.axisName(axis),
            change.cartesian().norm(),
            measurement.best().norm()),
        "To check it, rerun the chain on a mesh such as %s."
            .formatted(path.last().unfolding().mesh().doubled(Set.of(axis))));
  }

  /** The whole mesh is at fault, so the place is the first that has this axis. */
  private Finding tooCoarse(int axis, KMesh denser) {
    NamedRun run = path.last();
    List<Double> k = run.unfolding().mesh().point(0).toList();
    return new Finding(
        Finding.Code.NOT_EXTRAPOLATED,
        Finding.Severity.ERROR,
        """
        The mesh has too few k-points along %s to be extrapolated, and P has a part there, \
        which may be off by a third.\
        """
            .formatted(Lattice.axisName(axis)),
        "Rerun the whole chain on a mesh such as " + denser + ", or a denser one.",
        new Finding.Place(0, axis, k, run.run().states().spin().channelName(0), 0));
  }

  private static Finding forbiddenPart(Vector3 part) {
    return Finding.note(
        Finding.Code.OFF_POLAR_AXIS,
        "The mesh gives P a part of %s µC/cm² that the symmetry of the ends forbids. It is left out."
            .formatted(part),
        "Nothing needs doing. The value as computed still holds it.");
  }
}
