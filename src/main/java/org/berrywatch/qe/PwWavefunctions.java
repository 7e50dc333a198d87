package org.berrywatch.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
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

  /** {@code unwitnessed} says that no text output vouches for the run having ended. */
  static PwWavefunctions of(
      Path save, PwXml xml, Sampling sampling, Bands bands, boolean unwitnessed)
      throws IOException {
    Spin spin = xml.spin();
    Set<String> names = Listing.names(save);
    Matrix3 reciprocal = xml.lattice().reciprocal().times(Units.BOHR);
    int[] counts = xml.planeWaveCounts();
    long written = unwitnessed ? originalTime(save, xml) : 0;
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
        if (!belongs
            || (written > 0
                && FileStamp.of(file.path()).modified() < written - TimeUnit.SECONDS.toNanos(5))) {
          throw RunProblem.incomplete(
              file.path()
                  + " is from another run than "
                  + PwXml.NAME
                  + (belongs ? ", being older" : ": its k-point, cell, plane waves or bands differ")
                  + ". pw.x has not yet replaced it, or was killed first.");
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
   * The XML's modification time if it is still the one that pw.x gave it, in any time zone, else 0.
   * Only then does the order of the files' times say anything: a plain copy writes them in any
   * order.
   */
  private static long originalTime(Path save, PwXml xml) {
    long modified = FileStamp.of(save.resolve(PwXml.NAME)).modified();
    OptionalInt stamp = xml.writtenAt();
    return stamp.isPresent()
            && Math.floorMod(
                    TimeUnit.NANOSECONDS.toSeconds(modified) - stamp.getAsInt(), QUARTER_HOUR)
                <= 1
        ? modified
        : 0;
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
