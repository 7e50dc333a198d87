package org.berrywatch.compute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.chain.Meaning;
import org.berrywatch.chain.Status;
import org.berrywatch.dft.Finding;
import org.berrywatch.io.Checksums;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a Berry step rests on: its mesh, its density and the settings of the run behind it. */
class BerryStepsTest {
  private static final List<String> ALN = List.of("nonpolar", "interp_1", "interp_2", "polar");

  @TempDir Path folder;

  /** AlAs by ABINIT 9.6.2, with one of the fixture's Berry steps for the moved structure. */
  private ChainResult bornCharge(String berryStep) throws IOException {
    Path rest = Fixtures.copy("phases-born/rest", folder.resolve("runs/rest"));
    Path moved = Fixtures.copy("phases-born/moved", folder.resolve("runs/moved"));
    Fixtures.copy("phases-born/" + berryStep, moved);
    return Cli.compute(rest, moved);
  }

  private static void print(Path output, String line) throws IOException {
    Fixtures.edit(
        output, text -> text.replaceFirst("     Exchange-correlation", "     " + line + "\n$0"));
  }

  @Test
  void runsThatShareAMeshGiveAResponseAndNameTheMesh() throws IOException {
    ChainResult result = bornCharge("moved");
    assertThat(result.polarization().response().bornCharge().get(0) * Math.sqrt(3))
        .isCloseTo(2.158, within(0.002));
    assertThat(result.mesh().toKMesh()).hasToString("3×3×3");
    assertThat(result.provenance().methods()).contains("3×3×3, centred on Γ");
    assertThat(result.findings()).allMatch(finding -> finding.severity() == Finding.Severity.NOTE);
  }

  @Test
  void anotherShiftOfTheMeshGivesNoResponse() throws IOException {
    ChainResult result = bornCharge("shifted");
    assertThat(result.status()).isEqualTo(Status.REJECTED);
    assertThat(result.mesh()).isNull();
    assertThat(PlainText.of(result)).contains("different-settings", "3×3×3 against 3×3×3 shifted");
  }

  @Test
  void aPhaseOnAnotherStructuresDensityIsRefused() throws IOException {
    assertThat(bornCharge("foreign").errors())
        .singleElement()
        .satisfies(error -> assertThat(error.message()).contains("another total energy"));
  }

  @Test
  void abinitsPotentialsHaveChecksumsUnlessTheyWereReplaced() throws IOException {
    Path aluminium =
        Fixtures.write(
            folder.resolve("abipseudo/13al.3.hgh"),
            "Hartwigsen-Goedecker-Hutter psp for Al,  from PRB58, 3641 (1998)\n");
    Fixtures.write(folder.resolve("abipseudo/33as.5.hgh"), "Another potential\n");
    assertThat(bornCharge("moved").runs().get(0).setup().checksums().values())
        .containsExactly(Checksums.of(aluminium).orElseThrow());
  }

  @Test
  void pwsTextAndItsXmlGiveOneMesh() throws IOException {
    assertThat(Cli.compute(Fixtures.of("phases-aln")).mesh())
        .isNotNull()
        .isEqualTo(Cli.compute(Fixtures.of("phases-aln-xml")).mesh());
    assertThat(Cli.compute(Fixtures.of("phases-axes")).mesh().toKMesh()).hasToString("3×3×3");
  }

  @Test
  void aFieldInTheRunBehindAloneIsRefused() throws IOException {
    Fixtures.copy("phases-axes", folder);
    print(folder.resolve("polar/scf.out"), "   E field amplitude [Ha a.u.]:  2.0000E-02");
    Cli.assertRefused(folder, "different-settings", "E field amplitude", "scf.out");
  }

  @Test
  void aFieldAllowsPAlongEveryAxis() throws IOException {
    Fixtures.copy("phases-aln", folder);
    print(folder.resolve("polar/scf.out"), "   E field amplitude [Ha a.u.]:  2.0000E-02");
    print(folder.resolve("polar/berry.out"), "   E field amplitude [Ha a.u.]:  2.0000E-02");
    Cli.assertRefused(folder, "incomplete", "along a or b", "electric field");
  }

  @Test
  void anotherFunctionalInEveryRunBehindGetsAWarning() throws IOException {
    Fixtures.copy("phases-aln", folder);
    for (String run : ALN) {
      Fixtures.edit(folder.resolve(run + "/scf.out"), text -> text.replace("n= PBE", "n= PZ"));
    }
    assertThat(PlainText.of(Cli.compute(folder))).contains("functional: PBE against PZ");
  }

  /** The lines are those of pw.x 6.7, and for MBD and the second D3 those of 7.5. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Parameters for Dispersion (Grimme-D2) Correction: | dft-d | <london_s6>0.75</london_s6>
          Parameters for DFT-D3 Dispersion Correction: | grimme-d3 | <dftd3_version>3</dftd3_version>
          DFT-D3 Dispersion Correction (3-body terms): | DFT-D3 | <dftd3_version>4</dftd3_version>
          TS-vdW initialization | ts-vdw | ''
          * XDM dispersion | xdm | <xdm_a1>0.68</xdm_a1>
          mbdlib: K-point grid set to 2 2 2 | many-body-dispersion | ''
          """)
  void aDispersionCorrectionIsTheSameInTextAndXml(String line, String name, String parameter)
      throws IOException {
    Fixtures.copy("phases-aln", folder);
    for (String run : ALN.subList(0, 3)) {
      print(folder.resolve(run + "/scf.out"), line);
    }
    ChainResult unlike = Cli.compute(folder);
    assertThat(PlainText.of(unlike)).contains("differ in vdw_corr");
    assertThat(unlike.crystal().wellDepth()).isNull();

    Fixtures.delete(folder.resolve("polar"));
    Fixtures.copy("phases-aln-xml/polar", folder.resolve("polar"));
    Fixtures.edit(
        folder.resolve("polar/out/scf.xml"),
        text ->
            text.replace(
                "</dft>", "<vdW><vdw_corr>" + name + "</vdw_corr>" + parameter + "</vdW></dft>"));
    ChainResult alike = Cli.compute(folder);
    assertThat(alike.status()).isEqualTo(Status.STABLE);
    assertThat(Cli.codes(alike.findings()))
        .as(PlainText.of(alike))
        .doesNotContain("different-settings");
  }

  /** Puts each run's scf and Berry step into these folders, which may be one. */
  private void layOut(String scf, String berry, List<String> names) throws IOException {
    for (int i = 0; i < ALN.size(); i++) {
      for (String step : List.of("scf", "berry")) {
        Fixtures.write(
            folder.resolve(
                (step.equals("scf") ? scf : berry).formatted(names.get(i)) + "/" + step + ".out"),
            Files.readAllBytes(Fixtures.of("phases-aln/" + ALN.get(i) + "/" + step + ".out")));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Al2N2_%s_static, Al2N2_%s_polarization, nonpolar interpolation_1 interpolation_2 polar",
    "%s_Al2N2_static, %s_Al2N2_polarization, nonpolar interp_1 interp_2 polar",
    "%s_static, %s_polarization, nonpolar image_1 image_2 polar",
    "%s_static, %s_polarization, nonpolar disp_1 disp_2 polar",
    "%s/pol, %s/pol, image0 image1 image2 image3",
    "%s_pol, %s_pol, nonpolar interp_1 interp_2 polar",
    "%s_pol, %s_pol, nonpolar image1 image2 polar",
    "%s_scf, %s_pol, nonpolar image1 image2 polar"
  })
  void ordinaryLayoutsMakeOneChain(String scf, String berry, String names) throws IOException {
    layOut(scf, berry, List.of(names.split(" ")));
    assertThat(Cli.polarization(folder)).isEqualTo(Cli.polarization(Fixtures.of("phases-aln")));
    assertThat(Cli.compute(folder).runs()).hasSize(4);
  }

  @Test
  void aStepCalledPolDoesNotMakeItsRunThePolarCrystal() throws IOException {
    layOut("%s/pol", "%s/pol", ALN);
    ChainResult result =
        Cli.compute(folder.resolve("nonpolar/pol"), folder.resolve("interp_1/pol"));
    assertThat(result.polarization().meaning()).isEqualTo(Meaning.DIFFERENCE);
    assertThat(PlainText.of(result)).contains("named as an intermediate");
  }
}
