package org.berrywatch.codes.abinit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.berrywatch.testing.Fixtures;

/** Completes the fixture of ABINIT 8, whose nonpolar run was kept without its output. */
public final class AbinitFixtures {
  private AbinitFixtures() {}

  /**
   * Copies any fixture. The polar run's output, with this run's atoms, k-points and energy, stands
   * in.
   */
  public static Path copyWhole(String fixture, Path folder) throws IOException {
    Path chain = Fixtures.copy(fixture, folder);
    if (fixture.equals("abinit8")) {
      WfkHeader header = WfkFile.headerOf(chain.resolve("nonpolar/scfo_WFK"));
      Fixtures.write(
          chain.resolve("nonpolar/scf.out"),
          Files.readString(chain.resolve("polar/scf.out"))
              .replaceAll("(?m)^( +nkpt +)\\d+", "$1" + header.points().k().size())
              .replace("2.6000000000E-01", "2.5000000000E-01")
              .replace("-8.2227184740E+00", String.format(Locale.ROOT, "%.10E", header.energy())));
    }
    return chain;
  }
}
