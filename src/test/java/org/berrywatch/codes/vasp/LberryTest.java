package org.berrywatch.codes.vasp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.chain.ChainResult;
import org.berrywatch.report.PlainText;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The example of the VASP manual's page on LBERRY: fluorine moves by 0.045102 Å in NaF, and has a
 * Born charge of −0.995. These OUTCARs were not written by VASP. The dipoles of IGPAR = 1 are the
 * manual's, and those of the other axes follow by symmetry.
 */
class LberryTest {
  private static final String OUTCAR =
      """
       vasp.5.4.4.18Apr17 complex
       POTCAR:    PAW_PBE Na 08Apr2002
       POTCAR:    PAW_PBE F 08Apr2002
         ions per type =               1   1
         ISTART =      0    job   : 0-new  1-cont  2-samecut
         ICHARG =     11    charge: 1-file 2-atom 10-const
         ISPIN  =      1    spin polarized calculation?
         ENCUT  =  400.0 eV
         NELM   =     60;   NELMIN=  2; NELMDL= -5
         EDIFF  = 0.1E-05   stopping-criterion for ELM
         ZVAL   =   1.00  7.00
         NELECT =       8.0000    total number of electrons
         LBERRY =      T
         IGPAR  =      %d
         NPPSTR =      8
            direct lattice vectors                 reciprocal lattice vectors
           0.000000000  2.255100000  2.255100000    -0.221719658  0.221719658  0.221719658
           2.255100000  0.000000000  2.255100000     0.221719658 -0.221719658  0.221719658
           2.255100000  2.255100000  0.000000000     0.221719658  0.221719658 -0.221719658

       position of ions in fractional coordinates (direct lattice)
         0.00000000  0.00000000  0.00000000
         %s

      --------------------------------------- Iteration      1(   9)  ---------------------------------------
       total energy-change (2. order) :-0.1000000E-07  (-0.1000000E-07)
      ------------------------ aborting loop because EDIFF is reached ----------------------------------------
                                      e<r>_ev=(     0.00000     0.00000     %s ) e*Angst
                                      e<r>_bp=(    %s ) e*Angst

       Total electronic dipole moment: p[elc]=(    %s ) e*Angst

                  ionic dipole moment: p[ion]=(     2.25510     2.25510     %s ) e*Angst

       General timing and accounting informations for this job:
      """;

  private static final String ZERO = " 0.00000     0.00000     0.00000";

  @TempDir Path folder;

  @BeforeEach
  void writeRuns() throws IOException {
    List<String> berry =
        List.of(
            " 0.00000     0.18028     0.18028",
            " 0.18028     0.00000     0.18028",
            "-0.18028    -0.18028     0.00000");
    List<String> whole =
        List.of(
            " 0.00000     0.18028     0.18031",
            " 0.18028     0.00000     0.18031",
            "-0.18028    -0.18028     0.00004");
    for (int axis = 1; axis <= 3; axis++) {
      Fixtures.write(
          folder.resolve("rest/igpar" + axis + "/OUTCAR"),
          OUTCAR.formatted(
              axis, "0.50000000  0.50000000  0.50000000", "0.00000", ZERO, ZERO, "2.25510"));
      Fixtures.write(
          folder.resolve("moved/igpar" + axis + "/OUTCAR"),
          OUTCAR.formatted(
              axis,
              "0.51000000  0.51000000  0.49000000",
              "0.00004",
              berry.get(axis - 1),
              whole.get(axis - 1),
              "1.93939"));
    }
  }

  private ChainResult compute() throws IOException {
    return Cli.compute(folder.resolve("rest"), folder.resolve("moved"));
  }

  private void assertTheManualsCharge() throws IOException {
    ChainResult result = compute();
    assertThat(result.polarization()).as(PlainText.of(result)).isNotNull();
    List<Double> charge = result.polarization().response().bornCharge();
    assertThat(charge.get(2)).isCloseTo(-0.995, within(0.001));
    assertThat(Math.hypot(charge.get(0), charge.get(1))).isLessThan(0.001);
  }

  @Test
  void threeAxesGiveTheManualsBornCharge() throws IOException {
    assertTheManualsCharge();
    assertThat(PlainText.of(compute())).contains("no output shows the k-mesh");
  }

  @Test
  void aMissingAxisIsWaitedFor() throws IOException {
    Fixtures.delete(folder.resolve("moved/igpar2"));
    assertThat(Cli.codes(compute().errors())).containsExactly("incomplete");
  }

  @Test
  void aContcarWhoseAtomsWereShiftedTogetherChangesNothing() throws IOException {
    for (int axis = 1; axis <= 3; axis++) {
      Fixtures.write(
          folder.resolve("moved/igpar" + axis + "/CONTCAR"),
          """
          NaF
          4.5102
          0 .5 .5
          .5 0 .5
          .5 .5 0
          Na F
          1 1
          Direct
          0.01 0.01 -0.01
          0.52 0.52 0.48
          """);
    }
    assertTheManualsCharge();
  }
}
