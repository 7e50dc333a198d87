package org.berrywatch.codes.qe;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Structure;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.io.XmlNode;

/**
 * The settings of a pw.x run that enter its Hamiltonian. Whole sections of the XML are taken, less
 * what is known to be harmless, so that a setting of a later pw.x is compared too.
 */
final class PwHamiltonian {
  /** Starting guesses, results and switches for output, which may differ along a chain. */
  private static final Pattern HARMLESS =
      Pattern.compile(
          "starting_ns|Hubbard_ns.*|Hubbard_Occ|nk_per_string|n_berry_cycles|ts_vdw_econv_thr|total_energy_term");

  private PwHamiltonian() {}

  /** {@code inputs} are the run's own, for what the XML of pw.x 6 leaves out. */
  static Map<String, String> of(PwXml xml, List<PwInput> inputs) {
    var terms = new Hamiltonian();
    for (String section :
        List.of(
            "output/dft",
            "input/boundary_conditions",
            "input/spin_constraints",
            "input/solvents",
            "input/ekin_functional",
            "input/twoch_",
            "output/basis_set/ecutrho",
            "input/electron_control/real_space_q",
            "input/electron_control/real_space_beta",
            "input/electron_control/tq_smoothing",
            "input/electron_control/tbeta_smoothing")) {
      xml.section(section).ifPresent(node -> collect(node, xml, terms));
    }
    xml.section("input/bands/smearing")
        .ifPresent(
            smearing -> {
              terms.add("smearing", smearing.text());
              terms.add("degauss", smearing.attribute("degauss"), Units.HARTREE);
            });
    // The input has a grid only if the user chose one. Otherwise it follows the cell and the
    // cutoff.
    for (String grid : List.of("fft_grid", "fft_smooth")) {
      xml.section("input/basis/" + grid)
          .ifPresent(
              node ->
                  terms.add(
                      grid,
                      String.join(
                          " ",
                          node.attribute("nr1"),
                          node.attribute("nr2"),
                          node.attribute("nr3"))));
    }
    xml.section("input/electric_field")
        .filter(field -> !field.textAt("electric_potential").equals("Berry_Phase"))
        .ifPresent(field -> collect(field, xml, terms));
    terms.add("spin-orbit coupling", String.valueOf(xml.spinOrbit()));
    for (PwInput input :
        xml.section("output/dft/dftU/Hubbard_V").isPresent() ? List.<PwInput>of() : inputs) {
      addHubbardV(input, xml.structure(Elements::of), terms);
    }
    return terms.toMap();
  }

  private static void collect(XmlNode node, PwXml xml, Hamiltonian terms) {
    if (HARMLESS.matcher(node.name()).matches() || xml.isOfUnusedSpecies(node)) {
      return;
    }
    node.children().forEach(child -> collect(child, xml, terms));
    var elements = new TreeSet<String>();
    var manifolds = new TreeSet<String>();
    for (Map.Entry<String, String> attribute : node.attributes().entrySet()) {
      if (attribute.getKey().startsWith("specie")) {
        elements.add(Elements.of(attribute.getValue()));
      } else if (attribute.getKey().startsWith("label")) {
        manifolds.add(attribute.getValue().strip());
      } else if (attribute.getKey().startsWith("nqx")) {
        terms.add(attribute.getKey(), attribute.getValue());
      }
    }
    String name =
        node.name()
            + (elements.isEmpty()
                ? ""
                : " of " + String.join("-", elements) + " " + String.join("-", manifolds));
    if (node.children().isEmpty()) {
      terms.add(
          name.strip(),
          node.text(),
          name.startsWith("Hubbard") ? xml.hubbardUnit() : Units.HARTREE);
    }
  }

  private static void addHubbardV(PwInput input, Structure structure, Hamiltonian terms) {
    input
        .namelist("SYSTEM")
        .matching("hubbard_v\\(\\d{1,6},\\d{1,6},\\d\\)")
        .forEach(
            (key, value) -> {
              String[] indices = key.split("\\D+", -1);
              var elements = new TreeSet<String>();
              for (int i = 1; i <= 2; i++) {
                elements.add(
                    structure
                        .elements()
                        .get(Math.floorMod(Integer.parseInt(indices[i]) - 1, structure.size())));
              }
              terms.add("Hubbard_V of " + String.join("-", elements), value);
            });
  }
}
