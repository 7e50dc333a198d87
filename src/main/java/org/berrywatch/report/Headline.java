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
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.ChainResult.Extrapolated;
import org.berrywatch.chain.ChainResult.Response;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * What a stable chain's number is, in the words that the terminal, the mail and the report share.
 */
public final class Headline {
  /** One of the numbers, as computed and extrapolated. A value that is unknown is empty. */
  record Line(String name, String unit, String computed, String extrapolated) {
    Line(String name, String unit, @Nullable Double computed, @Nullable Double limit, int digits) {
      this(name, unit, fixedOrEmpty(computed, digits), fixedOrEmpty(limit, digits));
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
    ChainResult.Polarization p = result.polarization();
    if (p == null) {
      return PlainText.verdict(result);
    }
    Line constant = p.response() == null ? null : constant(p.response(), false);
    return PlainText.verdict(result)
        + (result.method() == PolarizationMethod.PHASES ? ", from printed phases" : "")
        + (p.extrapolated() == null
            ? ""
            : ", extrapolated " + fixed(p.extrapolated().magnitude(), 3))
        + (constant == null
            ? ""
            : "; " + constant.name + " " + constant.computed + " " + constant.unit);
  }

  /** What follows a number that stands by itself. Results of release 0.1 have no meaning. */
  static String tag(@Nullable Meaning meaning) {
    return meaning == null
        ? ""
        : meaning == Meaning.SWITCHING ? " on switching" : " (" + meaning + ")";
  }

  static List<Line> lines(ChainResult result, ChainResult.Polarization p, int decimals) {
    Extrapolated limit = p.extrapolated();
    var lines = new ArrayList<Line>();
    if (p.response() != null) {
      lines.add(constant(p.response(), limit != null));
    }
    String name =
        p.meaning() == Meaning.SPONTANEOUS
            ? "spontaneous polarization"
            : p.meaning() == Meaning.SWITCHING ? "change on switching" : "change of polarization";
    Double magnitude = limit == null ? null : limit.magnitude();
    lines.add(new Line(name, "µC/cm²", p.magnitude(), magnitude, decimals));
    if (p.sheet() != null) {
      String sheet =
          result.findings().stream().anyMatch(f -> f.code() == Finding.Code.SHEET_NOT_ISOLATED)
              ? "the same per area, in its images' field"
              : "the same for the sheet";
      lines.add(new Line(sheet, "pC/m", p.sheet(), limit == null ? null : limit.sheet(), decimals));
    }
    if (p.meaning() == Meaning.SWITCHING) {
      Double half = limit == null ? null : limit.spontaneous();
      lines.add(
          new Line("spontaneous polarization (half)", "µC/cm²", p.spontaneous(), half, decimals));
    }
    return lines;
  }

  /** The element of the tensor, whose sign does not depend on which way the runs go. */
  private static Line constant(Response response, boolean extrapolated) {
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
    return new Line(
        name, unit(response), extrapolated ? null : value, extrapolated ? value : null, 3);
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
    Extrapolated limit = p.extrapolated();
    if (limit != null && limit.sheetVector() != null) {
      vectors.put("per area, extrapolated, pC/m", limit.sheetVector());
    } else if (p.sheetVector() != null) {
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

  /** The sentence that says which value to quote; empty if there is only one. */
  static String advice(ChainResult.Polarization p) {
    Extrapolated limit = p.extrapolated();
    if (limit == null) {
      return "";
    }
    return limit.unchangedAxes().isEmpty()
        ? "Quote the extrapolated value: it is the limit of dense strings of k-points."
        : "The mesh is too coarse to extrapolate on every axis; make it denser before you quote a"
            + " value.";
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
