package org.berrywatch.compute.path;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.berrywatch.dft.PotentialNames;
import org.berrywatch.dft.Run;
import org.berrywatch.dft.Setting;

/**
 * A run's settings in the words that papers use, whichever code made it. This is the only class of
 * the computation that knows the codes' own tags.
 */
public record SettingsDescription(Run.Setup setup) {
  private static final Map<String, String> FUNCTIONALS =
      Map.ofEntries(
          Map.entry("PE", "PBE"),
          Map.entry("PS", "PBEsol"),
          Map.entry("PBESOL", "PBEsol"),
          Map.entry("RP", "RPBE"),
          Map.entry("91", "PW91"),
          Map.entry("CA", "LDA"),
          Map.entry("as in POTCAR", "potentials' own"),
          Map.entry("PZ", "LDA (PZ)"),
          Map.entry("PW", "LDA (PW)"),
          Map.entry("SLA PW PBX PBC", "PBE"),
          Map.entry("SLA PW PBE PBE", "PBE"),
          Map.entry("SLA PW PSX PSC", "PBEsol"),
          Map.entry("SLA PZ NOGX NOGC", "LDA (PZ)"),
          Map.entry("SLA PW NOGX NOGC", "LDA (PW)"),
          Map.entry("ixc 11", "PBE"),
          Map.entry("ixc -101130", "PBE"),
          Map.entry("ixc -116133", "PBEsol"),
          Map.entry("ixc 1", "LDA (Teter)"),
          Map.entry("ixc 2", "LDA (PZ)"),
          Map.entry("ixc 7", "LDA (PW)"),
          Map.entry("ixc -1012", "LDA (PW)"),
          Map.entry("ixc 41", "PBE0"),
          Map.entry("ixc -428", "HSE06"));

  /** What pw.x's dftd3_version makes of D3. */
  private static final Map<String, String> D3_VERSIONS =
      Map.of("2", "DFT-D2", "4", "DFT-D3(BJ)", "5", "DFT-D3M", "6", "DFT-D3M(BJ)");

  /** By the setting's name and value. */
  private static final Map<String, String> DISPERSIONS =
      Map.of(
          "IVDW=(1|10)|vdw_xc=5|vdw_corr=(GRIMME|DFT)-D2?", "DFT-D2",
          "IVDW=11|vdw_xc=6|vdw_corr=(GRIMME|DFT)-D3", "DFT-D3",
          "IVDW=12|vdw_xc=7", "DFT-D3(BJ)",
          "LUSE_VDW=on", "nonlocal van der Waals",
          "IVDW=13", "DFT-D4",
          "IVDW=(2|20)|vdw_corr=(TS.*|TKATCHENKO.*)", "TS");

  /**
   * The XML of pw.x names a dispersion correction as the input did, in one of several spellings.
   */
  private static final Map<String, String> PW_SPELLINGS =
      Map.of(
          "DFT-D", "GRIMME-D2",
          "GRIMME-D3", "DFT-D3",
          "TS-VDW", "TS",
          "TKATCHENKO-SCHEFFLER", "TS",
          "MBD_VDW", "MBD",
          "MANY-BODY-DISPERSION", "MBD");

  private static final Pattern PW_PARAMETER = Pattern.compile("(london|dftd3|xdm)_.*");

  private static final String MIXING =
      "AEXX|HFSCREEN|exx_fraction|EXX-fraction|screening_parameter|hyb_(mixing.*|range_fock)";

  /** Without any U or dispersion. A name that is not known stays as the code has it. */
  public String functional() {
    String label = setup.functional().replaceAll("\\+U\\(.*?\\)| at fixed density", "");
    String[] parts = label.replaceAll("\\s+", " ").strip().split("\\+", 2);
    String named =
        Stream.of("XC", "LIBXC1", "LIBXC2")
            .map(setup.hamiltonian()::get)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(" "));
    String given = named.isEmpty() ? parts[0] : named;
    String base = FUNCTIONALS.getOrDefault(given, given);
    String mixing =
        setup.about(Setting.Topic.FUNCTIONAL).stream()
            .filter(setting -> setting.name().matches(MIXING))
            .map(setting -> setting.name() + " = " + setting.shown())
            .collect(Collectors.joining(", "));
    return (parts.length == 1
            ? base
            : parts[1].startsWith("hybrid") ? base + " hybrid" : parts[1].replace("+", " "))
        + (mixing.isEmpty() ? "" : " (" + mixing + ")");
  }

  /** Empty if there is no such correction. */
  public String dispersion() {
    for (Setting setting : setup.about(Setting.Topic.DISPERSION)) {
      if (setting.name().matches("IVDW|vdw_xc|vdw_corr|LUSE_VDW")) {
        String term = setting.name() + "=" + setting.value();
        String name =
            DISPERSIONS.entrySet().stream()
                .filter(known -> term.matches(known.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(term);
        return name.equals("DFT-D3")
            ? D3_VERSIONS.getOrDefault(setup.hamiltonian().getOrDefault("dftd3_version", ""), name)
            : name;
      }
    }
    return "";
  }

  /** Such as "U(Fe 3d) = 4 eV"; empty without any. */
  public String hubbard() {
    // Release 0.1 kept no settings, and had U in the functional's name, in the code's own unit.
    if (setup.settings().isEmpty() && setup.functional().contains("+U(")) {
      return setup.functional().replaceFirst(".*\\+U\\((.*?)\\).*", "U = $1")
          + (setup.code().equals("VASP") ? " eV" : " as stored");
    }
    return setup.settings().stream()
        .flatMap(setting -> setting.asHubbardEnergy().stream())
        .collect(Collectors.joining(", "));
  }

  public boolean hasSpinOrbit() {
    return setup.about(Setting.Topic.SPIN_ORBIT).stream()
        .anyMatch(setting -> setting.name().matches("spin-orbit coupling|LSORBIT|pawspnorb"));
  }

  /** The functional with whatever is added to it, but for a U. */
  public String theory() {
    return functional()
        + (dispersion().isEmpty() ? "" : " + " + dispersion())
        + (hasSpinOrbit() ? " + spin-orbit" : "");
  }

  /** The cutoffs of the density, in eV, where the run has any. */
  public List<Double> densityCutoffs() {
    return setup.about(Setting.Topic.BASIS).stream()
        .filter(setting -> setting.name().matches("ecutrho|pawecutdg") && setting.number() != null)
        .map(setting -> Objects.requireNonNull(setting.number()))
        .toList();
  }

  /** The widths by which occupations were smeared. Fixed occupations and tetrahedra use none. */
  public List<Setting> smearing() {
    boolean unused =
        setup.hamiltonian().getOrDefault("ISMEAR", "").matches("-[2-5]")
            || setup.hamiltonian().getOrDefault("occopt", "").matches("[12]");
    return setup.about(Setting.Topic.SMEARING).stream()
        .filter(width -> width.unit().equals("eV") && !unused)
        .toList();
  }

  /** The cutoff of the density follows that of the states, unless it is given. */
  static boolean followsCutoff(Setting setting) {
    return setting.name().equals("ecutrho");
  }

  /**
   * Whether the run's files would show a setting if it had it. Only the XML of pw.x has a chosen
   * grid, and the parameters of a dispersion correction.
   */
  boolean shows(String name, boolean hasStates) {
    if (name.startsWith("fft_")) {
      return hasStates;
    }
    return !PW_PARAMETER.matcher(name).matches()
        || setup.settings().stream().anyMatch(own -> PW_PARAMETER.matcher(own.name()).matches());
  }

  /** A setting's value with its unit, in the spelling in which runs are compared. */
  String valueOf(String name) {
    for (Setting setting : setup.settings()) {
      if (setting.name().equals(name)) {
        return name.equals("vdw_corr")
            ? PW_SPELLINGS.getOrDefault(setting.value(), setting.value())
            : setting.shown();
      }
    }
    return "none";
  }

  /** The name of each species' potential. */
  public Map<String, String> potentialNames() {
    var names = new TreeMap<>(setup.pseudopotentials());
    names.replaceAll((label, name) -> PotentialNames.withoutFingerprint(name));
    return names;
  }

  /** Whether the names agree, and the fingerprints too where both runs have one. */
  boolean mayHavePotentialsOf(SettingsDescription other) {
    Map<String, String> theirs = other.setup.pseudopotentials();
    return potentialNames().equals(other.potentialNames())
        && setup.pseudopotentials().entrySet().stream()
            .allMatch(
                own ->
                    PotentialNames.mayBeOneFile(
                        own.getValue(), theirs.getOrDefault(own.getKey(), "")));
  }
}
