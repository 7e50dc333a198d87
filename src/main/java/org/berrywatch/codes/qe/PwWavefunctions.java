package org.berrywatch.codes.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunEvidence;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Sampling;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.io.FileStamp;
import org.berrywatch.io.Listing;
import org.berrywatch.states.DensityCheck;
import org.berrywatch.states.DensityProbes;

/** The wfc files of a run, each checked against the XML beside it. */
record PwWavefunctions(List<List<WfcFile>> files, double cutoff, int mostPlaneWaves)
    implements Wavefunctions {
  private static final double TOLERANCE = 1e-6;
  private static final long QUARTER_HOUR = 900;
  private static final long SLACK_SECONDS = 5;

  /** A cell that relaxes keeps its first plane waves, whose energies then grow as it shrinks. */
  private static final double SHRINKING = 2;

  static PwWavefunctions of(Path save, PwXml xml, Sampling sampling, Bands bands)
      throws IOException {
    Spin spin = xml.spin();
    Set<String> names = Listing.names(save);
    Matrix3 reciprocal = xml.lattice().reciprocal().times(Units.BOHR);
    int[] counts = xml.planeWaveCounts();
    int most = 0;
    var files = new ArrayList<List<WfcFile>>();
    for (int channel = 0; channel < spin.channels(); channel++) {
      String stem = spin.channels() == 1 ? "wfc" : channel == 0 ? "wfcup" : "wfcdw";
      var ofChannel = new ArrayList<WfcFile>();
      for (int k = 0; k < counts.length; k++) {
        WfcFile file = WfcFile.read(newest(save, names, stem + (k + 1)));
        boolean belongs =
            file.planeWaves() == counts[k]
                && file.components() == spin.components()
                && file.bands() == bands.count(channel)
                && file.reciprocal().distance(reciprocal) < TOLERANCE
                && file.k().minus(reciprocal.combine(sampling.points().get(k))).norm() < TOLERANCE;
        if (!belongs) {
          throw leftover(file.path(), ": its k-point, cell, plane waves or bands differ");
        }
        ofChannel.add(file);
        most = Math.max(most, (file.gammaOnly() ? 2 : 1) * file.planeWaves());
      }
      files.add(ofChannel);
    }
    return new PwWavefunctions(files, xml.cutoff() * (xml.relaxesCell() ? SHRINKING : 1), most);
  }

  /**
   * Ties these states to their run's atoms, which the files do not record. A norm-conserving scf
   * run is checked against its charge density. For any other, only the age of the files tells.
   */
  Wavefunctions checked(
      PwFolder place, List<Path> outputs, PwXml xml, Sampling sampling, List<Finding> remarks) {
    Optional<Path> old = tooOld(place, outputs, xml);
    Optional<Path> density = PwDensity.beside(file(0, 0));
    if (xml.densityFollowsFromStates() && density.isPresent()) {
      int atoms = xml.structure().size();
      PwDensity stored =
          RunProblem.reading(density.get(), () -> PwDensity.read(density.get(), atoms));
      return new DensityCheck(
          this,
          new DensityProbes(stored.miller(), stored.values(), sampling.operations()),
          xml.weights(),
          xml.spin().components(),
          mismatch -> notItsDensity(place.save(), density.get(), mismatch, old));
    }
    if (old.isPresent()) {
      throw leftover(old.get(), ", being older");
    }
    if (!xml.augmented()) {
      remarks.add(
          RunEvidence.unverified(
              "no charge density of these states shows that every wavefunction file is this run's.",
              xml.densityFollowsFromStates()
                  ? "Keep " + PwDensity.NAMES.get(0) + " in the .save folder."
                  : "Copy .save folders whole, and never one over another."));
    }
    return this;
  }

  /**
   * A file from before the run. pw.x writes the XML first, but a plain copy takes any order. So the
   * XML's own time counts only while it is the one printed in it, in some time zone, and the text
   * output is no older.
   */
  private Optional<Path> tooOld(PwFolder place, List<Path> outputs, PwXml xml) {
    long modified = seconds(place.xml());
    long printed = xml.writtenAt();
    if (modified < printed - PwClock.WIDEST_ZONE) {
      return Optional.empty();
    }
    boolean original =
        modified <= printed + PwClock.WIDEST_ZONE
            && Math.floorMod(modified - printed, QUARTER_HOUR) <= 1
            && (outputs.isEmpty() || seconds(outputs.get(outputs.size() - 1)) >= modified);
    long earliest = (original ? modified : printed - PwClock.WIDEST_ZONE) - SLACK_SECONDS;
    return files.stream()
        .flatMap(List::stream)
        .map(WfcFile::path)
        .filter(file -> seconds(file) < earliest)
        .findFirst();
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

  private static RunProblem leftover(Path file, String why) {
    return RunProblem.incomplete(
        """
        %s is from another run than %s%s. pw.x or a copy has not yet replaced it, or was stopped \
        first.\
        """
            .formatted(file, PwXml.NAME, why));
  }

  private static RunProblem notItsDensity(
      Path save, Path density, String mismatch, Optional<Path> old) {
    String suspect = old.map(file -> ", perhaps " + Listing.nameOf(file)).orElse("");
    return new RunProblem(
        Finding.Code.NO_WAVEFUNCTIONS,
        """
        the states in %s do not add up to its %s (they are off by %s of the charge), so a file \
        there is damaged or left from another run%s.\
        """
            .formatted(save, Listing.nameOf(density), mismatch, suspect),
        "Copy the .save folder again, whole, or rerun it.");
  }
}
