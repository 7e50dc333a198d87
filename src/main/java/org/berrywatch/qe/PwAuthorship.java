package org.berrywatch.qe;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.io.Lines;
import org.berrywatch.io.Numbers;

/**
 * Whether a .save folder is from the run whose text output goes with it. A rerun that saves nothing
 * leaves the earlier results whole, and runs that share an outdir and a prefix overwrite each
 * other.
 */
final class PwAuthorship {
  /** In Ry, far above the rounding of the printed energy. */
  private static final double SAME_ENERGY = 1e-6;

  private final Path output;
  private long started = Long.MIN_VALUE;
  private long ended = Long.MIN_VALUE;
  private double energy = Double.NaN;
  private boolean looped;
  private boolean saved;

  private PwAuthorship(Path output) throws IOException {
    this.output = output;
    Lines.each(output, this::read);
  }

  private void read(String line) {
    if (line.contains(PwText.BANNER)) {
      started = PwClock.seconds(line).orElse(Long.MIN_VALUE);
      energy = Double.NaN;
      looped = false;
      saved = false;
    } else if (line.contains("This run was terminated on")) {
      ended = PwClock.seconds(line).orElse(Long.MIN_VALUE);
    } else if (line.startsWith("!") && line.matches("!+ *total energy *= *-?[\\d.]+ Ry\\s*")) {
      energy = Numbers.parse(line.replaceAll(".*= *| Ry\\s*", ""));
    } else if (line.contains("Self-consistent Calculation")) {
      looped = true;
    } else if (line.contains("Writing")) {
      saved |= PwText.WRITES.matcher(line).find();
    }
  }

  /** Throws if the outputs show that the results are another run's. */
  static void require(PwPlace place, List<Path> own, PwXml xml) throws IOException {
    long written = xml.writtenAt().orElse(Long.MAX_VALUE);
    boolean doubtful = place.away();
    for (Path output : own) {
      doubtful |= PwText.lastStart(output).orElse(Long.MIN_VALUE) > written;
    }
    if (!doubtful) {
      return;
    }
    var runs = new ArrayList<PwAuthorship>();
    for (Path output : own) {
      runs.add(new PwAuthorship(output));
    }
    boolean claimed = runs.stream().anyMatch(run -> run.wrote(xml, written));
    for (PwAuthorship run : runs) {
      boolean later = run.looped && run.started > written && !run.spansClockChange();
      if (later && !run.saved) {
        throw new RunProblem(
            Finding.Code.NO_WAVEFUNCTIONS,
            run.output
                + " is of a run that saved nothing, and "
                + place.save()
                + " is left from an earlier one.",
            "Rerun it with disk_io='low', the default. If that output is not this run's, move it"
                + " away.");
      } else if (later && !claimed && !run.hasEnergyOf(xml)) {
        throw RunProblem.incomplete(
            place.save() + " is from an earlier run than " + run.output + ".");
      }
    }
    if (place.away() && runs.isEmpty()) {
      throw RunProblem.incomplete(
          "no text output of pw.x shows that " + place.save() + " is this run's.");
    } else if (place.away() && !claimed) {
      throw new RunProblem(
          Finding.Code.NO_WAVEFUNCTIONS,
          place.save()
              + " was written by another run than "
              + runs.get(runs.size() - 1).output
              + ".",
          "Give each run an outdir or a prefix of its own, and rerun it.");
    }
  }

  /**
   * Whether results that lie away from a run's folder are its own; those within it always count.
   */
  static boolean holds(PwPlace place) throws IOException {
    try {
      if (place.away()) {
        require(place, place.ownOutputs(), new PwXml(place.xml()));
      }
      return true;
    } catch (RunProblem e) {
      return false;
    }
  }

  /** The energy alone would not tell a structure from its mirror image. */
  private boolean wrote(PwXml xml, long written) {
    return (spansClockChange() || (started <= written && written <= ended))
        && (xml.atFixedDensity() || Double.isNaN(energy) || hasEnergyOf(xml));
  }

  private boolean spansClockChange() {
    return ended < started && ended != Long.MIN_VALUE;
  }

  private boolean hasEnergyOf(PwXml xml) {
    return Math.abs(energy - xml.totalEnergy()) < SAME_ENERGY;
  }
}
