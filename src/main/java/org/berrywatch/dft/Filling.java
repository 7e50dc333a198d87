package org.berrywatch.dft;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.berrywatch.crystal.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The occupied bands of a neutral insulator.
 *
 * @param occupied how many, in each spin channel
 * @param gap the least over the channels, on the run's mesh, in eV; none if a channel has no empty
 *     band
 * @param smearing the largest departure of an occupation from 0 or 1
 */
public record Filling(List<Integer> occupied, @Nullable Double gap, double smearing) {
  /** Bands closer than this, in eV, touch within the accuracy of an empty band. */
  private static final double SMALLEST_GAP = 0.01;

  private static final double MAX_SMEARING = 0.1;

  /**
   * Counts the occupied bands.
   *
   * @throws RunProblem for a metal or a charged cell
   */
  public static Filling of(Run run) {
    return of(
        run.states().bands(),
        run.valences().stream().mapToDouble(z -> z).sum(),
        run.states().spin(),
        run.states().sampling().points());
  }

  /** Throws a {@link RunProblem} if the electrons do not make up for the atoms' valence. */
  public static void requireNeutral(double electrons, double valence) {
    if (!(Math.abs(valence - electrons) < 1e-3)) {
      throw charged(
          String.format(Locale.ROOT, "%.3f electrons for a valence of %.3f", electrons, valence));
    }
  }

  public static RunProblem charged(String how) {
    return new RunProblem(
        Finding.Code.INCOMPATIBLE,
        "the cell is charged, with " + how + ".",
        "The polarization of a charged cell depends on the origin. Rerun it with no extra charge.");
  }

  /**
   * For an output that gives the gap, in eV, and not the occupations.
   *
   * @throws RunProblem for a metal
   */
  public static Filling withGap(List<Integer> occupied, double gap) {
    if (gap < SMALLEST_GAP) {
      throw metal("the bands overlap, with a gap of %.3f eV.", gap);
    }
    return new Filling(occupied, Double.isFinite(gap) ? gap : null, 0);
  }

  /**
   * The bands that so many electrons fill, one to a band.
   *
   * @throws RunProblem if they fill one in part, as in a metal
   */
  public static int whole(double electrons) {
    if (!(Math.abs(Math.IEEEremainder(electrons, 1)) <= MAX_SMEARING)) {
      throw metal("its electrons fill %.2f bands.", electrons);
    }
    return (int) Math.round(electrons);
  }

  /** The same as {@link #of(Run)}, from the bands at these k-points. */
  public static Filling of(Bands bands, double valence, Spin spin, List<Vector3> points) {
    requireNeutral(bands.electrons(), valence);
    var occupied = new ArrayList<Integer>();
    double smearing = 0;
    double gap = Double.POSITIVE_INFINITY;
    boolean gapKnown = true;
    for (int channel = 0; channel < spin.channels(); channel++) {
      int count = filled(bands.occupations()[channel][0]);
      occupied.add(count);
      var levels =
          new Channel(
              bands.energies()[channel],
              bands.occupations()[channel],
              count,
              points,
              spin.inChannel(channel));
      smearing = Math.max(smearing, levels.smearing());
      if (count == bands.count(channel)) {
        gapKnown = false;
      } else if (count > 0) {
        gap = Math.min(gap, levels.gap());
      }
    }
    int held = spin.electronsPerBand() * occupied.stream().mapToInt(n -> n).sum();
    if (held == 0 || Math.abs(held - valence) > 1e-3) {
      throw metal(
          "the filled bands hold %d electrons at k-point %s, and the cell has %.3f.",
          held, points.get(0), valence);
    }
    return new Filling(List.copyOf(occupied), gapKnown ? gap : null, smearing);
  }

  private static int filled(double[] occupations) {
    int count = 0;
    while (count < occupations.length && occupations[count] > 0.5) {
      count++;
    }
    return count;
  }

  /** The bands of one spin channel, by k-point, of which the first {@code count} are filled. */
  private record Channel(
      double[][] energies, double[][] occupations, int count, List<Vector3> points, String name) {
    double smearing() {
      double largest = 0;
      for (int k = 0; k < occupations.length; k++) {
        for (int n = 0; n < occupations[k].length; n++) {
          double departure = n < count ? 1 - occupations[k][n] : occupations[k][n];
          if (departure > MAX_SMEARING) {
            throw partlyFilled(k, n);
          }
          largest = Math.max(largest, departure);
        }
      }
      return largest;
    }

    double gap() {
      int top = 0;
      int bottom = 0;
      for (int k = 0; k < energies.length; k++) {
        top = energies[k][count - 1] > energies[top][count - 1] ? k : top;
        bottom = energies[k][count] < energies[bottom][count] ? k : bottom;
      }
      double gap = energies[bottom][count] - energies[top][count - 1];
      if (gap < SMALLEST_GAP) {
        throw overlapping(top, bottom);
      }
      return gap;
    }

    private RunProblem partlyFilled(int k, int n) {
      return metal(
          "band %d has occupation %.2f at k-point %s%s, where an insulator with %d filled bands has"
              + " %d.",
          n + 1, occupations[k][n], points.get(k), name, count, n < count ? 1 : 0);
    }

    private RunProblem overlapping(int top, int bottom) {
      return metal(
          "the bands overlap: filled band %d reaches %.3f eV at k-point %s, and the empty band"
              + " above it falls to %.3f eV at %s%s.",
          count,
          energies[top][count - 1],
          points.get(top),
          energies[bottom][count],
          points.get(bottom),
          name);
    }
  }

  @SuppressWarnings(
      "AnnotateFormatMethod") // The annotation would bring a library into this package.
  private static RunProblem metal(String format, Object... values) {
    return new RunProblem(
        Finding.Code.METALLIC,
        String.format(Locale.ROOT, format, values),
        "A metal has no polarization. If it should insulate, check the structure and the magnetic"
            + " order, lessen the smearing, or open the gap (DFT+U, a hybrid functional).");
  }
}
