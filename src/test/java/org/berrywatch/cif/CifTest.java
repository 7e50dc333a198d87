package org.berrywatch.cif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CifTest {
  private static final String CRYSTAL =
      """
      data_x
      _cell_length_a 4 _cell_length_b 4 _cell_length_c 5.0(1)
      loop_ _atom_site_label _atom_site_occupancy
      _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z
      Mg1 1 0 0 0
      O1 1 1/2 .5 .4
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          _cell_length_a 4|""|lacks a value of _cell_length_a
          5.0(1)|five|in _cell_length_c
          O1 1|O1 0.5|partial occupancy (O1 has the occupancy 0.5)
          1/2 .5 .4|0 0 0|O and Mg share a site
          Mg1|Qq1|the site 'Qq1' of the CIF names no element
          Mg1|save_x Mg1|it is not a sound CIF
          Mg1|loop_x Mg1|it is not a sound CIF
          .5 .4|.5 ''|it is not a sound CIF
          _atom_site_fract_x|_atom_site_cartn_x|lists no atoms
          data_x|data_w _atom_site_fract_x 0\\ndata_x|holds 2 structures
          data_x|data_x _cell_wave_vector_x 0.1|modulated
          data_x|data_x _space_group_IT_number 99|names the space group 99 and lists no operations
          data_x|data_x _other_symop_xyz x,y,z|has its operations under _other_symop_xyz
          data_x|data_x _symmetry_equiv_pos_as_xyz x,x,z|'x,x,z' is not a symmetry operation
          data_x|data_x _atom_site_moment_label Fe1|has a moment for Fe1
          """)
  void aFileThatGivesNoCrystalIsRefusedWithTheReason(String old, String now, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Cif.parse(CRYSTAL.replace(old, now.translateEscapes())))
        .withMessageContaining(reason);
  }

  @Test
  void whatMayBeMissingIsDoubted() {
    assertThat(Cif.parse(CRYSTAL).doubts()).isEmpty();
    assertThat(Cif.parse(CRYSTAL.replace("O1", "Wat1")).doubts())
        .singleElement()
        .asString()
        .contains("Wat1 stands for an atom with hydrogen");
    String named = CRYSTAL + "_symmetry_space_group_name_H-M Pnma _symmetry_equiv_pos_as_xyz x,y,z";
    assertThat(Cif.parse(named).doubts())
        .singleElement()
        .asString()
        .contains("Pnma, and lists only the identity");
  }

  /** Callers take an IllegalArgumentException for a bad file, and anything else for a bug. */
  @Test
  void damageIsNeverTakenForABug() {
    List<String> junk =
        List.of(
            "loop_ _ data_y save_ save_a ' '' ''' \" ; \n; # ? . 1/0 _cell_length_a _atom_site_"
                .split(" "));
    var random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      var words = new ArrayList<>(List.of(CRYSTAL.split("(?=\\s)")));
      for (int fault = 0; fault <= trial % 3; fault++) {
        words.add(random.nextInt(words.size() + 1), " " + junk.get(random.nextInt(junk.size())));
      }
      int kept = trial % 2 == 0 ? words.size() : random.nextInt(words.size());
      String text = String.join("", words.subList(0, kept));
      assertThat(catchThrowable(() -> Cif.parse(text)))
          .as(text)
          .matches(thrown -> thrown == null || thrown instanceof IllegalArgumentException);
    }
  }
}
