package org.berrywatch.codes.qe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.codes.OutputRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The readers let a bug's exception through, so no damage to a file may cause one. */
class PwDamageTest {
  private final QuantumEspresso code = new QuantumEspresso();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "aln-lberry, out/scf.save/data-file-schema.xml",
    "aln-lberry, nscf.out",
    "aln-lberry, nscf.in",
    "pw7-hubbard, out/scf.save/data-file-schema.xml",
    "pw7-hubbard, out/scf.save/wfcup1.hdf5"
  })
  void aDamagedRunIsReadOrRefused(String chain, String file) throws IOException {
    Path save = Fixtures.save(Fixtures.copy(chain + "/polar", folder));
    OutputRuns outputs = code.outputRuns();
    int atoms = code.read(save).structure().size();
    Mutations.each(
        folder.resolve(file),
        24,
        () -> {
          RunProblem.ifReadable(() -> code.read(save))
              .ifPresent(run -> assertThat(run.valences()).hasSize(atoms));
          RunProblem.ifReadable(() -> code.outline(save))
              .ifPresent(outline -> assertThat(outline.settings()).startsWith("pw.x"));
          assertThat(outputs.relaxes(save)).isFalse();
          assertThat(outputs.axes(save)).hasSizeLessThan(2);
          for (Path output : outputs.outputs(save)) {
            RunProblem.ifReadable(() -> outputs.printouts(output))
                .ifPresent(runs -> assertThat(runs).hasSizeLessThan(2));
          }
        });
  }

  @Test
  void aSyntheticChainIsReadBackUntilItsHeaderIsDamaged() throws IOException {
    var crystal = new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1);
    new SyntheticRuns(crystal, SyntheticRuns.Format.PW).writeTo(folder);
    assertThat(Cli.polarization(folder).z()).isCloseTo(crystal.polarization(), within(0.01));
    // The count of spinor components stands at byte 64.
    Fixtures.edit(
        folder.resolve("polar/synthetic.save/wfc1.dat"),
        text -> text.substring(0, 64) + (char) 3 + text.substring(65));
    Cli.assertRefused(folder, "unreadable", "plane waves, 3 spinor components and 1 bands");
  }
}
