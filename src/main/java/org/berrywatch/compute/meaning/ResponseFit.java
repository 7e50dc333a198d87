package org.berrywatch.compute.meaning;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.compute.path.Measurement;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.match.SmallSteps;
import org.berrywatch.dft.Finding;
import org.berrywatch.flux.PolarizationChange;

/**
 * The straight line through the polarizations of a series of small steps. For n like atoms moved by
 * u, the Born charge is Ω ΔP / (n e |u|). For a strain, the change of the reduced P leaves out what
 * the cell's change does to the quantum, and so gives the proper piezoelectric constant.
 *
 * @param changes of P at each run, in µC/cm² of the middle run's cell
 */
record ResponseFit(SmallSteps steps, List<Vector3> changes, List<String> elements) {
  /**
   * A run may miss the line by this part of the whole change. For three runs, their two slopes are
   * then a sixth apart.
   */
  private static final double LINEAR = 0.03;

  /** In µC/cm²: about the last digit of a printed phase. */
  static final double NOISE = 2e-3;

  private static final double MICROCOULOMB_PER_CM2_IN_SI = 0.01;

  /**
   * Only the ends are extrapolated. What that adds is itself linear in so small a step, so each run
   * gets its share.
   *
   * @param best the change from the first run to the last that is to be quoted, in quanta
   */
  static ResponseFit of(SmallSteps steps, Measurement measured, Vector3 best) {
    List<Double> at = steps.amplitudes();
    Vector3 added =
        best.minus(measured.change().reduced()).times(1 / (at.get(at.size() - 1) - at.get(0)));
    Matrix3 quanta = PolarizationChange.quanta(steps.cell());
    var changes = new ArrayList<Vector3>();
    for (int s = 0; s < at.size(); s++) {
      Vector3 share = added.times(at.get(s) - at.get(0));
      changes.add(quanta.combine(measured.change().path().get(s).plus(share)));
    }
    return new ResponseFit(steps, changes, measured.path().first().structure().elements());
  }

  private double offCentre(int run) {
    return steps.amplitudes().get(run)
        - steps.amplitudes().stream().mapToDouble(t -> t).average().orElseThrow();
  }

  private Vector3 slope() {
    Vector3 sum = Vector3.ZERO;
    double weight = 0;
    for (int s = 0; s < changes.size(); s++) {
      sum = sum.plus(changes.get(s).times(offCentre(s)));
      weight += offCentre(s) * offCentre(s);
    }
    return sum.times(1 / weight);
  }

  private List<Vector3> fitted() {
    Vector3 mean = Vector3.mean(changes);
    Vector3 slope = slope();
    return IntStream.range(0, changes.size())
        .mapToObj(s -> mean.plus(slope.times(offCentre(s))))
        .toList();
  }

  ChainResult.Response response() {
    return new ChainResult.Response(
        steps.isStrain()
            ? null
            : slope()
                .times(steps.cell().volume() / Units.MICROCOULOMB_PER_CM2 / steps.moved().size())
                .toList(),
        steps.isStrain() ? slope().times(MICROCOULOMB_PER_CM2_IN_SI).toList() : null,
        steps.isStrain() ? null : elements.get(steps.moved().get(0)),
        steps.direction(),
        steps.amplitudes(),
        changes.stream().map(Vector3::toList).toList(),
        fitted().stream().map(Vector3::toList).toList());
  }

  /**
   * Why there is no slope to give. A path that is meant to give a spontaneous polarization need not
   * be straight, and gets only a note.
   */
  Optional<Finding> notLinear(Meaning meaning) {
    List<Vector3> line = fitted();
    double miss = 0;
    double range = 0;
    for (int s = 0; s < line.size(); s++) {
      miss = Math.max(miss, changes.get(s).minus(line.get(s)).norm());
      range = Math.max(range, changes.get(s).minus(changes.get(0)).norm());
    }
    return miss <= Math.max(NOISE, LINEAR * range)
        ? Optional.empty()
        : Optional.of(missesLine(100 * miss / range, meaning));
  }

  private Finding missesLine(double percent, Meaning meaning) {
    return new Finding(
        Finding.Code.NOT_LINEAR,
        meaning == Meaning.DIFFERENCE ? Finding.Severity.WARNING : Finding.Severity.NOTE,
        String.format(
            Locale.ROOT,
            "P is not linear in the %s: a run misses the fitted line by %.0f %% of the whole"
                + " change. So no %s is given, but only the change between the ends.",
            steps.isStrain() ? "strain" : "move",
            percent,
            steps.isStrain() ? "piezoelectric constant" : "Born charge"),
        "Use smaller steps, to both sides of the structure that you mean, and converge each run"
            + " tightly.",
        null);
  }
}
