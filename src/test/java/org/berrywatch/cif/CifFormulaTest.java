package org.berrywatch.cif;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CifFormulaTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Mg (O H)2|Mg O|its sites give MgO",
        "Mg (O H)2|Mg O O H H|",
        "Ca (CO3)|Ca C O O O|",
        "[Mg (H2 O)2] 2+, 2(Cl -)|Mg H H H H O O Cl Cl|",
        "MgO·2H2O|Mg O O O H H H H|",
        "Mg2+ O2-|Mg O|",
        "N H4+ Cl1-|N H H H H Cl|",
        "Mg2+ O2-|Mg S|its sites give MgS",
        "Mg1-x Znx O|Mg O|were not checked",
        "Mg (O|Mg O|were not checked",
        "unknown|Mg O|"
      })
  void aFormulaIsCheckedWithItsBracketsAndCharges(String formula, String atoms, String doubt) {
    var sites = new StringBuilder();
    List<String> elements = List.of(atoms.split(" "));
    for (int i = 0; i < elements.size(); i++) {
      sites.append(elements.get(i) + i + " " + i % 2 * 0.5 + " 0 " + i * 0.1 + "\n");
    }
    String text =
        "data_x\n_cell_length_a 4\n_cell_length_b 4\n_cell_length_c 8.2\n_chemical_formula_sum '"
            + formula
            + "'\n"
            + "loop_\n"
            + "_atom_site_label\n"
            + "_atom_site_fract_x\n"
            + "_atom_site_fract_y\n"
            + "_atom_site_fract_z\n"
            + sites;
    List<String> doubts = Cif.parse(text).doubts();
    assertThat(doubts).hasSize(doubt == null ? 0 : 1).allMatch(said -> said.contains(doubt));
  }
}
