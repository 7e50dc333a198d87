package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.BandEdges;
import org.berrywatch.dft.Bands;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;

/** Reads an _EIG file, in which each k-point has a heading and then its levels. */
final class EigenvalueFile {
  private final BandEdges edges = new BandEdges();
  private final List<Double> levels = new ArrayList<>();
  private double unit = 1;
  private int channel;

  private EigenvalueFile() {}

  static BandEdges edges(Path file) throws IOException {
    var reader = new EigenvalueFile();
    Lines.each(file, reader::take);
    reader.endPoint();
    return reader.edges;
  }

  private void take(String line) {
    if (line.matches("[-.\\d ]*") && levels.size() < Bands.MAX_BANDS) {
      Arrays.stream(Numbers.all(line)).forEach(level -> levels.add(level * unit));
      return;
    }
    endPoint();
    if (line.contains("Eigenvalues")) {
      unit = line.contains("hartree") ? Units.HARTREE : 1;
      channel = line.contains("SPIN DOWN") ? 1 : 0;
    }
  }

  private void endPoint() {
    if (!levels.isEmpty()) {
      edges.add(channel, levels.stream().mapToDouble(level -> level).toArray());
      levels.clear();
    }
  }
}
