package org.berrywatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.OwnFile;
import org.jspecify.annotations.Nullable;

/** A chain's path.csv: the numbers behind the report's plots. */
public final class PathTable {
  public static final String NAME = "path.csv";
  public static final OwnFile FILE =
      OwnFile.beginningWith("run,distortion,formal_a,formal_b,formal_c,");

  private PathTable() {}

  /** Only the heading, for a chain without a number. */
  public static String csv(ChainResult result) {
    var text =
        new StringBuilder(
            "run,distortion,formal_a,formal_b,formal_c,formal_along_p,branch_spacing,energy\r\n");
    for (PathPoint point : PathPoint.of(result)) {
      var cells = new ArrayList<>(List.of(Csv.cell(point.name()), number(point.distortion())));
      point.formal().forEach(part -> cells.add(number(part)));
      cells.addAll(
          List.of(
              number(point.along()),
              number(PathPoint.branchSpacing(Objects.requireNonNull(result.polarization()))),
              number(point.energy())));
      text.append(String.join(",", cells)).append("\r\n");
    }
    return text.toString();
  }

  private static String number(@Nullable Double value) {
    return PlainText.fixedOrEmpty(value, 6);
  }
}
