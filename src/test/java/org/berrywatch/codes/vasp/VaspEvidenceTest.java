package org.berrywatch.codes.vasp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.bench.GaussianCrystal;
import org.berrywatch.bench.SyntheticRuns;
import org.berrywatch.crystal.Atom;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.SpaceGroup;
import org.berrywatch.dft.Finding;
import org.berrywatch.dft.KMesh;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The three claims, on synthetic runs of one helium atom in a cube of 3 Å. */
class VaspEvidenceTest {
  private static final GaussianCrystal CRYSTAL =
      new GaussianCrystal(1, 400, new KMesh(2, 2, 2, Vector3.ZERO), 2, 1);
  private static final String CELL = " 3.0 0.0 0.0\n 0.0 3.0 0.0\n 0.0 0.0 3.0\n";
  private static final String LOOP =
      "--- Iteration 1( 9) ---\n"
          + " total energy-change (2. order) :-0.1E-07 (-0.1E-07)\n"
          + "  free  energy   TOTEN  = -2.50000000 eV\n";
  private static final String OUTCAR =
      " vasp.6.4.2\n"
          + " POTCAR: PAW_PBE He\n"
          + "   ions per type = 1\n"
          + "   ZVAL   = 2.00\n"
          + "   ISYM = -1\n"
          + "      direct lattice vectors\n"
          + CELL
          + "\n position of ions in fractional coordinates\n 0.0 0.0 0.0\n\n"
          + LOOP;

  @TempDir Path folder;
  private Path polar;

  @BeforeEach
  void writeChain() throws IOException {
    new SyntheticRuns(CRYSTAL, SyntheticRuns.Format.WAVECAR).writeTo(folder);
    polar = folder.resolve("polar");
  }

  private static String poscar(double z) {
    return "He\n1.0\n" + CELL + "He\n1\nDirect\n0 0 " + z + "\n";
  }

  private void set(Path run, String section, String... settings) throws IOException {
    String tags =
        Stream.of(settings)
            .map(tag -> "<i name=\"" + tag.replaceFirst("=", "\">") + "</i>")
            .collect(Collectors.joining("\n", "\n", "\n"));
    Fixtures.edit(
        run.resolve("vasprun.xml"),
        text ->
            section.equals("incar")
                ? text.replace("<kpoints>", "<incar>" + tags + "</incar><kpoints>")
                : text.replace("<parameters>", "<parameters>" + tags));
  }

  private List<String> assertTaken() throws IOException {
    assertThat(Cli.polarization(folder).z()).isCloseTo(CRYSTAL.polarization(), within(0.01));
    return Cli.compute(folder).findings().stream()
        .filter(
            f -> !Set.of(Finding.Code.NO_AUGMENTATION, Finding.Code.GAP_UNKNOWN).contains(f.code()))
        .map(f -> f.code() + ": " + f.message())
        .toList();
  }

  @Test
  void aWavecarBesideARunThatWroteNoneIsNotItsOwn() throws IOException {
    set(polar, "parameters", "LWAVE=F");
    Cli.assertRefused(folder, "no-wavefunctions", "told to write no");
  }

  @Test
  void contcarAndOutcarMustAgreeWithTheXml() throws IOException {
    Files.writeString(polar.resolve("CONTCAR"), poscar(1));
    Files.writeString(polar.resolve("OUTCAR"), OUTCAR + Outcar.TIMING);
    assertThat(assertTaken()).isEmpty();
    Fixtures.edit(
        polar.resolve("vasprun.xml"),
        text ->
            text.replace(
                "</calculation>",
                "<energy><i name=\"e_fr_energy\">-2.6</i></energy></calculation>"));
    Cli.assertRefused(folder, "no-wavefunctions", "OUTCAR", "total energy");
    Files.writeString(polar.resolve("CONTCAR"), poscar(0.01));
    Cli.assertRefused(folder, "no-wavefunctions", "CONTCAR", "atoms");
  }

  @Test
  void aContcarWhoseOriginWasMovedIsRefused() throws IOException {
    Files.delete(polar.resolve("vasprun.xml"));
    Files.writeString(polar.resolve("OUTCAR"), OUTCAR + Outcar.TIMING);
    Files.writeString(polar.resolve("CONTCAR"), poscar(0.01));
    Cli.assertRefused(folder, "no-wavefunctions", "CONTCAR", "shifted rigidly");
  }

  @Test
  void aPoscarThatWasNeverRunIsWaitedFor() throws IOException {
    Files.writeString(polar.resolve("POSCAR"), poscar(0.01));
    Cli.assertRefused(folder, "newer-input", "POSCAR");
  }

  @Test
  void outcarAloneWillDoAndItsResponseLoopsAreNotJudged() throws IOException {
    Files.delete(polar.resolve("vasprun.xml"));
    String response =
        "--- Iteration 3( 60) ---\n"
            + " total energy-change (2. order) :-0.1E+00\n"
            + " aborting loop EDIFF was not reached\n";
    Files.writeString(
        polar.resolve("OUTCAR"), "   IBRION = 8\n" + OUTCAR + response + Outcar.TIMING);
    assertTaken();
    Files.writeString(
        polar.resolve("OUTCAR"),
        "   IBRION = 8\n" + OUTCAR.replace("E-07", "E-01") + LOOP + Outcar.TIMING);
    Cli.assertRefused(folder, "unconverged", "electronic loop");
  }

  @Test
  void theRunBehindAFixedDensityMustBeSound() throws IOException {
    set(polar, "parameters", "ICHARG=11", "ENCUT=400", "ENMAX=400");
    assertThat(assertTaken()).singleElement().asString().startsWith("unverified");
    String alike =
        OUTCAR.replace("PAW_PBE", "synthetic").replace("   ISYM", "   ENCUT  = 400.0\n   ISYM");
    Path scf = Fixtures.write(folder.resolve(".scf/OUTCAR"), alike + Outcar.TIMING);
    Files.createSymbolicLink(
        polar.resolve("CHGCAR"), Fixtures.write(folder.resolve(".scf/CHGCAR"), poscar(0)));
    assertThat(assertTaken()).isEmpty();
    Fixtures.edit(scf, text -> text.replace("400.0", "300.0"));
    Cli.assertRefused(folder, "different-settings", "another cutoff");
    Fixtures.edit(scf, text -> text.replace("E-07", "E-01"));
    Cli.assertRefused(folder, "unconverged", "its density", "electronic loop");
    Files.writeString(folder.resolve(".scf/CHGCAR"), poscar(0.02));
    Cli.assertRefused(folder, "unconverged", "its density", "another structure");
  }

  @Test
  void anImageOfAPathIsTakenWithTheSettingsAboveIt() throws IOException {
    set(polar, "parameters", "IBRION=3", "NSW=1000", "IMAGES=1", "SYSTEM=a < b & c");
    Files.writeString(
        polar.resolve("OUTCAR"),
        "   IBRION = 3\n   NSW = 9\n CHAIN: Running the NEB\n" + OUTCAR + Outcar.TIMING);
    assertTaken();
    Path image = Fixtures.write(folder.resolve("neb/01/POSCAR"), poscar(0)).getParent();
    Fixtures.write(folder.resolve("neb/INCAR"), "IMAGES = 1\nENCUT = 333\n");
    assertThat(Cli.run("plan", image, image, "--out", folder.resolve("plan")).exitCode()).isZero();
    assertThat(folder.resolve("plan/polar/INCAR"))
        .content()
        .contains("333")
        .doesNotContain("IMAGES");
  }

  @ParameterizedTest
  @CsvSource({
    "LDAU=T;LDAUU=3;LDAUJ=1, LDAU=T;LDAUU=3;LDAUJ=0.5, LDAUJ of He (l = 2): 1 eV against 0.5 eV",
    "LHFCALC=T;HFSCREEN=0.2, LHFCALC=T;HFSCREEN=0.3, HFSCREEN: 0.2 1/Å against 0.3 1/Å",
    "METAGGA=SCAN, METAGGA=R2SCAN, METAGGA: SCAN against R2SCAN",
    "EFIELD=0.00, EFIELD=0.1, EFIELD: none against 0.1"
  })
  void everyTermOfTheHamiltonianIsCompared(String first, String second, String difference)
      throws IOException {
    set(folder.resolve("nonpolar"), "incar", first.split(";"));
    set(polar, "incar", second.split(";"));
    assertThat(Cli.compute(folder).findings())
        .filteredOn(finding -> finding.code() == Finding.Code.DIFFERENT_SETTINGS)
        .singleElement()
        .asString()
        .contains(difference);
  }

  @Test
  void aListThatVaspCutShortIsTakenFromTheIncar() throws IOException {
    set(polar, "parameters", "LDAUU=3.1", "METAGGA=T");
    set(polar, "incar", "LDAUU=3.1 4.0", "METAGGA=SCAN");
    VaspTags tags = Vasprun.read(polar.resolve("vasprun.xml")).tags();
    assertThat(tags.list("LDAUU")).containsExactly("3.1", "4.0");
    assertThat(tags.text("METAGGA")).isEqualTo("SCAN");
  }

  /**
   * In this layer the mirror across a misses by 0.0075 of a, which is less than SYMPREC times the
   * long axis.
   */
  @Test
  void noOperationIsLooserThanTheRunsOwn() {
    var layer =
        new Structure(
            new Lattice(Matrix3.from(new double[] {3.2, 0, 0, 0, 3.6, 0, 0, 0, 18}, 0)),
            List.of(
                new Atom("Li", "Li", Vector3.ZERO),
                new Atom("H", "H", new Vector3(0.50375, 0.5, 0))));
    Function<Double, Integer> count =
        precision ->
            SpaceGroup.within(
                    SpaceGroup.of(layer, SpaceGroup.lengthOf(precision, layer)), layer, precision)
                .size();
    assertThat(List.of(count.apply(2e-3), count.apply(1e-2))).containsExactly(4, 8);
  }
}
