package org.berrywatch.testing;

import java.io.IOException;
import java.nio.file.Path;

/** Runs of a made-up crystal with two atoms, whose formal polarization a test gives. */
public final class PhaseRuns {
  private PhaseRuns() {}

  /**
   * Cs is at the origin of a cell with these edges, and Cl at this height over the middle of its
   * base.
   */
  public static Path write(Path run, double a, double c, double z, double phase)
      throws IOException {
    Fixtures.write(
        run.resolve("POSCAR"),
        "x\n1\n%s 0 0\n0 %s 0\n0 0 %s\nCs Cl\n1 1\nDirect\n0 0 0\n0.5 0.5 %s\n"
            .formatted(a, a, c, z));
    Fixtures.write(run.resolve("phase.json"), "{\"reduced\": [0.5, -0.5, " + phase + "]}");
    return run;
  }
}
