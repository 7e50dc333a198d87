package org.berrywatch.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import org.berrywatch.codes.qe.PwWriter;
import org.berrywatch.codes.vasp.VaspWriter;
import org.berrywatch.discovery.Manifest;

/** Writes a {@link GaussianCrystal} as a chain of runs in a DFT code's own formats. */
public record SyntheticRuns(GaussianCrystal crystal, Format format) {
  /** The file formats. */
  public enum Format {
    PW,
    WAVECAR,
    WAVECAR_DOUBLE
  }

  public void writeTo(Path folder) throws IOException {
    int last = crystal.structures() - 1;
    var names = new ArrayList<String>();
    for (int s = 0; s <= last; s++) {
      names.add(s == 0 ? "nonpolar" : s == last ? "polar" : "interp_" + s);
    }
    // The ions stand still, so geometry could not order these runs.
    Files.writeString(
        Files.createDirectories(folder).resolve(Manifest.NAME),
        "# Synthetic runs from 'berrywatch bench'. No DFT code made them.\n" + Manifest.text(names),
        StandardOpenOption.CREATE_NEW);
    for (int s = 0; s <= last; s++) {
      Path run = Files.createDirectory(folder.resolve(names.get(s)));
      if (format == Format.PW) {
        new PwWriter(crystal).writeRun(run, s);
      } else {
        new VaspWriter(crystal, format == Format.WAVECAR_DOUBLE).writeRun(run, s);
      }
    }
  }
}
