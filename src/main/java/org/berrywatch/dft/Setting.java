package org.berrywatch.dft;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.crystal.Units;
import org.jspecify.annotations.Nullable;

/**
 * One setting of a run, in the same form for every code.
 *
 * @param name the code's own, with the element where it is for one
 * @param value as text; a set of values is joined by "and"
 * @param number the value, if it is one number
 * @param unit empty if it has none. Energies are in eV
 */
public record Setting(
    Topic topic, String name, String value, @Nullable Double number, String unit) {
  /** What a setting is about. */
  public enum Topic {
    FUNCTIONAL(
        "functional|METAGGA|XC(_C)?|LIBXC.|L?HF.*|AEXX|A(LDA|GGA)[XC]|LTHOMAS|LMODELHF|LRHFCALC|EXX-fraction|exx_fraction|screening_parameter|hyb_.*|xc_tb09_c|exchmix|useexexch|lexexch.*|VOSKOWN"),
    HUBBARD(
        "Hubbard_.*|lda_plus_u_kind|U_projection_type|LDAU.*|usepawu|[luj]pawu.*|f[46]of2_sla.*|dmatpuopt"),
    DISPERSION(
        "vdw_.*|non_local_term|dftd3_.*|london_.*|xdm_.*|ts_vdw_.*|[IL]VDW|VDW_.*|LUSE_VDW|PARAM[12]|ZAB_VDW|[BC]PARAM"),
    SPIN_ORBIT("spin-orbit coupling|LSORBIT|pawspnorb|spnorbscl|so_psp.*"),
    BASIS(
        "ecut.*|pawecutdg|ENAUG|PREC.*|ADDGRID|LREAL|real_space_.*|t(q|beta)_smoothing|ecfixed|qcutz|q2sigma|boxcutmin|fft_.*|LMAXPAW|nqx.|NKRED.?"),
    /** It changes an insulator's states only where it moves an occupation. */
    SMEARING("degauss|smearing|SIGMA|ISMEAR|tsmear|occopt"),
    FIELD(
        "electric_field_(amplitude|vector)|E field"
            + " amplitude|lelfield|EFIELD(_PEAD)?|(red_)?[ed]field(bar)?"),
    BOUNDARY("dipole_correction|assume_isolated|[LI]DIPOL|icoulomb|icutcoul"),
    OTHER(".*");

    private final String names;

    Topic(String names) {
      this.names = names;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private static final Pattern TOPICS =
      Pattern.compile(
          Stream.of(Topic.values())
              .map(topic -> "(?<" + topic.name().replace("_", "") + ">" + topic.names + ")")
              .collect(Collectors.joining("|")));

  private static final Pattern ENERGY =
      Pattern.compile(
          "(Hubbard_(?!Occ)\\w+|LDAU[UJ]|[uj]pawu|ecut\\w+|pawecutdg|ENAUG|degauss|SIGMA|tsmear)("
              + " of .*)?");

  public static boolean isEnergy(String name) {
    return ENERGY.matcher(name).matches();
  }

  /** From a name and a value as {@link Hamiltonian} writes them. */
  public static Setting of(String name, String value) {
    Matcher topics = TOPICS.matcher(name);
    Topic topic =
        topics.matches()
            ? Stream.of(Topic.values())
                .filter(one -> topics.group(one.name().replace("_", "")) != null)
                .findFirst()
                .orElseThrow()
            : Topic.OTHER;
    return new Setting(
        topic,
        name,
        value,
        value.matches("-?\\d+(\\.\\d+)?") ? Double.valueOf(value) : null,
        unitOf(name));
  }

  private static String unitOf(String name) {
    return switch (name) {
      case "HFSCREEN" -> "1/Å";
      case "screening_parameter", "hyb_range_fock" -> "1/bohr";
      case "EFIELD", "EFIELD_PEAD" -> "V/Å";
      case "electric_field_amplitude", "E field amplitude", "efield" -> "hartree/(e·bohr)";
      case "electric_field_vector" -> "rydberg atomic units";
      default -> isEnergy(name) ? "eV" : "";
    };
  }

  /** Release 0.2 stored the energies of pw.x and ABINIT as their files have them. */
  public static List<Setting> ofEarlierRelease(
      String code, String version, Map<String, String> terms) {
    if (terms.isEmpty()) {
      return List.of();
    }
    double unit =
        code.equals("VASP")
            ? 1
            : code.equals("pw.x") && version.matches("6.*|7\\.0.*")
                ? Units.HARTREE / 2
                : Units.HARTREE;
    var converted = new Hamiltonian();
    terms.forEach(
        (name, values) -> {
          for (String value :
              name.equals("total_energy_term") ? new String[0] : values.split(" and ", -1)) {
            converted.add(
                name,
                value,
                name.startsWith("Hubbard") || !code.equals("pw.x") ? unit : Units.HARTREE);
          }
        });
    return all(converted.toMap());
  }

  public static List<Setting> all(Map<String, String> terms) {
    return new TreeMap<>(terms)
        .entrySet().stream().map(term -> of(term.getKey(), term.getValue())).toList();
  }

  /** The value with its unit. */
  public String shown() {
    return (value + " " + unit).strip();
  }

  /** Such as "U(Fe 3d) = 4 eV"; empty unless this is one of the Hubbard energies. */
  public Optional<String> asHubbardEnergy() {
    if (topic != Topic.HUBBARD || !unit.equals("eV")) {
      return Optional.empty();
    }
    String[] parts = name.split(" of ", 2);
    String symbol = parts[0].replaceFirst("Hubbard_|LDAU|pawu", "");
    return Optional.of(
        (symbol.length() == 1 ? symbol.toUpperCase(Locale.ROOT) : symbol)
            + (parts.length > 1 ? "(" + parts[1].replaceFirst(" \\(l = .*", "") + ")" : "")
            + " = "
            + shown());
  }
}
