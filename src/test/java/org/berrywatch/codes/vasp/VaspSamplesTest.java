package org.berrywatch.codes.vasp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.dft.Unfolding;
import org.berrywatch.dft.Wavefunctions;
import org.berrywatch.linalg.ComplexMatrix;
import org.berrywatch.linalg.Kernel;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real VASP output, from the folder that the property berrywatch.samples names. */
@EnabledIfSystemProperty(named = "berrywatch.samples", matches = ".+")
class VaspSamplesTest {
  private final Path samples = Path.of(System.getProperty("berrywatch.samples"), "vasp-samples");

  @TempDir Path folder;

  private VaspWavefunctions open(String file) {
    return VaspWavefunctions.open(samples.resolve(file)).orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "atomate/Si_333_isym0_gz/WAVECAR.gz, 1, WHOLE",
    "pawpyseed/noncollinear/WAVECAR, 2, WHOLE",
    "pawpyseed/sym_spin/WAVECAR, 1, WHOLE",
    "pyWannier90/Si_333_full/WAVECAR, 1, WHOLE",
    "pyWannier90/polyyne_511/WAVECAR, 1, WHOLE",
    "pymatgen/H2-ncl-h5/WAVECAR, 2, WHOLE",
    "pymatgen/H2-ncl-h5/vaspwave.h5, 2, WHOLE",
    "pymatgen/H2-std-h5/WAVECAR, 1, WHOLE",
    "pymatgen/H2-std-h5/vaspwave.h5, 1, WHOLE",
    "pymatgen/wavecars/WAVECAR.H2.ncl, 2, WHOLE",
    "pymatgen/wavecars/WAVECAR.H2_low_symm, 1, WHOLE",
    "pymatgen/wavecars/WAVECAR.H2_low_symm.gamma, 1, X_HALF",
    "pymatgen/wavecars/WAVECAR.N2, 1, WHOLE",
    "pymatgen/wavecars/WAVECAR.N2.spin, 1, WHOLE",
    "pymatgen/wavecars/WAVECAR.frac_encut, 1, WHOLE",
    "wavecar_rs/h2o_gam_5_2/WAVECAR, 1, Z_HALF",
    "wavecar_rs/h2o_gam_5_4/WAVECAR, 1, X_HALF"
  })
  void everyFileHasItsKindAndPlaneWaveCount(
      String file, int components, PlaneWaveSphere.Part part) {
    try (VaspWavefunctions waves = open(file)) {
      assertThat(List.of(waves.components(), waves.part())).containsExactly(components, part);
      for (int channel = 0; channel < waves.index().blocks().size(); channel++) {
        for (int k = 0; k < waves.index().points().size(); k++) {
          assertThat(waves.open(channel, k).miller())
              .hasSize(3 * waves.index().blocks().get(channel).get(k).stored() / components);
        }
      }
    }
  }

  /**
   * The first bands at the first k-point over the whole sphere, as rows in the order of the given
   * Miller indices.
   */
  private ComplexMatrix states(String file, int bands, Map<List<Integer>, Integer> order)
      throws IOException {
    try (VaspWavefunctions waves = open(file)) {
      Wavefunctions.Stored stored = waves.open(0, 0);
      int count = stored.miller().length / 3;
      ComplexMatrix states = ComplexMatrix.zero(2 * waves.mostPlaneWaves() + 2, bands);
      double[] c = new double[4 * count];
      for (int n = 0; n < bands; n++) {
        stored.read(n, c);
        for (int i = 0; i < count * (stored.halfSphere() ? 2 : 1); i++) {
          int g = i % count;
          int sign = i < count ? 1 : -1;
          List<Integer> miller =
              IntStream.range(0, 3).mapToObj(axis -> sign * stored.miller()[3 * g + axis]).toList();
          states.set(
              order.computeIfAbsent(miller, key -> order.size()), n, c[2 * g], sign * c[2 * g + 1]);
        }
      }
      states = states.rowRange(0, order.size());
      return Kernel.best()
          .multiply(
              states,
              Kernel.best().inverseSquareRoot(Kernel.best().multiplyAdjoint(states, states)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "wavecar_rs/h2o_gam_5_2/WAVECAR, wavecar_rs/h2o_gam_5_4/WAVECAR, 4",
    "pymatgen/wavecars/WAVECAR.H2_low_symm, pymatgen/wavecars/WAVECAR.H2_low_symm.gamma, 1",
    "pymatgen/H2-std-h5/WAVECAR, pymatgen/H2-std-h5/vaspwave.h5, 1"
  })
  void differentLayoutsSpanTheSameOccupiedSpace(String first, String second, int bands)
      throws IOException {
    var order = new HashMap<List<Integer>, Integer>();
    assertThat(
            Kernel.best()
                .polar(
                    Kernel.best()
                        .multiplyAdjoint(states(first, bands, order), states(second, bands, order)))
                .smallestSingularValue())
        .isGreaterThan(0.999);
  }

  @ParameterizedTest
  @CsvSource({
    "aiida-vasp/elec-unconverged, unconverged",
    "aiida-vasp/ionic-unconverged, unconverged",
    "aiida-vasp/unfinished, incomplete",
    "custodian/crash_real_optlay, incomplete",
    "aiida-vasp/converged, no-wavefunctions",
    "aiida-vasp/vasp6_nelm, no-wavefunctions"
  })
  void outcarAndVasprunEachGiveTheVerdict(String run, String code) throws IOException {
    Files.createFile(Fixtures.copy(samples.resolve(run), folder).resolve("WAVECAR"));
    assertThat(Cli.codes(Cli.compute(folder, folder).errors())).containsExactly(code);
    Files.delete(folder.resolve("OUTCAR"));
    assertThat(Cli.codes(Cli.compute(folder, folder).errors())).containsExactly(code);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pyWannier90/polyyne_511", "atomate/Si_333_isym0_gz"})
  void outcarAndContcarStandInForVasprun(String run) throws IOException {
    Fixtures.copy(samples.resolve(run), folder);
    Files.delete(VaspFolder.of(folder).file("vasprun.xml").orElseThrow());
    assertThat(Cli.polarization("--no-augment", samples.resolve(run), folder).norm())
        .isLessThan(1e-3);
  }

  @ParameterizedTest
  @CsvSource({"pawpyseed/sym_spin, 8", "pawpyseed/noncollinear, 8"})
  void magneticMeshesAreCompleted(String sample, int points) throws IOException {
    VaspOutput output = Vasprun.read(samples.resolve(sample).resolve("vasprun.xml"));
    Spin spin = output.spin(true);
    assertThat(Unfolding.of(VaspSymmetry.sampling(output, spin, output.points()), spin).images())
        .hasSize(points);
  }

  @Test
  void overflowsAndStopsAreRead() throws IOException {
    Path status = samples.resolve("pymatgen/status");
    assertThat(Vasprun.read(status.resolve("vasprun.sc_overflow.xml.gz")).valences()).isNotEmpty();
    assertThat(new Outcar(status.resolve("OUTCAR.stopped.gz")).stopped()).isTrue();
    assertThatThrownBy(() -> Vasprun.read(status.resolve("vasprun.bad.xml.gz")))
        .isInstanceOf(EOFException.class);
  }

  @ParameterizedTest
  @CsvSource({"pyWannier90/polyyne_511, OUTCAR", "pymatgen/H2-std-h5, vaspwave.h5"})
  void damageNeverCrashes(String run, String file) throws IOException {
    Files.deleteIfExists(Fixtures.copy(samples.resolve(run), folder).resolve("vasprun.xml"));
    Mutations.each(
        folder.resolve(file),
        80,
        () -> {
          try {
            assertThat(
                    file.equals("OUTCAR")
                        ? new Vasp().outline(folder).formula()
                        : VaspWavefunctions.open(folder.resolve(file)).toString())
                .isNotEmpty();
          } catch (RunProblem e) {
            assertThat(e.getMessage()).isNotBlank();
          }
        });
  }

  @Test
  void anOutcarAloneGivesTheSettingsThatTheXmlGives() throws IOException {
    List<Path> runs;
    try (Stream<Path> files =
        Stream.concat(Files.walk(samples), Files.walk(samples.resolveSibling("faults/samples")))) {
      runs =
          files
              .filter(file -> file.getFileName().toString().matches("vasprun.xml(.gz)?"))
              .map(Path::getParent)
              .toList();
    }
    int compared = 0;
    var softly = new SoftAssertions();
    for (Path run : runs) {
      Optional<Path> outcar = VaspFolder.of(run).file("OUTCAR");
      if (outcar.isPresent() && new Outcar(outcar.get()).finished()) {
        VaspOutput alone = new Outcar(outcar.get()).output(VaspFolder.of(folder));
        VaspOutput whole = Vasprun.read(VaspFolder.of(run).file("vasprun.xml").orElseThrow());
        softly
            .assertThat(VaspHamiltonian.of(alone))
            .as("%s", run)
            .isEqualTo(VaspHamiltonian.of(whole));
        compared++;
      }
    }
    softly.assertAll();
    assertThat(compared).isGreaterThan(5);
  }
}
