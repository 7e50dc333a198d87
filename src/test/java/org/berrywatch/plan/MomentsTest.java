package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.berrywatch.testing.Cli;
import org.junit.jupiter.api.Test;

/** Magnetic moments are carried to the crystal, or their loss is named. */
class MomentsTest extends PlanScenario {
  private static String wurtzite(String species, String first, String second) {
    return "FeO\n1\n3.28 0 0\n-1.64 2.840563 0\n0 0 5.1\n%s\n2 2\nDirect\n0.333333 0.666667 0.%s\n0.666667 0.333333 0.%s\n0.333333 0.666667 0.%s\n0.666667 0.333333 0.%s\n"
        .formatted(
            species,
            first.split(" ")[0],
            first.split(" ")[1],
            second.split(" ")[0],
            second.split(" ")[1]);
  }

  @Test
  void momentsWithDirectionsFollowTheirAtomsIntoAnotherOrder() throws IOException {
    file("t/INCAR", "ENCUT=520\nLSORBIT=.TRUE.\nMAGMOM=0 0 4 0 0 -4 6*0\n");
    file("t/POSCAR", wurtzite("Fe O", "0 5", "39 89"));
    Path crystal = file("x.vasp", wurtzite("O Fe", "39 89", "0 5"));
    Cli planned = plan(crystal, "--template", folder.resolve("t"));
    assertThat(planned.out()).contains("keep their Cartesian directions");
    assertThat(folder.resolve("out/polar/INCAR"))
        .content()
        .containsPattern("MAGMOM = .*0 0 4 0 0 -4");
  }

  @Test
  void aMagnetThatWouldLoseItsSpinIsRefused() throws IOException {
    file("own/INCAR", "ISPIN=2\nMAGMOM=4 4 0 0\n");
    Path crystal = file("own/POSCAR", wurtzite("Fe O", "0 5", "39 89"));
    assertThat(plan(crystal, "--template", file("a/INCAR", "ENCUT=400\n"), "--dry-run").err())
        .contains("its spin and any U are lost");
    assertThat(
            plan(crystal, "--template", file("b/INCAR", "ENCUT=400\nISPIN=2\n"), "--dry-run").out())
        .contains("mesh")
        .doesNotContain("are lost");
  }
}
