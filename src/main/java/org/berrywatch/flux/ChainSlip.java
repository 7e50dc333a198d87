package org.berrywatch.flux;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;

/**
 * Judges the strings of one channel over the whole chain. Two strings can drift a full turn apart
 * in steps that are each too small to fail, and the mean is then off by a part of a quantum.
 *
 * @param segments the channel's fluxes
 * @param share how much each segment counts, by its index
 */
public record ChainSlip(List<SegmentFlux> segments, IntToDoubleFunction share, String spin) {
  public Optional<Finding> finding(Thresholds limits) {
    KMesh mesh = segments.get(0).mesh();
    return IntStream.range(0, 3)
        .mapToObj(axis -> StringPair.ofFluxes(mesh, axis, node -> wholeFlux(node, axis)))
        .filter(pair -> pair.turns() > limits.maxStringSlip())
        .max(Comparator.comparingDouble(StringPair::turns))
        .map(pair -> slipped(pair, limits));
  }

  private double wholeFlux(int node, int axis) {
    return segments.stream()
        .mapToDouble(flux -> share.applyAsDouble(flux.segment()) * flux.stringFlux(node, axis))
        .sum();
  }

  private static double drift(SegmentFlux flux, StringPair pair) {
    return Math.abs(
        flux.stringFlux(pair.one(), pair.axis()) - flux.stringFlux(pair.other(), pair.axis()));
  }

  /** Shorter segments would add up to the same, so the mesh needs strings between the two. */
  private Finding slipped(StringPair pair, Thresholds limits) {
    SegmentFlux worst =
        Collections.max(segments, Comparator.comparingDouble(flux -> drift(flux, pair)));
    KMesh mesh = worst.mesh();
    return new Finding(
        Finding.Code.STRING_SLIP,
        Finding.Severity.ERROR,
        String.format(
            Locale.ROOT,
            "Over the whole chain, the fluxes of neighbouring strings along %s differ by %.2f"
                + " turns, above %s, so part of the zone changed branch (k-point %s).",
            Lattice.axisName(pair.axis()),
            pair.turns(),
            limits.maxStringSlip(),
            mesh.point(pair.one())),
        Troubles.denserMesh(mesh, Set.of(pair.side())),
        new Finding.Place(worst.segment(), pair.side(), mesh.point(pair.one()).toList(), spin, 0));
  }
}
