package org.berrywatch.report;

import static org.berrywatch.report.Grid.Column.number;
import static org.berrywatch.report.Grid.Column.text;

import org.berrywatch.chain.ChainResult;
import org.berrywatch.io.OwnFile;

/** A chain's path.csv: the numbers behind the report's plots. */
public final class PathTable {
  public static final String NAME = "path.csv";
  public static final OwnFile FILE =
      OwnFile.beginningWith("run,distortion,formal_a,formal_b,formal_c,");

  private PathTable() {}

  /** A chain without a number gives only the heading. */
  public static String csv(ChainResult result) {
    ChainResult.Polarization p = result.polarization();
    Double spacing = p == null ? null : PathPoint.branchSpacing(p);
    return Grid.of(
            PathPoint.of(result),
            text("run", PathPoint::name),
            number("distortion", 6, PathPoint::distortion),
            number("formal_a", 6, point -> point.formal().get(0)),
            number("formal_b", 6, point -> point.formal().get(1)),
            number("formal_c", 6, point -> point.formal().get(2)),
            number("formal_along_p", 6, PathPoint::along),
            number("branch_spacing", 6, point -> spacing),
            number("energy", 6, PathPoint::energy))
        .csv();
  }
}
