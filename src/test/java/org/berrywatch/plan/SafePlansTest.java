package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A plan is of the material that was meant, can show a metal, and is as private as its sources. */
class SafePlansTest extends PlanScenario {
  private static final String POSCAR =
      "CsCl\n1\n4 0 0\n0 4 0\n0 0 4.2\nCs Cl\n1 1\nDirect\n0 0 0\n.5 .5 .53\n";

  /** The made-up potentials give this crystal 16 electrons, which fill 8 bands. */
  private Path input(String name, String more) throws IOException {
    for (String element : new String[] {"Cs 55 9", "Cl 17 7"}) {
      String[] its = element.split(" ", -1);
      file(
          "lib/" + its[0] + ".upf",
          "<UPF version=\"2.0.1\">\n<PP_HEADER element=\"%s\" z_valence=\"%s\"/>\n</UPF>\n"
              .formatted(its[0], its[2]));
      file("psp/" + its[0] + ".psp8", "made up\n%s %s 200101\n".formatted(its[1], its[2]));
      file(
          "paw/" + its[0] + "/POTCAR",
          "PAW_PBE %1$s 01Jan2000\n%2$s\nTITEL = PAW_PBE %1$s 01Jan2000\nPOMASS = 1; ZVAL = %2$s\nEnd of Dataset\n"
              .formatted(its[0], its[2]));
    }
    return switch (name) {
      case "scf.in" ->
          file(
              "run/scf.in",
              """
              &control pseudo_dir='../lib' /
              &system ibrav=6, A=4, C=4.2, nat=2, ntyp=2, ecutwfc=30, %s /
              ATOMIC_SPECIES
              Cs 133 Cs.upf
              Cl 35 Cl.upf
              ATOMIC_POSITIONS crystal
              Cs 0 0 0
              Cl .5 .5 .53
              K_POINTS automatic
              2 2 2 0 0 0
              """
                  .formatted(more));
      case "scf.abi" ->
          file(
              "run/scf.abi",
              """
              ecut 12 acell 4 4 4.2 Angstrom natom 2 ntypat 2 typat 1 2 znucl 55 17
              pp_dirpath "../psp" pseudos "Cs.psp8, Cl.psp8"
              xred 0 0 0 .5 .5 .53 ngkpt 2 2 2 nshiftk 1 shiftk 0 0 0 %s
              """
                  .formatted(more));
      default -> {
        file("run/POSCAR", POSCAR);
        file(
            "run/POTCAR",
            Files.readString(folder.resolve("paw/Cs/POTCAR"))
                + Files.readString(folder.resolve("paw/Cl/POTCAR")));
        yield file("run/INCAR", "ENCUT = 400\n" + more + "\n");
      }
    };
  }

  private void assertRefused(String words, Object... args) {
    Cli refused = plan(args);
    assertThat(refused.err()).contains(words);
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "scf.in|nosym=.true.|nbnd = 10",
        "scf.in|nbnd=8|nbnd = 10",
        "scf.in|nbnd=9|nbnd = 9",
        "scf.in|noncolin=.true.|nbnd = 18",
        "scf.in|nspin=2, tot_magnetization=4|nbnd = 12",
        "scf.abi|nband 8|nband 10",
        "scf.abi|nband 9|nband 9",
        "scf.abi|nband 8 npband 4|nband 12",
        "scf.abi|nband 8 berryopt 4|nband 8",
        "INCAR|NBANDS = 8|NBANDS = 10",
        "INCAR|NBANDS = 9|NBANDS = 9"
      })
  void everyRunHasEmptyBands(String name, String setting, String bands) throws IOException {
    Path input = input(name, setting);
    assertThat(written(name, input)).contains(bands);
    Fixtures.delete(folder.resolve("out"));
    assertThat(written(name, file("x.vasp", POSCAR), "--template", input)).contains(bands);
    Fixtures.delete(folder.resolve("out"));
    Path start = Fixtures.copy(folder.resolve("run"), folder.resolve("start"));
    Fixtures.edit(
        start.resolve(name.equals("INCAR") ? "POSCAR" : name), text -> text.replace(".53", ".5"));
    assertThat(written(name, start, input)).contains(bands);
  }

  @Test
  void withoutItsPotentialsPwIsMadeToAddTheBands() throws IOException {
    Path input = input("scf.in", "nosym=.true.");
    Fixtures.delete(folder.resolve("lib"));
    assertThat(written("scf.in", input)).contains("occupations = 'smearing'", "degauss = 0.001");
  }

  @Test
  void anOwnerlessListIsRefused() throws IOException {
    Path incar = file("t/INCAR", "ENCUT = 400\nLDAU = T\nLDAUL = 2 -1\nLDAUU = 4 0\n");
    assertRefused("LDAUL", file("x.vasp", POSCAR), "--template", incar);
  }

  @Test
  void theSpinOfTheStartIsNotDropped() throws IOException {
    file("start/INCAR", "ISPIN = 2\nMAGMOM = 1 0\n");
    Path start = file("start/POSCAR", POSCAR.replace(".53", ".5"));
    assertRefused(
        "is the input of a magnet",
        start,
        file("x.vasp", POSCAR),
        "--template",
        file("t/INCAR", "ENCUT = 400\n"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnfinishedRelaxationIsRefusedWithOrWithoutItsStates(boolean deleted) throws IOException {
    Path run = Fixtures.copy("aln-relax-cut", folder.resolve("chain")).resolve("polar");
    try (Stream<Path> files = Files.list(Fixtures.save(run))) {
      for (Path states :
          files.filter(file -> deleted && file.toString().endsWith(".dat")).toList()) {
        Files.delete(states);
      }
    }
    assertRefused("still moving", run);
    assertRefused("still moving", run, "--template", file("t/INCAR", "ENCUT = 400\n"));
  }

  @Test
  void aRelaxationThatWasKilledDoesNotStandForItsFirstGuess() throws IOException {
    Path input = input("scf.in", "nbnd=10");
    Fixtures.edit(input, text -> text.replace("&control", "&control calculation='relax',"));
    assertThat(plan(input, "--dry-run").out()).contains("Would write");
    file("run/scf.out", "     Program PWSCF v.6.7MaX starts on  1Jan2025\n");
    assertRefused("has not finished", folder.resolve("run"));
  }

  private String modeOf(String name) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve(name)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"scf.in", "scf.abi", "INCAR"})
  void aPrivateTemplateGivesPrivateInputs(String name) throws IOException {
    Path input = input(name, "");
    Files.setPosixFilePermissions(input, PosixFilePermissions.fromString("rw-------"));
    written(name, file("x.vasp", POSCAR), "--template", input);
    assertThat(modeOf("out/polar/" + name)).isEqualTo("rw-------");
  }

  @ParameterizedTest
  @ValueSource(strings = {"paw", "paw/Cl", "paw/Cl/POTCAR"})
  void aPotcarIsAsPrivateAsItsMostPrivatePart(String closed) throws IOException {
    input("INCAR", "");
    Files.setPosixFilePermissions(
        folder.resolve(closed), PosixFilePermissions.fromString("rwx------"));
    written("POTCAR", file("x.vasp", POSCAR), "--pseudos", folder.resolve("paw"));
    assertThat(modeOf("out/polar/POTCAR")).isEqualTo("rw-------");
    assertThat(modeOf("out/polar/INCAR")).isEqualTo(modeOf("x.vasp"));
  }
}
