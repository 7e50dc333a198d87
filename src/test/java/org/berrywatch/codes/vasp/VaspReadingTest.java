package org.berrywatch.codes.vasp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.Augmentation;
import org.berrywatch.dft.Bands;
import org.berrywatch.dft.KMesh;
import org.berrywatch.dft.Outline;
import org.berrywatch.dft.PrintedPhase;
import org.berrywatch.dft.Printout;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.RunProblem;
import org.berrywatch.dft.Spin;
import org.berrywatch.io.Lines;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is read from a run of one helium atom in a cube of 3 Å. VASP wrote none of these files. */
class VaspReadingTest {
  private static final GaussianCrystal CRYSTAL =
      new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1);

  private static final String CONTCAR = "He\n1\n3 0 0\n0 3 0\n0 0 3\nHe\n1\nDirect\n0 0 0\n";

  /** The numbers are invented. */
  private static final String POTCAR =
      """
      synthetic He
      2.0
      atomic pseudo charge-density
      20.0 T
      Non local Part
      0 1 1.0
      Reciprocal Space Part
      4 3 2 1
      grid
      0.1 0.2 0.4
      pseudo wavefunction
      1 1 1
      ae wavefunction
      3 2 1
      End of Dataset
      """;

  private static final String OUTCAR =
      """
       vasp.6.4.2
       POTCAR: PAW_PBE He
         ions per type = 1
         ZVAL   = 2.00
         ISTART = 0
         ISPIN  = 2
         LCALCPOL = T
            direct lattice vectors
       3.0 0.0 0.0
       0.0 3.0 0.0
       0.0 0.0 3.0

       position of ions in fractional coordinates
       0.0 0.0 0.0

      --- Iteration 1( 9) ---
       total energy-change (2. order) :-0.1E-07 (-0.1E-07)
       E-fermi : 0.0
       spin component 1
       k-point 1 : 0.0000 0.0000 0.0000
        band No.  band energies     occupation
         1 -5.0 1.0
         2  3.0 0.0

       spin component 2
       k-point 1 : 0.0000 0.0000 0.0000
        band No.  band energies     occupation
         1 -4.0 1.0
         2  3.0 0.0

       Total electronic dipole moment: p[elc]=( 0.0 0.0 0.9 ) electrons Angst
       Spin resolved dipole moment: p[sp1]=( 0.0 0.0 0.3 ) electrons Angst
                                    p[sp2]=( 0.0 0.0 0.6 ) electrons Angst
       POSITION TOTAL-FORCE
       -----
       0.0 0.0 0.0 0.0 0.0 0.0
       -----
        free  energy   TOTEN  = -2.50000000 eV
       General timing and accounting
      """;

  private final Vasp code = new Vasp();

  @TempDir Path folder;
  private Path polar;
  private Path xml;

  @BeforeEach
  void writeChain() throws IOException {
    new SyntheticRuns(CRYSTAL, SyntheticRuns.Format.WAVECAR).writeTo(folder);
    polar = folder.resolve("polar");
    xml = polar.resolve("vasprun.xml");
  }

  /** The first value of a tag counts, so these replace the synthetic run's own. */
  private void set(String settings) throws IOException {
    String tags = settings.replaceAll("(\\w+)=([^;]*);?", "<i name=\"$1\">$2</i>");
    Fixtures.edit(xml, text -> text.replace("<parameters>", "<parameters>" + tags));
  }

  private Augmentation augmentation() {
    Run.States states = code.read(polar).states();
    states.wavefunctions().close();
    return states.augmentation().read(true, new HashMap<>());
  }

  @Test
  void aPotcarGivesItsProjectorsAndTheDifferenceOfItsPartialWaves() throws IOException {
    Path potcar = Fixtures.write(polar.resolve("POTCAR"), POTCAR);
    Augmentation.Dataset data = ((Augmentation.Spheres) augmentation()).byLabel().get("He");
    assertThat(data.projectors().get(0).step()).isEqualTo(5);
    assertThat(data.charge().of(0, 0, 0)).containsExactly(8, 3, 0);
    assertThat(Potcar.elements(potcar)).containsExactly("He");
    assertThat(Potcar.joined(Potcar.headers(potcar))).isEqualTo(POTCAR);
  }

  @ParameterizedTest
  @CsvSource({
    "2.0, 3.0, has another valence",
    "3 2 1, 3 2, no PAW data",
    "grid, mesh, no PAW data"
  })
  void aPotcarThatDoesNotFitIsNotUsed(String from, String to, String reason) throws IOException {
    Fixtures.write(polar.resolve("POTCAR"), POTCAR.replace("\n" + from + "\n", "\n" + to + "\n"));
    assertThat(((Augmentation.Unavailable) augmentation()).reason()).contains(reason);
  }

  @Test
  void lcalcpolGivesAPhaseForEachAxisFromBothSpins() throws IOException {
    Path outcar = Fixtures.write(folder.resolve("berry/OUTCAR"), OUTCAR);
    Printout printout = code.outputRuns().printouts(outcar).get(0);
    assertThat(printout.basis()).isEqualTo(Printout.Basis.OWN_LOOP);
    Run run = printout.sound();
    assertThat(run.energy()).hasValue(-2.5);
    assertThat(run.phases()).extracting(PrintedPhase::modulus).containsExactly(2, 2, 1);
    assertThat(run.phases().get(2).quanta()).isCloseTo(-0.3, within(1e-12));
    assertThat(code.outputRuns().energies(outcar.getParent())).containsExactly(-2.5);
    assertThat(code.outputRuns().axes(outcar.getParent())).containsExactlyInAnyOrder(0, 1, 2);
    Fixtures.edit(outcar, text -> text.replace("0.0 0.6", "0.0 ***"));
    assertThatThrownBy(code.outputRuns().printouts(outcar).get(0)::sound)
        .hasMessageContaining("not a number");
  }

  @Test
  void aPhaseWhoseOutcarHasGoneIsWaitedFor() {
    assertThatThrownBy(() -> code.outputRuns().printouts(polar.resolve("OUTCAR")))
        .isInstanceOf(RunProblem.class)
        .hasMessageEndingWith("OUTCAR is missing.");
  }

  @Test
  void aLongRunIsOutlinedFromItsEndsOrItsContcar() throws IOException {
    String mesh =
        "<generation><v name=\"genvec1\">0.5 0 0</v><v name=\"genvec2\">0 0.5 0</v><v"
            + " name=\"genvec3\">0 0 0.5</v></generation>";
    Fixtures.edit(xml, text -> text.replace("<kpoints>", "<kpoints>" + mesh));
    Outline whole = code.outline(polar);
    assertThat(whole.settings()).contains(CRYSTAL.mesh().toString());
    String padding = " ".repeat(Lines.MAX_WHILE_WATCHING);
    Fixtures.edit(
        xml,
        text ->
            text.replace("</calculation>", "")
                .replace("<structure>", padding + "</calculation><structure name=\"finalpos\">"));
    assertThat(code.outline(polar).geometry()).isEqualTo(whole.geometry());
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(polar.resolve("vasprun.xml.gz")))) {
      Files.copy(xml, out);
    }
    Files.delete(xml);
    assertThatThrownBy(() -> code.outline(polar)).hasMessageContaining("ends early");
    Files.writeString(polar.resolve("CONTCAR"), CONTCAR);
    assertThat(code.outline(polar).geometry()).isEqualTo(whole.geometry());
  }

  /** A moment along z leaves a spinor run the 16 operations of a square prism. */
  @ParameterizedTest
  @CsvSource({
    "ISYM=2, 48",
    "ISYM=0, 0",
    "ISYM=2;ISPIN=2;MAGMOM=1, 48",
    "ISYM=2;LSORBIT=T;MAGMOM=0 0 1, 16"
  })
  void theSymmetryFollowsIsymAndMagmom(String settings, int operations) throws IOException {
    set(settings);
    VaspOutput output = Vasprun.read(xml);
    Spin spin = output.spin(true);
    assertThat(VaspSymmetry.sampling(output, spin, List.of(Vector3.ZERO)).operations())
        .hasSize(operations);
  }

  @ParameterizedTest
  @CsvSource({"0.0, false", "0.1, true"})
  void withoutMagmomOnlyKramersPairsShowTimeReversal(double split, boolean magnetic)
      throws IOException {
    var bands = new Bands(new double[][][] {{{0, split}}}, new double[][][] {{{1, 1}}}, 2);
    assertThat(VaspSymmetry.magnetic(Vasprun.read(xml), List.of(Vector3.ZERO), bands))
        .isEqualTo(magnetic);
  }

  @ParameterizedTest
  @CsvSource({
    "VCA=0.5, incompatible, virtual crystal (VCA = 0.5)",
    "LSPIRAL=T, incompatible, spin spiral",
    "ICHARG=12, unconverged, free atoms",
    "ISPIN=2, no-wavefunctions, its spin settings differ from those in"
  })
  void aRunThatCannotBeUsedIsRefused(String settings, String finding, String words)
      throws IOException {
    set(settings);
    Cli.assertRefused(folder, finding, words);
  }

  @Test
  void vaspwaveHoldsTheSameStatesAsAWavecar() throws IOException {
    Vector3 before = Cli.polarization(folder);
    try (WritableHdfFile file = HdfFile.write(polar.resolve("vaspwave.h5"))) {
      WritableGroup wave = file.putGroup("wave");
      wave.putDataset("rispin", new double[] {1});
      wave.putDataset("rnkpts", new double[] {CRYSTAL.mesh().size()});
      wave.putDataset("rnb_tot", new double[] {1});
      wave.putDataset("enmax", new double[] {CRYSTAL.cutoff()});
      wave.putDataset("amat", new double[][] {{3, 0, 0}, {0, 3, 0}, {0, 0, 3}});
      WritableGroup channel = wave.putGroup("spin_1");
      for (int k = 0; k < CRYSTAL.mesh().size(); k++) {
        int[] miller = CRYSTAL.miller(k);
        Vector3 place = CRYSTAL.mesh().point(k);
        WritableGroup point = channel.putGroup("kpoint_" + (k + 1));
        point.putDataset("vkpt", new double[] {place.x(), place.y(), place.z()});
        point.putDataset("num_planewaves", new int[] {miller.length / 3});
        point.putDataset("celtot", new double[] {0, 0});
        point.putDataset("fertot", new double[] {1});
        point.putDataset("wave", new double[][] {CRYSTAL.state(1, k, 0, miller)});
      }
    }
    Files.write(polar.resolve("WAVECAR"), new byte[0]);
    assertThat(Cli.polarization(folder).z()).isCloseTo(before.z(), within(1e-3));
  }

  /** The readers let a bug's exception through, so no damage to a file may cause one. */
  @ParameterizedTest
  @ValueSource(strings = {"berry/OUTCAR", "berry/CONTCAR", "polar/vasprun.xml", "polar/POTCAR"})
  void aDamagedRunIsReadOrRefused(String name) throws IOException {
    Fixtures.write(folder.resolve("berry/OUTCAR"), OUTCAR);
    Fixtures.write(folder.resolve("berry/CONTCAR"), CONTCAR);
    Fixtures.write(polar.resolve("POTCAR"), POTCAR);
    Path run = folder.resolve(name).getParent();
    Mutations.each(
        folder.resolve(name),
        60,
        () -> {
          assertThat(code.outputRuns().relaxes(run)).isFalse();
          assertThat(code.outputRuns().axes(run)).isSubsetOf(0, 1, 2);
          RunProblem.ifReadable(() -> code.outline(run))
              .ifPresent(outline -> assertThat(outline.settings()).startsWith("VASP"));
          RunProblem.ifReadable(() -> code.outputRuns().printouts(run.resolve("OUTCAR")))
              .ifPresent(printouts -> assertThat(printouts).hasSize(1));
          RunProblem.ifReadable(this::augmentation)
              .ifPresent(found -> assertThat(found).isNotEqualTo(Augmentation.NONE));
        });
  }
}
