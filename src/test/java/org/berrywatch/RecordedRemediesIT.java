package org.berrywatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Packaged;
import org.berrywatch.testing.Recording;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the inputs of remedies against src/test/recorded. Only the daemon writes them, so this
 * takes the packaged program.
 */
class RecordedRemediesIT {
  @TempDir Path folder;

  private static void drop(Packaged program, String fixture, String chain) {
    for (String run : List.of("nonpolar", "polar")) {
      Fixtures.copy(fixture + "/" + run, program.root.resolve(chain).resolve(run));
    }
  }

  private static void assertRemedies(Packaged program, String... chains) throws Exception {
    assertThat(program.run("watch", "--once")).as(program.log()).isZero();
    for (String chain : chains) {
      Path remedy = program.results.resolve(chain).resolve("remedy-1");
      assertThat(remedy).as(program.log()).isNotEmptyDirectory();
      var recording = new Recording(program.home);
      recording.addFiles(remedy);
      recording.assertMatches("remedies/" + chain);
    }
  }

  @Test
  void chainsThatLackStructures() throws Exception {
    try (var program = new Packaged(folder.toRealPath())) {
      program.settings("settle: 0s\n");
      drop(program, "demo/aln-switch", "pw-intermediates");
      drop(program, "phases-aln", "pw-phases");
      Fixtures.copy("demo/aln-switch/polar", program.root.resolve("pw-halfway/polar"));
      Fixtures.write(program.root.resolve("pw-halfway/chain.yaml"), "from-opposite: true\n");
      assertRemedies(program, "pw-intermediates", "pw-phases", "pw-halfway");
    }
  }

  /** No real overlap reaches this threshold, so each of these chains gets a denser mesh. */
  @Test
  void chainsThatNeedADenserMesh() throws Exception {
    try (var program = new Packaged(folder.toRealPath())) {
      program.settings("settle: 0s\nthresholds: {min-singular-value: 0.97}\n");
      drop(program, "hydrogen-antiferro", "pw-spin");
      drop(program, "pw7-hubbard", "pw-hubbard");
      drop(program, "abinit-alas", "abinit");
      Path vasp = program.root.resolve("vasp");
      Cli written =
          Cli.run(
              "bench",
              "--write=" + vasp,
              "--format=WAVECAR",
              "--bands=1",
              "--plane-waves=400",
              "--mesh=2x2x2");
      assertThat(written.exitCode()).as(written.err()).isZero();
      for (String run : List.of("nonpolar", "polar")) {
        Fixtures.write(vasp.resolve(run + "/INCAR"), "PREC = Accurate\nEDIFF = 1E-7\nNPAR = 2\n");
        Fixtures.write(vasp.resolve(run + "/KPOINTS"), "Mesh\n0\nGamma\n2 2 2\n");
        Fixtures.write(
            vasp.resolve(run + "/POSCAR"), "He\n1\n3 0 0\n0 3 0\n0 0 3\nHe\n1\nDirect\n0 0 0\n");
      }
      assertRemedies(program, "pw-spin", "pw-hubbard", "abinit", "vasp");
    }
  }
}
