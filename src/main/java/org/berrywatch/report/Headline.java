package org.berrywatch.report;

import static org.berrywatch.report.PlainText.fixed;
import static org.berrywatch.report.PlainText.fixedOrEmpty;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.ChainResult.AsComputed;
import org.berrywatch.chain.ChainResult.Extrapolated;
import org.berrywatch.chain.ChainResult.Response;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * What a stable chain's number is, in the words that the terminal, the mail and the report share.
 */
public final class Headline {
  /** One of the numbers: the value to quote, and the one on the mesh, which may be empty. */
  record Line(String name, String unit, String value, String computed) {
    Line(String name, String unit, @Nullable Double value, @Nullable Double computed, int digits) {
      this(name, unit, fixedOrEmpty(value, digits), fixedOrEmpty(computed, digits));
    }
  }

  static final String FROM_PHASES =
      "This is from the Berry phases that the code printed. In every step only one branch is within"
          + " reach of the atoms' moves.";

  private Headline() {}

  /** Such as "BaTiO3, m-3m → 4mm". Empty for a result that has no crystal. */
  static String crystal(ChainResult result) {
    ChainResult.Crystal crystal = result.crystal();
    return crystal == null
        ? ""
        : crystal.formula() + ", " + String.join(" → ", crystal.pointGroups());
  }

  /** The verdict with both values, for a subject line. */
  public static String verdict(ChainResult result) {
    ChainResult.Polarization p = result.quoted();
    if (p == null) {
      return PlainText.verdict(result);
    }
    Line constant = p.response() == null ? null : constant(p.response());
    return PlainText.verdict(result)
        + (result.method() == PolarizationMethod.PHASES ? ", from printed phases" : "")
        + (hasTwoValues(p) ? ", as computed " + fixed(p.onMesh().magnitude(), 3) : "")
        + (constant == null
            ? ""
            : "; " + constant.name + " " + constant.value + " " + constant.unit);
  }

  /** Whether the value to quote is another than the one on the mesh, beyond rounding. */
  static boolean hasTwoValues(ChainResult.Polarization p) {
    Vector3 onMesh = Vector3.of(p.onMesh().cartesian()::get);
    return Vector3.of(p.cartesian()::get).minus(onMesh).norm() > 1e-4;
  }

  /** What follows a number that stands by itself. Results of release 0.1 have no meaning. */
  static String tag(@Nullable Meaning meaning) {
    return meaning == null
        ? ""
        : meaning == Meaning.SWITCHING ? " on switching" : " (" + meaning + ")";
  }

  static List<Line> lines(ChainResult result, ChainResult.Polarization p, int decimals) {
    AsComputed second = hasTwoValues(p) ? p.onMesh() : null;
    var lines = new ArrayList<Line>();
    if (p.response() != null) {
      lines.add(constant(p.response()));
    }
    String name =
        p.meaning() == Meaning.SPONTANEOUS
            ? "spontaneous polarization"
            : p.meaning() == Meaning.SWITCHING ? "change on switching" : "change of polarization";
    Double magnitude = second == null ? null : second.magnitude();
    lines.add(new Line(name, "µC/cm²", p.magnitude(), magnitude, decimals));
    if (p.sheet() != null) {
      String sheet =
          result.findings().stream().anyMatch(f -> f.code() == Finding.Code.SHEET_NOT_ISOLATED)
              ? "the same per area, in its images' field"
              : "the same for the sheet";
      Double perArea = second == null ? null : second.sheet();
      lines.add(new Line(sheet, "pC/m", p.sheet(), perArea, decimals));
    }
    if (p.meaning() == Meaning.SWITCHING) {
      Double half = second == null ? null : second.spontaneous();
      lines.add(
          new Line("spontaneous polarization (half)", "µC/cm²", p.spontaneous(), half, decimals));
    }
    return lines;
  }

  /** The element of the tensor, whose sign does not depend on which way the runs go. */
  private static Line constant(Response response) {
    List<Double> slope = slope(response);
    List<Double> direction = response.direction();
    int cause = largest(direction);
    String name;
    double value;
    if (response.bornCharge() != null) {
      name = name(response) + " along its move";
      value = Vector3.of(slope::get).dot(Vector3.of(direction::get));
    } else {
      int axis = largest(slope);
      boolean pure = Math.abs(direction.get(cause)) > 0.999;
      name =
          pure
              ? name(response) + " e" + (axis + 1) + (cause + 1)
              : "change of P" + "xyz".charAt(axis) + " for a unit of this strain";
      value = slope.get(axis) * (pure ? Math.signum(direction.get(cause)) : 1);
    }
    return new Line(name, unit(response), value, null, 3);
  }

  private static int largest(List<Double> parts) {
    return parts.indexOf(Collections.max(parts, Comparator.comparingDouble(Math::abs)));
  }

  private static List<Double> slope(Response response) {
    return response.bornCharge() != null
        ? response.bornCharge()
        : Objects.requireNonNull(response.piezoelectric());
  }

  private static String name(Response response) {
    return response.bornCharge() != null
        ? "Born charge of " + response.element()
        : "piezoelectric constant";
  }

  private static String unit(Response response) {
    return response.bornCharge() != null ? "e" : "C/m²";
  }

  /** The vectors that a result may have beside P, by their names and units. */
  static Map<String, List<Double>> vectors(ChainResult.Polarization p) {
    var vectors = new LinkedHashMap<String, List<Double>>();
    if (p.sheetVector() != null) {
      vectors.put("per area, pC/m", p.sheetVector());
    }
    if (p.response() != null) {
      vectors.put("for a unit step, " + unit(p.response()), slope(p.response()));
    }
    return vectors;
  }

  /** The sentence that says which runs a response was fitted to; empty if there is none. */
  static String slope(ChainResult.Polarization p) {
    Response response = p.response();
    if (response == null) {
      return "";
    }
    String direction = PlainText.vector(response.direction(), 2);
    String cause =
        response.bornCharge() != null
            ? "a move along %s.".formatted(direction)
            : "a strain along %s in Voigt's notation. It is the proper one, at clamped ions."
                .formatted(direction);
    return "The %s is the slope through %s runs, for %s"
        .formatted(name(response), response.amplitudes().size(), cause);
  }

  /** The sentence on the value to quote; empty if it is simply the one on the mesh. */
  static String advice(ChainResult result, ChainResult.Polarization p) {
    String caution = OldResults.caution(result);
    Extrapolated limit = p.extrapolated();
    if (!caution.isEmpty()) {
      return caution;
    } else if (result.findings().stream()
        .anyMatch(f -> f.code() == Finding.Code.SLAB_DIPOLE_DIFFERS)) {
      return "Across the sheet, the value to quote is the dipole that the code printed.";
    } else if (limit == null || limit.unchangedAxes().size() == 3) {
      return "";
    }
    String axes =
        limit.unchangedAxes().stream().map(Lattice::axisName).collect(Collectors.joining(" and "));
    return "The value to quote is extrapolated to the limit of many k-points%s."
        .formatted(axes.isEmpty() ? "" : ", except along " + axes);
  }

  /** The sentence on the energy that holds the crystal polar; empty if that is not known. */
  static String well(ChainResult result) {
    Double depth = result.crystal() == null ? null : result.crystal().wellDepth();
    if (depth == null || result.polarization() == null) {
      return "";
    }
    String top =
        result.polarization().meaning() == Meaning.SWITCHING
            ? "the highest run between the ends"
            : "the nonpolar one";
    return "The polar end lies %s meV per formula unit %s %s."
        .formatted(fixed(Math.abs(depth), 1), depth < 0 ? "above" : "below", top);
  }
}
