package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.berrywatch.testing.Cli;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs with the no-break spaces of a web page, or the Ctrl-Z that ends a file of DOS. */
class PastedInputsTest extends PlanScenario {
  private static final Map<String, String> FILES =
      Map.of(
          "scf.in",
          """
           &control calculation = 'scf' /
           &system
             ibrav = 6, celldm (1) = 7.5, celldm(3) = 1.05
             nat = 2, ntyp = 2 ! it's a comment
             ecutwfc = 30
           /
           ATOMIC_SPECIES
             Cs 133 cs.upf
             Cl 35 cl.upf
           ATOMIC_POSITIONS crystal
             Cs 0 0 0
             Cl 0.5 0.5 0.53
           K_POINTS automatic
             4 4 3 0 0 0
          """,
          "input.txt",
          """
           ecut 12 Ry
           acell 4 4 4.2 Angstrom
           natom 2 ntypat 2 typat 1 2 znucl 55 17
           pseudos "cs.psp8, cl.psp8"
           xred 0 0 0 0.5 0.5 0.53
           ngkpt 4 4 3
           nstep 40
          """,
          "INCAR",
          " ENCUT = 400 ; ISPIN = 2\n MAGMOM = 1 \\ \n -1\n NSW = 50\n LWAVE = F\n",
          "KPOINTS",
          "a mesh\n 0\n Gamma\n 4 4 3\n",
          "POSCAR",
          "Cs Cl\n 1\n 4 0 0\n 0 4 0\n 0 0 4.2\n Cs Cl\n 1 1\n Direct\n 0 0 0\n .5 .5 .53\n",
          "polar.cif",
          """
          data_x
          _cell_length_a 4
          _cell_length_b 4
          _cell_length_c 4.2
          _cell_angle_alpha 90
          _cell_angle_beta 90
          _cell_angle_gamma 90
          loop_
           _atom_site_label
           _atom_site_fract_x
           _atom_site_fract_y
           _atom_site_fract_z
           Cs 0 0 0
           Cl 0.5 0.5 0.53
          """);

  private Cli planFrom(String arguments) {
    Stream<String> words = Stream.of(arguments.split(" "));
    return plan(words.map(word -> word.startsWith("--") ? word : folder.resolve(word)).toArray());
  }

  /** What plan prints and writes once every file has been changed so. */
  private Map<String, String> planned(String arguments, UnaryOperator<String> change)
      throws IOException {
    for (Map.Entry<String, String> typed : FILES.entrySet()) {
      file(typed.getKey(), change.apply(typed.getValue()));
    }
    Cli plan = planFrom(arguments);
    assertThat(plan.err()).isEmpty();
    var all = new TreeMap<>(Map.of("printed", plan.out()));
    try (Stream<Path> files = Files.walk(folder.resolve("out"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        all.put(file.toString(), Files.readString(file));
      }
    }
    Fixtures.delete(folder.resolve("out"));
    return all;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "scf.in",
        "POSCAR",
        "polar.cif --template scf.in",
        "polar.cif --template input.txt",
        "polar.cif --template INCAR"
      })
  void theyGiveThePlanOfTheCleanFiles(String arguments) throws IOException {
    Map<String, String> clean = planned(arguments, text -> text);
    assertThat(clean.get("printed")).contains("4×4×3");
    for (UnaryOperator<String> change :
        List.<UnaryOperator<String>>of(
            text -> text.replace(' ', '\u00A0'),
            text -> text + '\u001A',
            text -> text.stripTrailing() + '\u001A')) {
      assertThat(planned(arguments, change)).isEqualTo(clean);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"scf.in ecutwfc", "scf.in K_POINTS", "input.txt nstep", "INCAR NSW"})
  void aNoBreakSpaceInAnotherEncodingIsRefused(String place) throws IOException {
    String name = place.split(" ", 2)[0];
    String word = place.split(" ", 2)[1];
    String text = FILES.get(name).replace(" " + word, "\u00A0" + word);
    Fixtures.write(folder.resolve(name), text.getBytes(StandardCharsets.ISO_8859_1));
    file("polar.cif", FILES.get("polar.cif"));
    file("POSCAR", FILES.get("POSCAR"));
    assertThat(planFrom("polar.cif --template " + name).err()).contains(name, "as UTF-8");
  }

  @Test
  void aQuotedFolderKeepsItsNoBreakSpace() throws IOException {
    String library = "/my\u00A0potentials";
    String pw =
        FILES.get("scf.in").replace("calculation = 'scf'", "pseudo_dir = '" + library + "'");
    assertThat(written("scf.in", file("scf.in", pw))).contains(library);
    Fixtures.delete(folder.resolve("out"));
    String abinit = FILES.get("input.txt") + "pp_dirpath \"" + library + "\"\n";
    assertThat(written("scf.abi", file("scf.abi", abinit))).contains(library);
  }
}
