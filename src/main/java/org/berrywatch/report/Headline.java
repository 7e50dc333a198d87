package org.berrywatch.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/**
 * What a stable chain's number is, in the words that the terminal, the mail and the report share.
 */
public final class Headline {
  /**
   * One of the numbers, as computed and for dense strings. The second is empty if there is none.
   */
  record Line(String name, String unit, String computed, String extrapolated) {}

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
    return PlainText.verdict(result)
        + (result.method() == PolarizationMethod.PHASES ? ", from printed phases" : "")
        + (p.extrapolated() == null
            ? ""
            : ", extrapolated " + PlainText.fixed(p.extrapolated().magnitude(), 3))
        + Stream.ofNullable(p.response())
            .map(response -> constant(response, false))
            .map(line -> "; " + line.name + " " + line.computed + " " + line.unit)
            .collect(Collectors.joining());
  }

  /** What follows a number that stands by itself. Results of release 0.1 have no meaning. */
  static String tag(@Nullable Meaning meaning) {
    return meaning == null
        ? ""
        : meaning == Meaning.SWITCHING ? " on switching" : " (" + meaning + ")";
  }

  static List<Line> lines(ChainResult result, ChainResult.Polarization p, int decimals) {
    ChainResult.Extrapolated limit = p.extrapolated();
    Function<@Nullable Double, String> text = value -> PlainText.fixedOrEmpty(value, decimals);
    var lines = new ArrayList<Line>();
    String name =
        p.meaning() == Meaning.SPONTANEOUS
            ? "spontaneous polarization"
            : p.meaning() == Meaning.SWITCHING ? "change on switching" : "change of polarization";
    lines.add(
        new Line(
            name,
            "µC/cm²",
            text.apply(p.magnitude()),
            text.apply(limit == null ? null : limit.magnitude())));
    if (p.sheet() != null) {
      lines.add(
          new Line(
              result.findings().stream().anyMatch(f -> f.code() == Finding.Code.SHEET_NOT_ISOLATED)
                  ? "the same per area, in its images' field"
                  : "the same for the sheet",
              "pC/m",
              text.apply(p.sheet()),
              text.apply(limit == null ? null : limit.sheet())));
    }
    if (p.meaning() == Meaning.SWITCHING) {
      lines.add(
          new Line(
              "spontaneous polarization (half)",
              "µC/cm²",
              text.apply(p.spontaneous()),
              text.apply(limit == null ? null : limit.spontaneous())));
    }
    if (p.response() != null) {
      lines.add(0, constant(p.response(), limit != null));
    }
    return lines;
  }

  /** The element of the tensor, whose sign does not depend on which way the runs go. */
  private static Line constant(ChainResult.Response response, boolean extrapolated) {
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
      name =
          Math.abs(direction.get(cause)) > 0.999
              ? name(response) + " e" + (axis + 1) + (cause + 1)
              : "change of P" + "xyz".charAt(axis) + " for a unit of this strain";
      value =
          slope.get(axis)
              * (Math.abs(direction.get(cause)) > 0.999 ? Math.signum(direction.get(cause)) : 1);
    }
    return new Line(
        name,
        unit(response),
        extrapolated ? "" : PlainText.fixed(value, 3),
        extrapolated ? PlainText.fixed(value, 3) : "");
  }

  private static int largest(List<Double> parts) {
    return parts.indexOf(Collections.max(parts, Comparator.comparingDouble(Math::abs)));
  }

  private static List<Double> slope(ChainResult.Response response) {
    return response.bornCharge() != null
        ? response.bornCharge()
        : Objects.requireNonNull(response.piezoelectric());
  }

  private static String name(ChainResult.Response response) {
    return response.bornCharge() != null
        ? "Born charge of " + response.element()
        : "piezoelectric constant";
  }

  private static String unit(ChainResult.Response response) {
    return response.bornCharge() != null ? "e" : "C/m²";
  }

  /** The vectors that a result may have beside P, by their names and units. */
  static Map<String, List<Double>> vectors(ChainResult.Polarization p) {
    var vectors = new LinkedHashMap<String, List<Double>>();
    ChainResult.Extrapolated limit = p.extrapolated();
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

  /** What a response is the slope of; empty if there is none. */
  static String slope(ChainResult.Polarization p) {
    ChainResult.Response response = p.response();
    return response == null
        ? ""
        : "The "
            + name(response)
            + " is the slope through "
            + response.amplitudes().size()
            + " runs, for "
            + (response.bornCharge() != null
                ? "a move along " + PlainText.vector(response.direction(), 2) + "."
                : "a strain along "
                    + PlainText.vector(response.direction(), 2)
                    + " in Voigt's notation. It is the proper one, at clamped ions.");
  }

  /** Which value to quote. */
  static String advice(ChainResult.Polarization p) {
    ChainResult.Extrapolated limit = p.extrapolated();
    if (limit == null) {
      return "";
    }
    return limit.unchangedAxes().isEmpty()
        ? "Quote the extrapolated value: it is the limit of dense strings of k-points."
        : "The mesh is too coarse to extrapolate on every axis; make it denser before you quote a"
            + " value.";
  }

  /** The energy that holds the crystal polar; empty if it is not known. */
  static String well(ChainResult result) {
    Double depth = result.crystal() == null ? null : result.crystal().wellDepth();
    if (depth == null || result.polarization() == null) {
      return "";
    }
    String top =
        result.polarization().meaning() == Meaning.SWITCHING
            ? "the highest run between the ends"
            : "the nonpolar one";
    return "The polar end lies "
        + PlainText.fixed(Math.abs(depth), 1)
        + " meV per formula unit "
        + (depth < 0 ? "above " : "below ")
        + top
        + ".";
  }
}
