package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.Stream;
import org.berrywatch.crystal.Lattice;
import org.berrywatch.crystal.Matrix3;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Vector3;
import org.berrywatch.crystal.symmetry.PointGroup;
import org.berrywatch.io.Json;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Crystals;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans from one structure, from cells that have to be matched, and from CIFs. */
class StructuresTest {
  private static final Structure TETRAGONAL =
      Crystals.perovskite(Crystals.box(4, 4, 4.2), 0, 0, 0.04);
  private static final String PW =
      "&control /\n"
          + "&system ecutwfc=30 /\n"
          + "ATOMIC_SPECIES\n"
          + "N 14 n.upf\n"
          + "Al1 27 al.upf\n"
          + "K_POINTS automatic\n"
          + "4 4 3 0 0 0\n";
  private static final String WURTZITE =
      """
      # Größe
      data_global
      _publ_section_title
      ;
       loop_ in a title
      ;
      data_aln
      _Cell_Length_A 3.112(1)
      _cell_length_b 3.112(1)
      _cell_length_c 4.98
      _cell_angle_alpha 90.
      _cell_angle_beta 90
      _cell_angle_gamma 120
      _symmetry_space_group_name_H-M 'P 63'
      loop_
      _space_group_symop_operation_xyz
      x,y,z '-y, x-y, z' -X+Y,-X,+Z -x,-y,1/2+z y,-x+y,z+0.5 x-y,x,z+1/2
      loop_
      _atom_site_label
      _atom_site_fract_x
      _atom_site_fract_y
      _atom_site_fract_z
      _atom_site_occupancy
      AL1 0.3333 0.6667 0 1.000
      N1 0.3333 0.6667 0.382(2) .
      """;

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Fixtures.write(folder.resolve(name), text);
  }

  private Path poscar(String name, Structure structure) throws IOException {
    return file(name, Crystals.poscar(structure));
  }

  private Cli run(Object... more) {
    return Cli.run(
        Stream.concat(Stream.of("plan", "--json", "--out", folder.resolve("out")), Stream.of(more))
            .toArray());
  }

  private Planner.Summary plan(Object... more) throws IOException {
    Cli planned = run(more);
    assertThat(planned.err()).isEmpty();
    return Json.parse(planned.out(), Planner.Summary.class);
  }

  private void assertRefused(String words, Object... args) {
    Cli refused = run(args);
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains(words);
    assertThat(folder.resolve("out")).doesNotExist();
  }

  private Structure written(String run) {
    return WrittenInputs.at(folder.resolve("out").resolve(run)).structure();
  }

  @Test
  void theParentIsExactlySymmetric() throws IOException {
    var leaning =
        new Matrix3(new Vector3(4, 0, 0), new Vector3(0, 4.05, 0), new Vector3(0.04, 0, 4.2));
    Planner.Summary plan = plan(poscar("p", Crystals.perovskite(leaning, 0.02, 0, 0.04)));
    assertThat(plan.parents())
        .isSortedAccordingTo(
            Comparator.comparingLong(parent -> Math.round(1e5 * parent.maxDisplacement())));
    assertThat(plan.maxDisplacement()).isCloseTo(0.094, within(1e-3));
    PointGroup group = PointGroup.of(written("nonpolar"), 1e-8);
    assertThat(group.name()).isEqualTo(plan.parents().get(0).pointGroup());
    assertThat(group.isPolar()).isFalse();
  }

  /** Zincblende moved along a threefold axis has no operation that reverses P nearby. */
  @Test
  void aParentMayNeedSeveralNewOperationsAndAnotherMayBeChosen() throws IOException {
    var fcc =
        new Matrix3(
            new Vector3(0.02, 2.8, 2.8), new Vector3(2.8, 0.02, 2.8), new Vector3(2.8, 2.8, 0.02));
    Path polar = poscar("p", Crystals.of(fcc, "Ga 0 0 0", "As .26 .26 .26"));
    assertThat(plan(polar, "--parent=2").parents())
        .extracting(Planner.Choice::pointGroup, Planner.Choice::used)
        .startsWith(tuple("-43m", false), tuple("m-3m", true));
    assertThat(PointGroup.of(written("nonpolar"), 1e-8).name()).isEqualTo("m-3m");
  }

  @Test
  void withoutAParentNothingIsWritten() throws IOException {
    assertRefused(
        "No nonpolar parent",
        poscar(
            "p",
            Crystals.of(
                Crystals.box(9, 10, 11),
                "H 0 0 0",
                "C .12 0 0",
                "N .12 .13 0",
                "O .12 .13 .12",
                "F .24 .13 .2")));
    assertRefused(
        "nonpolar already", poscar("c", Crystals.perovskite(Crystals.box(4, 4, 4), 0, 0, 0)));
    assertRefused("no parent 9", poscar("t", TETRAGONAL), "--parent=9");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theNonpolarEndMayComeInAnyCell(int seed) throws IOException {
    var random = new Random(seed);
    Structure doubled =
        Crystals.of(
            new Matrix3(new Vector3(4, 4, 0), new Vector3(-4, 4, 0), new Vector3(0, 0, 4.2)),
            "Ba 0 0 0",
            "Ba .5 .5 0",
            "Ti .5 0 .54",
            "Ti 0 .5 .53",
            "O .5 0 0",
            "O 0 .5 0",
            "O .25 .25 .5",
            "O .75 .25 .5",
            "O .25 .75 .5",
            "O .75 .75 .5");
    Structure cubic =
        Crystals.inRandomBasis(Crystals.perovskite(Crystals.box(4, 4, 4), 0, 0, 0), random);
    Planner.Summary plan = plan(poscar("n", cubic), poscar("p", doubled));
    assertThat(plan.maxDisplacement()).isCloseTo(0.084, within(1e-6));
    Matrix3 used =
        Matrix3.ofRows(i -> Vector3.of(plan.transformation().get(i)::get))
            .times(cubic.lattice().vectors());
    assertThat(new Lattice(used).strainTo(written("nonpolar").lattice())).isLessThan(1e-6);
    assertThat(PointGroup.of(written("nonpolar"), 1e-6).name()).isEqualTo("m-3m");
  }

  @Test
  void aLargerNonpolarCellIsCutDown() throws IOException {
    Structure rocksalt =
        Crystals.of(
            Crystals.box(6, 6, 6),
            "Ge 0 0 0",
            "Ge 0 .5 .5",
            "Ge .5 0 .5",
            "Ge .5 .5 0",
            "Te .5 .5 .5",
            "Te .5 0 0",
            "Te 0 .5 0",
            "Te 0 0 .5");
    Structure polar =
        Crystals.of(
            new Matrix3(new Vector3(0, 3, 3), new Vector3(3, 0, 3), new Vector3(3, 3, 0)),
            "Ge 0 0 0",
            "Te .52 .52 .52");
    assertThat(plan(poscar("n", rocksalt), poscar("p", polar)).maxDisplacement())
        .isCloseTo(0.06 * Math.sqrt(3), within(1e-6));
  }

  @Test
  void closeAtomsAndOtherSettingsAreWarnedOfAndAnEmptyIncarIsRefused() throws IOException {
    Matrix3 box = Crystals.box(8, 8, 8);
    file("a/INCAR", "ENCUT = 5.2E2\nGGA = PS\n");
    file("b/INCAR", "EDIFF = 1E-6\n");
    Planner.Summary plan =
        plan(
            poscar("a/POSCAR", Crystals.of(box, "C 0 0 0", "O 0 .02 .15")),
            poscar("b/POSCAR", Crystals.of(box, "C 0 0 0", "O 0 .02 -.15")));
    assertThat(String.join("\n", plan.advice()))
        .contains(
            "atoms 1 (C) and 2 (O) come too close on the way, to 0.16 Å",
            "ENCUT (520 against not set), GGA");
    file("b/INCAR", "# to do\n");
    assertThat(run(folder.resolve("a"), folder.resolve("b"), "--dry-run").err())
        .contains("INCAR is empty");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", " \r"})
  void aCifIsExpandedOntoExactSites(String newline) throws IOException {
    plan(file("aln.cif", "\uFEFF" + WURTZITE.replace("\n", newline)));
    assertThat(written("polar").elements()).containsExactly("Al", "Al", "N", "N");
    assertThat(PointGroup.of(written("polar"), 1e-8).name()).isEqualTo("6mm");
    assertThat(written("polar").lattice().volume()).isCloseTo(41.768, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.000|0.5|partial occupancy",
        "N1 0.3333 0.6667 0.382|N1 0.3333 0.6667 0|partial occupancy",
        "_space_group_symop_operation_xyz|_other|space group P 63 and lists no operations",
        "z+0.5|w|not a symmetry operation",
        "_cell_length_c|_c|_cell_length_c",
        "AL1|Q1|names no element"
      })
  void aFaultInACifIsNamed(String from, String to, String words) throws IOException {
    assertRefused(words, file("aln.cif", WURTZITE.replace(from, to)));
  }

  @Test
  void anAtomThatIsListedTwiceIsWarnedOf() throws IOException {
    Matrix3 box = Crystals.box(4, 4, 400);
    Planner.Summary plan =
        plan(
            poscar("a", Crystals.of(box, "C 0 0 0", "O .5 .5 0", "O .5 .5 0")),
            poscar("b", Crystals.of(box, "C 0 0 0", "O .5 .5 .003", "O .5 .5 .003")));
    assertThat(String.join("\n", plan.advice())).contains("too close on the way, to 0.00 Å");
  }

  @Test
  void otherFormatsAndEmptyFilesAreNamed() throws IOException {
    assertRefused("unknown format", file("water.xyz", "3\nwater\nO 0 0 0\nH 1 0 0\nH 0 1 0\n"));
    assertRefused("is empty", file("POSCAR", "\n"));
  }

  @Test
  void aPwTemplateNeedsNoStructureButEveryElement() throws IOException {
    assertRefused(
        "has no Al",
        file("aln.cif", WURTZITE),
        "--template",
        file("t.in", PW.replace("Al1", "Ga")));
    plan(folder.resolve("aln.cif"), "--template", file("t.in", PW));
    assertThat(folder.resolve("out/nonpolar/scf.in"))
        .content()
        .contains("ecutwfc = 30", "nat = 4", "ntyp = 2", "  Al1 ", "4 4 3 0 0 0");
  }

  @Test
  void aVaspTemplatesOrderOfTypesAndMomentsCarryOver() throws IOException {
    file("t/INCAR", "ENCUT = 600\nMAGMOM = 1 2\nNBANDS = 6\n");
    poscar("t/POSCAR", Crystals.of(Crystals.box(3, 3, 3), "N 0 0 0", "Al .5 .5 .5"));
    plan(file("aln.cif", WURTZITE), "--template", folder.resolve("t"));
    assertThat(written("polar").elements()).containsExactly("N", "N", "Al", "Al");
    assertThat(folder.resolve("out/nonpolar/INCAR"))
        .content()
        .contains("ENCUT = 600", "MAGMOM = 1 1 2 2", "NBANDS = 12");
  }
}
