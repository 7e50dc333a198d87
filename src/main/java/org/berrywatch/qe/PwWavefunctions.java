package org.berrywatch.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;

/** The wfc files of a run, each checked against the XML beside it. */
record PwWavefunctions(List<List<WfcFile>> files, double cutoff, int mostPlaneWaves)
    implements Wavefunctions {
  private static final double TOLERANCE = 1e-6;
  private static final long QUARTER_HOUR = 900;
  private static final long SLACK_SECONDS = 5;

  static PwWavefunctions of(Path save, PwXml xml, Sampling sampling, Bands bands)
      throws IOException {
    Spin spin = xml.spin();
    Set<String> names = Listing.names(save);
    Matrix3 reciprocal = xml.lattice().reciprocal().times(Units.BOHR);
    int[] counts = xml.planeWaveCounts();
    long earliest = earliest(save, xml);
    var files = new ArrayList<List<WfcFile>>();
    for (int channel = 0; channel < spin.channels(); channel++) {
      var ofChannel = new ArrayList<WfcFile>();
      for (int k = 0; k < counts.length; k++) {
        WfcFile file =
            WfcFile.read(
                newest(
                    save,
                    names,
                    "wfc" + (spin.channels() == 1 ? "" : channel == 0 ? "up" : "dw") + (k + 1)));
        boolean belongs =
            file.planeWaves() == counts[k]
                && file.components() == spin.components()
                && file.bands() == bands.count(channel)
                && file.reciprocal().distance(reciprocal) < TOLERANCE
                && file.k().minus(reciprocal.combine(sampling.points().get(k))).norm() < TOLERANCE;
        if (!belongs || seconds(file.path()) < earliest) {
          throw RunProblem.incomplete(
              file.path()
                  + " is from another run than "
                  + PwXml.NAME
                  + (belongs ? ", being older" : ": its k-point, cell, plane waves or bands differ")
                  + ". pw.x or a copy has not yet replaced it, or was stopped first.");
        }
        ofChannel.add(file);
      }
      files.add(ofChannel);
    }
    return new PwWavefunctions(
        files,
        xml.cutoff(),
        files.stream()
            .flatMap(List::stream)
            .mapToInt(f -> f.gammaOnly() ? 2 * f.planeWaves() : f.planeWaves())
            .max()
            .orElseThrow());
  }

  /**
   * No file of this run is older. In one cell, only its age tells an earlier run's file. pw.x
   * writes the XML first, but a plain copy takes any order, so the XML's own time counts only while
   * it is the one printed in it, in some time zone.
   */
  private static long earliest(Path save, PwXml xml) {
    long modified = seconds(save.resolve(PwXml.NAME));
    long printed = xml.writtenAt().orElse(Long.MAX_VALUE);
    if (modified < printed - PwClock.WIDEST_ZONE) {
      return Long.MIN_VALUE;
    }
    boolean original =
        modified <= printed + PwClock.WIDEST_ZONE
            && Math.floorMod(modified - printed, QUARTER_HOUR) <= 1;
    return (original ? modified : printed - PwClock.WIDEST_ZONE) - SLACK_SECONDS;
  }

  private static long seconds(Path file) {
    return TimeUnit.NANOSECONDS.toSeconds(FileStamp.of(file).modified());
  }

  private static Path newest(Path save, Set<String> names, String stem) {
    Path dat = save.resolve(stem + ".dat");
    Path hdf5 = save.resolve(stem + ".hdf5");
    return names.contains(stem + ".hdf5")
            && FileStamp.of(hdf5).modified() >= FileStamp.of(dat).modified()
        ? hdf5
        : dat;
  }

  @Override
  public Path file(int channel, int kPoint) {
    return files.get(channel).get(kPoint).path();
  }

  @Override
  public Stored open(int channel, int kPoint) throws IOException {
    return files.get(channel).get(kPoint).open(cutoff);
  }
}
