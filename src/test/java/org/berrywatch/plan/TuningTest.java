package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.berrywatch.discovery.Codes;
import org.berrywatch.inputs.Deck;
import org.berrywatch.inputs.Template;
import org.berrywatch.inputs.Tuning;
import org.berrywatch.inputs.Tuning.Mend;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Mutations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a template's inputs change for another cell, for a relaxation and for a mended run. */
class TuningTest extends PlanScenario {
  private static final String POSCAR =
      "MgO\n1\n3 0 0\n0 3 0\n0 0 3.2\nMg O\n1 1\nDirect\n0 0 0\n.5 .5 .56\n";

  private static final Map<String, String> INPUTS =
      Map.of(
          "scf.in",
          """
          &control calculation='vc-relax', nstep=9, outdir='./tmp/' /
          &system ibrav=6, A=3, C=3.2, nat=2, ntyp=2, ecutwfc=30, nspin=1, occupations='smearing' /
          &cell press=1 /
          &electrons mixing_beta=0.4 /
          ATOMIC_SPECIES
          Mg 24 Mg.upf
          O 16 O.upf
          ATOMIC_POSITIONS crystal
          Mg 0 0 0
          O 1/2 1-1/2 0.56
          K_POINTS automatic
          2 2 2 0 0 0
          """,
          "scf.abi",
          """
          ecut 20 acell 3 3 3.2 Angstrom natom 2 ntypat 2 znucl 12 8 typat 1 2 nstep 30 ngkpt 2 2 2
          xred 3*0 1/2 1/2 0.56 occopt 3 ionmov 2 ntime 9 berryopt 0
          """,
          "INCAR",
          "ENCUT = 400; NSW = 9 ! kept\nIBRION = 2\nIALGO = 48 ! lost\nNCORE = 4\n");

  private static final List<Mend> MENDS =
      List.of(Mend.LESS_MIXING, Mend.OTHER_MIXING, Mend.SECOND_SOLVER, Mend.THIRD_SOLVER);

  private Path input(String name) throws IOException {
    file(name.equals("INCAR") ? "t/POSCAR" : "other/POSCAR", POSCAR);
    return file("t/" + name, INPUTS.get(name));
  }

  private Deck deck(String name) throws IOException {
    Template template = Codes.template(input(name)).orElseThrow();
    assertThat(template.dialect().relaxes()).isTrue();
    return template.appliedTo(template.structure());
  }

  private Map<String, String> texts(String name, Tuning tuning) throws IOException {
    Deck deck = deck(name);
    return deck.inputs(deck.structure(), deck.mesh().orElseThrow(), tuning).texts();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          scf.in|/~&IONS~/~&CELL~  press = 1|  diagonalization = 'cg'~  mixing_ndim = 12|mixing_beta = 0.2|paro
          scf.abi|ionmov 2~ntime 9~occopt 7|nline 12~nnsclo 4|diemix 0.35~nstep 200|nstep 30
          INCAR|IBRION = 2~NSW = 9~ISMEAR = 0|BMIX_MAG = 0.0001~ALGO = All|400! kept~NCORE|IALGO
          """)
  void aMendedRelaxationHasEachSettingOnce(
      String name, String relaxing, String solver, String more, String gone) throws IOException {
    String text = texts(name, new Tuning(false, true, true, MENDS, null, false)).get(name);
    assertThat(text.replace('\n', '~')).contains(relaxing, solver, more).doesNotContain(gone);
  }

  @Test
  void berryStepsShareTheMendsButNotTheRestart() throws IOException {
    var texts = texts("scf.in", new Tuning(true, false, false, MENDS, Duration.ofMinutes(2), true));
    assertThat(texts.get("scf.in"))
        .startsWith("&CONTROL\n  restart_mode = 'restart'\n  max_seconds = 120\n");
    assertThat(texts.get("berry_2.in"))
        .contains("'local-TF'", "lberry = .true.\n  gdir = 2\n  nppstr = 3")
        .doesNotContain("restart", "max_seconds", "smearing");
    assertThat(deck("scf.in").restartFolder()).contains("tmp");
  }

  @Test
  void abinitIsAskedForItsPhaseOnceAndWithoutSmearing() throws IOException {
    assertThat(texts("scf.abi", Tuning.plain(true)).get("scf.abi"))
        .containsOnlyOnce("berryopt")
        .endsWith("berryopt -1\nrfdir 1 1 1\n")
        .doesNotContain("occopt");
    assertThat(deck("scf.abi").adviceOn(Tuning.plain(true)))
        .singleElement()
        .matches(advice -> advice.line().contains("smearing"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          NUPDOWN = 2|true|Mg O|NUPDOWN = 4
          NUPDOWN = 2|false|Mg O|NUPDOWN = 2 is taken to be for this cell
          NELECT = 9|false|Mg O|no atoms that would show which cell
          NELECT = 9|true|Ca O|which says nothing of Ca2O2
          NUPDOWN = 2; MAGMOM = 2 0|true|Ca O|none of the template's magnetic atoms
          NBANDS = 9|true|Ca O|NBANDS = 18 may be too few bands
          FERWE = 1|true|Mg O|this crystal has other atoms
          FERWE = 1|false|Mg O|nothing shows whose each entry is
          IDIPOL = 3|false|Mg O|is for a sheet
          """)
  void whatGoesByTheCellIsScaledDoubtedOrRefused(
      String tags, boolean hasAtoms, String elements, String expected) throws IOException {
    file(hasAtoms ? "t/POSCAR" : "other/POSCAR", POSCAR);
    String doubled =
        "x\n1\n3 0 0\n0 3 0\n0 0 6.4\n%s\n2 2\nDirect\n0 0 0\n0 0 .5\n.5 .5 .28\n.5 .5 .78\n";
    Path crystal = file("x.vasp", doubled.formatted(elements));
    Cli done = plan(crystal, crystal, "--template", file("t/INCAR", tags + "\n"));
    String incar = done.exitCode() == 0 ? Files.readString(folder.resolve("out/polar/INCAR")) : "";
    assertThat(done.out() + done.err() + incar).contains(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"scf.in", "scf.abi", "INCAR"})
  void aDamagedInputIsPlannedFromOrRefusedInWords(String name) throws IOException {
    Path input = input(name);
    Mutations.each(
        input,
        40,
        () -> {
          Cli done = plan(input, input, "--dry-run", "--phases", "--keep-order");
          assertThat(done.exitCode()).as(done.err()).isIn(0, 2);
        });
  }

  @Test
  void aSpinThatIsNoNumberIsNamedWhenPhasesAreAskedFor() throws IOException {
    Path input = file("scf.in", INPUTS.get("scf.in").replace("nspin=1", "nspin=two"));
    assertThat(plan(input, input, "--phases").err()).contains("scf.in cannot be read: nspin");
  }
}
