package org.berrywatch.flux;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.Finding.Code;
import org.berrywatch.dft.KMesh;
import org.jspecify.annotations.Nullable;

/** Judges the gauge of one segment and channel. Each test reports its worst place on each axis. */
public record Stability(
    SegmentFlux flux, String from, String to, String spin, Alignment alignment, Thresholds limits) {
  /** The overlap that added structures aim at. */
  private static final double COMFORTABLE = 0.5;

  public List<Finding> findings() {
    var findings = new ArrayList<Finding>();
    int node = worst(IntStream.range(0, flux.mesh().size()), n -> -flux.across()[n]);
    if (!(flux.across()[node] >= limits.minSingularValue())) {
      findings.add(lowOverlapAcross(node));
    }
    for (int axis = 0; axis < 3; axis++) {
      if (flux.segment() == 0) {
        alongK(flux.before(), from, axis).ifPresent(findings::add);
      }
      alongK(flux.after(), to, axis).ifPresent(findings::add);
      eigenphase(axis).ifPresent(findings::add);
      slip(axis).ifPresent(findings::add);
    }
    return findings;
  }

  private Optional<Finding> alongK(double[] singularValues, String run, int axis) {
    int p = worst(plaquettes(axis), i -> -singularValues[i]);
    return singularValues[p] >= limits.minSingularValue()
        ? Optional.empty()
        : Optional.of(lowOverlapAlongK(run, singularValues[p], p));
  }

  private Optional<Finding> eigenphase(int axis) {
    int p = worst(plaquettes(axis), i -> flux.largestPhase()[i]);
    return flux.largestPhase()[p] <= limits.maxEigenphase()
        ? Optional.empty()
        : Optional.of(eigenphaseNearPi(p));
  }

  private Optional<Finding> slip(int axis) {
    KMesh mesh = flux.mesh();
    StringPair pair = StringPair.ofFluxes(mesh, axis, node -> flux.stringFlux(node, axis));
    if (pair.turns() <= limits.maxStringSlip()) {
      return Optional.empty();
    }
    IntStream onBoth =
        IntStream.of(pair.one(), pair.other())
            .flatMap(
                string ->
                    IntStream.range(0, mesh.divisions(axis))
                        .map(i -> 3 * mesh.withIndex(string, axis, i) + axis));
    return Optional.of(stringSlip(pair.turns(), worst(onBoth, p -> flux.largestPhase()[p])));
  }

  private boolean acrossIsWeaker(int plaquette) {
    return flux.weakerAcross()[plaquette]
        < Math.min(flux.before()[plaquette], flux.after()[plaquette]);
  }

  /**
   * The paper's count by distance, or more if the overlap, taken as Gaussian in the step, asks for
   * it.
   */
  private int structuresToAdd() {
    double overlap = Math.max(1e-3, Math.min(1, flux.smallestAcross()));
    int byOverlap = (int) Math.ceil(Math.sqrt(Math.log(overlap) / Math.log(COMFORTABLE))) - 1;
    return Math.max(1, Math.max(byOverlap, alignment.intermediatesFor(Alignment.STEP_LIMIT)));
  }

  private IntStream plaquettes(int axis) {
    return IntStream.range(0, flux.mesh().size()).map(node -> 3 * node + axis);
  }

  /** The first of the worst; NaN counts as worst of all. */
  private static int worst(IntStream places, IntToDoubleFunction badness) {
    IntBinaryOperator worse =
        (a, b) ->
            Double.compare(badness.applyAsDouble(b), badness.applyAsDouble(a) + 1e-9) > 0 ? b : a;
    return places.reduce(worse).orElseThrow();
  }

  private Finding lowOverlapAcross(int node) {
    String what = "The occupied states of the two structures barely overlap: ";
    return finding(Code.LOW_OVERLAP_ACROSS, what + below(flux.across()[node]), node, null, true);
  }

  private Finding lowOverlapAlongK(String run, double singularValue, int p) {
    String what = "Neighbouring k-points of %s barely overlap: ".formatted(run);
    return finding(Code.LOW_OVERLAP_ALONG_K, what + below(singularValue), p / 3, p % 3, false);
  }

  private String below(double value) {
    return String.format(
        Locale.ROOT, "singular value %.3f, below %s", value, limits.minSingularValue());
  }

  private Finding eigenphaseNearPi(int p) {
    String what =
        String.format(
            Locale.ROOT,
            "A plaquette has an eigenphase of %.3f, above %s, so its branch is in doubt",
            flux.largestPhase()[p],
            limits.maxEigenphase());
    return finding(Code.EIGENPHASE_NEAR_PI, what, p / 3, p % 3, acrossIsWeaker(p));
  }

  private Finding stringSlip(double turns, int p) {
    String what =
        String.format(
            Locale.ROOT,
            "The fluxes of neighbouring strings differ by %.2f turns, above %s, so part of the zone"
                + " changed branch",
            turns,
            limits.maxStringSlip());
    return finding(Code.STRING_SLIP, what, p / 3, p % 3, acrossIsWeaker(p));
  }

  private Finding finding(
      Code code, String what, int node, @Nullable Integer axis, boolean moreStructures) {
    Vector3 k = flux.mesh().point(node);
    String along = axis == null ? "every axis" : "axis " + Lattice.axisName(axis);
    String channel = spin.equals("up") || spin.equals("down") ? ", spin " + spin : "";
    String message =
        "%s (segment %s → %s, %s, k-point %s%s).".formatted(what, from, to, along, k, channel);
    int count = moreStructures ? structuresToAdd() : 0;
    String remedy =
        axis == null || moreStructures
            ? "Add %s interpolated structure%s between %s and %s. A denser mesh will not help."
                .formatted(count, count == 1 ? "" : "s", from, to)
            : Troubles.denserMesh(flux.mesh(), Set.of(axis));
    var place = new Finding.Place(flux.segment(), axis, k.toList(), spin, count);
    return new Finding(code, Finding.Severity.ERROR, message, remedy, place);
  }
}
