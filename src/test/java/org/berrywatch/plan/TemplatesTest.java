package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.berrywatch.cif.Cif;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Crystals;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One template for many crystals, in each code. */
class TemplatesTest extends PlanScenario {
  /** Two cells of a perovskite along c, whose Fe and Ti are off centre. */
  private static final String SITES =
      """
      La1 0 0 0
      La2 0 0 .5
      Fe1 .5 .5 .27
      Fe2 .5 .5 .77
      O1 .5 .5 0
      O2 .5 .5 .5
      O3 .5 0 .25
      O4 .5 0 .75
      O5 0 .5 .25
      O6 0 .5 .75
      """;

  private static final String PW_SPECIES =
      "ATOMIC_SPECIES\nO 16 O.upf\nFe1 56 Fe.upf\nFe2 56 Fe.upf\nBi 209 Bi.upf\nLa 139 La.upf\n";

  /** Another compound, with its moments alternating along a. */
  private static final String PW_ATOMS =
      """
      CELL_PARAMETERS angstrom
      8 0 0
      0 4 0
      0 0 4
      ATOMIC_POSITIONS crystal
      Fe1 0 0 0
      Fe2 .5 0 0
      Bi .25 .5 .5
      Bi .75 .5 .5
      K_POINTS automatic
      3 6 6 0 0 0
      """;

  private Path cif(String name, String more, String sites) throws IOException {
    return file(
        name,
        "data_x\n_cell_length_a 4\n_cell_length_b 4\n_cell_length_c 8.2\n"
            + more
            + "loop_\n"
            + "_atom_site_label\n"
            + "_atom_site_fract_x\n"
            + "_atom_site_fract_y\n"
            + "_atom_site_fract_z\n"
            + sites);
  }

  private Path crystal() throws IOException {
    return cif("x.cif", "", SITES);
  }

  private Path magnetic(String second) throws IOException {
    return cif(
        "x.mcif",
        "loop_\n"
            + "_atom_site_moment.label\n"
            + "_atom_site_moment.crystalaxis_x\n"
            + "_atom_site_moment.crystalaxis_y\n"
            + "_atom_site_moment.crystalaxis_z\n"
            + "Fe1 4 0 0\n"
            + "Fe2 "
            + second
            + "\n",
        SITES);
  }

  private Path upfs(String... names) throws IOException {
    for (String name : names) {
      file(
          "lib/" + name.split(" ")[0],
          "<UPF version=\"2.0.1\">\n<PP_HEADER element=\"%s\" z_valence=\"%s\" is_ultrasoft=\"F\" is_paw=\"F\" has_so=\"F\"/>\n</UPF>\n"
              .formatted(name.split(" ")[1], name.split(" ")[2]));
    }
    return folder.resolve("lib");
  }

  private Path library() throws IOException {
    return upfs(
        "La.GGA-PBE-paw-v1.0.UPF La 11",
        "fe_pbe_v1.5.uspp.F.UPF Fe 16",
        "O_ONCV_PBE-1.2.upf O 6",
        "Os.upf Os 16");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lda_plus_u=.true., Hubbard_U(2)=4, Hubbard_U(3)=4, Hubbard_U(4)=1||hubbard_u(3) ="
            + " 4|hubbard_u(4)",
        "lda_plus_u=.true., Hubbard_U=0,2*4.d0,1||hubbard_u(2) = 4|hubbard_u(4)",
        "|HUBBARD (ortho-atomic);U Fe1-3d 4;U Fe2-3d 4;U Bi-6p 1|U Fe2-3d 4|Bi"
      })
  void spinsAndUGoToTheirSitesInAnotherCompound(
      String system, String card, String present, String absent) throws IOException {
    Path template =
        file(
            "anything.txt",
            "&control /\n"
                + "&system ibrav=0, nat=4, ntyp=5, ecutwfc=30, nspin=2,"
                + " starting_magnetization(2)=.5, starting_magnetization(3)=-.5, "
                + Objects.toString(system, "")
                + " /\n"
                + PW_SPECIES
                + PW_ATOMS
                + Objects.toString(card, "").replace(';', '\n'));
    assertThat(written("scf.in", crystal(), "--template", template))
        .contains("ntyp = 4", "starting_magnetization(3) = -0.5", present, "6 6 3 0 0 0")
        .containsPattern("Fe1 +0.5")
        .containsPattern("Fe2 +0.5")
        .doesNotContain(absent);
  }

  @Test
  void anOrderThatTheCellCannotHoldIsRefused() throws IOException {
    Path template =
        file(
            "t.in",
            "&system ibrav=0, nat=4, ecutwfc=30, nspin=2, starting_magnetization=0,.5,-.5 /\n"
                + PW_SPECIES
                + PW_ATOMS);
    assertThat(plan(crystal(), "--primitive", "--template", template).err())
        .contains("Fe different moments", "LaO3");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @Test
  void aTemplateNeedsNoSpeciesAndItsBandsAreRaised() throws IOException {
    Path template =
        file("t", "&system ecutwfc=30, nbnd=8 /\nHUBBARD ortho-atomic\nU Mn-3d 5\nU Fe-3d 4\n");
    assertThat(
            written(
                "scf.in",
                crystal(),
                "--template",
                template,
                "--pseudos",
                library(),
                "--spacing",
                "0.3",
                "--primitive"))
        .contains(
            "nat = 5",
            "nbnd = 27",
            "O_ONCV_PBE-1.2.upf",
            "U Fe-3d 4",
            "6 6 6 0 0 0",
            folder.resolve("lib").toString())
        .doesNotContain("Mn", "Os");
  }

  @Test
  void theHeaderNamesTheElementAndTheTemplateChoosesAmongSeveral() throws IOException {
    library();
    Path library = upfs("O.hard.upf O 6", "La.upf Lu 11");
    Path bare = file("bare.in", "&system ecutwfc=30 /\n");
    assertThat(plan(crystal(), "--template", bare, "--pseudos", library, "--mesh=2x2x2").err())
        .contains("several potentials of O: O.hard.upf, O_ONCV");
    Path choosing =
        file(
            "t.in",
            "&control pseudo_dir='lib' /\n"
                + "&system ecutwfc=30 /\n"
                + "ATOMIC_SPECIES\n"
                + "Os 16 O.hard.upf\n");
    assertThat(
            written(
                "scf.in", crystal(), "--template", choosing, "--pseudos", library, "--mesh=2x2x2"))
        .contains("Os 16 O.hard.upf", "La.GGA");
  }

  @Test
  void aMagneticCifGivesEachCodeItsMoments() throws IOException {
    assertThat(
            written(
                "scf.in",
                magnetic("-4 0 0"),
                "--template",
                file("t.in", "&system ecutwfc=30 /\n"),
                "--pseudos",
                library(),
                "--mesh=2x2x2",
                "--primitive"))
        .contains("nat = 10", "nspin = 2", "tot_magnetization = 0", "(2) = 0.25", "(3) = -0.25");
    Files.move(folder.resolve("out"), folder.resolve("first"));
    assertThat(
            written(
                "scf.abi",
                magnetic("-4 0 0"),
                "--template",
                file("t.txt", "ecut 30\n"),
                "--pseudos",
                library(),
                "--mesh=2x2x2"))
        .contains("nsppol 2", "spinmagntarget 0", "znucl 57 26 8", "0.0 0.0 4.0 0.0 0.0 -4.0");
    Files.move(folder.resolve("out"), folder.resolve("second"));
    assertThat(written("INCAR", magnetic("0 4 0")))
        .contains("LNONCOLLINEAR = .TRUE.", "0 0 0 4 0 0 0 4 0 0");
  }

  @Test
  void aMeasuredMomentIsNeverFixed() throws IOException {
    assertThat(
            plan(
                    magnetic("4.9 0 0"),
                    "--template",
                    file("t.in", "&system ecutwfc=30 /\n"),
                    "--pseudos",
                    library(),
                    "--mesh=2x2x2")
                .err())
        .contains("it is 8 µB", "A measured moment");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_cell_volume 1 _cell_angle_gamma 100",
        "_cell_angle_gamma 100 # O'Neil's \"table",
        "_title a _b data_set\n_cell_angle_gamma\n100"
      })
  void anItemIsReadWhereverItStands(String text) throws IOException {
    InputStructure crystal =
        Cif.parse(
            Files.readString(
                cif(
                    "x.cif",
                    "_chemical_formula_sum 'NI O'\n" + text + "\n",
                    "Ni1 0 0 0\nO1 .5 .5 .4\n")));
    assertThat(crystal.structure().lattice().vectors().b().x()).isCloseTo(-0.6946, within(1e-4));
    assertThat(crystal.structure().formula()).isEqualTo("NiO");
    assertThat(crystal.doubts()).isEmpty();
  }

  @Test
  void aMagneticOperationTurnsTheMoment() {
    InputStructure crystal =
        Cif.parse(
            """
            data_x
            _cell_length_a 4
            _cell_length_b 5
            _cell_length_c 6
            loop_
            _space_group_symop.magn_id
            _space_group_symop.magn_operation_xyz
            1 x,y,z,+1
            2 -x,y,z,+1
            loop_
            _space_group_symop.magn_centering_xyz
            x,y,z,+1
            x,y,z+1/2,-1
            loop_
            _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z
            Mn1 .2 0 0
            loop_
            _atom_site_moment_label _atom_site_moment_crystalaxis_x
            _atom_site_moment_crystalaxis_y _atom_site_moment_crystalaxis_z
            Mn1 1 2 0
            """);
    assertThat(crystal.moments().stream().map(Vector3::toString))
        .containsExactly(
            "(1.0000, 2.0000, 0.0000)",
            "(1.0000, -2.0000, 0.0000)",
            "(-1.0000, -2.0000, 0.0000)",
            "(-1.0000, 2.0000, 0.0000)");
  }

  @Test
  void aPotcarIsPutTogetherAndUFollowsItsElement() throws IOException {
    for (String name : List.of("La", "Fe", "Fe_pv", "O")) {
      file("paw/" + name + "/POTCAR", " MADE_UP " + name + " 2020\n 8.0\n End of Dataset\n");
    }
    file("t/INCAR", "ENCUT = 500\nLDAU = T\nLDAUL = -1 2 2\nLDAUU = 0 4 5\nMAGMOM = 7*0.6\n");
    file("t/POTCAR.spec", "O\nFe_pv\nMn\n");
    assertThat(
            written(
                "INCAR",
                crystal(),
                "--template",
                folder.resolve("t"),
                "--pseudos",
                folder.resolve("paw")))
        .contains("LDAUL = -1 2 -1", "LDAUU = 0 4 0", "MAGMOM =" + " 0.6".repeat(10));
    assertThat(folder.resolve("out/polar/POSCAR")).content().contains(" O Fe La\n");
    assertThat(folder.resolve("out/polar/POTCAR"))
        .content()
        .containsSubsequence(" O ", "End of Dataset\n MADE_UP Fe_pv ", " La ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "INCAR|LDAU=T;LDAUU=4 0|LDAUU", "INCAR|ENCUT=500;MAGMOM=5 -5 0|MAGMOM",
        "t.in|&system Hubbard_U(1)=4 /|hubbard_u(1)", "t.abi|ecut 9 spinat 0 0 1|spinat"
      })
  void aListWithoutOwnersIsRefusedByName(String name, String text, String words)
      throws IOException {
    assertThat(plan(crystal(), "--template", file(name, text), "--mesh=2x2x2").err())
        .contains(words);
  }

  @Test
  void abinitsListsLoseTheTypesThatAreNotUsed() throws IOException {
    Path template =
        file(
            "t.abi",
            "ecut 9 ntypat 4 znucl 25 8 26 57 pseudos \"mn, o, fe, la\" usepawu 1 lpawu 2 -1 2 -1"
                + " upawu 5 0 4 0 eV ngkpt 2 2 2");
    assertThat(written("scf.abi", crystal(), "--template", template))
        .contains(
            "znucl 8 26 57", "\"o, fe, la\"", "lpawu -1 2 -1", "upawu 0 4 0 eV", "typat 3 3 2 2 1");
  }

  @Test
  void aCifThatIsNotItsFormulaIsRefusedAndOtherTextNeverStopsIt() throws IOException {
    String text =
        "_journal_page_first 1–2\n"
            + "_title An “open quote\n"
            + "loop_\n"
            + "_publ_author_name\n"
            + "O'Neil, Ö.\n"
            + "_chemical_formula_sum ";
    assertThat(plan(cif("a.cif", text + "'Fe La O3'\n", SITES), "--dry-run").out())
        .contains("Would write")
        .doesNotContain("Warning");
    assertThat(
            plan(cif("b.cif", text + "Fe H2 La O3\n", SITES.replace("O1", "Wat1")), "--dry-run")
                .err())
        .contains("site Wat1", "its sites give Fe2La2O6");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"occupations='fixed'|refused", "occupations='smearing', degauss=0.01|waiting"})
  void aCampaignNeverFixesAMeasuredMoment(String occupations, String outcome) throws IOException {
    Files.createDirectories(folder.resolve("inbox"));
    Files.move(magnetic("4 0 0"), folder.resolve("inbox/x.mcif"));
    Cli dry =
        Cli.run(
            "campaign",
            folder.resolve("inbox"),
            "--dry-run",
            "--spacing",
            1,
            "--pseudos",
            library(),
            "--template",
            file("t.in", "&system ecutwfc=20, " + occupations + " /\n"),
            "--script",
            file("job.sh", "true"),
            "--work",
            folder.resolve("work"));
    assertThat(dry.out()).contains("1 " + outcome);
    assertThat(dry.out().contains("A measured moment")).isEqualTo(outcome.equals("refused"));
  }

  @Test
  void anOutputStandsForItsRunAndAnOvertakenInputIsRefused() throws IOException {
    Path run = Fixtures.copy("aln-lberry", folder.resolve("chain")).resolve("polar");
    assertThat(plan(run.resolve("scf.out"), "--dry-run").out())
        .contains("whose last structure was taken");
    assertThat(plan(run.resolve("scf.in"), "--dry-run").out())
        .contains("Would write")
        .doesNotContain("another structure");
    Files.writeString(
        run.resolve("start.in"),
        Files.readString(run.resolve("scf.in")).replaceFirst("0\\.38", "0.40"));
    assertThat(plan(run.resolve("start.in"), "--dry-run").out()).contains("Would write");
    Fixtures.edit(run.resolve("start.in"), text -> text.replaceFirst("'scf'", "'relax'"));
    assertThat(plan(run.resolve("start.in"), "--dry-run").err())
        .contains("ended at another structure");
  }

  @Test
  void aSheetsVacuumIsUprightAndHasOnePoint() throws IOException {
    var leaning = new Matrix3(new Vector3(3, 0, 0), new Vector3(0, 3, 0), new Vector3(1, 0.5, 12));
    Structure upright = Crystals.of(Crystals.box(3, 3, 12), "Pb 0 0 -.02", "S .5 .5 .02");
    var sheet =
        new Structure(
            new Lattice(leaning),
            upright.atoms().stream()
                .map(
                    atom ->
                        atom.at(
                            new Lattice(leaning)
                                .reduced(upright.lattice().cartesian(atom.position()))))
                .toList());
    assertThat(written("KPOINTS", file("POSCAR", Crystals.poscar(sheet)), "--spacing", "0.2"))
        .contains("11 11 1\n");
    for (String run : List.of("nonpolar", "polar")) {
      assertThat(
              WrittenInputs.at(folder.resolve("out").resolve(run))
                  .structure()
                  .lattice()
                  .vectors()
                  .distance(Crystals.box(3, 3, 12)))
          .isLessThan(1e-9);
    }
  }
}
