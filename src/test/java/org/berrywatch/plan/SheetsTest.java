package org.berrywatch.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.berrywatch.crystal.Structure;
import org.berrywatch.inputs.InputStructure;
import org.berrywatch.testing.Fixtures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sheets keep their vacuum, and the settings that depend on it follow it. */
class SheetsTest extends PlanScenario {
  /** Buckled MgO in a rectangular cell of two units, with 12 Å along c or along a. */
  private Path sheet(double height, boolean alongC) throws IOException {
    var text =
        new StringBuilder("sheet\n1\n")
            .append(alongC ? "3.2 0 0\n0 5.542563 0\n0 0 12" : "12 0 0\n0 3.2 0\n0 0 5.542563")
            .append("\nMg O\n2 2\nDirect\n");
    List<String> places = List.of("0 0", "0.5 0.5", "0 0.333333", "0.5 0.833333");
    for (int i = 0; i < 4; i++) {
      double level = height + (i < 2 ? -0.015 : 0.015);
      text.append(alongC ? places.get(i) + " " + level : level + " " + places.get(i)).append('\n');
    }
    return file("sheet.vasp", text.toString());
  }

  private Path forSheets(String control, String system) throws IOException {
    return file(
        "t.in",
        "&control %s /\n&system ecutwfc=20, %s /\nATOMIC_SPECIES\nMg 1 Mg.upf\nO 1 O.upf\n"
            .formatted(control, system));
  }

  @ParameterizedTest
  @CsvSource({"0.3, true, 3, 0.775", "0.8, true, 3, 0.275", "0, false, 1, 0.475"})
  void thePotentialJumpsInTheMiddleOfTheVacuum(double height, boolean alongC, int axis, String jump)
      throws IOException {
    Path template =
        forSheets("tefield=.true., dipfield=.true.", "edir=3, emaxpos=0.78, eopreg=0.05");
    assertThat(written("scf.in", sheet(height, alongC), "--template", template, "--spacing", 1))
        .contains("edir = " + axis, "emaxpos = " + jump + "\n", "eopreg = 0.05\n");
  }

  @Test
  void vaspsDipoleIsCentredOnTheLayer() throws IOException {
    Path template = file("t/INCAR", "ENCUT = 400\nLDIPOL = T\nIDIPOL = 3\nDIPOL = 0.5 0.5 0.5\n");
    assertThat(written("INCAR", sheet(0.8, false), "--template", template))
        .contains("IDIPOL = 1", "DIPOL = 0.8 0.5 0.5")
        .doesNotContain("IDIPOL = 3", "0.5 0.5 0.5");
  }

  @ParameterizedTest
  @CsvSource({"2D, false, the vacuum along c", "esm, true, the layer around z = 0"})
  void anIsolationThatTheSheetDoesNotFitIsRefused(String kind, boolean alongC, String need)
      throws IOException {
    Path template = forSheets("", "assume_isolated='" + kind + "'");
    assertThat(plan(sheet(0.3, alongC), "--template", template, "--spacing", 1).err())
        .contains("assume_isolated", need);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theSmallestCellOfASheetKeepsItsVacuumAndHeights(boolean alongC) throws IOException {
    Structure whole = GivenStructure.read(sheet(0.3, alongC)).crystal().structure();
    Structure unit = InputStructure.of(whole).primitive().structure();
    int axis = alongC ? 2 : 0;
    assertThat(unit.formula()).isEqualTo("MgO");
    assertThat(unit.lattice().vectors().row(axis)).isEqualTo(whole.lattice().vectors().row(axis));
    assertThat(unit.lattice().vectors().row(1).norm()).isCloseTo(3.2, within(1e-5));
    assertThat(unit.lattice().vectors().determinant()).isPositive();
    assertThat(unit.position(0).get(axis)).isCloseTo(0.285, within(1e-9));
    assertThat(unit.position(1).get(axis)).isCloseTo(0.315, within(1e-9));
  }

  @Test
  void theSinglePointOfAMeshWithoutACellGoesToTheVacuum() throws IOException {
    Path template = forSheets("", "");
    Fixtures.edit(template, text -> text + "K_POINTS automatic\n6 6 1 0 0 0\n");
    assertThat(plan(sheet(0.3, false), "--template", template).out()).contains("mesh 1×6×6");
    assertThat(plan("examples/inbox/MgO-wurtzite.cif", "--template", template, "--dry-run").out())
        .contains("mesh 6×6×3");
  }
}
