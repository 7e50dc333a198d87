package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.Deck;
import org.berrywatch.io.Json;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
  private static final String PW =
      "&Control calculation='relax', outdir='/shared', disk_io='none', title='a/b, c=d' /\n"
          + "&SYSTEM %s, NAT=2, ntyp=2 ! a comment /\n"
          + " ecutwfc=3d1, starting_magnetization(1)=0.5\n"
          + "/\n"
          + "&electrons conv_thr=1d-8 /\n"
          + "atomic_species\n"
          + "Fe1 1 fe.upf\n"
          + "O 1 o.upf\n"
          + "%s\n"
          + "K_POINTS {automatic}\n"
          + "2 2 4 1 1 0\n"
          + "HUBBARD (ortho-atomic)\n"
          + "U Fe1-3d 5.0\n";
  private static final String POSCAR =
      "FeO\n1.0\n4 0 0\n0 4 0\n0 0 4\nFe O\n2 1\nDirect\n0 0 0\n0.5 0.5 0\n0.5 0 0.25\n";

  @TempDir Path folder;

  private Deck deck(String name, String text) throws IOException {
    return WrittenInputs.at(Fixtures.write(folder.resolve(name), text));
  }

  private Planner.Summary plan(Object... more) throws IOException {
    Cli planned =
        Cli.run(
            Stream.concat(
                    Stream.of("plan", "--json", "--out", folder.resolve("out")), Stream.of(more))
                .toArray());
    assertThat(planned.err()).isEmpty();
    return Json.parse(planned.out(), Planner.Summary.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ibrav=1, A=4|ATOMIC_POSITIONS {crystal}~Fe1 0 0 0~O 1/2 1/2*2^-1 (1-1)",
        "ibrav=1, celldm(1)=7.5589045|ATOMIC_POSITIONS~Fe1 0 0 0~O .5, .25, 0 0 0 1",
        "ibrav=6, celldm=7.5589045,0,1|Atomic_Positions (Angstrom)~# first~Fe1 0 0 0~O 2 1d0 0",
        "ibrav=14, a=4,b=4,c=4|ATOMIC_POSITIONS bohr~Fe1 0 0 0~O 3.77945225 1.88972612 0",
        "ibrav=0, A=2|CELL_PARAMETERS alat~2 0 0~0 2 0~0 0 2~ATOMIC_POSITIONS alat~Fe1 0 0 0~O 1 .5"
            + " 0",
        "ibrav=0|CELL_PARAMETERS (alat= 7.5589045)~1 0 0~0 1 0~0 0 1~ATOMIC_POSITIONS crystal~Fe1 0"
            + " 0 0~O .5 .25 0"
      })
  void pwInputsAreReadAsPeopleWriteThem(String system, String cards) throws IOException {
    Structure structure =
        deck(
                "x.in",
                "\uFEFF" + PW.formatted(system, cards.replace('~', '\n')).replace("\n", "\t\r\n"))
            .structure();
    assertThat(structure.lattice().vectors().distance(Matrix3.IDENTITY.times(4))).isLessThan(1e-6);
    assertThat(structure.position(1).minus(new Vector3(0.5, 0.25, 0)).norm()).isLessThan(1e-6);
    assertThat(structure.formula()).isEqualTo("FeO");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FeO~-64~1 0 0~0 1 0~0 0 1~Fe O~2 1~d~0 0 0~.5 .5 0~.5 0 .25",
        "x~2 ! scale~2 0 0~0 2 0~0 0 2~Fe_pv/ab12 O~2 1~Selective~Cart~0 0 0 T T F~1 1 0 T T T~1 0"
            + " .5 F F F",
        "Fe2 O~4 2 1~1 0 0~0 2 0~0 0 4~2 1~Direct~0 0 0~.5 .5 0~.5 0 .25~~0 0 0",
        "~1~4\t0 0~0 4 0~0 0 4~2 1~direct~0 0 0 Fe~.5 .5 0 Fe~5d-1 0 .25 O"
      })
  void poscarsAreReadAsPeopleWriteThem(String text) throws IOException {
    Structure structure = deck("POSCAR", "\uFEFF" + text.replace("~", " \r\n")).structure();
    assertThat(structure.lattice().vectors().distance(Matrix3.IDENTITY.times(4))).isLessThan(1e-9);
    assertThat(structure.position(2).minus(new Vector3(0.5, 0, 0.25)).norm()).isLessThan(1e-9);
    assertThat(structure.elements()).containsExactly("Fe", "Fe", "O");
  }

  @Test
  void pwSettingsSurviveAndTheRunsSaveTheirWavefunctions() throws IOException {
    deck(
        "a.in",
        PW.formatted("ibrav=1, A=4", "ATOMIC_POSITIONS crystal\nFe1 0.3 0.3 0.3\nO 0.8 0.8 0.8"));
    deck(
        "b.in",
        PW.formatted(
                "ibrav=6, A=4, C=4.4", "ATOMIC_POSITIONS crystal\nO 0.5 0.5 0.7 0 0 1\nFe1 0 0 0")
            .replace("2 2 4", "3 2 2"));
    Planner.Summary plan = plan(folder.resolve("a.in"), folder.resolve("b.in"));
    assertThat(plan.maxDisplacement()).isCloseTo(0.44, within(1e-9));
    assertThat(plan.folders()).containsExactly("nonpolar", "interp_1", "polar");
    for (String run : plan.folders()) {
      assertThat(Files.readString(folder.resolve("out/" + run + "/scf.in")))
          .contains(
              "calculation = 'scf'",
              "outdir = 'out'",
              "title = 'a/b, c=d'",
              "conv_thr = 1d-8",
              "starting_magnetization(1) = 0.5",
              "HUBBARD (ortho-atomic)\n  U Fe1-3d 5.0",
              "3 2 4 1 1 0")
          .doesNotContain("disk_io", "\n  a =");
    }
    Structure middle = WrittenInputs.at(folder.resolve("out/interp_1")).structure();
    assertThat(middle.lattice().vectors().get(2, 2)).isCloseTo(4.2, within(1e-9));
    assertThat(middle.position(0).z() - middle.position(1).z()).isCloseTo(0.6, within(1e-9));
  }

  @Test
  void momentsFollowTheirAtoms() throws IOException {
    deck("a/POSCAR", POSCAR.replace("0 0 0\n0.5 0.5 0\n", "0.4 0.5 0\n0 0 0\n"));
    deck("b/POSCAR", POSCAR.replace("0.5 0.5 0\n", "0.41 0.5 0\n"));
    Files.writeString(
        folder.resolve("a/INCAR"),
        "ISPIN = 2; MAGMOM = -4 4 1*0 ! AFM\nNSW = 50\nLWAVE = F\nLDAUU = 5 0\n");
    Files.writeString(folder.resolve("b/INCAR"), "ISPIN = 2\nMAGMOM = 4 -4 0\n");
    Files.writeString(folder.resolve("b/POTCAR"), "invented");
    assertThat(plan(folder.resolve("a/POSCAR"), folder.resolve("b")).rePaired()).isTrue();
    assertThat(Files.readString(folder.resolve("out/nonpolar/INCAR")))
        .isEqualTo(
            "ISPIN = 2! AFM\nLDAUU = 5 0\nMAGMOM = 4 -4 0\nLWAVE = .TRUE.\nNSW = 0\nIBRION = -1\n");
    assertThat(folder.resolve("out/polar/POTCAR")).isSymbolicLink();
    assertThat(folder.resolve("out/polar/KPOINTS"))
        .hasSameTextualContentAs(folder.resolve("out/nonpolar/KPOINTS"));
  }

  @Test
  void finishedRunsArePlannedFromAndNothingIsOverwritten() throws IOException {
    Object[] ends = {Fixtures.of("demo/aln-switch/nonpolar"), Fixtures.of("demo/aln-switch/polar")};
    assertThat(plan(ends).interpolations()).isEqualTo(2);
    Map<String, String> before = Fixtures.snapshot(folder);
    assertThat(Cli.run("plan", ends[0], ends[1], "--count=5", "--out", folder.resolve("out")).err())
        .contains("never overwrites");
    assertThat(Fixtures.snapshot(folder)).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({
    "0 0 4, 0 0 8, vector c is 4.000 Å against 8.000",
    "0 4 0, 9 1 0, cells are in different settings",
    "2 1, 1 2, Fe2O (3 atoms) and FeO2",
    "2 1, 2 2, announces 4 atoms"
  })
  void aMismatchIsNamed(String from, String to, String message) throws IOException {
    Cli refused =
        Cli.run(
            "plan",
            Fixtures.write(folder.resolve("a"), POSCAR),
            Fixtures.write(folder.resolve("b"), POSCAR.replace(from, to)),
            "--out",
            folder.resolve("out"));
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains(message);
  }
}
