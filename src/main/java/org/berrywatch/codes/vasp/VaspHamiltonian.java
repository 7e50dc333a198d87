package org.berrywatch.codes.vasp;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.berrywatch.dft.Hamiltonian;
import org.berrywatch.io.Numbers;

/**
 * The settings of a VASP run that enter its Hamiltonian. VASP echoes defaults too, so only what is
 * in force is taken.
 */
final class VaspHamiltonian {
  private static final List<String> ALWAYS =
      Numbers.words(
          """
          METAGGA XC XC_C LIBXC1 LIBXC2 LSORBIT LASPH EFIELD EFIELD_PEAD BEXT IVDW LVDW VOSKOWN
          LSPIRAL ICORELEVEL ISMEAR SIGMA
          """);

  /** These count while IVDW is not 0. */
  private static final List<String> DISPERSION =
      Numbers.words("VDW_S6 VDW_S8 VDW_SR VDW_A1 VDW_A2 VDW_D VDW_RADIUS VDW_CNRADIUS");

  /** For each switch, the settings that count while it is on. */
  private static final Map<String, String> SWITCHED =
      Map.of(
          "LHFCALC", "HFSCREEN HFRCUT LTHOMAS LMODELHF LRHFCALC NKRED NKREDX NKREDY NKREDZ",
          "LUSE_VDW", "PARAM1 PARAM2 ZAB_VDW BPARAM CPARAM AGGAC",
          "LSPIRAL", "QSPIRAL",
          "LDIPOL", "IDIPOL",
          "LSOL", "EB_K");

  /** Normal, the default, is left out. */
  private static final List<String> PRECISIONS =
      List.of("accurate", "fast", "high", "low", "medium", "single");

  private static final int DEFAULT_LMAXPAW = -100;

  private VaspHamiltonian() {}

  static Map<String, String> of(VaspOutput output) {
    VaspTags tags = output.tags();
    var terms = new Hamiltonian();
    terms.add("functional", output.semilocalFunctional());
    Consumer<String> copy = tag -> terms.add(tag, value(tags, tag));
    ALWAYS.forEach(copy);
    SWITCHED.forEach(
        (on, settings) -> {
          if (tags.flag(on)) {
            terms.add(on, "T");
            Numbers.words(settings).stream()
                .filter(tag -> !(tag.startsWith("NKRED") && tags.number(tag, 1) == 1))
                .forEach(copy);
          }
        });
    terms.add("PREC", precision(tags, "PREC"));
    terms.add("LREAL", String.valueOf(tags.projectsInRealSpace()));
    terms.add("ENAUG", String.valueOf(Math.round(Math.rint(10 * tags.number("ENAUG", 0)) / 10)));
    if (tags.number("IVDW", 0) != 0) {
      DISPERSION.forEach(copy);
    }
    if (tags.number("LMAXPAW", DEFAULT_LMAXPAW) != DEFAULT_LMAXPAW) {
      terms.add("LMAXPAW", "=" + value(tags, "LMAXPAW"));
    }
    if (tags.number("EFIELD", 0) != 0) {
      copy.accept("IDIPOL");
    }
    if (tags.number("I_CONSTRAINED_M", 0) != 0) {
      terms.add(
          "I_CONSTRAINED_M and LAMBDA",
          value(tags, "I_CONSTRAINED_M") + " " + value(tags, "LAMBDA"));
    }
    if (tags.flag("LHFCALC")) {
      double exact = tags.number("AEXX", 0.25);
      terms.add("PRECFOCK", precision(tags, "PRECFOCK"));
      terms.add("AEXX", String.valueOf(exact));
      for (String tag : List.of("ALDAX", "AGGAX", "ALDAC", "AGGAC")) {
        terms.add(tag, String.valueOf(tags.number(tag, tag.endsWith("X") ? 1 - exact : 1)));
      }
    }
    if (tags.flag("LDAU")) {
      addHubbard(output, terms);
    }
    return terms.toMap();
  }

  /** OUTCAR, vasprun.xml and INCAR spell it differently, and VASP reads the first letter alone. */
  private static String precision(VaspTags tags, String tag) {
    return PRECISIONS.stream()
        .filter(word -> word.regionMatches(true, 0, tags.text(tag), 0, 1))
        .findFirst()
        .orElse("");
  }

  /** A list of numbers, or else the first word, since an INCAR may go on with a remark. */
  private static String value(VaspTags tags, String tag) {
    List<String> numbers = tags.list(tag);
    return numbers.isEmpty()
        ? Numbers.words(tags.text(tag)).stream().findFirst().orElse("")
        : String.join(" ", numbers);
  }

  private static void addHubbard(VaspOutput output, Hamiltonian terms) {
    VaspTags tags = output.tags();
    terms.add("LDAUTYPE", String.valueOf(tags.number("LDAUTYPE", 2)));
    List<String> shells = tags.list("LDAUL");
    for (int atom = 0; atom < output.structure().size(); atom++) {
      int type = output.types().get(atom);
      int shell = type < shells.size() ? Numbers.integer(shells.get(type)) : 2;
      for (String tag : shell < 0 ? List.<String>of() : List.of("LDAUU", "LDAUJ")) {
        List<String> values = tags.list(tag);
        terms.add(
            tag + " of " + output.structure().atoms().get(atom).element() + " (l = " + shell + ")",
            type < values.size() ? values.get(type) : "");
      }
    }
  }
}
