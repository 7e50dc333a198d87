package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.codes.abinit.AbinitFixtures;
import org.berrywatch.testing.Cli;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real runs of the other versions that people use. */
class VersionsTest {
  /**
   * The first is pw.x 7.5 with a HUBBARD card and operations that swap the spins, on four processes
   * in two pools; its value is lberry's. The second is PBE0, and its value the Berry phase of a run
   * without symmetry, by NumPy. ABINIT's are from berryopt −1, and their files are Fortran, MPI-IO
   * and HDF5 as ABINIT wrote them.
   */
  @ParameterizedTest
  @CsvSource({
    "pw7-hubbard, 3.2200",
    "pw7-hybrid, 1.3085",
    "abinit8, -4.5214",
    "abinit10-mpi, -4.5214"
  })
  void eachGivesTheIndependentValue(String chain, double x, @TempDir Path folder)
      throws IOException {
    assertThat(Cli.polarization(AbinitFixtures.copyWhole(chain, folder)).x())
        .isCloseTo(x, within(1e-3));
  }
}
