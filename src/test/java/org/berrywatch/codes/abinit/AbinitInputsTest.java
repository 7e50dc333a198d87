package org.berrywatch.codes.abinit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.dft.KMesh;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.plan.WrittenInputs;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Crystals;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AbinitInputsTest {
  private static final String INPUT =
      "pseudos \"Fe.xml, O.xml\"  ntypat 2 znucl 26 8 natom 3 TYPAT 2*1 2\n"
          + "ecut = 500 eV ! a comment\n"
          + "ngkpt 3*4 tolvrs 1d-9\n";

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Fixtures.write(folder.resolve(name), text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "acell 3*4 Angstrom xred 3*0 1/2 1/2 0 0.5 0 sqrt(1/16)",
        "acell *0.4 nm angdeg 3*90 xcart 0 0 0 2 2 0 2 0 1 Angstrom",
        "acell 1 1 1 scalecart 3*7.5589045 rprim 1 0 0~0 1 0~0 0 1d0 xangst 0 0 0 2 2 0 2 0 1",
        "include \"cell.inc\" ndtset 2 iscf2 -2 nband: 8 nband+ 2 xred 0 0 0 .5 .5 0 .5 0 .25"
      })
  void inputsAreReadAsPeopleWriteThem(String geometry) throws IOException {
    file("cell.inc", "acell 4 4 4 angstr");
    Deck deck =
        WrittenInputs.at(
            file(
                "x.abi", "\uFEFF" + (INPUT + geometry.replace('~', '\n')).replace("\n", "\t\r\n")));
    assertThat(
            deck.structure()
                .distanceTo(
                    Crystals.of(Crystals.box(4, 4, 4), "Fe 0 0 0", "Fe .5 .5 0", "O .5 0 .25")))
        .isLessThan(1e-6);
    assertThat(deck.structure().formula()).isEqualTo("Fe2O");
    assertThat(deck.mesh()).contains(new KMesh(4, 4, 4, new Vector3(0.5, 0.5, 0.5)));
  }

  @Test
  void aPlanKeepsTheSettingsAndTheMomentsFollowTheirAtoms() throws IOException {
    String more =
        INPUT
            + "acell 3*4 Angstrom nsppol 2 ionmov 2 ntime 9 prtwf 0 outdata_prefix \"/shared/o\" ";
    Cli planned =
        Cli.run(
            "plan",
            file("a.abi", more + "spinat 0 0 -4 0 0 4 0 0 0 xred .4 .5 0  0 0 0  .5 0 .25"),
            file(
                "b.abi",
                more.replace("500", "400")
                    + "spinat 0 0 4 0 0 -4 0 0 0 xred 0 0 0  .41 .5 0  .5 0 .25"),
            "--out",
            folder.resolve("out"));
    assertThat(planned.out()).contains("differ in ecut");
    assertThat(folder.resolve("out/nonpolar/scf.abi"))
        .content()
        .contains(
            "ecut 500 eV",
            "spinat 0.0 0.0 4.0 0.0 0.0 -4.0",
            "prtwf 1",
            "chksymtnons 0",
            "pp_dirpath \"" + folder + "\"")
        .doesNotContain("ionmov", "prtwf 0", "/shared");
  }

  @Test
  void aDatasetAtFixedDensityBecomesASelfConsistentRun() {
    Deck deck = WrittenInputs.at(Fixtures.of("abinit-steps/chaino_DS4_WFK"));
    String text =
        deck.inputs(deck.structure(), deck.mesh().orElseThrow(), Tuning.plain(false))
            .texts()
            .get("scf.abi");
    assertThat(text)
        .contains("tolvrs 1.0d-12", "0.260000000000", "ngkpt 2 2 2")
        .doesNotContain("iscf", "getden", "tolwfr", "ndtset", "optcell", "kptbounds");
  }

  @Test
  void aTemplateNeedsNoStructureAndSeveralStructuresAreRefused() throws IOException {
    Path polar =
        file("POSCAR", Crystals.poscar(Crystals.perovskite(Crystals.box(4, 4, 4.2), 0, 0, 0.04)));
    Path template =
        file(
            "t.abi",
            "pseudos \"O.psp8, Ti.psp8, Ba.psp8\" ntypat 3 znucl 8 22 56 ecut 30 ngkpt 4 4 4 shiftk"
                + " 0 0 0");
    assertThat(
            Cli.run("plan", polar, "--template", template, "--out", folder.resolve("out"))
                .exitCode())
        .isZero();
    assertThat(folder.resolve("out/nonpolar/scf.abi"))
        .content()
        .contains("typat 3 2 1 1 1", "natom 5", "tolvrs");
    assertThat(
            Cli.run("plan", Fixtures.of("abinit-steps/chain.abi"), "--out", folder.resolve("other"))
                .err())
        .contains("several structures");
  }
}
