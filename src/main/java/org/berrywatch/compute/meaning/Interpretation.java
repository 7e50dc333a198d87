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
import java.util.stream.Stream;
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
import org.berrywatch.dft.Electrostatics;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.flux.DenseStrings;
import org.berrywatch.flux.PolarizationChange;
import org.jspecify.annotations.Nullable;

/** Says what a chain's number is, from the symmetry of its ends, and what is doubtful about it. */
public final class Interpretation {
  private static final double COARSE = 0.05;

  private final Measurement measurement;
  private final AtomPath path;
  private final PolarizationChange change;
  private final @Nullable DenseStrings dense;
  private final MeaningRules claims;
  private final Optional<SmallSteps> series;
  private final Optional<Finding> unlikeMeshes;
  private final Optional<ResponseFit> fit;
  private final Optional<Sheet> sheet;
  private final Meaning meaning;

  public Interpretation(Measurement measurement) {
    this.measurement = measurement;
    path = measurement.path();
    change = measurement.change();
    dense = measurement.dense();
    // A field that differs between the runs would count as part of the response.
    Optional<SmallSteps> steps =
        path.smallSteps()
            .filter(
                small ->
                    path.runs().stream()
                            .map(run -> Electrostatics.of(run.setup()).field())
                            .distinct()
                            .count()
                        == 1);
    sheet = Sheet.of(path.last().structure());
    claims = MeaningRules.of(measurement, steps.filter(SmallSteps::isShort).isPresent());
    series = steps.filter(small -> small.isShort() || claims.suggested() == Meaning.DIFFERENCE);
    // The flux has refused runs on unlike meshes by now.
    unlikeMeshes =
        series.isPresent() && measurement.flux() == null
            ? new PhaseMeshes(path.runs()).difference()
            : Optional.empty();
    fit =
        series
            .filter(small -> unlikeMeshes.isEmpty())
            .map(small -> ResponseFit.of(small, measurement));
    meaning = claims.meaning();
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
    Function<Vector3, @Nullable Double> perArea =
        p -> sheet.map(layer -> p.norm() * layer.height()).orElse(null);
    Function<Vector3, @Nullable List<Double>> signed =
        p -> sheet.map(layer -> p.times(layer.height()).toList()).orElse(null);
    return new ChainResult.Polarization(
        change.cartesian().norm(),
        change.cartesian().toList(),
        change.reduced().toList(),
        measurement.split() ? quanta.combine(change.electronic()).toList() : null,
        measurement.split() ? quanta.combine(change.ionic()).toList() : null,
        List.of(quanta.a().toList(), quanta.b().toList(), quanta.c().toList()),
        change.path().stream().map(Vector3::toList).toList(),
        meaning,
        meaning.spontaneous(change.cartesian().norm()),
        perArea.apply(change.cartesian()),
        dense == null
            ? null
            : new ChainResult.Extrapolated(
                measurement.best().norm(),
                measurement.best().toList(),
                meaning.spontaneous(measurement.best().norm()),
                perArea.apply(measurement.best()),
                dense.unstableAxes(),
                signed.apply(measurement.best())),
        ownPhase == null ? null : new ChainResult.OwnPhase(ownPhase.toList()),
        signed.apply(change.cartesian()),
        fit.map(ResponseFit::response).orElse(null));
  }

  public ChainResult.Crystal crystal() {
    Structure last = path.last().structure();
    return new ChainResult.Crystal(
        last.formulaUnit(),
        last.formulaUnits(),
        List.of(claims.start().atoms().name(), claims.end().atoms().name()),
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
    if (claims.suggested() == Meaning.DIFFERENCE
        || claims.doubts().stream().anyMatch(doubt -> doubt.severity() != Finding.Severity.NOTE)
        || runs.stream().anyMatch(run -> run.run().energy().isEmpty())
        || !Compatibility.differences(runs).isEmpty()) {
      return null;
    }
    List<NamedRun> tops =
        claims.suggested() == Meaning.SPONTANEOUS
            ? runs.subList(0, 1)
            : runs.subList(1, runs.size() - 1);
    OptionalDouble top = tops.stream().mapToDouble(run -> run.run().energy().orElseThrow()).max();
    return top.isEmpty()
        ? null
        : 1000
            * (top.getAsDouble() - path.last().run().energy().orElseThrow())
            / path.last().structure().formulaUnits();
  }

  /** The remarks on the ends, and for a stable chain those on its number too. */
  public List<Finding> findings(boolean stable) {
    var findings = new ArrayList<Finding>();
    NamedRun first = path.runs().get(0);
    PointGroup start = claims.start().atoms();
    PointGroup end = claims.end().atoms();
    if (start.isPolar() && !end.isPolar() && (series.isEmpty() || first.member().isNamedPolar())) {
      findings.add(
          Finding.warning(
              Finding.Code.ENDS_REVERSED,
              "The chain starts at a polar structure, "
                  + first.name()
                  + ", and ends at a nonpolar one, "
                  + path.last().name()
                  + ". Its number has the other sign, and is in the nonpolar cell.",
              "For the spontaneous polarization, put the nonpolar run first."));
    }
    notSpontaneous(first, start)
        .or(() -> notSpontaneous(path.last(), end))
        .ifPresent(findings::add);
    if (stable) {
      findings.addAll(claims.doubts());
      Stream.of(
              sheet.flatMap(layer -> layer.doubt(measurement, claims)),
              unlikeMeshes,
              fit.filter(line -> measurement.flux() == null)
                  .flatMap(line -> new PhaseMeshes(path.runs()).unseen()),
              fit.flatMap(line -> line.notLinear(meaning)),
              coarse(),
              notExtrapolated())
          .flatMap(Optional::stream)
          .forEach(findings::add);
    }
    return findings;
  }

  private Optional<Finding> notSpontaneous(NamedRun run, PointGroup group) {
    if (!group.isPolar() || !run.member().isNamedNonpolar()) {
      return Optional.empty();
    }
    String fact =
        "Run "
            + run.name()
            + " is named as the nonpolar end, but its point group, "
            + group.name()
            + ", is polar. ";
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

  private Optional<Finding> coarse() {
    Vector3 added = measurement.best().minus(change.cartesian());
    double most = added.toList().stream().mapToDouble(Math::abs).max().orElseThrow();
    if (dense == null
        || most <= Math.max(measurement.noticeable(), COARSE * change.cartesian().norm())) {
      return Optional.empty();
    }
    Vector3 reduced = dense.reduced();
    Integer axis =
        Collections.max(
            List.of(0, 1, 2),
            Comparator.comparingDouble(
                i -> Math.abs(reduced.get(i)) * change.quanta().row(i).norm()));
    return Optional.of(
        Finding.warning(
            Finding.Code.COARSE_STRINGS,
            String.format(
                Locale.ROOT,
                "The strings along %s are coarse: dense ones would take P from %.3f to %.3f"
                    + " µC/cm².",
                Lattice.axisName(axis),
                change.cartesian().norm(),
                measurement.best().norm()),
            "Quote the extrapolated value. To check it, rerun the chain on a mesh such as "
                + path.last().unfolding().mesh().doubled(Set.of(axis))
                + "."));
  }

  private Optional<Finding> notExtrapolated() {
    if (dense == null || dense.unstableAxes().isEmpty()) {
      return Optional.empty();
    }
    // A single point says nothing of its own error, which can be a third of P across a slab.
    KMesh mesh = path.last().unfolding().mesh();
    boolean grave =
        dense.unstableAxes().stream()
            .anyMatch(
                axis ->
                    mesh.divisions(axis) == 1
                        && Math.abs(change.reduced().get(axis)) * change.quanta().row(axis).norm()
                            > Math.max(
                                measurement.noticeable(), COARSE * change.cartesian().norm()));
    return Optional.of(
        new Finding(
            Finding.Code.NOT_EXTRAPOLATED,
            grave ? Finding.Severity.WARNING : Finding.Severity.NOTE,
            "The strings along "
                + dense.unstableAxes().stream()
                    .map(Lattice::axisName)
                    .collect(Collectors.joining(", "))
                + " are too coarse to be extrapolated, so that part of P is as computed, and may be"
                + " far from converged.",
            "Rerun the chain on a mesh such as "
                + mesh.doubled(Set.copyOf(dense.unstableAxes()))
                + ".",
            null));
  }
}
