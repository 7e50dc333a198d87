package org.berrywatch.report;

import static org.berrywatch.report.Grid.Column.number;
import static org.berrywatch.report.Grid.Column.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.ChainResult.RunFacts;
import org.berrywatch.chain.ChainResult.Segment;
import org.berrywatch.chain.PolarizationMethod;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Finding;
import org.jspecify.annotations.Nullable;

/** Results as plain text, for terminals, mail and chat. */
public final class PlainText {
  private PlainText() {}

  /**
   * Users' text on one line, without the control characters that would steer a terminal or end a
   * header.
   */
  public static String line(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", "?");
  }

  public static String fixed(double value, int decimals) {
    return String.format(
        Locale.ROOT,
        "%." + decimals + "f",
        Math.abs(value) < 0.5 * Math.pow(10, -decimals) ? 0.0 : value);
  }

  public static String fixedOrEmpty(@Nullable Double value, int decimals) {
    return value == null ? "" : fixed(value, decimals);
  }

  /** Such as "1 chain" and "2 chains". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  public static String vector(List<Double> values, int decimals) {
    return values.stream()
        .map(value -> fixed(value, decimals))
        .collect(Collectors.joining(", ", "(", ")"));
  }

  /** The status with the number, or with the codes that withhold it. */
  public static String verdict(ChainResult result) {
    ChainResult.Polarization p = result.quoted();
    String detail =
        p != null
            ? fixed(p.magnitude(), 3) + " µC/cm²" + Headline.tag(p.meaning())
            : codes(result.errors());
    String mark = OldResults.withholding(result).isEmpty() ? "" : ", " + OldResults.MARK;
    return result.status() + ", " + detail + mark;
  }

  /** The codes that a table shows. It leaves out notes, which ask nothing of the reader. */
  static String troubles(ChainResult result) {
    String mark = OldResults.withholding(result).isEmpty() ? "" : OldResults.MARK + ", ";
    return mark
        + codes(
            result.findings().stream().filter(f -> f.severity() != Finding.Severity.NOTE).toList());
  }

  public static String codes(List<Finding> findings) {
    return findings.stream()
        .map(f -> f.code().toString())
        .distinct()
        .collect(Collectors.joining(", "));
  }

  public static String of(ChainResult result) {
    var text = new StringBuilder(line(result.chain()) + ": " + verdict(result) + "\n");
    ChainResult.Polarization p = result.quoted();
    if (p != null) {
      text.append('\n').append(numbers(result, p));
    }
    if (!result.segments().isEmpty()) {
      text.append('\n').append(segments(result)).append('\n').append(storedRuns(result));
    } else if (!result.runs().isEmpty()) {
      text.append('\n')
          .append(result.provenance() == null ? lone(result.runs().get(0)) : printedRuns(result));
    }
    return text + findings(result.findings());
  }

  private static String segments(ChainResult result) {
    return Grid.of(
            result.segments(),
            text("segment", segment -> segment.from() + " → " + segment.to()),
            number("longest move, Å", 3, Segment::maxDisplacement),
            number("overlap across", 3, Segment::minSingularValueAcross),
            number("overlap along k", 3, Segment::minSingularValueAlongK),
            number("eigenphase", 3, Segment::maxEigenphase))
        .text();
  }

  private static String storedRuns(ChainResult result) {
    return Grid.of(
            result.runs(),
            text("run", RunFacts::name),
            text("code", PlainText::code),
            text("stored k-points", run -> String.valueOf(run.storedKPoints())),
            text("gap, eV", PlainText::gap))
        .text();
  }

  private static String printedRuns(ChainResult result) {
    return Grid.of(
            result.runs(),
            text("run", RunFacts::name),
            text("code", PlainText::code),
            text("gap, eV", PlainText::gap),
            text(result.polarization() == null ? "" : "formal P, quanta", PlainText::formal))
        .text();
  }

  static String code(RunFacts run) {
    return run.setup().code() + " " + run.setup().version();
  }

  /** The formal polarization of a single run, which is no chain yet. */
  private static String lone(RunFacts run) {
    var rows =
        new ArrayList<>(List.of(List.of("along", "formal P, quanta", "µC/cm²", "quantum, µC/cm²")));
    for (int axis = 0; axis < 3; axis++) {
      Double formal = Objects.requireNonNull(run.formal()).get(axis);
      double quantum = Vector3.of(Objects.requireNonNull(run.quanta()).get(axis)::get).norm();
      rows.add(
          List.of(
              Lattice.axisName(axis),
              formal == null ? "unknown" : fixed(formal, 5),
              formal == null ? "unknown" : fixed(formal * quantum, 3),
              fixed(quantum, 3)));
    }
    return table(rows)
        + "A formal polarization is known only modulo its quantum. What can be measured is its"
        + " change along a chain.\n";
  }

  /** With a question mark along an axis that the run does not give. */
  static String formal(RunFacts run) {
    return run.formal() == null
        ? ""
        : run.formal().stream()
            .map(part -> part == null ? "?" : fixed(part, 5))
            .collect(Collectors.joining(", ", "(", ")"));
  }

  private static String numbers(ChainResult result, ChainResult.Polarization p) {
    boolean two = Headline.hasTwoValues(p);
    Grid<Headline.Line> values =
        Grid.of(
            Headline.lines(result, p, 3),
            text(Headline.crystal(result), line -> line.name() + ", " + line.unit()),
            text(two ? "to quote" : "as computed", Headline.Line::value),
            text(two ? "as computed" : "", Headline.Line::computed));
    var parts =
        new ArrayList<>(List.of(List.of("", "x", "y", "z"), row("total, µC/cm²", p.cartesian())));
    if (two) {
      parts.add(row("as computed", p.onMesh().cartesian()));
    }
    if (p.electronic() != null && p.ionic() != null) {
      parts.addAll(List.of(row("electronic", p.electronic()), row("ionic", p.ionic())));
    }
    if (p.ownPhase() != null) {
      parts.add(row("the code's own phase", p.ownPhase().cartesian()));
    }
    Headline.vectors(p).forEach((name, vector) -> parts.add(row(name, vector)));
    String method = result.method() == PolarizationMethod.PHASES ? Headline.FROM_PHASES : "";
    String remarks =
        Stream.of(Headline.advice(result, p), method, Headline.slope(p), Headline.well(result))
            .filter(remark -> !remark.isEmpty())
            .map(remark -> remark + "\n")
            .collect(Collectors.joining());
    return "%s%s\n%sIn quanta along a, b, c: %s\n"
        .formatted(values.text(), remarks, table(parts), vector(p.reduced(), 5));
  }

  static String gap(RunFacts run) {
    return run.gap() == null ? "unknown" : fixed(run.gap(), 3);
  }

  public static String findings(List<Finding> findings) {
    return findings.stream().map(PlainText::finding).collect(Collectors.joining());
  }

  private static String finding(Finding f) {
    String remedy = f.remedy().lines().map(PlainText::line).collect(Collectors.joining("\n"));
    return "\n%s %s: %s\n  → %s\n".formatted(f.severity(), f.code(), line(f.message()), remedy);
  }

  private static List<String> row(String name, List<Double> values) {
    return Stream.concat(Stream.of(name), values.stream().map(value -> fixed(value, 3))).toList();
  }

  /** Columns of numbers are set flush right, the others flush left. */
  public static String table(List<List<String>> rows) {
    var lines = Stream.generate(StringBuilder::new).limit(rows.size()).toList();
    for (int column = 0; column < rows.get(0).size(); column++) {
      int at = column;
      List<String> cells = rows.stream().map(row -> line(row.get(at))).toList();
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      boolean numeric =
          column > 0 && cells.stream().skip(1).allMatch(cell -> cell.matches("[-0-9.]*|unknown"));
      for (int i = 0; i < cells.size(); i++) {
        String gap = " ".repeat(width - cells.get(i).length());
        lines.get(i).append(numeric ? gap + cells.get(i) : cells.get(i) + gap).append("   ");
      }
    }
    return lines.stream()
        .map(line -> line.toString().stripTrailing() + "\n")
        .collect(Collectors.joining());
  }
}
