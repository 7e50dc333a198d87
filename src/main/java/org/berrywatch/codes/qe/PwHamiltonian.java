package org.berrywatch.codes.qe;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Elements;
import org.berrywatch.crystal.Units;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.io.Numbers;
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

  private static final List<String> SECTIONS =
      Numbers.words(
          """
          output/dft output/basis_set/ecutrho input/boundary_conditions input/spin_constraints
          input/solvents input/ekin_functional input/twoch_
          input/electron_control/real_space_q input/electron_control/real_space_beta
          input/electron_control/tq_smoothing input/electron_control/tbeta_smoothing
          """);

  private PwHamiltonian() {}

  /** {@code inputs} are the run's own, for what the XML of pw.x 6 leaves out. */
  static Map<String, String> of(PwXml xml, List<PwInput> inputs) {
    var terms = new Hamiltonian();
    SECTIONS.forEach(path -> xml.section(path).ifPresent(node -> collect(node, xml, terms)));
    terms.add("smearing", xml.text("input/bands/smearing"));
    terms.add("degauss", xml.attribute("input/bands/smearing", "degauss"), Units.HARTREE);
    // The input has a grid only if the user chose one; otherwise the cell and the cutoff decide.
    for (String grid : List.of("fft_grid", "fft_smooth")) {
      Stream<String> sizes =
          Stream.of("nr1", "nr2", "nr3").map(axis -> xml.attribute("input/basis/" + grid, axis));
      terms.add(grid, sizes.collect(Collectors.joining(" ")));
    }
    xml.section("input/electric_field")
        .filter(field -> !xml.isBerryStep())
        .ifPresent(field -> collect(field, xml, terms));
    terms.add("spin-orbit coupling", String.valueOf(xml.spinOrbit()));
    if (xml.section("output/dft/dftU/Hubbard_V").isEmpty()) {
      inputs.forEach(input -> addHubbardV(input, xml.structure().elements(), terms));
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
    if (node.children().isEmpty()) {
      String subject = " of " + String.join("-", elements) + " " + String.join("-", manifolds);
      String name = node.name() + (elements.isEmpty() ? "" : subject.stripTrailing());
      terms.add(name, node.text(), name.startsWith("Hubbard") ? xml.hubbardUnit() : Units.HARTREE);
    }
  }

  /** The indices of Hubbard_V count the atoms on through the neighbouring cells. */
  private static void addHubbardV(PwInput input, List<String> elements, Hamiltonian terms) {
    var given = input.namelist("SYSTEM").matching("hubbard_v\\(\\d{1,6},\\d{1,6},\\d\\)");
    given.forEach(
        (key, value) -> {
          String[] indices = key.split("\\D+", -1);
          var pair = new TreeSet<String>();
          for (int i = 1; i <= 2; i++) {
            pair.add(
                elements.get(Math.floorMod(Integer.parseInt(indices[i]) - 1, elements.size())));
          }
          terms.add("Hubbard_V of " + String.join("-", pair), value);
        });
  }
}
