package org.berrywatch.flux;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.Alignment;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.junit.jupiter.api.Test;

/** One string along a drifts away from its neighbours along b, in steps that are each sound. */
class ChainSlipTest {
  private static final KMesh MESH = new KMesh(4, 3, 1, Vector3.ZERO);

  private static SegmentFlux segment(int index, double turns) {
    double[] flux = new double[3 * MESH.size()];
    flux[0] = 2 * Math.PI * turns;
    double[] ones = DoubleStream.generate(() -> 1).limit(flux.length).toArray();
    var segment = new SegmentFlux(index, 0, MESH, flux, ones, ones, ones, ones, ones);
    Alignment still = Alignment.asGiven(Models.ATOM, Models.ATOM);
    assertThat(new Stability(segment, "from", "to", "both", still, Thresholds.DEFAULT).findings())
        .isEmpty();
    return segment;
  }

  private static Optional<Finding> slip(double... turns) {
    List<SegmentFlux> segments =
        IntStream.range(0, turns.length).mapToObj(s -> segment(s, turns[s])).toList();
    return new ChainSlip(segments, s -> 1, "both").finding(Thresholds.DEFAULT);
  }

  @Test
  void aFullTurnOverTheWholeChainAsksForMoreStrings() {
    Finding slip = slip(0.2, 0.4, 0.3, 0.1).orElseThrow();
    assertThat(slip.code()).isEqualTo(Finding.Code.STRING_SLIP);
    assertThat(slip.message()).contains("along a", "1.00 turns");
    assertThat(slip.remedy()).contains("denser along b", "4×6×1");
    assertThat(slip.where().axis()).isEqualTo(1);
  }

  @Test
  void aDriftThatComesBackChangesNothing() {
    assertThat(slip(0.3, 0.3, -0.3, -0.3)).isEmpty();
  }
}
