package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.discovery.Manifest;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MutationTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "polar/out/scf.save/wfc2.dat",
        "polar/out/scf.save/data-file-schema.xml",
        "polar/out/scf.save/charge-density.dat",
        "polar/scf.in",
        "polar/scf.out",
        "chain.yaml"
      })
  void damagedPwFiles(String file) throws IOException {
    Files.writeString(
        Fixtures.copy("aln-reduced", folder).resolve("chain.yaml"),
        "# 2 runs\n" + Manifest.text(List.of("nonpolar", "polar")));
    Mutations.neverMislead(folder.resolve(file), 60, folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"WAVECAR", "vasprun.xml"})
  void damagedVaspFiles(String file) throws IOException {
    new SyntheticRuns(
            new GaussianCrystal(1, 300, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1),
            SyntheticRuns.Format.WAVECAR)
        .writeTo(folder);
    Mutations.neverMislead(folder.resolve("polar").resolve(file), 80, folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"nonpolar/scfo_WFK", "polar/scfo_WFK.nc", "polar/scf.abo", "polar/scf.abi"})
  void damagedAbinitFiles(String file) throws IOException {
    Mutations.neverMislead(Fixtures.copy("abinit-alas", folder).resolve(file), 120, folder);
  }

  @Test
  void damagedAbinitHdf5Files() throws IOException {
    Fixtures.copy("abinit-alas-hdf5", Fixtures.copy("abinit-alas", folder).resolve("polar"));
    Mutations.neverMislead(folder.resolve("polar/scfo_WFK.nc"), 60, folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"scf.in", "scf.abi", "POSCAR", "INCAR", "KPOINTS"})
  void damagedInputs(String file) throws IOException {
    Path run = Files.createDirectory(folder.resolve("run"));
    if (file.equals("scf.in")) {
      Files.copy(Fixtures.of("aln-reduced/polar/scf.in"), run.resolve(file));
    } else if (file.equals("scf.abi")) {
      Files.copy(Fixtures.of("abinit-alas/polar/scf.abi"), run.resolve(file));
    } else {
      Files.writeString(
          run.resolve("POSCAR"),
          "x\n1.0\n4 0 0\n0 4 0\n0 0 4\nFe O\n1 1\nDirect\n0 0 0\n0.5 0.5 0.5\n");
      Files.writeString(
          run.resolve("INCAR"), "ISPIN = 2; MAGMOM = 1*4 0.6\nICHARG = 11\nKSPACING = 0.3\n");
      Files.writeString(run.resolve("KPOINTS"), "x\n0\nMonkhorst\n4 4 4\n0 0 0\n");
    }
    var trial = new AtomicInteger();
    Mutations.each(
        run.resolve(file),
        80,
        () -> {
          Cli planned =
              Cli.run("plan", run, run, "--out", folder.resolve("out" + trial.incrementAndGet()));
          assertThat(planned.exitCode()).as(planned.err()).isIn(0, 2);
        });
  }
}
